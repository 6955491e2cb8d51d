"""When a job runs, and what it is worth there."""

from worker.solver.native.compiler import compiled
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.records import Shop


@compiled
def start_time(shop: Shop, work: int) -> int:
    day: int = shop.facts[0].day
    return work + int(shop.days_off[work // day]) * day if day else work


@compiled
def end_time(shop: Shop, work: int) -> int:
    return start_time(shop, work - 1) + 1 if work else 0


@compiled
def work_by(shop: Shop, time: int) -> int:
    day: int = shop.facts[0].day
    if not day:
        return time
    today = time // day
    before, by_tonight = shop.days_worked[today], shop.days_worked[today + 1]
    return int(before * day + (by_tonight - before) * (time - today * day))


@compiled
def late_fee(job: Record, end: int) -> float:
    return float(job.fee * max(0.0, end - job.due))


@compiled
def job_value(shop: Shop, job: Record, begin: int) -> float:
    """Each payment counts for the time from its instant to the horizon."""
    horizon, end = shop.facts[0].horizon, end_time(shop, begin + job.duration)
    middle = begin + job.duration / 2 + _mean_time_off(shop, begin, begin + job.duration)
    return float(
        job.first_payment * (horizon - start_time(shop, begin))
        - job.spread * (horizon - middle)
        + (job.last_payment - late_fee(job, end)) * (horizon - end - job.delay)
    )


@compiled
def _mean_time_off(shop: Shop, begin: int, end: int) -> float:
    """How far calendar time is ahead of working time, on average over this work."""
    day = shop.facts[0].day
    if not day:
        return 0.0
    first, last = begin // day, (end - 1) // day
    if first == last:
        return float(shop.days_off[first] * day)
    weighted = (
        float(shop.days_off[first]) * ((first + 1) * day - begin)
        + float(shop.days_off_sums[last] - shop.days_off_sums[first + 1]) * day
        + float(shop.days_off[last]) * (end - last * day)
    )
    return float(weighted * day / (end - begin))


@compiled
def waits(shop: Shop, job: Record, open_jobs: Array) -> bool:
    """Whether one of a job's predecessors is in this bit set."""
    for link in range(job.first_link, job.last_link):
        other = shop.links[link]
        if open_jobs[other >> 6] >> (other & 63) & 1:
            return True
    return False
