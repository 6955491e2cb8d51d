"""Cash curves as profiles: the lowest cash in each cell of time, which add up as arrays."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil

import numpy as np
from msgspec import Struct

from schemas.numbers import Exact, common_unit
from worker.solver.native.records import Array

_MOST_CELLS = 2000


class TimeGrid(Struct, frozen=True):
    """Cells of equal length from time 0. A profile has one entry more, for the cash at the end.

    Cash only falls between payments. So if they all lie on edges, profiles add up exactly, and
    otherwise their sum errs on the safe side.
    """

    cell: Fraction
    count: int
    is_exact: bool

    def position(self, time: Exact) -> float:
        """A time, in cells."""
        return float(time / self.cell)

    def profile(self, curve: Sequence[tuple[Exact, Exact]], shift: int = 0) -> Array:
        """The profile of a curve that starts at `shift`, and is level before and after."""
        times = np.array([-1, *(self.position(time + shift) for time, _ in curve), np.inf])
        cash = np.array([curve[0][1], *(cash for _, cash in curve), curve[-1][1]], float)
        edges = np.append(np.arange(1, self.count + 1), self.count)
        ahead = times.searchsorted(edges)
        ahead[-1] = times.searchsorted(self.count, "right")
        share = (edges - times[ahead - 1]) / (times[ahead] - times[ahead - 1])
        lows = cash[ahead - 1] + share * (cash[ahead] - cash[ahead - 1])
        inside = (times != np.floor(times)) & (times < self.count)
        np.minimum.at(lows, times[inside].astype(int), cash[inside])
        return lows


def grid_for(end: Exact, times: Iterable[Exact]) -> TimeGrid:
    """The coarsest grid with an edge at each multiple of these times, unless that is too fine."""
    unit = Fraction(common_unit({end, *times}))
    merged = ceil(end / unit / _MOST_CELLS)
    return TimeGrid(unit * merged, ceil(end / (unit * merged)), is_exact=merged == 1)
