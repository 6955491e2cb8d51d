"""Places a shop's jobs one by one, each operation as early as it fits.

The rules use it. So does validation, since `finish_by` defaults from the plan as given.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from graphlib import TopologicalSorter
from heapq import heappop, heappush

from schemas.numbers import Exact, common_unit
from schemas.order import Job, Order
from schemas.schedule import Placement
from schemas.shop.lanes import Booking, Lane
from schemas.shop.parts import Machine, Operation, setup_between
from schemas.timeline import Timeline


class Dispatcher:
    """Starts with the fixed operations and the pinned jobs in place.

    With `as_sent`, every operation stays on the machine and at the start that it was sent with.
    """

    def __init__(self, order: Order, as_sent: bool = False) -> None:
        self._order, self._as_sent = order, as_sent
        self._timeline = Timeline(order.workdays)
        self._positions = {machine.id: at for at, machine in enumerate(order.machines)}
        steps = [each for job in order.jobs for each in job.operations]
        starts = {each.start for each in steps if as_sent and each.start is not None}
        self._grain = common_unit({order.time_step, *starts})
        shortest = min(min((each.duration, *(each.durations or {}).values())) for each in steps)
        self._lanes = [self._lane(machine, shortest) for machine in order.machines]
        self._held: dict[tuple[str, int], tuple[int, int]] = {}  # A machine and a begin.
        self._ends: dict[str, Exact] = {}
        self._cancels: list[Callable[[], None]] = []
        self._hold()
        by_id = {job.id: job for job in order.jobs}
        for job in map(by_id.__getitem__, order.pinned):
            for placed in self.place(job):
                self._held[job.id, placed.operation] = placed.machine, self._grains_by(placed.start)

    def place(self, job: Job, not_before: Exact = 0) -> list[Placement]:
        """Places a job's operations, each on the machine that ends it first."""
        self._cancels, placements = [], []
        ready = max(not_before, job.release, *(self._ends.get(other, 0) for other in job.after))
        for index, operation in enumerate(job.operations):
            if held := self._held.get((job.id, index)):
                machine, begin = held
            else:
                machine, begin = self._first_fit(operation, self._grains_by(ready))
                self._cancels.append(self._book(operation, machine, begin))
            work = begin * self._grain
            placements.append(Placement(job, self._timeline.start_of(work), index, machine))
            work += operation.days_on(self._order.machines[machine])
            ready = self._timeline.end_of(work) + operation.wait_after
        self._ends[job.id] = ready
        return placements

    def held(self) -> dict[tuple[str, int], tuple[int, Exact]]:
        """The machine and working time of each operation that stays where it is."""
        return {key: (machine, begin * self._grain) for key, (machine, begin) in self._held.items()}

    def withdraw(self) -> None:
        """Takes back the job that was placed last."""
        while self._cancels:
            self._cancels.pop()()

    def end_of(self, job: Job) -> Exact:
        """When a job that has been placed ends."""
        return self._ends[job.id]

    def family_before(self, placed: Placement) -> str | None:
        """What the machine is set up for when an operation's turn comes, as things stand."""
        return self._lanes[placed.machine].family_at(self._grains_by(placed.start))

    @property
    def end_of_work(self) -> Exact:
        """When the last of the jobs placed so far ends."""
        return max(self._ends.values())

    def _hold(self) -> None:
        for job in self._order.jobs:
            for index, each in enumerate(job.operations):
                if each.machine and each.start is not None and (self._as_sent or each.fixed):
                    machine, begin = self._positions[each.machine], self._grains_by(each.start)
                    self._held[job.id, index] = machine, begin
                    self._book(each, machine, begin)

    def _first_fit(self, operation: Operation, ready: int) -> tuple[int, int]:
        stays = self._as_sent and operation.machine
        best = None
        for position in (self._positions[stays],) if stays else operation.eligible:
            duration = self._grains(operation, position)
            if best is None or ready + duration < best[0]:
                begin = self._lanes[position].earliest(ready, duration, operation.family)
                if best is None or begin + duration < best[0]:
                    best = begin + duration, position, begin
        assert best is not None
        return best[1:]

    def _book(self, operation: Operation, machine: int, begin: int) -> Callable[[], None]:
        end = begin + self._grains(operation, machine)
        return self._lanes[machine].book(Booking(begin, end, operation.family, operation.is_begun))

    def _grains(self, operation: Operation, machine: int) -> int:
        return operation.days_on(self._order.machines[machine]) // self._grain

    def _grains_by(self, time: Exact) -> int:
        return -(-self._timeline.work_by(time) // self._grain)

    def _lane(self, machine: Machine, shortest: int) -> Lane:
        @cache
        def setup_time(source: str | None, to: str | None) -> int:
            row = setup_between(self._order.setups, machine, source, to)
            return machine.days(row.duration) // self._grain if row else 0

        return Lane(
            machine.family,
            setup_time if any(row.duration for row in self._order.setups.values()) else None,
            ((self._grains_by(each.start), self._grains_by(each.end)) for each in machine.down),
            self._order.time_step // self._grain,
            max(1, machine.days(shortest) // self._grain),
        )


def dispatched(order: Order, sequence: Iterable[Job], as_sent: bool = False) -> list[Placement]:
    """Places all the jobs, in this sequence."""
    dispatcher = Dispatcher(order, as_sent)
    return [placed for job in sequence for placed in dispatcher.place(job)]


def within_links(order: Order, ranked: Sequence[Job]) -> Sequence[Job]:
    """The pins, and then always the first of these jobs that waits for no other."""
    if order.terms.isdisjoint(("after", "pinned")):
        return ranked
    pins = {job_id: place for place, job_id in enumerate(order.pinned)}
    ranked = sorted(ranked, key=lambda job: pins.get(job.id, len(pins)))
    ranks = {job.id: rank for rank, job in enumerate(ranked)}
    links = TopologicalSorter({ranks[job.id]: map(ranks.__getitem__, job.after) for job in ranked})
    links.prepare()
    ready: list[int] = []
    sequence = []
    while links.is_active():
        for rank in links.get_ready():
            heappush(ready, rank)
        sequence.append(ranked[ready[0]])
        links.done(heappop(ready))
    return sequence
