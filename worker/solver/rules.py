"""The rules: policies that order jobs by a key, compare exactly, and leave ties as given."""

from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush
from math import lcm

from schemas.order import Job, Order, Policy

Rule = Callable[[Order, int | None], list[Job]]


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


def as_given(order: Order, floor: int | None) -> list[Job]:
    return list(order.jobs)


def greedy(order: Order, floor: int | None) -> list[Job]:
    """Next, the best profit ratio that keeps the floor while it runs; else the cheapest job."""
    if floor is None:
        return mprf(order, floor)
    jobs = order.jobs
    ranked = by_profit_ratio(jobs)
    waiting = [(jobs[position].cost, position, rank) for rank, position in enumerate(ranked)]
    heapify(waiting)
    affordable: list[int] = []
    spare = order.opening_cash - floor
    sequence: list[Job] = []
    while waiting or affordable:
        while waiting and waiting[0][0] <= spare:
            heappush(affordable, heappop(waiting)[2])
        if affordable:
            rank = heappop(affordable)
            job = jobs[ranked[rank]]
            if job.cost > spare:  # A loss has since put it out of reach.
                heappush(waiting, (job.cost, ranked[rank], rank))
                continue
        else:
            job = jobs[heappop(waiting)[1]]
        sequence.append(job)
        spare += job.price - job.cost
    return sequence


RULES: dict[Policy, Rule] = {
    Policy.MPRF: mprf,
    Policy.LCF_MPF: lcf_mpf,
    Policy.GREEDY: greedy,
    Policy.SPT: spt,
    Policy.AS_GIVEN: as_given,
}
