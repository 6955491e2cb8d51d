"""Plays whole sequences: a given one, one with a job moved, and `greedy`'s."""

from math import inf

import numpy as np

from worker.solver.native.bitsets import add, first_from, remove
from worker.solver.native.compiler import compiled, entry_point, must_stop
from worker.solver.native.records import NEVER, Array
from worker.solver.terms.kernel.cash import owe, recall_owed, run_job, run_out
from worker.solver.terms.kernel.records import PAYMENT, PLACE, Line
from worker.solver.terms.kernel.timing import end_time, job_value, waits


@entry_point
def play(line: Line, sequence: Array) -> Array:
    """The state after each number of jobs. The last also counts what is paid after all work."""
    places = np.zeros(len(sequence) + 1, PLACE)
    for position in range(len(sequence)):
        places[position + 1].job = sequence[position]
    replay(line, places, places, 0, 0, inf, np.empty(len(sequence) + 1, PAYMENT))
    return places


@compiled
def replay(
    line: Line,
    places: Array,
    trial: Array,
    source: int,
    target: int,
    most_short: float,
    owed: Array,
) -> bool:
    """Write to `trial` what changes when the job at one position moves to another.

    Gives up, with False, as soon as the shortfall exceeds `most_short`.
    """
    first, last, floor = min(source, target), len(places) - 1, line.facts[0].floor
    count, paid = recall_owed(line, places, first, owed), 0
    trial[first] = places[first]
    for position in range(first, last):
        shift = (source <= position < target) - (target < position <= source)
        rank = places[1 + (source if position == target else position + shift)].job
        job, before, after = line.jobs[rank], trial[position], trial[position + 1]
        begin = max(before.work, job.release)
        waiting, running, paid = run_job(line, job, begin, before, after, owed, paid)
        count = owe(owed, count, job, end_time(line, after.work))
        lowest = min(waiting, running)
        if position + 1 == last:
            lowest = min(lowest, run_out(line, after, owed, paid))
        after.short = before.short + max(0.0, floor - lowest)
        if after.short > most_short:
            return False
        after.parent, after.job, after.lowest = position, rank, min(before.lowest, lowest)
        after.value = before.value + job_value(line, job, begin)
        after.late = before.late + max(0, after.work - job.deadline)
    return True


@entry_point
def greedy_sequence(line: Line, cost_ranks: Array, progress_holder: Array) -> Array:
    """Next, the best ratio that keeps the floor while it runs; else the cheapest job.

    Once it is told to stop, it takes the best ratio regardless.
    """
    progress, count = progress_holder[0], len(line.jobs)
    sequence, places = np.empty(count, np.int64), np.zeros(count + 1, PLACE)
    owed, open_jobs = np.empty(count + 1, PAYMENT), np.zeros(count // 64 + 1, np.int64)
    owed[0].time, paid = NEVER, 0
    for rank in range(count):
        add(open_jobs, rank)
    for position in range(count):
        before, after = places[position], places[position + 1]
        chosen = line.pinned[position] if position < len(line.pinned) else -1
        rank = first_from(open_jobs, 0) if chosen < 0 else -1
        while rank >= 0:
            job = line.jobs[rank]
            if not waits(line, job, open_jobs):
                begin = max(before.work, job.release)
                _, lowest, now_paid = run_job(line, job, begin, before, after, owed, paid)
                progress.work += 4 + now_paid - paid + after.event - before.event
                if lowest >= line.facts[0].floor or must_stop(progress):
                    chosen = rank
                    break
                if chosen < 0 or cost_ranks[rank] < cost_ranks[chosen]:
                    chosen = rank
            rank = first_from(open_jobs, rank + 1)
        job, sequence[position] = line.jobs[chosen], chosen
        _, _, paid = run_job(line, job, max(before.work, job.release), before, after, owed, paid)
        owe(owed, position, job, end_time(line, after.work))
        remove(open_jobs, chosen)
    return sequence
