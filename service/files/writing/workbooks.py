"""The workbook of each kind of run."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from schemas.numbers import amount_text
from schemas.order import Order, Policy
from schemas.results import Document
from service.files.writing import layout
from service.files.writing.appraisal import schedule_appraisal
from service.files.writing.batch_customers import GroupReceipts
from service.files.writing.joint_appraisals import batch_appraisal, comparison_appraisal
from service.files.writing.layout import Cell, Table, cell_of
from service.files.writing.moves import moves_table
from service.files.writing.operations import operations_table
from service.files.writing.order_sheets import fit_for_a_cell, order_sheets
from service.files.writing.remarks import doubts_of, notes_of
from service.files.writing.sequence import sequence_table
from service.files.writing.weekly import WeeklyCash, group_weekly_table, subsidiaries_weekly_table
from service.files.writing.work_lists import work_lists_table
from service.files.writing.workbook import Chart, Fact, Series, Sheet, Workbook
from service.gains import Gains
from worker.solver.evaluator import plan_as_given
from worker.solver.placing import stored_placements

Warnings = Sequence[Document]  # Those of the run itself, such as doubts about its file.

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


def schedule_workbook(
    request: Document, schedule: Document, order: Order, warnings: Warnings = ()
) -> Workbook:
    """A line's or a shop's plan, opening with what it gains and costs."""
    cash = WeeklyCash(order, stored_placements(order, schedule))
    gains = Gains(cash.plan, plan_as_given(order))
    sheets = [
        Sheet("Sequence", schedule_table(fit_for_a_cell(request), schedule), is_sent_back=True),
        _weekly_sheet(cash.table(), cell_of("cash_floor", schedule["cash_floor"])),
    ]
    if order.machines:
        sheets.append(Sheet("Work lists", work_lists_table(request, schedule, order)))
    sheets += [Sheet("Weekly by customer", cash.by_customer()), Sheet("Moves", moves_table(gains))]
    sheets += order_sheets(request)
    appraisal = schedule_appraisal(order, schedule, gains)
    facts = [*_of_order(order), *_facts(schedule)]
    notes, doubts = notes_of([schedule], warnings), doubts_of([schedule], warnings)
    return Workbook("Schedule", facts, sheets, notes, appraisal=appraisal, doubts=doubts)


def _weekly_sheet(weekly: Table, floor: Cell) -> Sheet:
    series = list(_LOW_AND_CLOSE)
    if floor is not None:
        weekly = Table((*weekly.columns, "floor"), [(*row, floor) for row in weekly.rows])
        series.append(Series("Floor", "floor", is_limit=True))
    return Sheet("Weekly", weekly, _weekly_chart("Cash by week", weekly, series))


def comparison_workbook(comparison: Document, order: Order, warnings: Warnings = ()) -> Workbook:
    """The policies side by side, each with its own fees, closing cash and weeks."""
    schedules = comparison["schedules"]
    rows: list[Sequence[Cell]] = []
    series, plans = [], {}
    for schedule in schedules:
        cash = WeeklyCash(order, stored_placements(order, schedule))
        own, first, plans[schedule["policy"]] = cash.table(), len(rows), cash.plan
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
        notes_of(schedules, warnings),
        layout.comparison_table(comparison, with_sequences=False),
        comparison_appraisal(comparison, plans),
        doubts_of(schedules, warnings),
    )


def frontier_workbook(frontier: Document, order: Order, warnings: Warnings = ()) -> Workbook:
    """The points of a frontier, and their chart."""
    aim = "value" if frontier.get("policy") == Policy.MAX_VALUE else "average_cash"
    title, series = f"Best {_LABELS[aim].lower()} for each floor", [Series(_LABELS[aim], aim)]
    chart = Chart("scatter", title, "minimum_cash", "Floor", series)
    facts = [*_of_order(order), *_facts(frontier), Fact("Points", len(frontier["points"]))]
    sheets = [Sheet("Sequence", layout.frontier_table(frontier), chart)]
    notes, doubts = notes_of([frontier], warnings), doubts_of([frontier], warnings)
    return Workbook("Frontier", facts, sheets, notes, doubts=doubts)


def batch_workbook(
    batch: Document | None, items: Iterable[Document], warnings: Warnings = ()
) -> Workbook:
    """A batch's or a night's totals, opening with what they gain and cost."""
    # The warnings that count the orders' own say which it is only by their code.
    warnings = [each | {"detail": f"{each['detail']} ({each['code']})"} for each in warnings]
    doubts = doubts_of([], warnings)
    if batch is None:
        note = "The batch has not run to its end, so it has no totals. Its finished orders follow."
        return Workbook("Batch", [], _batch_sheets(None, items), [note], doubts=doubts)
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
    notes, overview = notes_of([batch["group"] or {}], warnings), layout.subsidiaries_table(batch)
    sheets = _batch_sheets(batch, items)
    return Workbook("Batch", facts, sheets, notes, overview, batch_appraisal(batch), doubts)


def _batch_sheets(batch: Document | None, items: Iterable[Document]) -> Iterator[Sheet]:
    """The items pass once, and only a line for each order is kept."""
    orders, group = [], batch and batch["group"]
    # A result of format 1 has no cash in to share out.
    receipts = GroupReceipts(group) if group and "cash_in" in group["periods"][0] else None

    def noted(item: Document) -> Document:
        orders.append(layout.order_record(item))
        if receipts and item["result"]:
            receipts.add(item["result"])
        return item

    yield Sheet("Sequence", layout.batch_table(map(noted, items)))
    if group:
        weekly = group_weekly_table(group)
        yield Sheet("Weekly", weekly, _weekly_chart("Group cash by week", weekly, _LOW_AND_CLOSE))
    yield Sheet("Orders", layout.orders_table(orders))
    if batch and group and (by_subsidiary := subsidiaries_weekly_table(batch)):
        yield Sheet("Weekly by subsidiary", by_subsidiary)
    if group and (points := group.get("trade_off")):
        yield Sheet("Trade-off", layout.table_of(list(points[0]), points))
    if receipts:
        yield Sheet("Weekly by customer", receipts.table())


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
