"""Bit sets of ready jobs: affordable and not yet run. The lowest bit is the best ratio."""

from worker.solver.kernel.compiler import compiled, lowest_bit
from worker.solver.kernel.records import Array


@compiled
def add(ready: Array, job: int) -> None:
    ready[job >> 6] |= 1 << (job & 63)


@compiled
def remove(ready: Array, job: int) -> None:
    ready[job >> 6] &= ~(1 << (job & 63))


@compiled
def first_from(ready: Array, job: int) -> int:
    """The best ready job of this rank or later, or -1."""
    index = job >> 6
    if index >= len(ready):
        return -1
    word = ready[index] & (-1 << (job & 63))
    while word == 0:
        index += 1
        if index == len(ready):
            return -1
        word = ready[index]
    return (index << 6) + lowest_bit(word)


@compiled
def unlock(ready: Array, unlocks: Array, unlocked: int, earned: int) -> int:
    """Add the jobs that have become affordable. Returns how many are unlocked now."""
    while unlocks[unlocked].need <= earned:
        add(ready, unlocks[unlocked].job)
        unlocked += 1
    return unlocked


@compiled
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@compiled
def same(one: Array, other: Array) -> bool:
    difference = 0
    for index in range(len(one)):
        difference |= one[index] ^ other[index]
    return difference == 0
