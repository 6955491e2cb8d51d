"""The jobs that a plan moves, against the order as given."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec import Struct

from schemas.numbers import Exact, amount_text
from schemas.order import Job
from schemas.schedule import Plan
from schemas.timeline import date_of, last_day
from service.files.writing.layout import Cell, Table, id_list
from service.gains import Gains


class Slot(Struct, frozen=True, gc=False):
    """Where a plan has a job, and what comes of it. Times and amounts are in millionths."""

    position: int  # From 1. In a shop, by the job's start.
    end: Exact
    end_date: date | None
    days_late: Exact
    fee: Exact
    machines: tuple[str, ...]  # That of each operation, in a shop.


class MovedJob(Struct, frozen=True, gc=False):
    """A job whose position, end or machine is not as given."""

    job: Job
    given: Slot
    planned: Slot

    @property
    def days_later(self) -> Exact:
        """How much later it ends. Negative if earlier."""
        return self.planned.end - self.given.end

    @property
    def days_late_change(self) -> Exact:
        """How much later against its due date it ends."""
        return self.planned.days_late - self.given.days_late

    @property
    def fee_change(self) -> Exact:
        """How much more it pays in late fees."""
        return self.planned.fee - self.given.fee

    @property
    def changes_machine(self) -> bool:
        """Tells whether any of its operations runs elsewhere."""
        return self.planned.machines != self.given.machines


def moved_jobs(gains: Gains) -> list[MovedJob]:
    """Lists the moves in running order. A job may keep its position, and yet end at a new time."""
    given = {job.id: slot for job, slot in _slots(gains.given)}
    return [
        MovedJob(job, given[job.id], slot)
        for job, slot in _slots(gains.plan)
        if slot != given[job.id]
    ]


def _slots(plan: Plan) -> Iterator[tuple[Job, Slot]]:
    names = [machine.id for machine in plan.shop.machines] if plan.shop else []
    for position, each in enumerate(plan.jobs, 1):
        job, flows = each.job, each.flows
        day = plan.start_date and date_of(plan.start_date, last_day(each.end))
        late = 0 if job.due is None else max(0, each.end - job.due)
        machines = tuple(names[step.machine] for step in flows.operations) if flows else ()
        yield job, Slot(position, each.end, day, late, flows.fee if flows else 0, machines)


def moves_table(gains: Gains) -> Table:
    """A row for each move, with the columns that mean something for this order."""
    plan = gains.plan
    columns = ["id", "name", *["customer"] * any(each.job.customer for each in plan.jobs)]
    columns += [*_pair("position"), *_pair("end_date" if plan.start_date else "end"), "days_later"]
    if gains.has_dates:
        columns += [*_pair("days_late"), "days_late_change", *_pair("fee_paid"), "fee_change"]
    if plan.shop:
        columns += _pair("machine")
    records = map(_record, moved_jobs(gains))
    return Table(columns, ([record.get(name) for name in columns] for record in records))


def _pair(name: str) -> tuple[str, str]:
    return f"{name} (as_given)", name


def _record(move: MovedJob) -> dict[str, Cell]:
    job = move.job
    record: dict[str, Cell] = {"id": job.id, "name": job.name, "customer": job.customer}
    for name in ("days_later", "days_late_change", "fee_change"):
        record[name] = _number(getattr(move, name))
    for slot, suffix in ((move.given, " (as_given)"), (move.planned, "")):
        record |= {
            f"position{suffix}": slot.position,
            f"end{suffix}": _number(slot.end),
            f"end_date{suffix}": slot.end_date,
            f"days_late{suffix}": _number(slot.days_late),
            f"fee_paid{suffix}": _number(slot.fee),
            f"machine{suffix}": id_list(slot.machines) if move.changes_machine else None,
        }
    return record


def _number(millionths: Exact) -> Decimal:
    return Decimal(amount_text(millionths))
