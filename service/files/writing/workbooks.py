"""The workbook of each kind of run."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from schemas.numbers import amount_text
from schemas.order import Order, Policy
from schemas.results import Document
from service.files.writing import layout
from service.files.writing.layout import Cell, Table, cell_of
from service.files.writing.operations import operations_table, work_lists
from service.files.writing.sequence import sequence_table
from service.files.writing.weekly import group_weekly_table, subsidiaries_weekly_table, weekly_table
from service.files.writing.workbook import Chart, Fact, Series, Sheet, Workbook
from service.gains import Gains, gains_of
from worker.solver.placing import stored_placements

_MOST_NOTES = 100
_LABELS = {
    "status": "Status",
    "policy": "Policy",
    "currency": "Currency",
    "start_date": "Plan start",
    "cash_floor": "Floor",
    "average_cash": "Average cash",
    "bound": "Proved ceiling",
    "minimum_cash": "Lowest cash",
    "minimum_at": "Lowest after (days)",
    "minimum_date": "Lowest on",
    "closing_cash": "Closing cash",
    "late_fees": "Late fees",
    "late_jobs": "Late jobs",
    "interest": "Interest",
    "value": "Value",
    "setup_costs": "Set-up costs",
    "work_ends": "Work ends after (days)",
    "finish_by": "Finish by (days)",
    "horizon": "Horizon (days)",
}
_LOW_AND_CLOSE = (Series("Close", "close"), Series("Low", "low"))


def schedule_table(request: Document, schedule: Document) -> Table:
    """A schedule as a table that can be edited and sent back."""
    return (operations_table if "machines" in schedule else sequence_table)(request, schedule)


def schedule_workbook(request: Document, schedule: Document, order: Order) -> Workbook:
    weekly = weekly_table(order, stored_placements(order, schedule))
    if (floor := cell_of("cash_floor", schedule["cash_floor"])) is not None:
        weekly = Table((*weekly.columns, "floor"), [(*row, floor) for row in weekly.rows])
    limits = [] if floor is None else [Series("Floor", "floor", is_limit=True)]
    sheets = [
        Sheet("Sequence", schedule_table(request, schedule), is_sent_back=True),
        Sheet("Weekly", weekly, _weekly_chart("Cash by week", weekly, [*_LOW_AND_CLOSE, *limits])),
    ]
    if order.machines:
        sheets.append(Sheet("Work lists", work_lists(schedule)))
    facts, overview = (
        [*_of_order(order), *_facts(schedule)],
        _gains_table(gains_of(order, schedule)),
    )
    if stress := schedule.get("stress"):
        facts.append(
            Fact("Lowest with late payers", Decimal(stress["minimum_cash"]), "minimum_cash")
        )
    return Workbook("Schedule", facts, sheets, _notes(schedule), overview)


def _gains_table(gains: Gains) -> Table:
    """What the plan gains, and what it costs."""
    names = ["value", "interest"] * gains.has_value + ["late_fees", "late_jobs"] * gains.has_dates
    rows = []
    for name in (*names, "average_cash", "minimum_cash", "closing_cash"):
        figures = getattr(gains.plan, name), getattr(gains.given, name), gains.of(name)
        cells = figures if name == "late_jobs" else (Decimal(amount_text(each)) for each in figures)
        rows.append((_LABELS[name], *cells))
    return Table(("Against the order as given", "This plan", "As given", "Change"), rows)


def comparison_workbook(comparison: Document, order: Order) -> Workbook:
    schedules = comparison["schedules"]
    rows: list[Sequence[Cell]] = []
    series = []
    for schedule in schedules:
        own, first = weekly_table(order, stored_placements(order, schedule)), len(rows)
        rows += [(schedule["policy"], *row) for row in own.rows]
        series.append(Series(schedule["policy"], "close", range(first, len(rows))))
    weekly = Table(("policy", *own.columns), rows)
    shared = _facts(schedules[0], ("start_date", "cash_floor", "horizon"))
    return Workbook(
        "Comparison of policies",
        [*_of_order(order), Fact("Baseline", comparison["baseline"]), *shared],
        [
            Sheet("Sequence", layout.sequences_side_by_side(comparison)),
            Sheet("Weekly", weekly, _weekly_chart("Cash at each week's close", weekly, series)),
        ],
        _notes(*schedules),
        layout.comparison_table(comparison, with_sequences=False),
    )


def frontier_workbook(frontier: Document, order: Order) -> Workbook:
    aim = "value" if frontier.get("policy") == Policy.MAX_VALUE else "average_cash"
    title, series = f"Best {_LABELS[aim].lower()} for each floor", [Series(_LABELS[aim], aim)]
    chart = Chart("scatter", title, "minimum_cash", "Floor", series)
    facts = [*_of_order(order), *_facts(frontier), Fact("Points", len(frontier["points"]))]
    sheets = [Sheet("Sequence", layout.frontier_table(frontier), chart)]
    return Workbook("Frontier", facts, sheets, _notes(frontier))


def batch_workbook(batch: Document | None, items: Iterable[Document]) -> Workbook:
    if batch is None:
        note = "The batch has not run to its end, so it has no totals. Its finished orders follow."
        return Workbook("Batch", [], _batch_sheets(None, items), [note])
    facts = [
        Fact("Orders scheduled", batch["succeeded"]),
        *(Fact(f"Of these, {status}", count) for status, count in batch["statuses"].items()),
        Fact("Orders failed", batch["failed"]),
        *_facts(batch["group"] or {}),
        *_facts(batch, ("late_fees", "late_jobs")),
        Fact("Value of the orders", cell_of("value", batch.get("value")), "value"),
    ]
    facts += [
        Fact(f"Lowest cash, {words}", Decimal(figures["minimum_cash"]), "minimum_cash")
        for name, words in (("alone", "planned alone"), ("as_given", "as given"))
        if (figures := (batch["group"] or {}).get(name))
    ]
    why = (batch["group"] or {}).get("explanation")
    notes, overview = [why["detail"]] if why else [], layout.subsidiaries_table(batch)
    return Workbook("Batch", facts, _batch_sheets(batch, items), notes, overview)


def _batch_sheets(batch: Document | None, items: Iterable[Document]) -> Iterator[Sheet]:
    """The items pass once, and only a line for each order is kept."""
    orders = []

    def noted(item: Document) -> Document:
        orders.append(layout.order_record(item))
        return item

    yield Sheet("Sequence", layout.batch_table(map(noted, items)))
    if group := batch and batch["group"]:
        weekly = group_weekly_table(group)
        yield Sheet("Weekly", weekly, _weekly_chart("Group cash by week", weekly, _LOW_AND_CLOSE))
    yield Sheet("Orders", layout.orders_table(orders))
    if batch and group and (by_subsidiary := subsidiaries_weekly_table(batch)):
        yield Sheet("Weekly by subsidiary", by_subsidiary)
    if group and (points := group.get("trade_off")):
        yield Sheet("Trade-off", layout.table_of(list(points[0]), points))


def study_workbook(study: Document) -> Workbook:
    overall = range(len(study["distances"]))
    series = [
        Series("Average cash", "average_distance", overall),
        Series("Minimum cash", "minimum_distance", overall),
    ]
    chart = Chart("column", "Distance below the best", "policy", "Policy", series)
    share = "greedy_suboptimal_share"
    facts = [
        Fact("max_average beats greedy on", Decimal(study[share]), share),
        Fact("Orders not proved", study["unproved_orders"]),
    ]
    sheets = [
        Sheet("Distances", layout.distances_table(study), chart),
        Sheet("Cells", layout.study_table(study)),
    ]
    return Workbook("Study", facts, sheets)


def _weekly_chart(title: str, weekly: Table, series: Sequence[Series]) -> Chart:
    if "end_date" in weekly.columns:
        return Chart("line", title, "end_date", "Week ending", series)
    return Chart("line", title, "week", "Week", series)


def _of_order(order: Order) -> list[Fact]:
    rate = order.annual_rate
    return [
        Fact("Reference", order.reference),
        Fact("Subsidiary", order.subsidiary),
        Fact("Jobs", len(order.jobs)),
        Fact("Opening cash", Decimal(amount_text(order.opening_cash))),
        Fact("Cost of money", None if rate is None else Decimal(amount_text(rate)), "annual_rate"),
    ]


def _facts(result: Document, fields: Iterable[str] = _LABELS) -> list[Fact]:
    return [Fact(_LABELS[name], cell_of(name, result.get(name)), name) for name in fields]


def _notes(*results: Document) -> list[str]:
    """Why there is no valid plan, the warnings, and what each plan breaks."""
    notes = [why["detail"] for result in results if (why := result["explanation"])]
    notes += [warning["detail"] for result in results for warning in result["warnings"]]
    for result in results:
        whose = f"{result['policy']}: " if len(results) > 1 else ""
        notes += [whose + violation["detail"] for violation in result.get("violations", ())]
    notes = list(dict.fromkeys(notes))
    left_out = len(notes) - _MOST_NOTES
    return notes[:_MOST_NOTES] + [f"And {left_out:,} more."] * (left_out > 0)
