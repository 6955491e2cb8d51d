"""Turns placed jobs into dated cash flows, for the evaluator and the weekly table alike."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from operator import attrgetter

from msgspec.structs import replace

from schemas.instalments import ON_THE_START, Sized, even_cost, payments_of, purchases_of
from schemas.numbers import UNIT, Exact, share_of
from schemas.order import Anchor, Job, Order
from schemas.schedule import Changeover, JobFlows, Lump, PlacedOperation, Placement, Spending
from schemas.shop.parts import setup_between
from schemas.timeline import Timeline, falls_due

FamilyBefore = Callable[[Placement], str | None]  # What an operation's machine is set up for.


def cash_flows(order: Order, placements: Sequence[Placement]) -> Iterator[JobFlows]:
    """Dates the cash flows of each placed job, by the jobs' starts."""
    timeline = Timeline(order.workdays)
    if order.machines:
        yield from _of_a_shop(order, placements)
        return
    for placed in placements:
        job, begin = placed.job, timeline.work_by(placed.start)
        spending = Spending(begin, begin + job.duration, even_cost(job))
        yield _flows(job, placed.start, timeline.end_of(spending.end), [spending], order.start_date)


def _of_a_shop(order: Order, placements: Sequence[Placement]) -> Iterator[JobFlows]:
    families = [machine.family for machine in order.machines]
    before: dict[tuple[str, int], str | None] = {}
    by_job: dict[str, list[Placement]] = {job.id: [] for job in order.jobs}
    for placed in sorted(placements, key=attrgetter("start")):
        before[placed.job.id, placed.operation] = families[placed.machine]
        families[placed.machine] = (
            placed.job.operations[placed.operation].family or families[placed.machine]
        )
        by_job[placed.job.id].append(placed)
    routings = (sorted(own, key=attrgetter("operation")) for own in by_job.values())
    for routing in sorted(routings, key=lambda routing: routing[0].start):
        yield job_flows(order, routing, lambda placed: before[placed.job.id, placed.operation])


def _placed_operation(
    order: Order, placed: Placement, family_before: FamilyBefore
) -> PlacedOperation:
    operation, machine = placed.job.operations[placed.operation], order.machines[placed.machine]
    timeline = Timeline(order.workdays)
    begin = timeline.work_by(placed.start)
    done, changeover = begin + operation.days_on(machine), None
    if order.setups and operation.family and not operation.is_begun:
        row = setup_between(order.setups, machine, family_before(placed), operation.family)
        if row:
            setup_begin = begin - machine.days(row.duration)
            changeover = Changeover(timeline.start_of(max(0, setup_begin)), setup_begin, row.cost)
    end, cost = timeline.end_of(done), operation.cost_on(machine)
    return PlacedOperation(placed.machine, placed.start, end, begin, done, cost, changeover)


def job_flows(order: Order, routing: Sequence[Placement], family_before: FamilyBefore) -> JobFlows:
    """Dates the cash flows of one job of a shop, with those of its set-ups."""
    job, operations = (
        routing[0].job,
        [_placed_operation(order, each, family_before) for each in routing],
    )
    if job.costs:
        job = replace(job, cost=job.costs.get(order.machines[operations[0].machine].id, job.cost))
    own, work = even_cost(job), sum(each.done - each.begin for each in operations)
    spending, at_once = [], []
    for each in operations:
        share = share_of(own, each.done - each.begin, work)
        spending.append(Spending(each.begin, each.done, each.cost + share))
        if each.setup and max(0, each.setup.begin) < each.begin:
            spending.append(Spending(max(0, each.setup.begin), each.begin, each.setup.cost))
        elif each.setup:
            at_once.append(Lump(each.start, each.setup.cost, ON_THE_START))
    end = operations[-1].end + job.operations[-1].wait_after
    flows = _flows(job, operations[0].start, end, spending, order.start_date)
    return replace(flows, operations=operations, setups_at_once=at_once)


def late_fee(job: Job, end: Exact) -> Exact:
    """The fee that a job pays if it ends at this time."""
    if job.late_fee and job.due is not None and end > job.due:
        return share_of(job.late_fee, end - job.due, UNIT)
    return 0


def signed_instalments(job: Job) -> list[Sized]:
    """Lists a job's purchases, as negative amounts, and then its payments, for a kernel.

    The fee that has run up before the start is no longer a choice, and has come off the last.
    """
    *earlier, (amount, last) = payments_of(job)
    purchases = [(-amount, each) for amount, each in purchases_of(job)]
    return [*purchases, *earlier, (amount - late_fee(job, 0), last)]


def _flows(
    job: Job, start: Exact, end: Exact, spending: list[Spending], start_date: date | None
) -> JobFlows:
    def dated(instalments: list[Sized]) -> list[Lump]:
        return [
            Lump(falls_due(each, end if each.on is Anchor.END else start, start_date), amount, each)
            for amount, each in instalments
        ]

    payments = dated(payments_of(job))
    if fee := late_fee(job, end):
        last = payments[-1]
        payments[-1] = Lump(last.at, last.amount - fee, last.instalment)
    return JobFlows(job, start, end, payments, dated(purchases_of(job)), spending, fee)
