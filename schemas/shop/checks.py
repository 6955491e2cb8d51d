"""What makes a shop's machines, operations and set-ups contradict each other."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from typing import Any

from msgspec.structs import replace

from schemas.field_table import OPERATION_FIELDS
from schemas.instalment_checks import instalment_faults
from schemas.limits import MOST_OPERATIONS
from schemas.order import Job
from schemas.problems import Fault
from schemas.shop.parts import Operation
from schemas.validation import named, nearest, quoted

_NEEDS_MACHINES = 'This needs the order\'s machines. For one line, send [{"id": "line"}].'
UNDATED = "This needs the order's start_date. Send one, or count days from the start."


def shop_faults(fields: Mapping[str, Any]) -> Iterator[Fault]:
    """Yields each fault of an order's shop fields, or each of them if it is no shop."""
    jobs, is_dated = fields["jobs"], "start_date" in fields
    if "machines" not in fields:
        yield from _without_machines(fields)
        return
    if (count := sum(len(job.operations) or 1 for job in jobs)) > MOST_OPERATIONS:
        detail = f"There are {count:,} operations, and the limit is {MOST_OPERATIONS:,}."
        yield Fault("over_limit", f"{detail} Split the order.", "/jobs")
    ids = dict.fromkeys(machine.id for machine in fields["machines"])
    yield from _machine_faults(fields, is_dated)
    yield from _setup_faults(fields, ids)
    for position, job in enumerate(jobs):
        yield from _job_faults(job, f"/jobs/{position}", ids, is_dated)
    if isinstance(fields.get("finish_by"), date) and not is_dated:
        yield Fault("incomplete", UNDATED, "/finish_by")


def _is_given(job: Job, name: str) -> bool:
    return getattr(job, name) is not None and (
        name not in ("wait_after", "fixed") or bool(getattr(job, name))
    )


def _without_machines(fields: Mapping[str, Any]) -> Iterator[Fault]:
    for name in fields["terms"] & {"setups", "finish_by"}:
        yield Fault("incomplete", _NEEDS_MACHINES, f"/{name}")
    if fields["terms"].isdisjoint(("operations", "family", *OPERATION_FIELDS)):
        return
    for position, job in enumerate(fields["jobs"]):
        given = [name for name in ("family", *OPERATION_FIELDS) if _is_given(job, name)]
        for name in ["operations"] * bool(job.operations) + given:
            detail = f"There is {name} on {named([job.id])}. {_NEEDS_MACHINES}"
            yield Fault("incomplete", detail, f"/jobs/{position}/{name}")


def _machine_faults(fields: Mapping[str, Any], is_dated: bool) -> Iterator[Fault]:
    first_use: dict[str, int] = {}
    for position, machine in enumerate(fields["machines"]):
        if (first := first_use.setdefault(machine.id, position)) != position:
            detail = f"{quoted(machine.id)} is also the id of /machines/{first}. Give each its own."
            yield Fault("duplicate_id", detail, f"/machines/{position}/id")
        for place, down in enumerate(() if is_dated else machine.down):
            if isinstance(down.start, date) or isinstance(down.end, date):
                yield Fault("incomplete", UNDATED, f"/machines/{position}/down/{place}")


def _setup_faults(fields: Mapping[str, Any], ids: Collection[str]) -> Iterator[Fault]:
    first_use: dict[tuple[str | None, str | None, str], int] = {}
    for position, row in enumerate(fields.get("setups", ())):
        if row.machine is not None and row.machine not in ids:
            yield Fault("unknown_id", _unknown(row.machine, ids), f"/setups/{position}/machine")
        if (first := first_use.setdefault((row.machine, row.source, row.to), position)) != position:
            detail = f"This row has the same machine, from and to as /setups/{first}. Drop one."
            yield Fault("duplicate_id", detail, f"/setups/{position}")


def _unknown(machine_id: str, ids: Collection[str]) -> str:
    remedy = nearest(machine_id, ids) if len(ids) <= 20 else "Correct it, or list it in machines."
    return f"No machine has the id {quoted(machine_id)}. {remedy}"


def _job_faults(job: Job, pointer: str, ids: Collection[str], is_dated: bool) -> Iterator[Fault]:
    whose = named([job.id])
    if not job.operations:
        for fault in _operation_faults(job, ids, is_dated):
            yield Fault(fault.code, f"For {whose}: {fault.detail}", f"{pointer}/{fault.pointer}")
        yield from _lowest_cost_faults(job, pointer, is_dated)
        return
    for name in ["duration"] * bool(job.duration) + [
        n for n in OPERATION_FIELDS if _is_given(job, n)
    ]:
        detail = f"There are both operations and {name} on {whose}. Move {name} into an operation."
        yield Fault("conflict", detail, f"{pointer}/{name}")
    for index, operation in enumerate(job.operations):
        for fault in _operation_faults(operation, ids, is_dated):
            detail = f"For operation {index + 1} of {whose}: {fault.detail}"
            yield Fault(fault.code, detail, f"{pointer}/operations/{index}/{fault.pointer}")


def _lowest_cost_faults(job: Job, pointer: str, is_dated: bool) -> Iterator[Fault]:
    """`costs` replaces the cost that a job's purchases are part of."""
    if job.costs and (cheapest := min(job.costs.values())) < job.cost:
        yield from instalment_faults(replace(job, cost=cheapest, payments=()), pointer, is_dated)
        if job.upfront_cost > cheapest:
            detail = f"For {named([job.id])}, upfront_cost is above one of its costs. Lower it."
            yield Fault("conflict", detail, f"{pointer}/upfront_cost")


def _operation_faults(
    step: Operation | Job, ids: Collection[str], is_dated: bool
) -> Iterator[Fault]:
    if step.machines == ():
        yield Fault(
            "invalid", "No machine may run it. List some, or leave the list out.", "machines"
        )
    for place, machine_id in enumerate(step.machines or ()):
        if machine_id not in ids:
            yield Fault("unknown_id", _unknown(machine_id, ids), f"machines/{place}")
    if step.machines and len(set(step.machines)) < len(step.machines):
        yield Fault("duplicate_id", "A machine is listed twice. Drop one.", "machines")
    for name in ("durations", "costs"):
        for machine_id in getattr(step, name) or ():
            if machine_id not in ids:
                yield Fault("unknown_id", _unknown(machine_id, ids), name)
    if step.machine is not None and step.machine not in ids:
        yield Fault("unknown_id", _unknown(step.machine, ids), "machine")
    elif step.machine is not None and step.machines and step.machine not in step.machines:
        detail = f"{quoted(step.machine)} is not among its machines. Add it, or choose another."
        yield Fault("conflict", detail, "machine")
    if step.fixed and (step.machine is None or step.start is None):
        yield Fault(
            "incomplete", "To be fixed, it needs a machine and a start. Send both.", "fixed"
        )
    if isinstance(step.start, date) and not is_dated:
        yield Fault("incomplete", UNDATED, "start")
