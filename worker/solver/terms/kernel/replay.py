"""Plays whole sequences exactly: a given one, and `greedy`'s."""

import numpy as np

from worker.solver.native.bitsets import fill, first_from, remove
from worker.solver.native.compiler import entry_point, must_stop
from worker.solver.native.records import NEVER, Array
from worker.solver.terms.kernel.branching import OWN_FLOWS
from worker.solver.terms.kernel.cash import (
    carry_over,
    keeps_the_floor,
    plant_root,
    run_job,
    run_out,
)
from worker.solver.terms.kernel.records import NODE, PAYMENT, Line
from worker.solver.terms.kernel.value import job_value, waits


@entry_point
def play(line: Line, sequence: Array) -> tuple[bool, float, int, int]:
    """Tells whether a sequence is on time, its value, and its low with that low's part."""
    nodes, own = np.empty(2, NODE), np.empty(OWN_FLOWS, PAYMENT)
    owed = np.empty(len(line.flows) + 1, PAYMENT)
    before, after = nodes[0], nodes[1]
    plant_root(before)
    owed[0].time, value, on_time = NEVER, 0.0, True
    for rank in sequence:
        job = line.jobs[rank]
        run_job(line, job, before, after, owed, own, True)
        carry_over(line, job, after.work, owed, owed)
        value += job_value(line, job, after.work - job.duration)
        on_time &= after.work <= job.deadline
        before, after = after, before
    run_out(line, before, owed)
    return on_time, value, before.low, before.low_part


@entry_point
def greedy_sequence(line: Line, cost_ranks: Array, progress_holder: Array) -> Array:
    """Takes next the best ratio that keeps the floor while it runs; else the cheapest job.

    Once it is told to stop, it takes the best ratio regardless.
    """
    progress, facts, count = progress_holder[0], line.facts[0], len(line.jobs)
    sequence, open_jobs = np.empty(count, np.int64), np.empty(count // 64 + 1, np.int64)
    nodes, own = np.empty(2, NODE), np.empty(OWN_FLOWS, PAYMENT)
    owed = np.empty(len(line.flows) + 1, PAYMENT)
    before, after = nodes[0], nodes[1]
    plant_root(before)
    fill(open_jobs, count)
    owed[0].time = NEVER
    for position in range(count):
        before.low = NEVER  # Only the low while the next job runs counts.
        chosen = line.pinned[position] if position < len(line.pinned) else -1
        rank = first_from(open_jobs, 0) if chosen < 0 else -1
        while rank >= 0:
            job = line.jobs[rank]
            if not waits(line, job, open_jobs):
                run_job(line, job, before, after, owed, own, False)
                progress.work += 20
                if keeps_the_floor(facts, after) or must_stop(progress):
                    chosen = rank
                    break
                if chosen < 0 or cost_ranks[rank] < cost_ranks[chosen]:
                    chosen = rank
            rank = first_from(open_jobs, rank + 1)
        sequence[position] = chosen
        run_job(line, line.jobs[chosen], before, after, owed, own, False)
        carry_over(line, line.jobs[chosen], after.work, owed, owed)
        remove(open_jobs, chosen)
        before, after = after, before
    return sequence
