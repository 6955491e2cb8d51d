"""Builds the kernel's bound tables, for orders that the quick bound does not settle."""

import numpy as np

from worker.solver.native.compiler import new_progress
from worker.solver.native.records import Array
from worker.solver.stop import Budget
from worker.solver.terms.kernel.records import Shop
from worker.solver.terms.kernel.tables import Tables, set_table, start_values, subgradient_steps

NO_TABLES = Tables(np.empty(0), np.empty((0, 0)))

MOST_JOBS_BY_SET = 21
_MOST_CELLS = 2_500_000  # Jobs × ticks.
_MOST_ROUNDS, _MOST_TUNING = 1000, 5 * 10**8  # The second in cells visited.


def worthwhile(shop: Shop, last_end: int, work: int) -> bool:
    """Only once the passes have taken about as long as the tables will."""
    return len(shop.jobs) * last_end <= min(_MOST_CELLS, 4 * work)


def build_tables(shop: Shop, last_end: int, ranks: Array, value: float, budget: Budget) -> Tables:
    """`ranks` is a good sequence, and `value` its value."""
    values = start_values(shop, last_end)
    by_set, most_tuning = NO_TABLES.by_set, _MOST_TUNING
    if len(shop.jobs) <= MOST_JOBS_BY_SET:
        may_wait = shop.facts[0]["last_release"] > 0
        reachable = _best_from_here(values) if may_wait else values
        by_set = set_table(shop, reachable.T.copy(), int(shop.jobs["duration"].sum()))
        if not may_wait:  # The set table is then exact but for the floor, and rents add nothing.
            return NO_TABLES._replace(by_set=by_set)
        most_tuning //= 10
    rents = _first_rents(shop.jobs[ranks], last_end)
    with new_progress(budget) as progress:
        rounds = min(_MOST_ROUNDS, most_tuning // values.size)
        subgradient_steps(shop, values, rents, value, rounds, progress)
    return Tables(by_set, _time_table(shop, values, rents))


def _best_from_here(values: Array) -> Array:
    return np.maximum.accumulate(values[:, ::-1], axis=1)[:, ::-1]


def _first_rents(jobs: Array, last_end: int) -> Array:
    """Losing a tick costs about the profit of all that follows it."""
    ends = np.concatenate(([0], jobs["duration"].cumsum()))
    to_come = np.concatenate((jobs["slope"][::-1].cumsum()[::-1], [0]))
    return np.maximum(0, np.interp(np.arange(last_end) + 0.5, ends, to_come))


def _time_table(shop: Shop, values: Array, rents: Array) -> Array:
    """For each tick, each job's best value after rent from then on, and last the rent to come."""
    # Whole rents add up without rounding.
    paid = np.concatenate(([0], rents.round().cumsum()))
    ends = np.minimum(np.arange(len(paid)) + shop.jobs["duration"][:, None], len(rents))
    return np.vstack((_best_from_here(values - (paid[ends] - paid)), paid[-1] - paid)).T.copy()
