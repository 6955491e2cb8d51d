"""Tunes the multipliers of a Lagrangian relaxation with the volume algorithm.

That is a subgradient method which steps from the best multipliers so far, along a running mean of
the subgradients.
"""

from collections.abc import Callable
from math import ceil, inf

import numpy as np

from worker.solver.native.calendar import Calendar
from worker.solver.native.prices import Prices
from worker.solver.native.records import Array
from worker.solver.native.units import working_ticks
from worker.solver.stop import Stop

# Gives the bound at these multipliers, and by how much each constraint is then broken.
Relaxation = Callable[[Array], tuple[float, Array]]

MOST_CHECKPOINTS = 2000
_FIRST_STRIDE, _LEAST_STRIDE = 0.3, 1e-4
_MOST_NEWS = 0.3  # The newest subgradient's share of the mean.
_PATIENCE = 7  # Steps without a lower bound, after which they get shorter.


def lowest_bound(
    relaxation: Relaxation,
    multipliers: Array,
    target: float,
    steps: int,
    stop: Stop,
    shaped: Callable[[Array], Array] = np.asarray,
) -> tuple[float, Array]:
    """Finds multipliers of at least 0 with a low bound. Some plan reaches `target`.

    `shaped` may turn the slope into a direction that converges sooner.
    """
    bound, mean = relaxation(multipliers)
    stride, stalled = _FIRST_STRIDE, 0
    for _ in range(steps):
        slope = np.where((multipliers > 0) | (mean > 0), mean, 0)
        direction = shaped(slope)
        length = float(direction @ slope)
        if bound <= target or length <= 0 or stride < _LEAST_STRIDE or stop():
            break
        trial = np.maximum(0, multipliers + stride * (bound - target) / length * direction)
        trial_bound, broken = relaxation(trial)
        change = mean - broken
        shortest = float(mean @ change) / max(float(change @ change), 1e-300)
        mean = mean - min(_MOST_NEWS, max(_MOST_NEWS / 10, shortest)) * change
        stalled += 1
        if trial_bound < bound:
            bound, multipliers, stalled = trial_bound, trial, 0
            stride = min(2, stride * 1.1) if broken @ direction >= 0 else stride
        if stalled == _PATIENCE:
            stride, stalled = stride * 0.66, 0
    return bound, multipliers


class Checkpoints:
    """The instants, evenly spaced, just before which the relaxation holds cash to the floor."""

    def __init__(self, calendar: Calendar, horizon: int, events: Array, typical: float) -> None:
        """A `typical` amount below the floor counts like one job too many on a machine."""
        self.span = ceil((horizon + 1) / MOST_CHECKPOINTS)
        times = np.arange(1, ceil((horizon + 1) / self.span) + 1) * self.span
        self.work_by, self.typical = working_ticks(calendar, times), max(1.0, typical)
        self._events = np.bincount(events["time"] // self.span, events["amount"], len(times))

    def spare(self, floor: float) -> Array:
        """The cash above the floor without any job, in typical amounts."""
        return (self._events.cumsum() - (floor if floor > -inf else 0)) / self.typical

    def shortage(self, floor: float, add_the_jobs: Callable[[Array], None]) -> Array:
        """The cash that is missing, once the jobs have added their changes of cash."""
        if floor == -inf:
            return np.zeros(len(self._events))
        changes = np.append(self._events, 0.0)
        add_the_jobs(changes)
        return (floor - changes.cumsum()[:-1]) / self.typical


def as_prices(cell: int, rents: Array, checkpoints: Checkpoints, of_cash: Array) -> Prices:
    """Sums up a rent for each machine and cell, and a price for each checkpoint."""
    span, work_by, cash_prices = (
        checkpoints.span,
        checkpoints.work_by,
        of_cash / checkpoints.typical,
    )
    summed = np.zeros((len(rents), rents.shape[1] + 2))
    rents.cumsum(axis=1, out=summed[:, 1:-1])
    summed[:, -1] = summed[:, -2]
    weights = np.append(cash_prices[::-1].cumsum()[::-1], 0)
    worked = np.append(0, (cash_prices * work_by).cumsum())
    priced = np.flatnonzero(cash_prices)
    return Prices(
        cell, summed, span, weights, worked, int(work_by[priced[-1]]) if len(priced) else -1
    )


def load_of(begins: Array, ends: Array, cell: int, cell_count: int) -> Array:
    """How much of each cell these spans of work fill between them, as a share of it."""
    changes = np.zeros(cell_count + 2)
    for edges, sign in ((begins, 1), (ends, -1)):
        whole, part = np.divmod(edges, cell)
        changes += sign * np.bincount(whole, 1 - part / cell, cell_count + 2)
        changes += sign * np.bincount(whole + 1, part / cell, cell_count + 2)
    return changes.cumsum()[:cell_count]
