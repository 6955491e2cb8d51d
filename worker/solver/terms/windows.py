"""The window of working time in which each job must run, in whole ticks."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from math import gcd, lcm

from schemas.numbers import UNIT, Exact
from schemas.order import Order
from schemas.timeline import Timeline
from worker.solver.rules import by_profit_ratio


def common_unit(values: Collection[Exact]) -> Exact:
    """The largest of which all the values are whole multiples."""
    top = gcd(*(value.numerator for value in values)) or 1
    bottom = lcm(*{value.denominator for value in values})
    return top if bottom == 1 else Fraction(top, bottom)


class Windows:
    """Jobs go by rank: their position by falling profit ratio."""

    def __init__(self, order: Order) -> None:
        self.positions = by_profit_ratio(order.jobs)
        self.jobs = jobs = [order.jobs[position] for position in self.positions]
        self.ranks = {job.id: rank for rank, job in enumerate(jobs)}
        times = {time for job in jobs for time in (job.duration, job.release, job.payment_delay)}
        times |= {event.at for event in order.cash_events} | ({UNIT} if order.workdays else set())
        times |= {job.due for job in jobs if job.due and job.late_fee}
        self.tick = common_unit(times)
        self._timeline = timeline = Timeline(order.workdays)
        self.durations = [job.duration // self.tick for job in jobs]
        self.pinned = [self.ranks[job_id] for job_id in order.pinned]
        self.predecessors = [[self.ranks[other] for other in job.after] for job in jobs]
        self._in_turn = list(TopologicalSorter(dict(enumerate(self.predecessors))).static_order())
        self.releases = [timeline.work_by(job.release) // self.tick for job in jobs]
        self.last_end = max(self.releases) + sum(self.durations)
        self._heads = self._earliest_starts()

    def _earliest_starts(self) -> list[int]:
        heads, pinned, work = list(self.releases), set(self.pinned), 0
        for rank in self.pinned:
            heads[rank] = max(work, heads[rank])
            work = heads[rank] + self.durations[rank]
        for rank in self._in_turn:
            if rank not in pinned:
                ends = (heads[other] + self.durations[other] for other in self.predecessors[rank])
                heads[rank] = max(heads[rank], work, *ends)
        return heads

    def deadlines(self, dues: dict[int, Exact]) -> list[int]:
        """For these due dates. A job must also leave time for those that wait for it."""
        deadlines = [self.last_end] * len(self.jobs)
        for rank, due in dues.items():
            work = self._timeline.work_by(max(0, due)) // self.tick
            deadlines[rank] = min(work, self.last_end)
        for rank in reversed(self._in_turn):
            for other in self.predecessors[rank]:
                deadlines[other] = min(deadlines[other], deadlines[rank] - self.durations[rank])
        return deadlines

    def overloaded(self, deadlines: list[int]) -> bool:
        """Whether the deadlines cannot be met even if jobs may be interrupted."""
        pieces = self.pieces(range(len(self.jobs)), deadlines, interrupt=True)
        return any(end > deadlines[rank] for rank, _, end in pieces)

    def by_urgency(self, deadlines: list[int]) -> list[int]:
        """Always the earliest deadline that may start. Without releases, none does better."""
        return [rank for rank, _, _ in self.pieces(range(len(self.jobs)), deadlines, False)]

    def pieces(
        self, ranks: Collection[int], keys: Sequence[int], interrupt: bool
    ) -> Iterator[tuple[int, int, int]]:
        """Run the lowest key that may start, and yield each job's rank, start and end."""
        coming = sorted(((self._heads[rank], rank) for rank in ranks), reverse=True)
        ready: list[tuple[int, int, int]] = []
        now = 0
        while coming or ready:
            now = now if ready else max(now, coming[-1][0])
            while coming and coming[-1][0] <= now:
                _, rank = coming.pop()
                heappush(ready, (keys[rank], rank, self.durations[rank]))
            key, rank, left = heappop(ready)
            piece = min(left, coming[-1][0] - now) if interrupt and coming else left
            if piece < left:
                heappush(ready, (key, rank, left - piece))
            yield rank, now, now + piece
            now += piece
