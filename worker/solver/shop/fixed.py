"""Finds a fixed operation that no plan can keep, whatever the others do."""

from collections.abc import Iterator

from schemas.order import Job, Order
from schemas.schedule import DateClash
from schemas.timeline import Timeline
from schemas.validation import quoted


def fixed_clash(order: Order) -> DateClash | None:
    """Explains the first such operation."""
    return next((clash for job in order.jobs for clash in _of_a_job(order, job)), None)


def _of_a_job(order: Order, job: Job) -> Iterator[DateClash]:
    timeline, machines = Timeline(order.workdays), {each.id: each for each in order.machines}
    for number, step in enumerate(job.operations, 1):
        if not step.fixed or step.machine is None or step.start is None:
            continue
        machine, begin = machines[step.machine], timeline.work_by(step.start)
        done, which = begin + step.days_on(machine), f"Operation {number} of job {quoted(job.id)}"
        down = ((timeline.work_by(each.start), timeline.work_by(each.end)) for each in machine.down)
        if any(since < done and begin < until for since, until in down):
            detail = f"{which} is fixed in a downtime of {quoted(machine.id)}. Move or free it."
            yield DateClash(detail, [job.id], [machine.id])
        if timeline.start_of(begin) < job.release:
            yield DateClash(f"{which} is fixed before its release. Move or free it.", [job.id])
