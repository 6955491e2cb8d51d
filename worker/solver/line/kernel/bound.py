"""The bound: what the open jobs could add if a job could be interrupted."""

from worker.solver.line.kernel.unlocking import unlock
from worker.solver.native.bitsets import add, first_from, remove
from worker.solver.native.compiler import compiled
from worker.solver.native.records import Array


@compiled
def run_split(
    jobs: Array,
    unlocks: Array,
    ready: Array,
    unlocked: int,
    earned: int,
    end: int,
    last: int,
    trace: bool,
) -> float:
    """Always run the best ready ratio, and interrupt it when a better one becomes affordable.

    A job counts at its mean position on the axis of profit earned, less half its profit. That is
    its true value when it is not split, so no real sequence is worth more than this one.

    Stops when `end` is earned or job `last` ends, and returns the value so far. Uses up `ready`.
    With `trace`, each job notes where it ended and the value by then.
    """
    value = lost_digits = 0.0
    unlocked = unlock(ready, unlocks, unlocked, earned)
    running = first_from(ready, 0)
    while earned < end:
        job = jobs[running]
        until = earned + job.left
        following = running
        while unlocks[unlocked].need <= until:
            arriving = unlocks[unlocked]
            add(ready, arriving.job)
            unlocked += 1
            if arriving.job < following:
                until, following = arriving.need, arriving.job
        piece = until - earned
        # Compensated summation, so that rounding does not grow with the number of pieces.
        term = job.pace * piece * (earned + (piece - job.profit) * 0.5) - lost_digits
        total = value + term
        lost_digits, value = (total - value) - term, total
        earned = until
        job.left -= piece
        if job.left == 0:
            job.left = job.profit
            if trace:
                job.split_end, job.split_value = earned, value
            if running == last:
                break
            remove(ready, running)
            following = first_from(ready, following)
        running = following
    return value
