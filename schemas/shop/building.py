"""Gives every job of a shop its operations, and finds the step of its starts."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from schemas.field_table import OPERATION_FIELDS
from schemas.numbers import UNIT, Exact, common_unit
from schemas.order import Job, Order
from schemas.problems import Fault, Notice, invalid
from schemas.shop.parts import Downtime, Machine, Operation
from schemas.timeline import Timeline
from schemas.validation import named, quoted

InDays = Callable[[Any, int], Any]  # Converts a time or a date, to the start or end of its day.


def with_operations(order: Order, units_in_an_hour: int | None, hours: int, days: InDays) -> Order:
    """Converts a shop's dates and units. `units_in_an_hour` is None if durations are in days."""
    machines = tuple(
        _machine(position, each, units_in_an_hour, hours, days)
        for position, each in enumerate(order.machines)
    )
    positions = {machine.id: position for position, machine in enumerate(machines)}

    @cache
    def eligible(ids: tuple[str, ...] | None) -> tuple[int, ...]:
        return tuple(map(positions.__getitem__, ids or positions))

    def built(operation: Operation, job: Job) -> Operation:
        ids = operation.machines or (None if operation.machine is None else (operation.machine,))
        only = machines[eligible(ids)[0]].id if len(eligible(ids)) == 1 else None
        machine = operation.machine or (None if operation.start is None else only)
        return replace(
            operation,
            machine=machine,
            family=operation.family or job.family,
            start=None if machine is None else days(operation.start, 0),
            eligible=eligible(ids),
        )

    def routed(job: Job) -> Job:
        steps = tuple(built(each, job) for each in job.operations or [_as_an_operation(job)])
        least = sum(min(durations_of(step, machines)) for step in steps)
        return replace(job, operations=steps, duration=least, is_one_operation=not job.operations)

    jobs = tuple(map(routed, order.jobs))
    warnings = (*order.warnings, *_unused(order, jobs, in_days=units_in_an_hour is None))
    order = replace(order, machines=machines, jobs=jobs, warnings=warnings)
    return _on_the_step(replace(order, finish_by=days(order.finish_by, 1)))


def _unused(sent: Order, jobs: tuple[Job, ...], in_days: bool) -> Iterator[Notice]:
    if in_days and any(machine.hours_per_day for machine in sent.machines):
        detail = "A machine's hours_per_day has no effect on durations in days. Send them in hours."
        yield Notice("hours_ignored", detail)
    dropped = [
        job.id
        for job, built in zip(sent.jobs, jobs, strict=True)
        for given, kept in zip(
            job.operations or [_as_an_operation(job)], built.operations, strict=True
        )
        if given.start is not None and kept.start is None
    ]
    if dropped:
        detail = (
            f"A start of {named(list(dict.fromkeys(dropped)))} has no machine, and is left out."
        )
        yield Notice("start_ignored", f"{detail} Send the machine with it.")


def durations_of(operation: Operation, machines: tuple[Machine, ...]) -> set[Exact]:
    """The different durations that an operation may have, in working days."""
    able = [machines[position] for position in operation.eligible]
    if not operation.durations:  # Then only the length of a machine's day counts.
        able = list({machine.units_in_a_day: machine for machine in able}.values())
    return set(map(operation.days_on, able))


def _as_an_operation(job: Job) -> Operation:
    """Its cost stays the job's own, so that purchases are parts of it."""
    fields = {name: getattr(job, name) for name in OPERATION_FIELDS if name != "costs"}
    return Operation(int(job.duration), name=job.name, external_id=job.external_id, **fields)


