"""Rates sequences, and tries every one, when customers may pay late."""

from math import inf

import numpy as np

from worker.solver.native.bitsets import add, fill, first_from, remove
from worker.solver.native.calendar import end_time
from worker.solver.native.compiler import compiled, entry_point, must_stop
from worker.solver.native.ledger import Ledger, commit_all, lowest_cash
from worker.solver.native.records import Array
from worker.solver.terms.kernel.moves import open_ledger, post_job
from worker.solver.terms.kernel.records import PARTS, Line
from worker.solver.terms.kernel.value import job_value, waits


@entry_point
def stressed_minimum(line: Line, ledger: Ledger, ranks: Array) -> float:
    """The lowest cash of a sequence, over every choice of late customers."""
    return _lowest(line, ledger, ranks, len(ranks))


@entry_point
def try_every_stressed_sequence(
    line: Line, ledger: Ledger, progress_holder: Array, best: Array
) -> None:
    """Writes a better sequence to `best`. Unless it is stopped, none is better than that."""
    progress, facts, count = progress_holder[0], line.facts[0], len(line.jobs)
    floor = facts.floor + facts.floor_part / PARTS if facts.has_floor else -inf
    ranks, open_jobs = np.full(count, -1, np.int64), np.empty(1, np.int64)
    works, values = np.zeros(count + 1, np.int64), np.zeros(count + 1)
    fill(open_jobs, count)
    depth = 0
    while depth >= 0 and not must_stop(progress):
        if ranks[depth] >= 0:
            add(open_jobs, ranks[depth])
        rank = ranks[depth] = first_from(open_jobs, ranks[depth] + 1)
        if rank < 0:
            depth -= 1
            continue
        remove(open_jobs, rank)
        job, is_last = line.jobs[rank], depth + 1 == count
        begin = max(works[depth], job.release)
        is_out_of_turn = depth < len(line.pinned) and line.pinned[depth] != rank
        if is_out_of_turn or begin + job.duration > job.deadline or waits(line, job, open_jobs):
            continue
        works[depth + 1] = begin + job.duration
        figure = values[depth + 1] = values[depth] + job_value(line, job, begin)
        progress.work += 50 * count
        if is_last and not facts.safest and figure < progress.best + progress.least_gain:
            continue
        lowest = _lowest(line, ledger, ranks, depth + 1)
        if lowest < floor or (facts.safest and lowest <= progress.best):
            continue
        if not is_last:
            depth += 1
            continue
        progress.best = lowest if facts.safest else figure
        for position in range(count):
            best[position] = ranks[position]
        if facts.any_will_do:
            return


@compiled
def _lowest(line: Line, ledger: Ledger, ranks: Array, count: int) -> float:
    """Of so many first jobs, until they end. Of all the jobs, until the horizon."""
    work = 0
    for position in range(count):
        work = max(work, line.jobs[ranks[position]].release) + line.jobs[ranks[position]].duration
    is_whole = count == len(line.jobs)
    watched = line.facts[0].horizon + 1 if is_whole else end_time(line.calendar, work)
    open_ledger(line, ledger, -inf, watched)
    work = 0
    for position in range(count):
        begin = max(work, line.jobs[ranks[position]].release)
        post_job(line, ledger, ranks[position], begin)
        work = begin + line.jobs[ranks[position]].duration
    commit_all(ledger)
    return lowest_cash(ledger)
