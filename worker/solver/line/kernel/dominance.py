"""Which jobs are worth trying next. Each rule leaves at least one best sequence standing."""

from worker.solver.native.bitsets import first_from
from worker.solver.native.compiler import compiled
from worker.solver.native.records import NEVER, Array, Record


@compiled
def offer_jobs(jobs: Array, unlocks: Array, node: Record, ready: Array, offered: Array) -> int:
    """Write the jobs that may follow a node, by rank, and return their number."""
    job = first_from(ready, 0)
    # The best ratio left goes next if it is affordable: moving it to the front only adds cash.
    if job < unlocks[node.unlocked].best_job_left:
        offered[0] = job
        return 1
    count = 0
    while job >= 0:
        if not _outclassed(jobs, job, offered, count):
            offered[count] = job
            count += 1
        job = first_from(ready, job + 1)
    return count


@compiled
def _outclassed(jobs: Array, job: int, offered: Array, count: int) -> bool:
    """A ready job with no less profit and no more duration can take this one's place."""
    for position in range(count - 1, -1, -1):
        rival = jobs[offered[position]]
        if rival.profit >= jobs[job].profit and rival.duration <= jobs[job].duration:
            return True
    return False


@compiled
def recall_prefix(jobs: Array, trail: Array, step: int, earned: int, recent: Array) -> int:
    """Write a node's latest jobs, last first, and return their number."""
    count = later_profit = 0
    later_duration = 0.0
    later_spare = NEVER
    while step > 0 and count < len(recent):
        job, entry = jobs[trail[step].job], recent[count]
        earned -= job.profit
        entry.duration, entry.profit, entry.need = job.duration, job.profit, job.need
        entry.earned_before = earned
        entry.later_duration, entry.later_profit = later_duration, later_profit
        entry.later_spare = later_spare
        later_duration += job.duration
        later_profit += job.profit
        later_spare = min(later_spare, earned - job.need)
        step = trail[step].parent
        count += 1
    return count


@compiled
def improvable(new: Record, earned: int, recent: Array, count: int, noise: float) -> bool:
    """No best sequence has a prefix that one move improves while it keeps the floor."""
    for position in range(count):
        old = recent[position]
        new_passes_old = new.profit * old.duration - new.duration * old.profit
        new_passes_later = new.profit * old.later_duration - new.duration * old.later_profit
        later_pass_old = old.later_profit * old.duration - old.later_duration * old.profit
        if new.need <= old.earned_before:
            # Move the new job in front of the old one.
            if new_passes_old + new_passes_later > noise:
                return True
            # Swap the two.
            if (
                new_passes_old + new_passes_later + later_pass_old > noise
                and old.later_spare >= old.profit - new.profit
            ):
                return True
        # Move the old job behind the new one.
        if (
            new_passes_old + later_pass_old > noise
            and min(old.later_spare, earned - new.need) >= old.profit
        ):
            return True
    return False
