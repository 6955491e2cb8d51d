"""What the open jobs could add at most. Both bounds ignore the floor."""

from math import inf

import numpy as np

from worker.solver.kernel.compiler import allocating, compiled, lowest_bit
from worker.solver.kernel.ready import first_from
from worker.solver.kernel.records import NEVER, Array, Record
from worker.solver.kernel.terms.records import Shop
from worker.solver.kernel.terms.timing import job_value

# What a node's expansion needs to know of each open job.
OUTLOOK = np.dtype([("rest", "f8"), ("rest_slope", "f8"), ("most_idle", "i8")])


@compiled
def survey(shop: Shop, work: int, open_jobs: Array, outlook: Array) -> float:
    """Write each open job's outlook, were it to go next. Returns the sum of the losses' slopes.

    With each value a line in its start time, falling ratio is the best order for the rest.
    """
    total = slopes = loss_slopes = 0.0
    offset = 0
    rank = first_from(open_jobs, 0)
    while rank >= 0:
        job = shop.jobs[rank]
        own = job.intercept - job.slope * offset
        total, slopes, offset = total + own, slopes + job.slope, offset + job.duration
        loss_slopes += max(0.0, -job.slope)
        outlook[rank].rest = -own - job.duration * slopes
        rank = first_from(open_jobs, rank + 1)
    rank = first_from(open_jobs, 0)
    while rank >= 0:
        job = shop.jobs[rank]
        outlook[rank].rest += total + job.duration * slopes
        outlook[rank].rest_slope = slopes - job.slope
        rank = first_from(open_jobs, rank + 1)
    _survey_deadlines(shop, work, open_jobs, outlook)
    return loss_slopes


@compiled
def _survey_deadlines(shop: Shop, work: int, open_jobs: Array, outlook: Array) -> None:
    """A job may go next only if the rest, by deadline and without a pause, are still on time."""
    end, slack = work, NEVER
    for rank in shop.by_deadline:
        if open_jobs[rank >> 6] >> (rank & 63) & 1:
            job = shop.jobs[rank]
            outlook[rank].most_idle = min(slack, job.deadline - work) - job.duration
            end += job.duration
            slack = min(slack, job.deadline - end)
    slack = NEVER
    for position in range(len(shop.jobs) - 1, -1, -1):
        rank = shop.by_deadline[position]
        if open_jobs[rank >> 6] >> (rank & 63) & 1:
            job = shop.jobs[rank]
            outlook[rank].most_idle = min(outlook[rank].most_idle, slack)
            slack = min(slack, job.deadline - end)
            end -= job.duration


@compiled
def ratio_bound(shop: Shop, outlook: Record, loss_slopes: float, work: int) -> float:
    """Waiting for a release puts losses off, which can only help by this much."""
    idle = max(0, shop.facts[0].last_release - work)
    return float(outlook.rest - outlook.rest_slope * work + loss_slopes * idle)


@allocating
def set_table(shop: Shop, total_work: int) -> Array:
    """For each set of open jobs, their best value if no time had been lost so far."""
    count, idle = len(shop.jobs), shop.facts[0].last_release
    values = np.empty((total_work + idle + 1, count))
    predecessors = np.zeros(count, np.int64)
    for rank in range(count):
        job = shop.jobs[rank]
        for link in range(job.first_link, job.last_link):
            predecessors[rank] |= 1 << shop.links[link]
        best = -inf
        for begin in range(len(values) - 1, -1, -1):
            if job.release <= begin <= job.deadline - job.duration:
                # Where the line may wait, the job may really start at any later time.
                best = max(best if idle else -inf, job_value(shop, job, begin))
            values[begin, rank] = best
    table, left = np.zeros(1 << count), np.zeros(1 << count, np.int32)
    for open_jobs in range(1, len(table)):
        first = lowest_bit(open_jobs)
        left[open_jobs] = left[open_jobs ^ 1 << first] + shop.jobs[first].duration
        now, best, untried = total_work - left[open_jobs], -inf, open_jobs
        while untried:
            rank = lowest_bit(untried)
            untried &= untried - 1
            if not predecessors[rank] & open_jobs:
                best = max(best, values[now, rank] + table[open_jobs ^ 1 << rank])
        table[open_jobs] = best
    return table