def _machine(
    position: int, machine: Machine, units_in_an_hour: int | None, hours: int, days: InDays
) -> Machine:
    down = [Downtime(days(each.start, 0), days(each.end, 1)) for each in machine.down]
    for place, each in enumerate(down):
        if each.end <= each.start:
            detail = (
                f"This downtime of {quoted(machine.id)} does not end after it starts. Correct it."
            )
            raise invalid(Fault("conflict", detail, f"/machines/{position}/down/{place}/to"))
    coming = sorted((max(0, each.start), each.end) for each in down if each.end > 0)
    day = units_in_an_hour * (machine.hours_per_day or hours) if units_in_an_hour else UNIT
    return replace(machine, down=tuple(Downtime(*each) for each in coming), units_in_a_day=day)


def _on_the_step(order: Order) -> Order:
    step = common_unit({UNIT, *_spans(order)})
    jobs = tuple(
        _with_starts_snapped(job, position, step) for position, job in enumerate(order.jobs)
    )
    fixed = (each.start for job in jobs for each in job.operations if each.fixed)
    warnings = []
    if past := [
        job.id for job in order.jobs if any((each.start or 0) < -1 for each in job.operations)
    ]:
        detail = f"Work on {named(past)} is planned before the start, and counts from the start."
        remedy = "If it has begun, send what remains of it, fixed at 0."
        warnings.append(Notice("start_in_past", f"{detail} {remedy}"))
    return replace(
        order,
        jobs=jobs,
        time_step=common_unit({step, *filter(None, fixed)}),
        warnings=(*order.warnings, *warnings),
    )


def _spans(order: Order) -> Iterator[Exact]:
    machines = order.machines
    for job in order.jobs:
        yield job.release
        for operation in job.operations:
            yield operation.wait_after
            yield from durations_of(operation, machines)
    by_id = {machine.id: machine for machine in machines}
    by_day = {machine.units_in_a_day: machine for machine in machines}.values()
    for row in order.setups.values():
        yield from (
            each.days(row.duration) for each in ([by_id[row.machine]] if row.machine else by_day)
        )
    yield from (
        time for machine in machines for each in machine.down for time in (each.start, each.end)
    )


def snapped(time: int, step: Exact) -> Exact:
    """A time within a millionth of a multiple of the step means that multiple."""
    nearest: Exact = step * round(Fraction(time, step))
    if not time - 1 <= nearest <= time + 1:
        return time
    return nearest.numerator if nearest.denominator == 1 else nearest


def _with_starts_snapped(job: Job, position: int, step: Exact) -> Job:
    if all(operation.start is None for operation in job.operations):
        return job
    operations = []
    for index, each in enumerate(job.operations):
        start = None if each.start is None else snapped(int(each.start), step)
        if each.fixed and start is not None and start < 0:
            detail = (
                f"Work on {named([job.id])} is fixed in the past. Send what remains, fixed at 0."
            )
            raise invalid(Fault("conflict", detail, f"{pointer_to(job, position, index)}/start"))
        operations.append(replace(each, start=start and max(0, start)))
    return replace(job, operations=tuple(operations))


def pointer_to(job: Job, position: int, index: int) -> str:
    """Where an operation stands in the request."""
    return f"/jobs/{position}" + ("" if job.is_one_operation else f"/operations/{index}")


def refuse_fixed_overlaps(order: Order) -> None:
    """Refuses two fixed operations that need one machine at once."""
    timeline, by_id = Timeline(order.workdays), {machine.id: machine for machine in order.machines}
    spans = sorted(
        (each.machine, begin, begin + each.days_on(by_id[each.machine]), position, index)
        for position, job in enumerate(order.jobs)
        for index, each in enumerate(job.operations)
        if each.fixed and each.machine is not None and each.start is not None
        for begin in [timeline.work_by(each.start)]
    )
    for (machine, _, end, first, _), (other, begin, _, position, index) in pairwise(spans):
        if machine == other and begin < end:
            job = order.jobs[position]
            both = named(list(dict.fromkeys([order.jobs[first].id, job.id])))
            detail = f"Fixed operations of {both} overlap on {quoted(machine)}. Move or free one."
            raise invalid(Fault("conflict", detail, f"{pointer_to(job, position, index)}/start"))
