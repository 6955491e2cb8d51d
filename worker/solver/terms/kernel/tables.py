"""Two stronger bounds, in tables. They count late fees and days off, but not the floor."""

from math import inf
from typing import NamedTuple

import numpy as np

from worker.solver.native.bitsets import first_from
from worker.solver.native.compiler import compiled, entry_point, lowest_bit
from worker.solver.native.records import Array
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.value import dated_value, job_value


class Tables(NamedTuple):
    """Bounds on what the open jobs are worth: by their set, and by the time. Each may be empty."""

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
def start_values(line: Line, values: Array) -> None:
    """Writes each job's value for each start, or -inf where it may not start."""
    for rank in range(len(line.jobs)):
        job = line.jobs[rank]
        for begin in range(values.shape[1]):
            allowed = job.release <= begin <= job.deadline - job.duration
            values[rank, begin] = dated_value(line, job, begin) if allowed else -inf


@entry_point
def set_table(line: Line, values: Array, total_work: int) -> Array:
    """Finds each set of open jobs' best value in any order that the links allow.

    `values[begin, rank]` is the most that a job is worth when the work before it is `begin`. It
    may be empty if the line never waits.
    """
    count = len(line.jobs)
    predecessors = np.zeros(count, np.int64)
    for rank in range(count):
        for link in range(line.jobs[rank].first_link, line.jobs[rank].first_follower):
            predecessors[rank] |= 1 << line.links[link]
    table, left = np.zeros(1 << count), np.zeros(1 << count, np.int64)
    for open_jobs in range(1, len(table)):
        first = lowest_bit(open_jobs)
        left[open_jobs] = left[open_jobs ^ 1 << first] + line.jobs[first].duration
        now, best, untried = total_work - left[open_jobs], -inf, open_jobs
        while untried:
            rank = lowest_bit(untried)
            untried &= untried - 1
            job = line.jobs[rank]
            if not predecessors[rank] & open_jobs and now + job.duration <= job.deadline:
                value = values[now, rank] if len(values) else job_value(line, job, now)
                best = max(best, value + table[open_jobs ^ 1 << rank])
        table[open_jobs] = best
    return table
