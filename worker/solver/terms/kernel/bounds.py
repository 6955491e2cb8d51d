"""The quick look ahead from a node: a bound by profit ratio, and the deadlines."""

import numpy as np

from worker.solver.native.bitsets import first_from
from worker.solver.native.compiler import compiled
from worker.solver.native.records import NEVER, Array, Record
from worker.solver.terms.kernel.records import Line

# What a node's expansion needs to know of each open job.
OUTLOOK = np.dtype([("rest", "f8"), ("rest_slope", "f8"), ("most_idle", "i8")])


@compiled
def survey(line: Line, work: int, open_jobs: Array, outlook: Array) -> float:
    """Write each open job's outlook, were it to go next. Returns the sum of the losses' slopes.

    With each value a line in its start time, falling ratio is the best order for the rest.
    """
    total = slopes = loss_slopes = 0.0
    offset = 0
    rank = first_from(open_jobs, 0)
    while rank >= 0:
        job = line.jobs[rank]
        own = job.intercept - job.slope * offset
        total, slopes, offset = total + own, slopes + job.slope, offset + job.duration
        loss_slopes += max(0.0, -job.slope)
        outlook[rank].rest = -own - job.duration * slopes
        rank = first_from(open_jobs, rank + 1)
    rank = first_from(open_jobs, 0)
    while rank >= 0:
        job = line.jobs[rank]
        outlook[rank].rest += total + job.duration * slopes
        outlook[rank].rest_slope = slopes - job.slope
        rank = first_from(open_jobs, rank + 1)
    _survey_deadlines(line, work, open_jobs, outlook)
    return loss_slopes


@compiled
def _survey_deadlines(line: Line, work: int, open_jobs: Array, outlook: Array) -> None:
    """A job may go next only if the rest, by deadline and without a pause, are still on time."""
    end, slack = work, NEVER
    for rank in line.by_deadline:
        if open_jobs[rank >> 6] >> (rank & 63) & 1:
            job = line.jobs[rank]
            outlook[rank].most_idle = min(slack, job.deadline - work) - job.duration
            end += job.duration
            slack = min(slack, job.deadline - end)
    slack = NEVER
    for position in range(len(line.jobs) - 1, -1, -1):
        rank = line.by_deadline[position]
        if open_jobs[rank >> 6] >> (rank & 63) & 1:
            job = line.jobs[rank]
            outlook[rank].most_idle = min(outlook[rank].most_idle, slack)
            slack = min(slack, job.deadline - end)
            end -= job.duration


@compiled
def ratio_bound(line: Line, outlook: Record, loss_slopes: float, work: int) -> float:
    """Waiting for a release puts losses off, which can only help by this much."""
    idle = max(0, line.facts[0].last_release - work)
    return float(outlook.rest - outlook.rest_slope * work + loss_slopes * idle)
