"""The rule `greedy` in a shop: by profit ratio, holding each job until it keeps the floor."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from schemas.numbers import Exact
from schemas.order import Job, Order, Policy
from schemas.schedule import Placement
from schemas.shop.dispatching import Dispatcher, within_links
from schemas.timeline import Timeline, horizon
from worker.solver.cash_flows import job_flows
from worker.solver.native.records import Array
from worker.solver.rules import rule_sequence
from worker.solver.stop import Stop

_SINGLE_STEPS = 20_000  # Shared among the operations. Beyond its share, a job is held in strides.
_STRIDE = 4  # Each is a step, or this part of the time that it has been held.
_LEAD = 2  # A job with a hard date first tries to start so many times its work before that.
_ROUNDING = 1e-12


class _Cash:
    """The cash of some flows, as floats: lumps by time, and even spending by working time."""

    def __init__(self, lumps: Array, bends: Array) -> None:
        """A lump is a time, the work by then and an amount. A bend changes the rate at a work."""
        self.lumps = lumps[lumps[:, 0].argsort(kind="stable")]
        self.bends = bends[bends[:, 0].argsort(kind="stable")]
        self._sums = np.append(0, self.lumps[:, 2].cumsum())
        self._spent = np.append(
            0, (np.diff(self.bends[:, 0]) * self.bends[:-1, 1].cumsum()).cumsum()
        )

    def __add__(self, other: "_Cash") -> "_Cash":
        return _Cash(np.vstack((self.lumps, other.lumps)), np.vstack((self.bends, other.bends)))

    def around(self, instants: Array) -> Array:
        """The cash just before these instants and just after them."""
        spent = np.interp(instants[:, 1], self.bends[:, 0], self._spent)
        times = self.lumps[:, 0]
        sides = (
            times.searchsorted(instants[:, 0], "left"),
            times.searchsorted(instants[:, 0], "right"),
        )
        return self._sums[np.array(sides)] - spent


def greedy_placements(order: Order, floor: int, stop: Stop) -> list[Placement]:
    """Once it is told to stop, it holds no more jobs back."""
    greedy = _Greedy(order, floor, stop)
    ranked = rule_sequence(order, Policy.MPRF, None)
    return [placed for job in ranked for placed in greedy.place(job)]


def paced_placements(order: Order, floor: int, stop: Stop) -> list[Placement]:
    """A start for the search, like `greedy` but mindful of hard dates, and quicker.

    Jobs with a hard date go first, just in time. No other starts before one that was held back.
    """
    greedy, placements = _Greedy(order, floor, stop), []
    ranked = rule_sequence(order, Policy.MPRF, None)
    by_date = sorted(ranked, key=lambda job: (job.hard_due is None, job.hard_due))
    for job in within_links(order, by_date):
        if job.hard_due is None:
            placements += greedy.place(job, greedy.held_until)
        else:
            placements += greedy.place_in_time(job, job.hard_due)
    return placements


class _Greedy:
    def __init__(self, order: Order, floor: int, stop: Stop) -> None:
        self._order, self._stop = order, stop
        self.held_until: Exact = 0  # Of the job that was placed last.
        self._dispatcher, self._timeline = Dispatcher(order), Timeline(order.workdays)
        end = horizon(order)
        events = [*((each.at, each.amount) for each in order.cash_events), (end, 0)]
        self._cash = self._as_cash(events, [(0, 0)])
        self._noise = _ROUNDING * sum(job.price + job.cost for job in order.jobs)
        self._level = floor - order.opening_cash - self._noise
        self._single_steps = _SINGLE_STEPS // sum(len(job.operations) for job in order.jobs)

    def place(self, job: Job, not_before: Exact = 0) -> list[Placement]:
        for held_until, placements in self._tries(job, not_before):
            cash = self._cash_of(placements)
            if self._keeps_the_floor(cash):
                self.held_until = held_until
                break
            self._dispatcher.withdraw()
        else:  # It never can, so waiting is of no use.
            placements = self._dispatcher.place(job, not_before)
            if self._stop():
                return placements
            cash = self._cash_of(placements)
        self._cash += cash
        return placements

    def place_in_time(self, job: Job, due: Exact) -> list[Placement]:
        lead = _LEAD * sum(each.duration + each.wait_after for each in job.operations)
        placements = self._dispatcher.place(job, max(0, due - lead))
        while lead < due < self._dispatcher.end_of(job):
            self._dispatcher.withdraw()
            lead *= 2
            placements = self._dispatcher.place(job, max(0, due - lead))
        if not self._stop():
            self._cash += self._cash_of(placements)
        return placements

    def _tries(self, job: Job, not_before: Exact) -> Iterator[tuple[Exact, list[Placement]]]:
        step, first = self._order.time_step, None
        for turn in count():
            if self._stop():
                return
            placements = self._dispatcher.place(job, not_before)
            start = placements[0].start
            if not not_before <= start <= self._dispatcher.end_of(job) <= self._order.finish_by:
                self._dispatcher.withdraw()
                return
            yield not_before, placements
            first = start if first is None else first
            strides = (start - first) // (_STRIDE * step) if turn > self._single_steps else 0
            not_before = start + max(1, strides) * step

    def _keeps_the_floor(self, own: _Cash) -> bool:
        """A dip that the job has no part in is not its fault."""
        lumps = self._cash.lumps
        instants = np.vstack((own.lumps, lumps[lumps[:, 0].searchsorted(own.lumps[0, 0]) :]))
        ours = own.around(instants)
        return not (
            (ours < -self._noise) & (self._cash.around(instants) + ours < self._level)
        ).any()

    def _cash_of(self, placements: list[Placement]) -> _Cash:
        flows = job_flows(self._order, placements, self._dispatcher.family_before)
        lumps = [(flows.start, 0), *((each.at, each.amount) for each in flows.payments)]
        lumps += [(each.at, -each.amount) for each in (*flows.purchases, *flows.setups_at_once)]
        rates = [(each, float(each.amount / (each.end - each.begin))) for each in flows.spending]
        return self._as_cash(
            lumps,
            [bend for each, rate in rates for bend in ((each.begin, rate), (each.end, -rate))],
        )

    def _as_cash(
        self, lumps: Sequence[tuple[Exact, Exact]], bends: Sequence[tuple[Exact, float]]
    ) -> _Cash:
        rows = [(at, self._timeline.work_by(at), amount) for at, amount in lumps]
        return _Cash(np.array(rows, float), np.array(bends, float))
