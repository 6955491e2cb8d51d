"""The constraints that only a shop's plan can break."""

from collections.abc import Iterator
from itertools import pairwise

from schemas.numbers import Exact, amount_text
from schemas.order import Order
from schemas.schedule import JobFlows, PlacedOperation, Plan, Violation
from schemas.shop.dispatching import Dispatcher
from schemas.timeline import Timeline
from schemas.validation import quoted

_Turn = tuple[PlacedOperation, str, int]  # With its job's id, and its place in that job.


def shop_violations(order: Order, plan: Plan) -> Iterator[Violation]:
    """Yields what a plan breaks on the machines, in the routings and at the finish."""
    jobs = [scheduled.flows for scheduled in plan.jobs if scheduled.flows]
    turns: list[list[_Turn]] = [[] for _ in order.machines]
    for flows in jobs:
        yield from _of_a_job(order, flows)
        for index, placed in enumerate(flows.operations):
            turns[placed.machine].append((placed, flows.job.id, index))
    for position, own in enumerate(turns):
        yield from _on_a_machine(order, position, sorted(own, key=lambda turn: turn[0].begin))
    yield from _moved_pins(order, jobs)


def days(time: Exact) -> str:
    """Writes a length of time for a sentence."""
    text = amount_text(time)
    return f"{text} day{'s' * (text != '1')}"


def _of_a_job(order: Order, flows: JobFlows) -> Iterator[Violation]:
    job, name = flows.job, quoted(flows.job.id)
    if flows.start < job.release:
        detail = f"Job {name} starts {days(job.release - flows.start)} before its release."
        yield Violation("release", job.id, detail)
    for index, (earlier, later) in enumerate(pairwise(flows.operations)):
        if (early := earlier.end + job.operations[index].wait_after - later.start) > 0:
            detail = f"Operation {index + 2} of job {name} starts {days(early)} too early."
            yield Violation("routing", job.id, detail)
    if (late := flows.end - order.finish_by) > 0:
        detail = f"Job {name} ends {days(late)} after finish_by."
        yield Violation("finish_by", job.id, detail, days_late=late)


def _on_a_machine(order: Order, position: int, turns: list[_Turn]) -> Iterator[Violation]:
    machine, timeline = order.machines[position], Timeline(order.workdays)
    down = [(timeline.work_by(each.start), timeline.work_by(each.end)) for each in machine.down]
    free: Exact = 0
    holder = ""
    for placed, job_id, index in turns:
        begin = placed.setup.begin if placed.setup else placed.begin
        fault = None
        if placed.begin < free:
            fault = f"overlaps job {quoted(holder)}"
        elif begin < free:
            fault = "has no room for its set-up"
        elif any(since < placed.done and begin < until for since, until in down):
            fault = "overlaps a downtime"
        if fault:
            detail = (
                f"Operation {index + 1} of job {quoted(job_id)} {fault} on {quoted(machine.id)}."
            )
            yield Violation("machine", job_id, detail)
        if placed.done > free:
            free, holder = placed.done, job_id


def _moved_pins(order: Order, jobs: list[JobFlows]) -> Iterator[Violation]:
    if not order.pinned:
        return
    dispatcher, by_id = Dispatcher(order), {flows.job.id: flows for flows in jobs}
    for flows in map(by_id.__getitem__, order.pinned):
        wanted = [(each.machine, each.start) for each in dispatcher.place(flows.job)]
        if wanted != [(each.machine, each.start) for each in flows.operations]:
            detail = f"Job {quoted(flows.job.id)} is pinned, but does not run as early as it can."
            yield Violation("pinned", flows.job.id, detail)
