"""What makes an order's terms contradict each other."""

from collections.abc import Iterator, Sequence
from datetime import date
from graphlib import CycleError, TopologicalSorter
from typing import Any

from schemas.field_table import JOB_FIELDS, OPERATION_FIELDS, Measure, names
from schemas.instalment_checks import instalment_faults
from schemas.order import CashEvent, Job
from schemas.problems import Fault
from schemas.shop.checks import UNDATED, shop_faults
from schemas.validation import named, quoted

_JOB_TIMES = [name for name in names(JOB_FIELDS, Measure.TIME) if name not in OPERATION_FIELDS]


def term_faults(fields: dict[str, Any]) -> Iterator[Fault]:
    """Yields each contradiction in an order's terms."""
    jobs = fields["jobs"]
    by_id = {job.id: job for job in jobs}
    for position, job in enumerate(jobs):
        yield from _job_faults(job, f"/jobs/{position}", by_id)
        if job.payments or job.purchases:
            yield from instalment_faults(job, f"/jobs/{position}", "start_date" in fields)
    yield from _pin_faults(fields.get("pinned", ()), by_id)
    yield from _cycle(jobs)
    yield from shop_faults(fields)
    for position, event in enumerate(fields.get("cash_events", ())):
        yield from _repeat_faults(event, f"/cash_events/{position}", "start_date" in fields)
    if "start_date" not in fields:
        yield from (Fault("incomplete", UNDATED, pointer) for pointer in _dated(fields))


def _job_faults(job: Job, pointer: str, by_id: dict[str, Job]) -> Iterator[Fault]:
    for part, whole in (("deposit", "price"), ("upfront_cost", "cost")):
        if getattr(job, part) > getattr(job, whole):
            detail = f"For {named([job.id])}, {part} is above the {whole} that it is part of."
            yield Fault("conflict", f"{detail} Lower it.", f"{pointer}/{part}")
    if job.late_fee is not None and job.due is None:
        detail = f"There is a late_fee but no due date for {named([job.id])}. Send both or neither."
        yield Fault("incomplete", detail, f"{pointer}/late_fee")
    for position, other in enumerate(job.after):
        if other not in by_id:
            yield _unknown(other, f"{pointer}/after/{position}")


def _repeat_faults(event: CashEvent, pointer: str, is_dated: bool) -> Iterator[Fault]:
    if event.every_days and event.every_months:
        detail = "every_days and every_months both say how it repeats. Send only one of them."
        yield Fault("conflict", detail, f"{pointer}/every_months")
    elif event.every_months and not is_dated:
        detail = "every_months needs the order's start_date. Send one, or use every_days."
        yield Fault("incomplete", detail, f"{pointer}/every_months")
    elif event.until is not None and not event.repeats:
        detail = "until ends a repeat. Send every_days or every_months, or leave it out."
        yield Fault("incomplete", detail, f"{pointer}/until")


def _unknown(job_id: str, pointer: str) -> Fault:
    detail = f"No job has the id {quoted(job_id)}. Correct it, or drop it if that job is done."
    return Fault("unknown_id", detail, pointer)


def _pin_faults(pinned: Sequence[str], by_id: dict[str, Job]) -> Iterator[Fault]:
    earlier: set[str] = set()
    for position, job_id in enumerate(pinned):
        pointer = f"/pinned/{position}"
        if job_id not in by_id:
            yield _unknown(job_id, pointer)
        elif job_id in earlier:
            yield Fault("duplicate_id", f"{quoted(job_id)} is pinned twice. Drop one.", pointer)
        elif missing := [other for other in by_id[job_id].after if other not in earlier]:
            detail = (
                f"{quoted(job_id)} must run after {named(missing)}. Pin what it waits for first."
            )
            yield Fault("conflict", detail, pointer)
        earlier.add(job_id)


def _cycle(jobs: Sequence[Job]) -> Iterator[Fault]:
    try:
        TopologicalSorter({job.id: job.after for job in jobs if job.after}).prepare()
    except CycleError as error:
        ring = error.args[1][:-1]
        position = next(at for at, job in enumerate(jobs) if job.id == ring[0])
        detail = f"The links in after form a circle through {named(ring)}. Remove one of them."
        yield Fault("cycle", detail, f"/jobs/{position}/after")


def _dated(fields: dict[str, Any]) -> Iterator[str]:
    if "calendar" in fields:
        yield "/calendar"
    for group, times in (("jobs", _JOB_TIMES), ("cash_events", ("at", "until"))):
        for position, record in enumerate(fields.get(group, ())):
            for name in times:
                if isinstance(getattr(record, name), date):
                    yield f"/{group}/{position}/{name}"
