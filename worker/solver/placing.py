"""Turns a sequence into placements."""

from collections.abc import Sequence
from itertools import accumulate
from operator import attrgetter

from schemas.numbers import Exact, read_millionths
from schemas.order import Job, Order
from schemas.results import Document
from schemas.schedule import Placement
from schemas.shop.building import snapped
from schemas.shop.dispatching import dispatched, within_links
from schemas.timeline import Timeline


def line_up(order: Order, sequence: Sequence[Job]) -> list[Placement]:
    """Places jobs in this sequence, each as early as it can be."""
    if order.machines:
        return dispatched(order, sequence)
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


def as_sent(order: Order) -> list[Placement]:
    """Places the jobs as the order has them."""
    if order.machines:
        return dispatched(order, within_links(order, order.jobs), as_sent=True)
    return line_up(order, order.jobs)


def stored_placements(order: Order, schedule: Document) -> list[Placement]:
    """Reads back the placements of a result, without the rounding of its times."""
    jobs = {job.id: job for job in order.jobs}
    if not order.machines:
        return line_up(order, [jobs[placed["id"]] for placed in schedule["jobs"]])
    machines = {machine.id: position for position, machine in enumerate(order.machines)}
    return [
        Placement(
            jobs[job["id"]],
            snapped(read_millionths(each["start"]), order.time_step),
            index,
            machines[each["machine"]],
        )
        for job in schedule["jobs"]
        for index, each in enumerate(job["operations"])
    ]
