"""Sets of jobs, as arrays of 64-bit words. A job's bit is its rank."""

from worker.solver.native.compiler import compiled, lowest_bit
from worker.solver.native.records import Array


@compiled
def add(jobs: Array, job: int) -> None:
    """Puts a job into the set."""
    jobs[job >> 6] |= 1 << (job & 63)


@compiled
def remove(jobs: Array, job: int) -> None:
    """Takes a job out of the set."""
    jobs[job >> 6] &= ~(1 << (job & 63))


@compiled
def first_from(jobs: Array, job: int) -> int:
    """Finds the first job in the set from this rank on, or -1."""
    index = job >> 6
    if index >= len(jobs):
        return -1
    word = jobs[index] & (-1 << (job & 63))
    while word == 0:
        index += 1
        if index == len(jobs):
            return -1
        word = jobs[index]
    return (index << 6) + lowest_bit(word)


@compiled
def copy(source: Array, target: Array) -> None:
    """Makes the target equal to the source."""
    for index in range(len(source)):
        target[index] = source[index]


@compiled
def same(one: Array, other: Array) -> bool:
    """Tells whether two sets are equal."""
    difference = 0
    for index in range(len(one)):
        difference |= one[index] ^ other[index]
    return difference == 0


@compiled
def fill(jobs: Array, count: int) -> None:
    """Makes the set hold the first so many jobs."""
    for index in range(len(jobs)):
        jobs[index] = 0
    for job in range(count):
        add(jobs, job)
