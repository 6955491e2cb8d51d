"""A bound from prices on the line's time and on cash below the floor."""

from math import ceil, inf

import numpy as np

from worker.solver.native.multipliers import Checkpoints, as_prices, load_of, lowest_bound
from worker.solver.native.prices import Prices
from worker.solver.native.records import Array
from worker.solver.stop import Budget
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.relaxation import best_starts, cash_at_checkpoints, highest_values

_MOST_TUNED = 600_000  # Jobs × cells. Above that, a cell holds several ticks.
_MOST_CERTIFIED = 6_000_000  # Jobs × the groups of starts that the final bound looks at.
_CERTIFIED_IN_A_SECOND = 15_000_000
_STEPS = 1500


class Lagrangian:
    """Tunes the rents first, and then the prices of cash along with them."""

    def __init__(self, line: Line, last_end: int, ranks: Array) -> None:
        """`ranks` is a good sequence, from which the first rents come."""
        self._line, self._last_end = line, last_end
        jobs, horizon = line.jobs, int(line.facts[0]["horizon"])
        self._cell = (
            ceil(len(jobs) * last_end / _MOST_TUNED) if last_end * len(jobs) > _MOST_TUNED else 1
        )
        self._cell = max(self._cell, ceil(last_end / 20_000))
        self._cells = ceil(last_end / self._cell)
        self._room = np.minimum(1, last_end / self._cell - np.arange(self._cells))
        typical = float(abs(line.flows["amount"]).sum() / len(jobs))
        self._checkpoints = Checkpoints(line.calendar, horizon, line.events[:-1], typical)
        self._starts = np.empty(len(jobs), np.int64)
        self._floor = -inf
        self._multipliers = np.append(
            self._first_rents(jobs[ranks]), np.zeros(len(self._checkpoints.work_by))
        )

    def bound(self, target: float, floor: float, budget: Budget) -> float:
        """Tunes the prices, towards a value that a sequence reaches, and proves their bound."""
        self._floor = floor
        certified = max(
            _MOST_TUNED, min(_MOST_CERTIFIED, budget.seconds_left / 3 * _CERTIFIED_IN_A_SECOND)
        )
        if self._cell > 1:
            budget = budget.less(certified / _CERTIFIED_IN_A_SECOND)
        if floor == -inf:
            self._multipliers[self._cells :] = 0
        bound, self._multipliers = lowest_bound(
            self._relax, self._multipliers, target, _STEPS, budget
        )
        if self._cell == 1:
            return bound + self._rounding()
        stride = ceil(len(self._starts) * self._last_end / certified)
        highest = highest_values(self._line, self.prices, stride)
        return highest + self._refund(self._multipliers) + self._rounding()

    @property
    def prices(self) -> Prices:
        """The best prices so far."""
        return self._prices(self._multipliers)

    def _prices(self, multipliers: Array) -> Prices:
        rents, of_cash = np.split(multipliers, [self._cells])
        return as_prices(self._cell, rents[None], self._checkpoints, of_cash)

    def _refund(self, multipliers: Array) -> float:
        """What the prices are worth on all of the line's time, and on the cash above the floor."""
        return float(multipliers @ np.append(self._room, self._checkpoints.spare(self._floor)))

    def _rounding(self) -> float:
        return 1e-12 * len(self._starts) * float(self._multipliers.sum())

    def _relax(self, multipliers: Array) -> tuple[float, Array]:
        line, prices, starts = self._line, self._prices(multipliers), self._starts
        bound = best_starts(line, prices, starts) + self._refund(multipliers)
        crowding = load_of(starts, starts + line.jobs["duration"], self._cell, self._cells)
        shortage = self._checkpoints.shortage(
            self._floor, lambda cash: cash_at_checkpoints(line, prices, starts, cash)
        )
        return bound, np.append(crowding - self._room, shortage)

    def _first_rents(self, jobs: Array) -> Array:
        """Losing a tick costs what it costs all the jobs that follow."""
        ends = jobs["duration"].cumsum()
        fees = jobs["fee_rate"] * (jobs["fee_weight"] - self._line.facts[0]["area_weight"] * ends)
        urgency = jobs["slope"] + np.maximum(0, fees) * (ends > jobs["due_work"])
        to_come = np.append(urgency[::-1].cumsum()[::-1], 0)
        middles = (np.arange(self._cells) + 0.5) * self._cell
        rents = np.interp(middles, np.append(0, ends), to_come) * self._cell
        return rents - min(0, rents.min())
