"""Turns placed jobs into dated cash flows, for the evaluator and the weekly table alike."""

from collections.abc import Iterator, Sequence
from datetime import date

from schemas.instalments import Sized, even_cost, payments_of, purchases_of
from schemas.numbers import UNIT, Exact, share_of
from schemas.order import Anchor, Job, Order
from schemas.schedule import JobFlows, Lump, Placement, Spending
from schemas.timeline import Timeline, falls_due


def cash_flows(order: Order, placements: Sequence[Placement]) -> Iterator[JobFlows]:
    """Dates the cash flows of each placed job."""
    timeline = Timeline(order.workdays)
    for placed in placements:
        job, begin = placed.job, timeline.work_by(placed.start)
        spending = Spending(begin, begin + job.duration, even_cost(job))
        yield _flows(job, placed.start, timeline.end_of(spending.end), [spending], order.start_date)


def late_fee(job: Job, end: Exact) -> Exact:
    """The fee that a job pays if it ends at this time."""
    if job.late_fee and job.due is not None and end > job.due:
        return share_of(job.late_fee, end - job.due, UNIT)
    return 0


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
