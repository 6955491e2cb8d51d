"""Iterated dynasearch for weighted tardiness, after Congram, Potts and Van de Velde.

It shares no code with the product. `python -m benchmarks.dynasearch` rewrites the reference
values in tests/cases/tardiness.json.
"""

import json
from time import monotonic

import numba
import numpy as np
from numpy.typing import NDArray

from benchmarks.books import weighted_tardiness
from benchmarks.search import CASES

Integers = NDArray[np.int64]

SECONDS = {40: 1, 50: 2, 100: 10}  # By size.
SEEDS = range(25)
_KICK, _BACKTRACK = 6, 5


@numba.njit
def _best_swaps(jobs: Integers) -> int:
    """Makes the best set of independent swaps in rows of duration, due and weight."""
    count = len(jobs)
    ends, cost = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    late_weight, best = cost.copy(), cost.copy()
    partner = np.arange(count + 1)
    for at in range(count):
        ends[at + 1] = ends[at] + jobs[at, 0]
        cost[at + 1] = cost[at] + jobs[at, 2] * max(0, ends[at + 1] - jobs[at, 1])
        late_weight[at + 1] = late_weight[at] + jobs[at, 2] * (ends[at + 1] > jobs[at, 1])
    for last in range(count):
        best[last + 1], partner[last] = best[last] + cost[last + 1] - cost[last], last
        for first in range(last):
            shift = jobs[last, 0] - jobs[first, 0]
            total = best[first] + jobs[first, 2] * max(0, ends[last + 1] - jobs[first, 1])
            total += jobs[last, 2] * max(0, ends[first] + jobs[last, 0] - jobs[last, 1])
            at_least = cost[last] - cost[first + 1]
            if (
                total + at_least + shift * (late_weight[last] - late_weight[first + 1])
                < best[last + 1]
            ):
                for at in range(first + 1, last):
                    total += jobs[at, 2] * max(0, ends[at + 1] + shift - jobs[at, 1])
                if total < best[last + 1]:
                    best[last + 1], partner[last] = total, first
    last = count - 1
    while last >= 0:
        _swap(jobs, partner[last], last)
        last = partner[last] - 1
    return int(best[count])


@numba.njit
def _swap(jobs: Integers, one: int, other: int) -> None:
    for column in range(3):
        jobs[one, column], jobs[other, column] = jobs[other, column], jobs[one, column]


@numba.njit
def _iterate(best_jobs: Integers, lowest: int, kicks: int) -> int:
    jobs = best_jobs.copy()
    for kick in range(kicks):
        if kick % _BACKTRACK == 0:
            jobs = best_jobs.copy()
        for _ in range(_KICK):
            _swap(jobs, np.random.randint(len(jobs)), np.random.randint(len(jobs)))
        before, cost = -1, _best_swaps(jobs)
        while cost != before:
            before, cost = cost, _best_swaps(jobs)
        if cost <= lowest:
            lowest = cost
            best_jobs[:] = jobs
    return lowest


def lowest_tardiness(size: int, seed: int, seconds: float) -> int:
    drawn = weighted_tardiness(size, seed)["jobs"]
    jobs = np.array([[job["duration"], job["due"], job["late_fee"]] for job in drawn])
    lowest = _iterate(jobs, 2**62, 1)
    deadline = monotonic() + seconds
    while lowest and monotonic() < deadline:
        lowest = _iterate(jobs, lowest, 100)
    return lowest


if __name__ == "__main__":
    about = "The lowest weighted tardiness that benchmarks/dynasearch.py found in so many seconds."
    cases = [
        {
            "size": size,
            "seed": seed,
            "seconds": seconds,
            "lowest": lowest_tardiness(size, seed, seconds),
        }
        for size, seconds in SECONDS.items()
        for seed in SEEDS
    ]
    (CASES / "tardiness.json").write_text(json.dumps({"about": about, "cases": cases}) + "\n")
