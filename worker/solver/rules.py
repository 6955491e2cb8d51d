"""The rules: policies that order jobs by a key, compare exactly, and leave ties as given."""

from bisect import insort
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from math import lcm

from msgspec.structs import replace

from schemas.order import Job, Order, Policy
from schemas.schedule import Placement
from schemas.shop.dispatching import within_links
from worker.solver.placing import as_sent, line_up

Rule = Callable[[Order, int | None], Sequence[Job]]


def whole_durations(jobs: Sequence[Job]) -> list[int]:
    """The durations in a unit of time that makes them all whole."""
    scale = lcm(*{job.duration.denominator for job in jobs})
    return [(job.duration * scale).numerator for job in jobs]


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
    """Sorts by falling profit ratio."""
    return [order.jobs[position] for position in by_profit_ratio(order.jobs)]


def lcf_mpf(order: Order, floor: int | None) -> list[Job]:
    """Sorts by rising cost, and then by falling price."""
    span = max(job.price for job in order.jobs) + 1
    return sorted(order.jobs, key=lambda job: job.cost * span - job.price)


def spt(order: Order, floor: int | None) -> list[Job]:
    """Sorts by rising duration."""
    return sorted(order.jobs, key=lambda job: job.duration)


def edd(order: Order, floor: int | None) -> list[Job]:
    """Sorts by due date, with undated jobs last."""
    return sorted(order.jobs, key=lambda job: (job.due is None, job.due))


def as_given(order: Order, floor: int | None) -> Sequence[Job]:
    """Keeps the sequence that was sent."""
    return order.jobs


def greedy(order: Order, floor: int | None) -> list[Job]:
    """Next, the best profit ratio that keeps the floor while it runs; else the cheapest job.

    With terms, `Search.greedy` takes its place.
    """
    if floor is None:
        return mprf(order, floor)
    ranked = by_profit_ratio(order.jobs)
    jobs = [order.jobs[position] for position in ranked]  # From here on, a job goes by its rank.
    count = len(jobs)
    # Falling cost, with the earliest given last among equals.
    keys = [-(job.cost * count + position) for job, position in zip(jobs, ranked, strict=True)]
    waiting = sorted(range(count), key=keys.__getitem__)
    affordable: list[int] = []
    spare = order.opening_cash - floor
    sequence: list[Job] = []
    while waiting or affordable:
        while waiting and jobs[waiting[-1]].cost <= spare:
            heappush(affordable, waiting.pop())
        if not waiting and jobs[-1].price >= jobs[-1].cost:
            # All is affordable, and with no loss it stays so.
            return sequence + [jobs[rank] for rank in sorted(affordable)]
        if not affordable:
            rank = waiting.pop()
        elif jobs[rank := heappop(affordable)].cost > spare:
            insort(waiting, rank, key=keys.__getitem__)  # A loss has since put it out of reach.
            continue
        sequence.append(jobs[rank])
        spare += jobs[rank].price - jobs[rank].cost
    return sequence


RULES: dict[Policy, Rule] = {
    Policy.MPRF: mprf,
    Policy.LCF_MPF: lcf_mpf,
    Policy.GREEDY: greedy,
    Policy.SPT: spt,
    Policy.EDD: edd,
    Policy.AS_GIVEN: as_given,
}


def rule_sequence(order: Order, rule: Policy, floor: int | None) -> Sequence[Job]:
    """Sequences an order by a rule. Pins and links bind every rule but `as_given`."""
    if rule is Policy.AS_GIVEN:
        return order.jobs
    if not order.machines:
        return within_links(order, RULES[rule](order, floor))
    jobs = {job.id: job for job in order.jobs}
    at_their_cheapest = tuple(replace(job, cost=lowest_cost(order, job)) for job in order.jobs)
    ranked = RULES[rule](replace(order, jobs=at_their_cheapest), None)
    return within_links(order, [jobs[job.id] for job in ranked])


def rule_placements(order: Order, rule: Policy, floor: int | None) -> list[Placement]:
    """Places an order's jobs by a rule."""
    if rule is Policy.AS_GIVEN:
        return as_sent(order)
    return line_up(order, rule_sequence(order, rule, floor))


def lowest_cost(order: Order, job: Job) -> int:
    """A job's whole cost in a shop, with each operation on its cheapest machine."""
    total = 0 if job.costs else job.cost
    for step in job.operations:
        costs, usual = (job.costs, job.cost) if job.costs else (step.costs, step.cost)
        able = (order.machines[position].id for position in step.eligible)
        total += min(costs.get(machine, usual) for machine in able) if costs else usual
    return total
