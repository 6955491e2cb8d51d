"""The way into the kernel: passes of growing width, until one proves the best sequence."""

from math import ceil

import numpy as np

from worker.solver.line.kernel.beam import beam_pass
from worker.solver.line.kernel.bound import run_split
from worker.solver.line.kernel.records import JOB, NODE, STEP, UNLOCK
from worker.solver.line.kernel.unlocking import unlock
from worker.solver.native.bitsets import first_from, remove
from worker.solver.native.compiler import compiled, entry_point, new_progress
from worker.solver.native.layer import layer_bytes_per_width
from worker.solver.native.records import MEMORY_BYTES, NEVER, Array
from worker.solver.stop import Stop

_WIDENING = 4

# Rounding moves a value by a few units in the last place for each job. The cap keeps the sum of
# all margins within the 1e-10 of the largest possible value that `optimal` promises.
_NOISE_PER_JOB = 2e-15
_MOST_NOISE = 3e-11


def best_sequence(
    durations: Array,
    profits: Array,
    needs: Array,
    stop: Stop,
    memory_bytes: int = MEMORY_BYTES,
    best: Array | None = None,
) -> tuple[Array, int]:
    """The best sequence found, and how much more another might be worth: 0 is a proof.

    Jobs come by falling profit ratio, and some sequence must meet every need. Whenever `stop`
    is asked, `best` holds the best sequence so far.
    """
    with new_progress(stop) as progress:
        sequence, gap = _search(
            np.asarray(durations, np.float64),
            np.asarray(profits, np.int64),
            np.asarray(needs, np.int64),
            np.argsort(needs, kind="stable"),
            max(1, memory_bytes // 2 // layer_bytes_per_width(NODE.itemsize, len(needs))),
            memory_bytes // 2 // STEP.itemsize,
            np.empty(len(needs), np.int64) if best is None else best,
            progress,
        )
    return sequence, ceil(gap)


@entry_point
def _search(
    durations: Array,
    profits: Array,
    needs: Array,
    by_need: Array,
    most_width: int,
    most_steps: int,
    best: Array,
    progress_holder: Array,
) -> tuple[Array, float]:
    count = len(needs)
    jobs, unlocks = np.empty(count, JOB), np.empty(count + 1, UNLOCK)
    total_duration, total_profit = _describe_jobs(durations, profits, needs, jobs)
    _describe_unlocks(needs, by_need, unlocks)
    progress = progress_holder[0]
    progress.noise = min(_NOISE_PER_JOB * (count + 4), _MOST_NOISE) * total_duration * total_profit
    # Values are whole numbers, so while the noise is small a better one is better by 1.
    progress.least_gain = max(1 - 2 * progress.noise, 2 * progress.noise)

    words = count // 64 + 1
    progress.best = _run_greedy(jobs, unlocks, np.zeros(words, np.int64), best)
    bound = root_bound = run_split(
        jobs, unlocks, np.zeros(words, np.int64), 0, 0, total_profit, -1, False
    )
    width = 1
    while bound >= progress.best + progress.least_gain:
        progress.dropped, best_before = 0.0, progress.best
        beam_pass(jobs, unlocks, root_bound, width, most_steps, progress, best)
        bound = min(bound, progress.dropped)
        if progress.stopped or width == most_width:
            break
        # A sequence that a wider pass did not improve is likely the best, so go for the proof.
        settled = progress.best == best_before and width > _WIDENING
        width = min(width * (_WIDENING**2 if settled else _WIDENING), most_width)
    proved = bound < progress.best + progress.least_gain
    return best, 0.0 if proved else bound - progress.best + 2 * progress.noise


@compiled
def _describe_jobs(
    durations: Array, profits: Array, needs: Array, jobs: Array
) -> tuple[float, int]:
    total_duration, total_profit, key = 0.0, 0, 0
    for rank in range(len(jobs)):
        job = jobs[rank]
        job.duration, job.profit, job.need = durations[rank], profits[rank], needs[rank]
        job.pace, job.left = job.duration / job.profit, job.profit
        key = key * 6364136223846793005 + 1442695040888963407  # Knuth's MMIX generator.
        job.key = key >> 24
        total_duration += job.duration
        total_profit += job.profit
    return total_duration, total_profit


@compiled
def _describe_unlocks(needs: Array, by_need: Array, unlocks: Array) -> None:
    best_job_left = count = len(needs)
    unlocks[count].need, unlocks[count].best_job_left = NEVER, best_job_left
    for position in range(count - 1, -1, -1):
        job, entry = by_need[position], unlocks[position]
        best_job_left = min(best_job_left, job)
        entry.need, entry.job, entry.best_job_left = needs[job], job, best_job_left


@compiled
def _run_greedy(jobs: Array, unlocks: Array, ready: Array, sequence: Array) -> float:
    """The first answer: always the best ready ratio."""
    value, earned, unlocked = 0.0, 0, 0
    for position in range(len(jobs)):
        unlocked = unlock(ready, unlocks, unlocked, earned)
        rank = sequence[position] = first_from(ready, 0)
        remove(ready, rank)
        value += jobs[rank].duration * earned
        earned += jobs[rank].profit
    return value
