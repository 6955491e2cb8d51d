"""Which jobs are ready: affordable, and not yet run."""

from worker.solver.native.bitsets import add
from worker.solver.native.compiler import compiled
from worker.solver.native.records import Array


@compiled
def unlock(ready: Array, unlocks: Array, unlocked: int, earned: int) -> int:
    """Add the jobs that have become affordable. Returns how many are unlocked now."""
    while unlocks[unlocked].need <= earned:
        add(ready, unlocks[unlocked].job)
        unlocked += 1
    return unlocked
