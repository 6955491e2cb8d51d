"""Adds cash curves up. A sum is kept as its changes, which add in any order."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from math import ceil

from msgspec import Struct

from schemas.numbers import UNIT, Exact
from schemas.timeline import first_day, last_day
from worker.solver.group.fixed_point import exact, fixed, rounded, rounded_down, snapped

MOST_PERIODS = 1000

Amounts = Iterable[tuple[Exact, Exact]]  # Each at its time.


class Period(Struct, frozen=True):
    """A stretch of a summed curve, in whole millionths that add up."""

    start: Exact
    end: Exact
    low: int
    close: int  # After the payments that fall at its end.
    cash_in: int
    cash_out: int


class Outline(Struct, frozen=True):
    """The figures of a summed curve."""

    minimum_cash: Exact
    minimum_at: Exact
    minimum_day: int
    opening_cash: Exact
    closing_cash: Exact
    average_cash: Exact


class CurveSum:
    """The sum of several cash curves.

    Cash is in fixed point, and times are exact, so that payments at one instant are netted.
    """

    def __init__(self) -> None:
        self.opening = 0
        self.jumps: defaultdict[Exact, int] = defaultdict(int)
        self.bends: defaultdict[Exact, int] = defaultdict(int)  # Changes of slope.
        self.later: defaultdict[Exact, int] = defaultdict(int)  # Jumps past their order's horizon.
        self.outgoings: defaultdict[Exact, int] = defaultdict(int)  # What the jumps are net of.
        self._end: Exact | None = None

    @property
    def horizon(self) -> Exact:
        """Where it was ended, or else the end of the longest curve."""
        return max(self.bends, default=0) if self._end is None else self._end

    @property
    def changes(self) -> tuple[defaultdict[Exact, int], ...]:
        """All that is kept by time, for storing it."""
        return self.jumps, self.bends, self.later, self.outgoings

    def add_curve(self, curve: Sequence[tuple[Exact, Exact]], outgoings: Amounts = ()) -> None:
        """Adds an order's curve, with the payments out that are part of its jumps."""
        jumps, bends = self.jumps, self.bends
        self.opening += fixed(curve[0][1])
        for (start, before), (end, after) in pairwise(curve):
            if start == end:
                jumps[start] += fixed(after - before)
            else:
                slope = fixed(after - before) // (end - start)
                bends[start] += slope
                bends[end] -= slope
        for time, amount in outgoings:
            self.outgoings[time] += fixed(amount)

    def add_later(self, events: Amounts) -> None:
        """Adds cash events that come after their order's curve."""
        for time, amount in events:
            self.later[time] += fixed(amount)
            if amount < 0:
                self.outgoings[time] -= fixed(amount)

    def add_sum(self, other: "CurveSum", shift: int = 0, rate: int = UNIT) -> None:
        """Adds another sum, which starts `shift` later, at an exchange rate."""
        self.opening += other.opening * rate // UNIT
        for ours, theirs in zip(self.changes, other.changes, strict=True):
            for time, change in theirs.items():
                ours[time + shift] += change if rate == UNIT else change * rate // UNIT

    def end_at(self, end: Exact) -> None:
        """Cuts the curve here, or lets it run on until then."""
        self._end = end

    def later_sum(self) -> Exact:
        """What the later events come to."""
        end = self.horizon
        return exact(sum(change for time, change in self.later.items() if time <= end))

    def outline(self) -> Outline:
        """Works out its figures."""
        lowest = close = snapped(self.opening)
        lowest_at: Exact = 0
        previous: Exact = 0
        day = twice_area = 0
        for time, before, after in self.corners():
            if before < lowest:
                lowest, lowest_at, day = before, time, last_day(time)
            if after < lowest:
                lowest, lowest_at, day = after, time, first_day(time)
            twice_area += (close + before) * (time - previous) // 1
            previous, close = time, after
        average = twice_area // (2 * previous) if previous else close
        return Outline(
            exact(lowest), lowest_at, day, exact(self.opening), exact(close), exact(average)
        )

    def periods(self, most: int = MOST_PERIODS, weekday: int = 0) -> list[Period]:
        """Cuts the curve into periods of one day each, or of as few whole days as will fit.

        If fewer than usual are asked for, each is a run of the usual ones. Single days then
        run together into whole weeks, given the `weekday` of time 0.
        """
        horizon = self.horizon
        length = max(1, -(-ceil(horizon) // (MOST_PERIODS * UNIT))) * UNIT
        merged, lead = max(1, -(-ceil(horizon) // (most * length))), 0
        if merged > 1 and length == UNIT:
            merged, lead = -(-merged // 7) * 7, weekday * UNIT
        ends = [*range(merged * length - lead, ceil(horizon), merged * length), horizon]
        receipts = self._receipts(ends)
        periods: list[Period] = []
        lowest, opening = snapped(self.opening), rounded(self.opening)
        for time, before, after in self.corners(ends):
            lowest = min(lowest, before, after)
            if time == ends[len(periods)]:
                cash_in, close = receipts[len(periods)], rounded(after)
                flows = cash_in, opening + cash_in - close
                periods.append(
                    Period(
                        periods[-1].end if periods else 0, time, rounded_down(lowest), close, *flows
                    )
                )
                lowest, opening = after, close
        return periods

    def corners(self, also_at: Iterable[Exact] = ()) -> Iterator[tuple[Exact, int, int]]:
        """Each time up to the end, with the cash just before it and just after it."""
        cash, slope, end = self.opening, 0, self.horizon
        previous: Exact = 0
        for time in sorted({*self.jumps, *self.bends, *self.later, *also_at, end}):
            if time > end:
                return
            before = cash + slope * (time - previous) // 1
            cash = before + self.jumps.get(time, 0) + self.later.get(time, 0)
            slope += self.bends.get(time, 0)
            previous = time
            yield time, snapped(before), snapped(cash)

    def _receipts(self, ends: Sequence[Exact]) -> list[int]:
        """The money in by each end. The running total is rounded, so that they add up."""
        sums = [0] * (len(ends) + 1)
        for by_time in (self.jumps, self.later, self.outgoings):
            for time, change in by_time.items():
                sums[bisect_left(ends, time)] += change
        totals = map(rounded, accumulate((max(0, each) for each in sums), initial=0))
        return [after - before for before, after in pairwise(totals)]
