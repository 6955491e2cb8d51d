"""An order's jobs as columns of 64-bit numbers, which sort quickly at any size."""

from fractions import Fraction
from math import gcd

import numpy as np
from numpy.typing import NDArray

from schemas.order import Order
from worker.solver.rules import by_profit_ratio, whole_durations

Integers = NDArray[np.int64]

_FLOAT_EXACT = 2**50  # While profit × duration stays below this, floats tell all ratios apart.


class Columns:
    """An order's jobs as arrays, in the largest units that leave amounts and durations whole."""

    def __init__(self, order: Order) -> None:
        self._jobs = jobs = order.jobs
        amounts = [job.cost for job in jobs] + [job.price for job in jobs]
        self.money_unit = gcd(*amounts) or 1
        counted = np.array([amount // self.money_unit for amount in amounts], np.int64)
        self.costs, self.prices = counted[: len(jobs)], counted[len(jobs) :]
        self.profits = self.prices - self.costs
        durations = whole_durations(jobs)
        common = gcd(*durations)
        self.time_unit = Fraction(jobs[0].duration * common, durations[0])
        self.durations = np.array([duration // common for duration in durations], np.float64)

    def safest(self) -> Integers:
        """Sorts for the best minimum: what loses nothing by rising cost, then losses by price."""
        losing = self.profits < 0
        return np.lexsort((np.where(losing, -self.prices, self.costs), losing))

    def by_profit_ratio(self, positions: Integers) -> Integers:
        """Sorts positions by falling profit ratio, exactly, and keeps ties as given."""
        profits, durations = self.profits[positions], self.durations[positions]
        if abs(profits).max() * durations.max() < _FLOAT_EXACT:
            return positions[(-profits / durations).argsort(kind="stable")]
        return positions[by_profit_ratio([self._jobs[position] for position in positions.tolist()])]


def deepest_draw(costs: Integers, profits: Integers) -> int:
    """How far below its opening cash this sequence goes."""
    return int((costs + profits - profits.cumsum()).max())
