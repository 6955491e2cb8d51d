"""What a planner must be told about an order or a plan, in words."""

from collections.abc import Iterator

from schemas.documents.figures import minimum_text, shortfall_text
from schemas.numbers import amount_text
from schemas.order import Order
from schemas.problems import Notice
from schemas.schedule import CashShortage, DateClash, Plan, Violation
from schemas.timeline import date_of
from schemas.validation import named, quoted


def warnings(order: Order) -> list[Notice]:
    """Lists what is odd about an order, though it can be planned."""
    losses = [job.id for job in order.jobs if job.price < job.cost]
    if not losses:
        return list(order.warnings)
    detail = f"The price is below the cost for {named(losses)}. Check that this is meant."
    return [*order.warnings, Notice("loss_making_job", detail)]


def violations(order: Order, plan: Plan, floor: int | None) -> list[Violation]:
    """Lists the constraints that a plan breaks."""
    broken = [] if floor is None or plan.minimum_cash >= floor else [_broken_floor(plan, floor)]
    if order.has_terms:
        broken += (*_missed_dues(plan), *_broken_links(plan), *_broken_pins(order, plan))
    return broken


def _broken_floor(plan: Plan, floor: int) -> Violation:
    at, lowest = plan.minimum_at, plan.minimum_cash
    running = [each for each in plan.jobs if each.start <= at <= each.end]
    during = min(running, key=lambda each: each.cash_low != lowest).job.id if running else None
    detail = (
        f"Cash falls to {minimum_text(lowest)} {_when_lowest(plan)}, "
        + (f"during job {quoted(during)}, " if during else "")
        + f"{shortfall_text(floor - lowest)} below the floor."
    )
    return Violation("cash_floor", during, detail, shortfall=floor - lowest)


def _when_lowest(plan: Plan) -> str:
    if plan.start_date:
        return f"on {date_of(plan.start_date, plan.minimum_day)}"
    return f"at day {amount_text(plan.minimum_at)}"


def _missed_dues(plan: Plan) -> Iterator[Violation]:
    for each in plan.jobs:
        if (due := each.job.hard_due) is not None and each.end > due:
            days = amount_text(each.end - due)
            detail = f"Job {quoted(each.job.id)} ends {days} day{'s' * (days != '1')} late."
            yield Violation("due", each.job.id, detail, days_late=each.end - due)


def _broken_links(plan: Plan) -> Iterator[Violation]:
    ends = {each.job.id: each.end for each in plan.jobs}
    for each in plan.jobs:
        if open_jobs := [other for other in each.job.after if ends[other] > each.start]:
            early = max(ends[other] for other in open_jobs) - each.start
            detail = (
                f"Job {quoted(each.job.id)} starts {amount_text(early)} days too early: "
                f"it must wait for {named(open_jobs)}."
            )
            yield Violation("after", each.job.id, detail)


def _broken_pins(order: Order, plan: Plan) -> Iterator[Violation]:
    places = {each.job.id: place for place, each in enumerate(plan.jobs, 1)}
    for place, job_id in enumerate(order.pinned, 1):
        if places[job_id] != place:
            detail = f"Job {quoted(job_id)} is pinned to place {place}, but has {places[job_id]}."
            yield Violation("pinned", job_id, detail)


def cash_shortage(safest: Plan, floor: int, proved_safest: bool) -> CashShortage:
    """Explains that no plan keeps the floor, and how much cash would mend that."""
    shortfall = floor - safest.minimum_cash
    best = minimum_text(safest.minimum_cash)
    detail = (
        f"No sequence keeps cash at or above {amount_text(floor)}. The best minimum "
        f"{'is' if proved_safest else 'found is'} {best}, {_when_lowest(safest)}. Add "
        f"{shortfall_text(shortfall)} to the opening cash, or lower the floor to {best}."
    )
    return CashShortage(detail, safest.minimum_cash, shortfall)


def date_clash(ids: list[str]) -> DateClash:
    """Explains that these jobs cannot all be on time."""
    if len(ids) == 1:
        detail = f"No sequence ends {named(ids)} by its due date. Move that date"
    else:
        detail = f"The due dates of {named(ids)} cannot all be met. Move one of them"
    return DateClash(f"{detail}, or give the job a late_fee.", ids)
