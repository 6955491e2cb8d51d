"""What a plan gains and what it costs against the order as given, in figures and in words."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Context, Decimal
from fractions import Fraction

from msgspec import Struct

from schemas.documents.figures import minimum_text
from schemas.numbers import UNIT, Exact, amount_text, read_millionths
from schemas.order import Order, Policy
from schemas.results import Document
from schemas.schedule import Plan, Status
from schemas.timeline import date_of
from service.gains import Gains
from worker.solver.findings import violations

EXACT = Context(prec=60)
_CENT = Decimal("0.01")


class Measured(Struct, frozen=True):
    """How a figure reads: its label, and a rise and a fall in words, with {} for the amount."""

    label: str
    rise: str
    fall: str
    is_good: bool = True  # Whether more of it is better.


MEASURES = {
    "value": Measured("Value", "", ""),
    "orders_value": Measured("Value of the orders", "", ""),
    "interest": Measured("Interest", "{} in interest", "{} in interest"),
    "late_fees": Measured("Late fees", "{} more in late fees", "{} less in late fees", False),
    "late_jobs": Measured("Late jobs", "{} more late", "{} fewer late", False),
    "setup_costs": Measured("Set-up costs", "{} more in set-ups", "{} less in set-ups", False),
    "average_cash": Measured("Average cash", "{} more cash on average", "{} less cash on average"),
    "orders_average": Measured(
        "Average cash of the orders", "{} more cash on average", "{} less cash on average"
    ),
    "closing_cash": Measured("Closing cash", "", ""),
    "minimum_cash": Measured("Lowest cash", "a low point {} higher", "a low point {} lower"),
    "borrowing": Measured("Deepest borrowing", "{} more borrowing", "{} less borrowing", False),
    "stressed_minimum": Measured("Lowest with late payers", "", ""),
}
_AIMS = {
    Policy.MAX_VALUE: ("value", "value"),
    Policy.MAX_AVERAGE: ("average_cash", "average cash"),
    Policy.MAX_MINIMUM: ("minimum_cash", "lowest cash"),
}


class Figure(Struct, frozen=True):
    """One figure of a plan beside that of the order as given."""

    field: str  # It picks the number format, and any words from MEASURES.
    label: str
    plan: Decimal | date
    given: Decimal | date
    change: Decimal | None = None
    merit: int = 0  # 1 if the change is for the better, and -1 if it is for the worse.


class Appraisal(Struct, frozen=True):
    """What a result comes to, for someone who reads nothing else."""

    headline: str
    is_loss: bool = False
    sentences: Sequence[str] = ()
    figures: Sequence[Figure] = ()


def money(amount: Decimal) -> str:
    """Spells an amount to the cent, and finer only where that would show nothing."""
    return f"{amount:f}" if 0 < abs(amount) < _CENT else f"{amount:z,.2f}"


def compared(field: str, plan: str | int, given: str | int, beyond: Exact = 0) -> Figure:
    """Sets two amounts side by side. `beyond` is a part of the change that neither shows."""
    measure, own, other = MEASURES[field], Decimal(plan), Decimal(given)
    change = EXACT.add(EXACT.subtract(own, other), Decimal(amount_text(beyond)))
    merit = ((change > 0) - (change < 0)) * (1 if measure.is_good else -1)
    return Figure(field, measure.label, own, other, change, merit)


def lows(plan: str, given: str) -> list[Figure]:
    """Compares the lowest cash, and what it means in borrowing if either is below 0."""
    owed = [amount_text(max(0, -read_millionths(each))) for each in (plan, given)]
    borrowing = [compared("borrowing", owed[0], owed[1])] if owed != ["0", "0"] else []
    return [compared("minimum_cash", plan, given), *borrowing]


def plan_figures(gains: Gains) -> list[Figure]:
    """Lists the figures that mean something for this order, the most telling first."""
    plan, given = gains.plan, gains.given

    def both(field: str) -> Figure:
        own, other = getattr(plan, field), getattr(given, field)
        beyond = gains.of(field) - (own - other)
        return compared(field, amount_text(own), amount_text(other), beyond)

    figures = [both("value"), both("interest")] if gains.has_value else []
    if gains.has_dates:
        figures += [both("late_fees"), compared("late_jobs", plan.late_jobs, given.late_jobs)]
    if plan.shop and given.shop:
        costs = amount_text(plan.shop.setup_costs), amount_text(given.shop.setup_costs)
        figures.append(compared("setup_costs", *costs))
    figures += [both("average_cash"), both("closing_cash")]
    figures += lows(minimum_text(plan.minimum_cash), minimum_text(given.minimum_cash))
    figures.append(_when_lowest(plan, given))
    if plan.stress and given.stress:
        stressed = minimum_text(plan.stress.minimum_cash), minimum_text(given.stress.minimum_cash)
        figures.append(compared("stressed_minimum", *stressed))
    return figures


def _when_lowest(plan: Plan, given: Plan) -> Figure:
    if start := plan.start_date:
        days = date_of(start, plan.minimum_day), date_of(start, given.minimum_day)
        return Figure("minimum_date", "Lowest on", *days)
    times = Decimal(amount_text(plan.minimum_at)), Decimal(amount_text(given.minimum_at))
    return Figure("minimum_at", "Lowest after (days)", *times)


def headline(subject: str, figures: Sequence[Figure], baseline: str) -> tuple[str, bool]:
    """Says what is won or lost, and tells whether it is a loss.

    Money that stays won or lost comes first. Only where there is none is it the average.
    """
    changes = {figure.field: figure.change for figure in figures}
    for field in ("value", "orders_value", "closing_cash"):
        if change := changes.get(field):
            verb = "gains" if change > 0 else "loses"
            what = "closing cash" if field == "closing_cash" else "value"
            return f"{subject} {verb} {_size(change)} in {what} against {baseline}.", change < 0
    if "closing_cash" not in changes and (fees := changes.get("late_fees")):
        more = "more" if fees > 0 else "less"
        return f"{subject} pays {_size(fees)} {more} in late fees than {baseline}.", fees > 0
    if change := changes.get("average_cash") or changes.get("orders_average"):
        more = "more" if change > 0 else "less"
        return (
            f"{subject} holds {_size(change)} {more} cash on average than {baseline}.",
            change < 0,
        )
    return f"{subject} is worth the same as {baseline}.", False


def gains_and_costs(figures: Sequence[Figure]) -> list[str]:
    """Says in two sentences what is better and what is worse. None if nothing differs."""
    fields = {figure.field for figure in figures}
    # Borrowing is the same news as the lowest cash, in the words of a finance lead.
    told = [each for each in figures if each.field != "minimum_cash" or "borrowing" not in fields]
    gains, costs = (
        "; ".join(filter(None, (_in_words(each) for each in told if each.merit == merit)))
        for merit in (1, -1)
    )
    if not (gains or costs):
        return []
    return [f"Gains: {gains or 'none'}.", f"Costs: {costs or 'none'}."]


def _in_words(figure: Figure) -> str:
    measure, change = MEASURES[figure.field], figure.change or Decimal(0)
    words = measure.rise if change > 0 else measure.fall
    if figure.field == "late_jobs":
        return words.format(f"{abs(change):,}") + (" job" if abs(change) == 1 else " jobs")
    return words.format(_size(change))


def _size(change: Decimal) -> str:
    return money(change.copy_abs())


def proof(result: Document, lowest: str | None = None) -> str:
    """Says whether a plan, or a group's plans, are proved best, or how far off they can be.

    `lowest` is the minimum that the floor is about, where that is not the result's own.
    """
    status, aim = result["status"], _AIMS.get(result["policy"])
    if status == Status.INFEASIBLE:
        return "No plan keeps every constraint. This one comes closest."
    if status == Status.UNKNOWN:
        return "Time ran out before a plan that breaks nothing was found. This one comes closest."
    if aim is None:
        return f"This plan follows the rule {result['policy']}. No better one was looked for."
    field, words = aim
    if status == Status.OPTIMAL:
        return f"Proved best: no plan that keeps the constraints has a higher {words}."
    if result["bound"] is None:
        return "Not proved best, and it is not known how far off it can be."
    reached = lowest if lowest and field == "minimum_cash" else result[field]
    gap = EXACT.subtract(Decimal(result["bound"]), Decimal(reached))
    return f"Not proved best: another plan's {words} can be at most {money(gap)} higher."


def schedule_appraisal(order: Order, schedule: Document, gains: Gains) -> Appraisal:
    """Sums a schedule up against the order as given."""
    figures = plan_figures(gains)
    sentences = [
        *gains_and_costs(figures),
        proof(schedule, schedule.get("stress", {}).get("minimum_cash")),
        *_breaks("This plan", [each["detail"] for each in schedule["violations"]]),
        *faults_as_given(order, schedule, gains),
    ]
    return Appraisal(*headline("This plan", figures, "the order as given"), sentences, figures)


def faults_as_given(order: Order, schedule: Document, gains: Gains) -> Iterator[str]:
    """Says where the order as given is no fair yardstick: it breaks something, or is cut off."""
    floor = schedule["cash_floor"]
    dues = {job: _at_the_latest(due) for job, due in schedule.get("settled_dues", {}).items()}
    broken = violations(order, gains.given, None if floor is None else read_millionths(floor), dues)
    yield from _breaks("The order as given", [each.detail for each in broken])
    for whose, plan in (("This plan", gains.plan), ("The order as given", gains.given)):
        if plan.uncounted:
            yield (
                f"{whose} nets {money(Decimal(amount_text(plan.uncounted)))} after the horizon. "
                "Its own figures lack that, and the change in value and closing cash counts it."
            )


def _at_the_latest(stored: Decimal | int) -> Exact:
    """A stored time is rounded, and a job that ends on the exact one is not late."""
    time = read_millionths(stored)
    return time + Fraction(1, 2) if time % UNIT else time


def _breaks(subject: str, details: Sequence[str]) -> list[str]:
    if len(details) > 1:
        return [f"{subject} breaks {len(details):,} constraints. The first: {details[0]}"]
    return [f"{subject} breaks a constraint. {detail}" for detail in details]
