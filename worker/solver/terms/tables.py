"""Builds the kernel's bound tables, for orders that the quick bound does not settle."""

import numpy as np

from worker.solver.native.prices import Prices
from worker.solver.native.records import Array
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.tables import Tables, set_table, start_values

NO_TABLES = Tables(np.empty(0), np.empty((0, 0)))

MOST_JOBS_BY_SET = 21
MOST_CELLS = 2_500_000  # Jobs × ticks.


def by_set(line: Line, last_end: int) -> Array:
    """Solves every set of open jobs without the floor, if there are few enough."""
    jobs, may_wait = line.jobs, line.facts[0]["last_release"] > 0
    if len(jobs) > MOST_JOBS_BY_SET or (may_wait and len(jobs) * last_end > MOST_CELLS):
        return NO_TABLES.by_set
    values = _best_from_here(_values(line, last_end)).T.copy() if may_wait else NO_TABLES.by_time
    return set_table(line, values, int(jobs["duration"].sum()))


def by_time(line: Line, last_end: int, prices: Prices) -> Array:
    """For each tick, each job's best value net of rent from then on, and last the rent to come."""
    if prices.cell > 1 or len(line.jobs) * last_end > MOST_CELLS:
        return NO_TABLES.by_time
    paid = prices.rents[0, : last_end + 1]
    ends = np.minimum(np.arange(len(paid)) + line.jobs["duration"][:, None], last_end)
    net = _values(line, last_end) - (paid[ends] - paid)
    return np.vstack((_best_from_here(net), paid[-1] - paid)).T.copy()


def _values(line: Line, last_end: int) -> Array:
    values = np.empty((len(line.jobs), last_end + 1))
    start_values(line, values)
    return values


def _best_from_here(values: Array) -> Array:
    return np.maximum.accumulate(values[:, ::-1], axis=1)[:, ::-1]
