"""Results as a person reads them in a terminal."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from schemas.order import Order, Policy
from schemas.results import Document
from schemas.run import Kind
from service.cli.plan_reports import moves_report, work_lists_report
from service.cli.tables import Column, decimals_in, figures, table, words
from service.exits import printable
from service.files.writing.appraisal import EXACT, Appraisal, schedule_appraisal
from service.files.writing.remarks import is_doubt
from service.gains import Gains, gains_of

_MEANINGS = {
    "optimal": "proved best",
    "feasible": "breaks nothing, but is not proved best",
    "violated": "this plan breaks a constraint",
    "infeasible": "every plan breaks a constraint, and this one comes closest",
    "unknown": "time ran out before a plan that breaks nothing was found",
}
_FRONTIER_MEANINGS = {
    "optimal": "complete and proved",
    "feasible": "time ran out, so points may be missing or beaten; try a longer --time-limit",
    "infeasible": "every plan breaks a constraint",
    "unknown": _MEANINGS["unknown"],
}
_COMPARED = {
    "Value": "value",
    "Gain in value": "value_gain",
    "Average cash": "average_cash",
    "Gain": "average_gain",
    "Minimum cash": "minimum_cash",
    "Gain in minimum": "minimum_gain",
    "Interest gain": "interest_gain",
}
_JOBS_SHOWN = 6
_AMOUNTS = {"Cost": "cost", "Price": "price", "Cash low": "cash_low", "Cash after": "cash_after"}


def schedule_report(order: Order, schedule: Document) -> str:
    """The jobs, any work lists and the moves, and last what the plan gains and costs."""
    jobs = schedule["jobs"]
    places = decimals_in(job[name] for job in jobs for name in ("cost", "price"))
    # A share of a cost or a fee may have any number of places. Cents are enough for those.
    places = places or min(2, decimals_in(job[name] for job in jobs for name in _AMOUNTS.values()))
    places = places and max(2, places)
    columns = [
        figures("#", range(1, len(jobs) + 1)),
        words("Job", (job["id"] for job in jobs)),
        words("Name", (job["name"] for job in jobs)),
        *(_times(title, jobs) for title in ("Start", "End", "Due")),
        figures("Days late", [job.get("days_late") or None for job in jobs]),
        figures("Fee", [Decimal(job.get("fee_paid", 0)) or None for job in jobs], 2),
        *(figures(title, [job[name] for job in jobs], places) for title, name in _AMOUNTS.items()),
    ]
    gains = gains_of(order, schedule)
    appraisal = schedule_appraisal(order, schedule, gains)
    lines = [table(columns), "", *(work_lists_report(order, schedule) if order.machines else ())]
    lines += [
        *moves_report(gains),
        "",
        *map(printable, (appraisal.headline, *appraisal.sentences)),
        "",
    ]
    lines += _summary(order, schedule, gains, appraisal, max(2, places))
    return "\n".join([*lines, *_notes(schedule)])


def _times(title: str, jobs: list[Document]) -> Column:
    name = title.lower()
    if "start_date" in jobs[0]:
        return words(title, (job.get(f"{name}_date") for job in jobs))
    return figures(title, [job.get(name) for job in jobs])


def when_lowest(result: Document) -> str:
    dated = result.get("minimum_date")
    return f"on {dated}" if dated else f"at day {result['minimum_at']}"


def _summary(
    order: Order, schedule: Document, gains: Gains, appraisal: Appraisal, places: int
) -> list[str]:
    def money(amount: Any, sign: str = "") -> str:
        return f"{Decimal(amount):{sign}z,.{places}f}"

    def against(name: str, when: str = "") -> str:
        figure = next(each for each in appraisal.figures if each.field == name)
        own, gain, given = money(figure.plan), money(figure.change, "+"), money(figure.given)
        return f"{own}{when}, {gain} against the order as given ({given})"

    status = schedule["status"]
    lines = {"Status": f"{status}: {_MEANINGS[status]} ({schedule['policy']})"}
    if gains.has_value:
        lines |= {"Value": against("value"), "Interest": against("interest")}
    if gains.has_dates:
        lines["Late fees"] = against("late_fees")
        lines["Late jobs"] = f"{gains.plan.late_jobs:,}, against {gains.given.late_jobs:,} as given"
    if gains.plan.shop and order.setups:
        lines["Set-up costs"] = against("setup_costs")
    lines |= {
        "Average cash": against("average_cash"),
        "Minimum cash": against("minimum_cash", f" {when_lowest(schedule)}"),
        "Closing cash": against("closing_cash", f" at day {schedule['horizon']}"),
    }
    if stress := schedule.get("stress"):
        late = printable(", ".join(stress["customers"])) or "nobody"
        lines["If paid late"] = (
            f"{money(stress['minimum_cash'])} {when_lowest(stress)}, with {late} late"
        )
    if order.machines:
        lines["Work ends"] = (
            f"at day {schedule['work_ends']}; finish_by is day {schedule['finish_by']}"
        )
    if schedule["cash_floor"] is not None:
        exact_places = max(places, decimals_in([schedule["cash_floor"]]))
        lines["Cash floor"] = f"{Decimal(schedule['cash_floor']):,.{exact_places}f}"
    if schedule["bound"] is not None and status != "optimal":
        lines["Bound"] = f"{money(schedule['bound'])}; a longer --time-limit may close the gap"
    return [f"{label:<14}{text}" for label, text in lines.items()]


def _lateness(plans: list[Document]) -> list[Column]:
    """The price of each plan's gain, if any plan is late."""
    if not any(plan.get("late_jobs") for plan in plans):
        return []
    return [
        figures("Late fees", [plan["late_fees"] for plan in plans], 2),
        figures("Late jobs", [plan["late_jobs"] for plan in plans]),
    ]


