"""The exact cash curve if, at each instant, the customers who matter most are paying late."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from operator import itemgetter

from schemas.numbers import Exact
from schemas.order import Anchor, Job, LatePayers
from schemas.schedule import JobFlows, Stress
from schemas.timeline import first_day, last_day
from worker.solver.cash_curve import Corner

Payer = tuple[str, bool]  # A customer's name, or else the id of a job that has none.


def payer_of(job: Job) -> Payer:
    """Tells who pays for a job."""
    return (job.id, False) if job.customer is None else (job.customer, True)


def stress_of(late: LatePayers, curve: Sequence[Corner], jobs: Sequence[JobFlows]) -> Stress:
    """Takes off the punctual curve the most that so many customers can be holding back."""
    corners: list[Corner] = []
    lowest = Stress(curve[0][1], 0, 0, [], corners)
    for time, is_after, cash, held in _sweep(late, curve, jobs):
        cash -= sum(amount for _, amount in held)
        if not corners or corners[-1] != (time, cash):
            corners.append((time, cash))
        if cash < lowest.minimum_cash:
            day = first_day(time) if is_after else last_day(time)
            lowest = Stress(cash, time, day, [name for (name, _), _ in held], corners)
    return lowest


def around(curve: Sequence[Corner], time: Exact) -> tuple[Exact, Exact]:
    """Cash just before this time and just after it."""
    first, beyond = (find(curve, time, key=itemgetter(0)) for find in (bisect_left, bisect_right))
    if first < beyond:
        return curve[first][1], curve[beyond - 1][1]
    (since, earlier), (until, later) = curve[first - 1], curve[first]
    cash = earlier + Fraction((later - earlier) * (time - since), until - since)
    return cash, cash


def _sweep(
    late: LatePayers, curve: Sequence[Corner], jobs: Sequence[JobFlows]
) -> Iterator[tuple[Exact, bool, Exact, list[tuple[Payer, Exact]]]]:
    """Yields both sides of each corner, with the punctual cash and the largest sums held back."""
    changes: defaultdict[Exact, list[tuple[Payer, Exact]]] = defaultdict(list)
    for flows in jobs:
        for each in flows.payments:
            if each.instalment.on is Anchor.END and each.amount > 0:
                changes[each.at].append((payer_of(flows.job), each.amount))
                changes[each.at + late.days].append((payer_of(flows.job), -each.amount))
    owed: dict[Payer, Exact] = {}
    held: list[tuple[Payer, Exact]] = []
    for time in sorted({*(at for at, _ in curve), *(at for at in changes if at <= curve[-1][0])}):
        before, after = around(curve, time)
        yield time, False, before, held
        if time in changes:
            for payer, amount in changes[time]:
                owed[payer] = owed.get(payer, 0) + amount
            owed = {payer: amount for payer, amount in owed.items() if amount}
            held = nlargest(late.count, owed.items(), key=itemgetter(1))
        yield time, True, after, held
