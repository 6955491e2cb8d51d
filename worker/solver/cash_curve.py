"""Draws the exact cash curve of a set of flows, and measures the area under it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

from schemas.numbers import Exact
from schemas.schedule import Spending
from schemas.timeline import Timeline

Corner = tuple[Exact, Exact]  # A time, and the cash then.

_Rate = tuple[int, int]  # Spending for each tick, as a numerator and a denominator.


class CashCurve:
    """Cash from time 0 to a horizon. Flows past the horizon are left out.

    Inside, times and amounts are scaled to whole numbers, as fractions are ten times as slow.
    """

    def __init__(
        self,
        opening_cash: int,
        lumps: Mapping[Exact, Exact],
        spending: Sequence[Spending],
        timeline: Timeline,
        horizon: Exact,
    ) -> None:
        spans = [(each, timeline.stretches(each.begin, each.end)) for each in spending]
        edges = (edge for each in spending for edge in (each.begin, each.end))
        self._ticks = lcm(*{time.denominator for time in (horizon, *lumps, *edges)})
        amounts = (*lumps.values(), *(each.amount for each in spending))
        self._parts = lcm(*{amount.denominator for amount in amounts})
        self._opening, self._horizon = opening_cash * self._parts, self._tick(horizon)
        self._jumps = {self._tick(at): self._part(amount) for at, amount in lumps.items()}
        self._bends: defaultdict[int, list[_Rate]] = defaultdict(list)
        for each, stretches in spans:
            amount, length = self._part(each.amount), self._tick(each.end - each.begin)
            for start, end in stretches:
                self._bends[self._tick(start)].append((amount, length))
                self._bends[self._tick(end)].append((-amount, length))

    def corners(self) -> list[Corner]:
        """Lists the corners, with two for each jump: before it and after it."""
        corners: list[Corner] = []
        for tick, before, after, denominator in self._sweep():
            time = _reduced(tick, self._ticks)
            corners.append((time, _reduced(before, denominator * self._parts)))
            if after != before:
                corners.append((time, _reduced(after, denominator * self._parts)))
        return corners

    def average(self) -> Fraction:
        """Works out the area under the curve, divided by the horizon."""
        horizon = self._horizon
        lumps = sum(jump * (horizon - at) for at, jump in self._jumps.items() if at <= horizon)
        twice: defaultdict[int, int] = defaultdict(int)  # By denominator.
        twice[1] = 2 * (self._opening * horizon + lumps)
        for at, rates in self._bends.items():
            for amount, length in rates if at <= horizon else ():
                twice[length] -= amount * (horizon - at) ** 2
        area = _sum_in_pairs(Fraction(top, bottom) for bottom, top in twice.items())
        return area / (2 * horizon * self._parts)

    def _sweep(self) -> Iterator[tuple[int, int, int, int]]:
        """Yields each corner's tick, the cash before and after it, and their denominator."""
        cash, slope, denominator, previous = self._opening, 0, 1, 0
        for tick in sorted({0, self._horizon, *self._jumps, *self._bends}):
            if tick > self._horizon:
                return
            before = cash - slope * (tick - previous)
            cash, previous = before + self._jumps.get(tick, 0) * denominator, tick
            yield tick, before, cash, denominator
            for amount, length in self._bends.get(tick, ()):
                cash, slope = cash * length, slope * length + amount * denominator
                common = gcd(cash, slope, denominator := denominator * length)
                cash, slope, denominator = cash // common, slope // common, denominator // common

    def _tick(self, time: Exact) -> int:
        return time.numerator * self._ticks // time.denominator

    def _part(self, amount: Exact) -> int:
        return amount.numerator * self._parts // amount.denominator


def _reduced(top: int, bottom: int) -> Exact:
    quotient, rest = divmod(top, bottom)
    return Fraction(top, bottom) if rest else quotient


def _sum_in_pairs(fractions: Iterable[Fraction]) -> Fraction:
    """A running total's denominator would soon be huge."""
    parts = list(fractions)
    while len(parts) > 1:
        parts = [sum(parts[at : at + 2], Fraction()) for at in range(0, len(parts), 2)]
    return parts[0]