def comparison_report(order: Order, comparison: Document) -> str:
    schedules = comparison["schedules"]
    columns = [
        words("Policy", (schedule["policy"] for schedule in schedules)),
        words("Status", (schedule["status"] for schedule in schedules)),
        *(
            figures(title, [schedule[name] for schedule in schedules], 2)
            for title, name in _COMPARED.items()
            if name in schedules[0]
        ),
        *_lateness(schedules),
    ]
    closes = [schedule["closing_cash"] for schedule in schedules]
    is_one_close = len(set(closes)) == 1
    columns += [] if is_one_close else [figures("Closing cash", closes, 2)]
    explained = next((each for each in schedules if each["explanation"]), schedules[0])
    footer = f"Gains are over {comparison['baseline']}."
    if is_one_close:
        footer += f" Every plan closes at {Decimal(closes[0]):z,.2f}."
    if explained["cash_floor"] is not None:
        footer += f" The cash floor is {Decimal(explained['cash_floor']):,f}."
    return "\n".join([table(columns), "", footer, *_notes(explained | {"violations": []})])


def frontier_report(order: Order, frontier: Document) -> str:
    points = frontier["points"]
    status = f"Status  {frontier['status']}: {_FRONTIER_MEANINGS[frontier['status']]}"
    if not points:
        return "\n".join([status, *_notes(frontier)])

    by_value = frontier.get("policy") == Policy.MAX_VALUE
    title, aim = ("Value", "value") if by_value else ("Average cash", "average_cash")

    def over_safest(name: str) -> list[Decimal]:
        safest = Decimal(points[-1][name])
        return [EXACT.subtract(Decimal(point[name]), safest).copy_abs() for point in points]

    def opening(ids: list[str]) -> str:
        return ", ".join(ids[:_JOBS_SHOWN]) + ", …" * (len(ids) > _JOBS_SHOWN)

    columns = [
        figures("Minimum cash", [point["minimum_cash"] for point in points]),
        figures(title, [point[aim] for point in points], 2),
        figures("Extra borrowing", over_safest("minimum_cash")),
        figures("Buys" if aim == "value" else "Buys on average", over_safest(aim), 2),
        *_lateness(points),
        words("Sequence", (opening(point["sequence"]) for point in points)),
    ]
    hint = "For a point's whole plan, give its minimum to `cashline solve --cash-floor`."
    return "\n".join([table(columns), "", status, hint, *_notes(frontier)])


def _notes(result: Document) -> list[str]:
    """All but the doubts, which `Output` has printed first."""
    notes = [f"Broken: {violation['detail']}" for violation in result.get("violations", ())]
    if result["explanation"]:
        notes.append(result["explanation"]["detail"])
    notes += [f"Warning: {each['detail']}" for each in result["warnings"] if not is_doubt(each)]
    return ["", *map(printable, notes)] if notes else []


REPORTS: dict[Kind, Callable[[Order, Document], str]] = {
    Kind.SCHEDULE: schedule_report,
    Kind.COMPARISON: comparison_report,
    Kind.FRONTIER: frontier_report,
}
