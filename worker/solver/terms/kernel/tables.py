"""Two stronger bounds, in tables. They count late fees and days off, but not the floor."""

from math import inf
from typing import NamedTuple

import numpy as np

from worker.solver.native.bitsets import first_from
from worker.solver.native.compiler import compiled, entry_point, lowest_bit, must_stop
from worker.solver.native.records import Array
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.timing import job_value

_MOMENTUM = 0.9
_PATIENCE = 20  # Rounds without a lower bound, after which the steps are halved.


class Tables(NamedTuple):
    """Each may be empty."""

    by_set: Array
    by_time: Array


@compiled
def table_bound(tables: Tables, open_jobs: Array, work: int) -> float:
    """The most that the open jobs can be worth, by the tables."""
    bound = tables.by_set[open_jobs[0]] if len(tables.by_set) else inf
    if len(tables.by_time):
        row = tables.by_time[work]
        total, rank = row[len(row) - 1], first_from(open_jobs, 0)
        while rank >= 0:
            total, rank = total + row[rank], first_from(open_jobs, rank + 1)
        bound = min(bound, total)
    return float(bound)


@entry_point
def start_values(line: Line, last_end: int) -> Array:
    """Each job's value for each start, or -inf where it may not start."""
    values = np.empty((len(line.jobs), last_end + 1))
    for rank in range(len(line.jobs)):
        job = line.jobs[rank]
        for begin in range(last_end + 1):
            allowed = job.release <= begin <= job.deadline - job.duration
            values[rank, begin] = job_value(line, job, begin) if allowed else -inf
    return values


@entry_point
def set_table(line: Line, values: Array, total_work: int) -> Array:
    """For each set of open jobs, their best value in any order that the links allow.

    `values[begin, rank]` is the most that a job is worth when the work before it is `begin`.
    """
    count = len(line.jobs)
    predecessors = np.zeros(count, np.int64)
    for rank in range(count):
        for link in range(line.jobs[rank].first_link, line.jobs[rank].last_link):
            predecessors[rank] |= 1 << line.links[link]
    table, left = np.zeros(1 << count), np.zeros(1 << count, np.int32)
    for open_jobs in range(1, len(table)):
        first = lowest_bit(open_jobs)
        left[open_jobs] = left[open_jobs ^ 1 << first] + line.jobs[first].duration
        now, best, untried = total_work - left[open_jobs], -inf, open_jobs
        while untried:
            rank = lowest_bit(untried)
            untried &= untried - 1
            if not predecessors[rank] & open_jobs:
                best = max(best, values[now, rank] + table[open_jobs ^ 1 << rank])
        table[open_jobs] = best
    return table


@entry_point
def subgradient_steps(
    line: Line,
    values: Array,
    multipliers: Array,
    target: float,
    rounds: int,
    progress_holder: Array,
) -> None:
    """Tunes the Lagrangian multipliers: jobs may overlap, but pay a price for each tick they use.

    All prices are paid back at the end, so each job's best start gives a bound at any prices. They
    move towards the lowest bound: up where jobs crowd, and down where none runs.
    """
    ticks, progress = len(multipliers), progress_holder[0]
    trial, paid = multipliers.copy(), np.zeros(ticks + 1)
    arrivals, direction = np.zeros(ticks + 1), np.zeros(ticks)
    lowest, stride, stalled = inf, 1.0, 0
    for _ in range(rounds):
        for tick in range(ticks):
            paid[tick + 1], arrivals[tick] = paid[tick] + trial[tick], 0
        bound = paid[ticks] + _best_starts(line, values, paid, arrivals)
        stalled += 1
        if bound < lowest:
            lowest, stalled = bound, 0
            for tick in range(ticks):
                multipliers[tick] = trial[tick]
        if stalled == _PATIENCE:
            stride, stalled = stride / 2, 0
        running = length = 0.0
        for tick in range(ticks):
            running += arrivals[tick]
            crowding = running - 1 if running or trial[tick] else 0.0
            direction[tick] = _MOMENTUM * direction[tick] + crowding
            length += direction[tick] * direction[tick]
        progress.work += values.size
        if length == 0 or bound <= target or must_stop(progress):
            return
        for tick in range(ticks):
            trial[tick] = max(
                0.0, trial[tick] + stride * (bound - target) / length * direction[tick]
            )


@compiled
def _best_starts(line: Line, values: Array, paid: Array, arrivals: Array) -> float:
    total = 0.0
    for rank in range(len(line.jobs)):
        job, best, best_begin = line.jobs[rank], -inf, 0
        for begin in range(job.release, job.deadline - job.duration + 1):
            net = values[rank, begin] - paid[begin + job.duration] + paid[begin]
            if net > best:
                best, best_begin = net, begin
        total += best
        arrivals[best_begin] += 1
        arrivals[best_begin + job.duration] -= 1
    return total
