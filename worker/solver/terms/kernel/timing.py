"""When a job runs, and what it is worth there."""

from worker.solver.native.compiler import compiled
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.records import Line


@compiled
def start_time(line: Line, work: int) -> int:
    """The calendar time at which work goes on once this much is done."""
    day: int = line.facts[0].day
    return work + int(line.days_off[work // day]) * day if day else work


@compiled
def end_time(line: Line, work: int) -> int:
    """The calendar time by which this much work is done."""
    return start_time(line, work - 1) + 1 if work else 0


@compiled
def work_by(line: Line, time: int) -> int:
    """The working time that has passed by a calendar time."""
    day: int = line.facts[0].day
    if not day:
        return time
    today = time // day
    before, by_tonight = line.days_worked[today], line.days_worked[today + 1]
    return int(before * day + (by_tonight - before) * (time - today * day))


@compiled
def late_fee(job: Record, end: int) -> float:
    """The fee that a job pays if it ends at this time."""
    return float(job.fee * max(0.0, end - job.due))


@compiled
def job_value(line: Line, job: Record, begin: int) -> float:
    """Each payment counts for the time from its instant to the horizon."""
    horizon, end = line.facts[0].horizon, end_time(line, begin + job.duration)
    middle = begin + job.duration / 2 + _mean_time_off(line, begin, begin + job.duration)
    return float(
        job.first_payment * (horizon - start_time(line, begin))
        - job.spread * (horizon - middle)
        + (job.last_payment - late_fee(job, end)) * (horizon - end - job.delay)
    )


@compiled
def _mean_time_off(line: Line, begin: int, end: int) -> float:
    """How far calendar time is ahead of working time, on average over this work."""
    day = line.facts[0].day
    if not day:
        return 0.0
    first, last = begin // day, (end - 1) // day
    if first == last:
        return float(line.days_off[first] * day)
    weighted = (
        float(line.days_off[first]) * ((first + 1) * day - begin)
        + float(line.days_off_sums[last] - line.days_off_sums[first + 1]) * day
        + float(line.days_off[last]) * (end - last * day)
    )
    return float(weighted * day / (end - begin))


@compiled
def waits(line: Line, job: Record, open_jobs: Array) -> bool:
    """Whether one of a job's predecessors is in this bit set."""
    for link in range(job.first_link, job.last_link):
        other = line.links[link]
        if open_jobs[other >> 6] >> (other & 63) & 1:
            return True
    return False
