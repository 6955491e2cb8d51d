"""What a planner must be told about an order or a plan, in words."""

from schemas.numbers import amount_text
from schemas.order import Order
from schemas.problems import Notice
from schemas.results import minimum_text, shortfall_text
from schemas.schedule import CashShortage, Plan, Violation
from schemas.validation import quoted

_MOST_NAMED = 10


def warnings(order: Order) -> list[Notice]:
    losses = [job.id for job in order.jobs if job.price < job.cost]
    if not losses:
        return list(order.warnings)
    detail = f"The price is below the cost for {_named(losses)}. Check that this is meant."
    return [*order.warnings, Notice("loss_making_job", detail)]


def violations(plan: Plan, floor: int | None) -> list[Violation]:
    if floor is None or plan.minimum_cash >= floor:
        return []
    job = min(plan.jobs, key=lambda scheduled: scheduled.cash_low).job
    shortfall = floor - plan.minimum_cash
    detail = (
        f"Cash falls to {minimum_text(plan.minimum_cash)} during job {quoted(job.id)}, "
        f"{shortfall_text(shortfall)} below the floor."
    )
    return [Violation("cash_floor", job.id, detail, shortfall=shortfall)]


def cash_shortage(safest: Plan, floor: int) -> CashShortage:
    shortfall = floor - safest.minimum_cash
    best = minimum_text(safest.minimum_cash)
    detail = (
        f"No sequence keeps cash at or above {amount_text(floor)}. The best minimum is {best}, "
        f"at day {amount_text(safest.minimum_at)}. Add {shortfall_text(shortfall)} to the "
        f"opening cash, or lower the floor to {best}."
    )
    return CashShortage(detail, safest.minimum_cash, shortfall)


def _named(ids: list[str]) -> str:
    names = ", ".join(quoted(job_id) for job_id in ids[:_MOST_NAMED])
    more = f" and {len(ids) - _MOST_NAMED:,} more" if len(ids) > _MOST_NAMED else ""
    return f"job{'s' * (len(ids) > 1)} {names}{more}"
