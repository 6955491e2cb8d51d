"""A level that a shop's lowest cash cannot exceed, from its amounts alone.

Prices on cash cannot see that one job is too large, since they let it run a little at every time.
"""

from itertools import accumulate
from operator import attrgetter

from msgspec.structs import replace

from schemas.instalments import payments_of, purchases_of
from schemas.numbers import Exact
from schemas.order import Anchor, Job, Order
from worker.solver.rules import lowest_cost


def cash_ceiling(order: Order) -> Exact:
    """The least of the opening cash, the best closing cash, and the best cash as any job ends."""
    events = [each.amount for each in sorted(order.cash_events, key=attrgetter("at"))]
    closing = sum(job.price - lowest_cost(order, job) for job in order.jobs) + sum(events)
    troughs, peaks = zip(*(_trough_and_peak(order, job) for job in order.jobs), strict=True)
    deepest = min(trough - peak for trough, peak in zip(troughs, peaks, strict=True))
    at_an_end = max(accumulate(events, initial=0)) + sum(peaks) + deepest
    return order.opening_cash + min(0, closing, at_an_end)


def _trough_and_peak(order: Order, job: Job) -> tuple[Exact, Exact]:
    """The most that a job can have added to cash just before it ends, and at any time."""
    advances = sum(amount for amount, each in payments_of(job) if each.on is Anchor.START)
    owed = max(_bought_on_credit(job, cost) for cost in (job.cost, *(job.costs or {}).values()))
    paid = max(0, lowest_cost(order, job) - owed)
    return advances - paid, max(advances, job.price - paid)


def _bought_on_credit(job: Job, cost: int) -> Exact:
    return sum(
        amount
        for amount, each in purchases_of(replace(job, cost=cost))
        if each.on is Anchor.END or each.days or each.month_end is not None
    )
