"""Builds the kernel's bound tables, for orders that the quick bound does not settle."""

import numpy as np

from worker.solver.native.compiler import new_progress
from worker.solver.native.records import Array
from worker.solver.stop import Budget
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.tables import Tables, set_table, start_values, subgradient_steps

NO_TABLES = Tables(np.empty(0), np.empty((0, 0)))

MOST_JOBS_BY_SET = 21
_MOST_CELLS = 2_500_000  # Jobs × ticks.
_MOST_ROUNDS, _MOST_TUNING = 1000, 5 * 10**8  # The second in cells visited.


def worthwhile(line: Line, last_end: int, work: int) -> bool:
    """Only once the passes have taken about as long as the tables will."""
    return len(line.jobs) * last_end <= min(_MOST_CELLS, 4 * work)


def build_tables(line: Line, last_end: int, ranks: Array, value: float, budget: Budget) -> Tables:
    """`ranks` is a good sequence, and `value` its value."""
    values = start_values(line, last_end)
    by_set, most_tuning = NO_TABLES.by_set, _MOST_TUNING
    if len(line.jobs) <= MOST_JOBS_BY_SET:
        may_wait = line.facts[0]["last_release"] > 0
        reachable = _best_from_here(values) if may_wait else values
        by_set = set_table(line, reachable.T.copy(), int(line.jobs["duration"].sum()))
        if not may_wait:  # The set table is then exact but for the floor.
            return NO_TABLES._replace(by_set=by_set)
        most_tuning //= 10
    multipliers = _first_multipliers(line.jobs[ranks], last_end)
    with new_progress(budget) as progress:
        rounds = min(_MOST_ROUNDS, most_tuning // values.size)
        subgradient_steps(line, values, multipliers, value, rounds, progress)
    return Tables(by_set, _time_table(line, values, multipliers))


def _best_from_here(values: Array) -> Array:
    return np.maximum.accumulate(values[:, ::-1], axis=1)[:, ::-1]


def _first_multipliers(jobs: Array, last_end: int) -> Array:
    """Losing a tick costs about the profit of all that follows it."""
    ends = np.concatenate(([0], jobs["duration"].cumsum()))
    to_come = np.concatenate((jobs["slope"][::-1].cumsum()[::-1], [0]))
    return np.maximum(0, np.interp(np.arange(last_end) + 0.5, ends, to_come))


def _time_table(line: Line, values: Array, multipliers: Array) -> Array:
    """For each tick, each job's best value net of prices from then on, and last all to come."""
    # Whole multipliers add up without rounding.
    paid = np.concatenate(([0], multipliers.round().cumsum()))
    ends = np.minimum(np.arange(len(paid)) + line.jobs["duration"][:, None], len(multipliers))
    return np.vstack((_best_from_here(values - (paid[ends] - paid)), paid[-1] - paid)).T.copy()
