"""Turns a sequence into placements."""

from collections.abc import Sequence
from itertools import accumulate
from operator import attrgetter

from schemas.numbers import Exact
from schemas.order import Job, Order
from schemas.results import Document
from schemas.schedule import Placement
from schemas.timeline import Timeline


def line_up(order: Order, sequence: Sequence[Job]) -> list[Placement]:
    """Places jobs on a line: each as soon as the one before has ended and it is released."""
    if not order.has_terms:
        starts = accumulate(map(attrgetter("duration"), sequence), initial=0)
        return list(map(Placement, sequence, starts))
    timeline, placements = Timeline(order.workdays), []
    work: Exact = 0
    for job in sequence:
        work = max(work, timeline.work_by(job.release))
        placements.append(Placement(job, timeline.start_of(work)))
        work += job.duration
    return placements


def stored_placements(order: Order, schedule: Document) -> list[Placement]:
    """Reads back the placements of a result, without the rounding of its times."""
    jobs = {job.id: job for job in order.jobs}
    return line_up(order, [jobs[placed["id"]] for placed in schedule["jobs"]])
