"""Seeded random numbers, whose state is the field `seed` of any record."""

from math import log

import numpy as np

from worker.solver.native.compiler import inlined
from worker.solver.native.records import Record


@inlined
def fraction(state: Record) -> float:
    """Draws a number from 0 up to 1, with Knuth's MMIX generator."""
    state.seed = state.seed * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(state.seed >> np.uint64(11))) / 2.0**53


@inlined
def below(state: Record, count: int) -> int:
    """Draws a whole number from 0 up to `count`."""
    return int(fraction(state) * count)


@inlined
def tolerable_loss(state: Record, heat: float) -> float:
    """Draws how much worse a move may be and still be made: the Metropolis rule."""
    return -heat * log(1 - fraction(state))
