"""Adds cash curves up. A sum is kept as its changes, which add in any order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import ceil

from msgspec import Struct

from schemas.numbers import UNIT, Exact
from worker.solver.fixed_point import exact, fixed, snapped

_MOST_PERIODS = 1000


class Period(Struct, frozen=True):
    start: Exact
    end: Exact
    low: Exact
    close: Exact  # After the payments that fall at its end.


class Outline(Struct, frozen=True):
    minimum_cash: Exact
    minimum_at: Exact
    closing_cash: Exact


class CurveSum:
    """Cash is in fixed point, and times are exact, so that payments at one instant are netted."""

    def __init__(self) -> None:
        self.opening = 0
        self.jumps: defaultdict[Exact, int] = defaultdict(int)
        self.bends: defaultdict[Exact, int] = defaultdict(int)  # Changes of slope.

    def add_curve(self, curve: Sequence[tuple[Exact, Exact]]) -> None:
        jumps, bends = self.jumps, self.bends
        self.opening += fixed(curve[0][1])
        for (start, before), (end, after) in pairwise(curve):
            if start == end:
                jumps[start] += fixed(after - before)
            else:
                slope = fixed(after - before) // (end - start)
                bends[start] += slope
                bends[end] -= slope

    def add_sum(self, other: "CurveSum") -> None:
        self.opening += other.opening
        for ours, theirs in ((self.jumps, other.jumps), (self.bends, other.bends)):
            for time, change in theirs.items():
                ours[time] += change

    def outline(self) -> Outline:
        lowest = close = snapped(self.opening)
        lowest_at: Exact = 0
        for time, low, close in self._corners(()):  # noqa: B007
            if low < lowest:
                lowest, lowest_at = low, time
        return Outline(exact(lowest), lowest_at, exact(close))

    def periods(self) -> list[Period]:
        """Of one day each, or of as few whole days as will fit."""
        horizon = max(self.bends)
        length = -(-ceil(horizon) // (_MOST_PERIODS * UNIT)) * UNIT
        ends = [*range(length, ceil(horizon), length), horizon]
        periods: list[Period] = []
        lowest = snapped(self.opening)
        for time, low, close in self._corners(ends):
            lowest = min(lowest, low)
            if time == ends[len(periods)]:
                periods.append(Period(len(periods) * length, time, exact(lowest), exact(close)))
                lowest = close
        return periods

    def _corners(self, also_at: Iterable[Exact]) -> Iterator[tuple[Exact, int, int]]:
        """Each time, with the lower of the cash just before and just after it, and the latter."""
        cash, slope = self.opening, 0
        previous: Exact = 0
        for time in sorted({*self.jumps, *self.bends, *also_at}):
            before = cash + slope * (time - previous) // 1
            cash = before + self.jumps.get(time, 0)
            slope += self.bends.get(time, 0)
            previous = time
            yield time, snapped(min(before, cash)), snapped(cash)
