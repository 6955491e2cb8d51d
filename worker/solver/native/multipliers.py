"""Tunes the multipliers of a Lagrangian relaxation with the volume algorithm.

That is a subgradient method which steps from the best multipliers so far, along a running mean of
the subgradients.
"""

from collections.abc import Callable

import numpy as np

from worker.solver.native.prices import Prices
from worker.solver.native.records import Array
from worker.solver.stop import Stop

# Gives the bound at these multipliers, and by how much each constraint is then broken.
Relaxation = Callable[[Array], tuple[float, Array]]

_FIRST_STRIDE, _LEAST_STRIDE = 0.1, 1e-4
_MOST_NEWS = 0.1  # The newest subgradient's share of the mean.
_PATIENCE = 12  # Steps without a lower bound, after which they get shorter.


def lowest_bound(
    relaxation: Relaxation, multipliers: Array, target: float, steps: int, stop: Stop
) -> tuple[float, Array]:
    """Finds multipliers of at least 0 with a low bound. Some plan reaches `target`."""
    bound, mean = relaxation(multipliers)
    stride, stalled = _FIRST_STRIDE, 0
    for _ in range(steps):
        direction = np.where((multipliers > 0) | (mean > 0), mean, 0)
        length = float(direction @ direction)
        if bound <= target or not length or stride < _LEAST_STRIDE or stop():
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


def as_prices(cell: int, rents: Array, span: int, cash_prices: Array, work_by: Array) -> Prices:
    """Sums up a rent for each machine and cell, and a price for each checkpoint.

    `work_by` holds the working time at each checkpoint.
    """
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
