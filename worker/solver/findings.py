"""What a planner must be told about an order or a plan, in words."""

from collections.abc import Iterator, Mapping

from schemas.documents.figures import minimum_text, shortfall_text
from schemas.numbers import Exact, amount_text
from schemas.order import Order, Overdue, Policy
from schemas.problems import Notice
from schemas.schedule import CashShortage, DateClash, Plan, Violation
from schemas.timeline import date_of
from schemas.validation import named, quoted
from worker.solver.rules import lowest_cost
from worker.solver.search import Dates
from worker.solver.shop_findings import days, shop_violations


def warnings(order: Order, dates: Dates) -> list[Notice]:
    """Lists what is odd about an order, though it can be planned."""
    notices = list(order.warnings)
    if losses := _losses(order):
        detail = f"The price is below the cost for {named(losses)}. Check that this is meant."
        notices.append(Notice("loss_making_job", detail))
    if dates.moved and order.overdue is Overdue.ACCEPT:
        reason = "cannot be met" if dates.proved else "could not be met within the time limit"
        detail = (
            f"The due date of {named(dates.moved)} {reason}, and has moved to the earliest end "
            "that the earlier dates allow. Agree new dates with the customers."
        )
        notices.append(Notice("due_moved", detail))
    return notices


def _losses(order: Order) -> list[str]:
    """A job without a price that another waits for is a part of that one."""
    if order.machines:
        losing = [job for job in order.jobs if job.price < lowest_cost(order, job)]
    else:
        losing = [job for job in order.jobs if job.price < job.cost]
    parts = {other for job in order.jobs for other in job.after} if losing else set()
    return [job.id for job in losing if job.price or job.id not in parts]


def fee_warnings(order: Order, plan: Plan, given_fees: Exact) -> list[Notice]:
    """Warns that a plan which ignores fees pays more of them than the order as given."""
    if plan.late_fees <= given_fees:
        return []
    remedy = "Send annual_rate and use" if order.annual_rate is None else "Use"
    detail = (
        f"This plan pays {amount_text(plan.late_fees)} in late fees, against "
        f"{amount_text(given_fees)} as given. A fee is gone for good, while a higher balance only "
        f"earns interest. {remedy} the policy max_value, which weighs one against the other."
    )
    return [Notice("fees_paid", detail)]


def cut_curves(plans: Mapping[Policy, Plan]) -> Notice | None:
    """Warns that some of the plans that are compared run on past the horizon."""
    cut = [
        f"{name} ({amount_text(plan.uncounted)})" for name, plan in plans.items() if plan.uncounted
    ]
    detail = (
        f"These plans overrun finish_by, so their figures lack what comes after the horizon: "
        f"{', '.join(cut)}. Send a later finish_by to compare them fairly."
    )
    return Notice("curve_cut", detail) if cut else None


def violations(
    order: Order, plan: Plan, floor: int | None, settled_dues: Mapping[str, Exact] | None = None
) -> list[Violation]:
    """Lists the constraints that a plan breaks."""
    broken = []
    if floor is not None and plan.low_point.minimum_cash < floor:
        broken.append(_broken_floor(plan, floor))
    if order.has_terms:
        broken += _missed_dues(order, plan, settled_dues or {})
        broken += _broken_links(plan)
        broken += shop_violations(order, plan) if order.machines else _broken_pins(order, plan)
    return broken


def _broken_floor(plan: Plan, floor: int) -> Violation:
    at, lowest = plan.low_point.minimum_at, plan.low_point.minimum_cash
    running = [each for each in plan.jobs if each.start <= at <= each.end]
    during = min(running, key=lambda each: each.cash_low != lowest).job.id if running else None
    detail = (
        f"Cash falls to {minimum_text(lowest)} {_when_lowest(plan)}, "
        + (f"during job {quoted(during)}, " if during else "")
        + f"{shortfall_text(floor - lowest)} below the floor."
    )
    return Violation("cash_floor", during, detail, shortfall=floor - lowest)


def _when_lowest(plan: Plan) -> str:
    low, late = plan.low_point, plan.stress.customers if plan.stress else []
    unless = f" if {', '.join(map(quoted, late[:10]))} {'pay' if late[1:] else 'pays'} late"
    when = f"at day {amount_text(low.minimum_at)}"
    if plan.start_date:
        when = f"on {date_of(plan.start_date, low.minimum_day)}"
    return when + unless * bool(late)


def _missed_dues(order: Order, plan: Plan, settled: Mapping[str, Exact]) -> Iterator[Violation]:
    for each in plan.jobs:
        if (sent := each.job.hard_due) is None:
            continue
        due = settled.get(each.job.id, sent)
        if each.end <= (due if order.overdue is Overdue.ACCEPT else min(due, sent)):
            continue
        if each.end <= sent:
            lateness = f"{days(each.end - due)} into its due_buffer"
        elif due > sent and each.end > due:
            lateness = f"{days(each.end - sent)} late, {days(each.end - due)} more than it must"
        else:
            lateness = f"{days(each.end - sent)} late"
        detail = f"Job {quoted(each.job.id)} ends {lateness}."
        yield Violation("due", each.job.id, detail, days_late=max(0, each.end - sent))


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


def cash_shortage(safest: Plan, floor: int, proved_safest: bool, buffer: int) -> CashShortage:
    """Explains that no plan keeps the floor, and how much cash would mend that."""
    lowest = safest.low_point.minimum_cash
    shortfall = floor - lowest
    best, kind = minimum_text(lowest), "plan" if safest.shop else "sequence"
    detail = (
        f"No {kind} keeps cash at or above {amount_text(floor)}. The best minimum "
        f"{'is' if proved_safest else 'found is'} {best}, {_when_lowest(safest)}. Add "
        f"{shortfall_text(shortfall)} to the opening cash, or lower the floor to {best}."
    )
    if safest.shop:
        detail += " A later finish_by may do instead, as work could then wait longer for cash."
    if buffer:
        detail += f" The due_buffer of {days(buffer)} narrows the choice: a smaller one may do."
    return CashShortage(detail, lowest, shortfall)


def date_clash(ids: list[str]) -> DateClash:
    """Explains that these jobs cannot all be on time."""
    if len(ids) == 1:
        detail = f"No sequence ends {named(ids)} by its due date. Move that date"
    else:
        detail = f"The due dates of {named(ids)} cannot all be met. Move one of them"
    return DateClash(f"{detail}, give the job a late_fee, or send overdue: accept.", ids)
