"""The rules: policies that order jobs by a key, compare exactly, and leave ties as given."""

from bisect import insort
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from math import lcm

from schemas.order import Job, Order, Policy

Rule = Callable[[Order, int | None], Sequence[Job]]


def whole_durations(jobs: Sequence[Job]) -> list[int]:
    """The durations in a unit of time that makes them all whole."""
    scale = lcm(*{job.duration.denominator for job in jobs})
    return [int(job.duration * scale) for job in jobs]


def by_profit_ratio(jobs: Sequence[Job]) -> list[int]:
    """Positions by falling profit ratio."""
    durations = whole_durations(jobs)
    # Two different ratios are at least 1 / longest² apart, so these integers sort as they do.
    scale = max(durations) ** 2
    keys = [
        (job.cost - job.price) * scale // duration
        for job, duration in zip(jobs, durations, strict=True)
    ]
    return sorted(range(len(jobs)), key=keys.__getitem__)


def mprf(order: Order, floor: int | None) -> list[Job]:
    return [order.jobs[position] for position in by_profit_ratio(order.jobs)]


def lcf_mpf(order: Order, floor: int | None) -> list[Job]:
    span = max(job.price for job in order.jobs) + 1
    return sorted(order.jobs, key=lambda job: job.cost * span - job.price)


def spt(order: Order, floor: int | None) -> list[Job]:
    return sorted(order.jobs, key=lambda job: job.duration)


def as_given(order: Order, floor: int | None) -> Sequence[Job]:
    return order.jobs


def greedy(order: Order, floor: int | None) -> list[Job]:
    """Next, the best profit ratio that keeps the floor while it runs; else the cheapest job."""
    if floor is None:
        return mprf(order, floor)
    jobs = order.jobs
    ranked = by_profit_ratio(jobs)
    costs = [job.cost for job in jobs]
    profits = [job.price - job.cost for job in jobs]
    ranks = sorted(range(len(jobs)), key=ranked.__getitem__)
    waiting = sorted(range(len(jobs)), key=costs.__getitem__)[::-1]  # The cheapest is last.
    affordable: list[int] = []
    spare = order.opening_cash - floor
    sequence: list[int] = []
    while waiting or affordable:
        while waiting and costs[waiting[-1]] <= spare:
            heappush(affordable, ranks[waiting.pop()])
        if not affordable:
            position = waiting.pop()
        elif costs[position := ranked[heappop(affordable)]] > spare:
            # A loss has since put it out of reach.
            insort(waiting, position, key=lambda other: (-costs[other], -other))
            continue
        sequence.append(position)
        spare += profits[position]
    return [jobs[position] for position in sequence]


RULES: dict[Policy, Rule] = {
    Policy.MPRF: mprf,
    Policy.LCF_MPF: lcf_mpf,
    Policy.GREEDY: greedy,
    Policy.SPT: spt,
    Policy.AS_GIVEN: as_given,
}
