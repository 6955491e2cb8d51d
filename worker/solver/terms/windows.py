"""The window of working time in which each job must run, in whole ticks."""

from collections.abc import Collection, Iterator, Sequence
from graphlib import TopologicalSorter
from heapq import heappop, heappush

from schemas.numbers import Exact, common_unit
from schemas.order import Order
from schemas.timeline import Timeline
from worker.solver.native.units import payment_times
from worker.solver.rules import by_profit_ratio


class Windows:
    """When each job can run at the earliest and the latest. Jobs go by rank."""

    def __init__(self, order: Order) -> None:
        self.positions = by_profit_ratio(order.jobs)
        self.jobs = jobs = [order.jobs[position] for position in self.positions]
        self.ranks = {job.id: rank for rank, job in enumerate(jobs)}
        times = {time for job in jobs for time in (job.duration, job.release)}
        times |= {job.due for job in jobs if job.late_fee and job.due and job.due > 0}
        self.tick = common_unit(times | payment_times(order))
        self._timeline = timeline = Timeline(order.workdays)
        self.durations = [job.duration // self.tick for job in jobs]
        self.pinned = [self.ranks[job_id] for job_id in order.pinned]
        self.predecessors = [[self.ranks[other] for other in job.after] for job in jobs]
        self._in_turn = list(TopologicalSorter(dict(enumerate(self.predecessors))).static_order())
        self.releases = [timeline.work_by(job.release) // self.tick for job in jobs]
        self.last_end = max(self.releases) + sum(self.durations)
        self.heads = self._earliest_starts()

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

    def tick_by(self, time: Exact) -> int:
        """The most work that can be done by this time."""
        return min(self._timeline.work_by(max(0, time)) // self.tick, self.last_end)

    def time_of(self, tick: int) -> Exact:
        """The time by which this much work is done."""
        return self._timeline.end_of(tick * self.tick)

    def along_the_links(self, deadlines: Sequence[int]) -> list[int]:
        """Brings each deadline forward, to leave time for the jobs that wait for it."""
        deadlines = [min(deadline, self.last_end) for deadline in deadlines]
        for rank in reversed(self._in_turn):
            for other in self.predecessors[rank]:
                deadlines[other] = min(deadlines[other], deadlines[rank] - self.durations[rank])
        return deadlines

    def by_urgency(self, deadlines: Sequence[int]) -> list[int]:
        """Sequences the jobs by always taking the earliest deadline that may start."""
        return [rank for rank, _, _ in self.pieces(range(len(self.jobs)), deadlines, False)]

    def pieces(
        self, ranks: Collection[int], keys: Sequence[int], interrupt: bool
    ) -> Iterator[tuple[int, int, int]]:
        """Runs the lowest key that may start, and yields each job's rank, start and end."""
        coming = sorted(((self.heads[rank], rank) for rank in ranks), reverse=True)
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
