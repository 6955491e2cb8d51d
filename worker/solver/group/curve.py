"""Adds cash curves up. A sum is kept as its changes, which add in any order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import ceil

from msgspec import Struct

from schemas.numbers import UNIT, Exact
from schemas.order import CashEvent
from schemas.timeline import first_day, last_day
from worker.solver.group.fixed_point import exact, fixed, snapped

_MOST_PERIODS = 1000


class Period(Struct, frozen=True):
    """A stretch of a summed curve."""

    start: Exact
    end: Exact
    low: Exact
    close: Exact  # After the payments that fall at its end.


class Outline(Struct, frozen=True):
    """The lowest point of a summed curve, and its end."""

    minimum_cash: Exact
    minimum_at: Exact
    minimum_day: int
    closing_cash: Exact


class CurveSum:
    """The sum of several cash curves.

    Cash is in fixed point, and times are exact, so that payments at one instant are netted.
    """

    def __init__(self) -> None:
        self.opening = 0
        self.jumps: defaultdict[Exact, int] = defaultdict(int)
        self.bends: defaultdict[Exact, int] = defaultdict(int)  # Changes of slope.
        self.later: defaultdict[Exact, int] = defaultdict(int)  # Jumps past their order's horizon.

    @property
    def horizon(self) -> Exact:
        """The end of the longest curve."""
        return max(self.bends, default=0)

    @property
    def changes(self) -> tuple[defaultdict[Exact, int], ...]:
        """All that is kept by time, for storing it."""
        return self.jumps, self.bends, self.later

    def add_curve(
        self, curve: Sequence[tuple[Exact, Exact]], later: Iterable[CashEvent] = ()
    ) -> None:
        """Adds an order's curve, and the cash events that come after it."""
        for event in later:
            self.later[event.at] += fixed(event.amount)
        jumps, bends = self.jumps, self.bends
        self.opening += fixed(curve[0][1])
        for (start, before), (end, after) in pairwise(curve):
            if start == end:
                jumps[start] += fixed(after - before)
            else:
                slope = fixed(after - before) // (end - start)
                bends[start] += slope
                bends[end] -= slope

    def add_sum(self, other: "CurveSum", shift: int = 0) -> None:
        """Adds another sum, which starts `shift` later."""
        self.opening += other.opening
        for ours, theirs in zip(self.changes, other.changes, strict=True):
            for time, change in theirs.items():
                ours[time + shift] += change

    def extend_to(self, horizon: Exact) -> None:
        """Count the later events up to this time."""
        for time, change in self.later.items():
            if time <= horizon:
                self.jumps[time] += change
        self.later.clear()

    def outline(self) -> Outline:
        """Finds the lowest point and the closing cash."""
        lowest = after = snapped(self.opening)
        lowest_at: Exact = 0
        day = 0
        for time, before, after in self._corners(()):
            if before < lowest:
                lowest, lowest_at, day = before, time, last_day(time)
            if after < lowest:
                lowest, lowest_at, day = after, time, first_day(time)
        return Outline(exact(lowest), lowest_at, day, exact(after))

    def periods(self) -> list[Period]:
        """Cuts the curve into periods of one day each, or of as few whole days as will fit."""
        horizon = self.horizon
        length = -(-ceil(horizon) // (_MOST_PERIODS * UNIT)) * UNIT
        ends = [*range(length, ceil(horizon), length), horizon]
        periods: list[Period] = []
        lowest = snapped(self.opening)
        for time, before, close in self._corners(ends):
            lowest = min(lowest, before, close)
            if time == ends[len(periods)]:
                periods.append(Period(len(periods) * length, time, exact(lowest), exact(close)))
                lowest = close
        return periods

    def _corners(self, also_at: Iterable[Exact]) -> Iterator[tuple[Exact, int, int]]:
        """Each time, with the cash just before it and just after it."""
        cash, slope = self.opening, 0
        previous: Exact = 0
        for time in sorted({*self.jumps, *self.bends, *also_at}):
            before = cash + slope * (time - previous) // 1
            cash = before + self.jumps.get(time, 0)
            slope += self.bends.get(time, 0)
            previous = time
            yield time, snapped(before), snapped(cash)
