"""Writes the latest night's plans to the work orders, and puts the earlier dates back."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path

from msgspec import Struct
from msgspec.structs import asdict, replace

from service.client import Client, NotFoundError
from service.connectors.odoo import writing
from service.connectors.odoo.access import companies_of
from service.connectors.odoo.assumptions import Assumptions
from service.connectors.odoo.book import BookRules, make_book
from service.connectors.odoo.drift import differences
from service.connectors.odoo.journal import Application, Journal, Shift
from service.connectors.odoo.json2 import Odoo
from service.connectors.odoo.night import NightPlan, night_plan
from service.connectors.odoo.records import Company, WorkOrder
from service.connectors.odoo.slots import WorkSlot, newly_late, real_slots, slot_of
from service.connectors.odoo.snapshot import CompanyData, Plant, read_company, read_plant
from service.exits import FailedError

Say = Callable[[str], None]

_QUARTER = timedelta(minutes=15)
_LATEST_RESUME = timedelta(hours=1)  # After that, its first dates have passed.
_AGAIN = "Pull again, and let a night run."


class _Pending(Struct, frozen=True):
    company: Company
    plant: Plant
    journal: Journal
    application: Application
    remarks: list[str]


def apply_plans(
    odoo: Odoo,
    client: Client,
    names: Sequence[str],
    state: Path,
    now: datetime,
    is_dry: bool,
    say: Say,
) -> None:
    """Checks every plan before it writes any, as they may share a credit line."""
    pending = []
    for company in companies_of(odoo, names):
        try:
            night = night_plan(client, company.book)
        except NotFoundError:
            if names or client.has_book(company.book):
                raise FailedError(
                    f"The latest night has no plan for {company.book}. {_AGAIN}"
                ) from None
            say(f"{company.book}: Cashline has no book of it.")
            continue
        if night.order["jobs"]:
            pending.append(_checked(odoo, company, night, Journal(state, odoo, company.id), now))
        else:
            say(f"{company.book}: no work to plan.")
    if not pending and not client.has_night():
        raise FailedError("No night has run yet. Run `cashline odoo pull`, and let one run.")
    for each in pending:
        _carry_out(odoo, each, is_dry, say)


def _checked(
    odoo: Odoo, company: Company, night: NightPlan, journal: Journal, now: datetime
) -> _Pending:
    start = date.fromisoformat(night.order["start_date"])
    data = read_company(odoo, company, start)
    latest = journal.latest()
    earlier = latest if latest and latest.book_sent_at == night.book_sent_at else None
    pulled = _slots_as_pulled(data, earlier) if earlier else {}
    work_orders = {
        key: replace(step, **asdict(pulled[key])) if key in pulled else step
        for key, step in data.plant.work_orders.items()
    }
    as_pulled = replace(data, plant=replace(data.plant, work_orders=work_orders))
    fresh = make_book(as_pulled, start, BookRules(), Assumptions()).order
    if change := next(differences(night.order, fresh), None):
        raise _changed(company, change)
    is_of_this_night = earlier and earlier.run_id == night.run_id
    if (
        earlier
        and is_of_this_night
        and (earlier.is_whole or now < earlier.not_before + _LATEST_RESUME)
    ):
        application = earlier
        slots = real_slots(as_pulled, night.order, night.plan, earlier.not_before)
    else:
        not_before = _first_instant(night.made_at, now)
        slots = real_slots(as_pulled, night.order, night.plan, not_before)
        shifts = _shifts(data.plant, slots)
        orders = (data.plant.productions[shift.production] for shift in shifts)
        dates = {order.id: (order.date_start, order.date_finished) for order in orders}
        number = latest.number + 1 if latest else 1
        application = Application(
            night.run_id, night.book_sent_at, number, not_before, shifts, dates, pulled
        )
    remarks = list(newly_late(data, night.plan, slots))
    return _Pending(company, data.plant, journal, application, remarks)


def _changed(company: Company, change: str) -> FailedError:
    cause = f"The plan of {company.book} is older than a change in Odoo: {change}."
    return FailedError(f"{cause} Nothing was written. {_AGAIN}")


def _slots_as_pulled(data: CompanyData, application: Application) -> dict[int, WorkSlot]:
    """Where the book has the work orders that were moved for it. Refuses if another moved one."""
    slots = {}
    for shift in application.shifts:
        work_order = data.plant.work_orders.get(shift.work_order)
        if work_order is None or work_order.has_begun:
            continue
        slot = slot_of(work_order)
        is_under_way = slot == shift.before or writing.is_halfway(slot, shift.before, shift.after)
        if slot != shift.after and (application.is_whole or not is_under_way):
            raise _changed(data.company, f"{shift.name} was changed")
        slots[work_order.id] = shift.before
    return slots | application.as_pulled


def _first_instant(planned_at: datetime, now: datetime) -> datetime:
    """A whole quarter of an hour that is still to come, so that a dry run shows the same dates."""
    soon = max(now, planned_at + _QUARTER)
    return soon + (datetime.min - soon) % _QUARTER


def _shifts(plant: Plant, slots: dict[int, WorkSlot]) -> list[Shift]:
    shifts = []
    for key, slot in slots.items():
        step = plant.work_orders[key]
        if slot != slot_of(step):
            name = f"{step.name} of {plant.productions[step.production_id].name}"
            shifts.append(Shift(key, step.production_id, name, slot_of(step), slot))
    return shifts


def _carry_out(odoo: Odoo, pending: _Pending, is_dry: bool, say: Say) -> None:
    company, application, steps = pending.company, pending.application, pending.plant.work_orders
    due = [each for each in application.shifts if slot_of(steps[each.work_order]) != each.after]
    for remark in pending.remarks:
        say(f"{company.book}: {remark}")
    if is_dry:
        for shift in due:
            say(
                _described(pending.plant, shift.name, slot_of(steps[shift.work_order]), shift.after)
            )
        say(f"{company.book}: {len(due):,} work orders would move. Nothing was written.")
        return
    if application.shifts and not application.is_whole:
        pending.journal.save(application)
        for shift in due:
            writing.move(odoo, company.id, steps[shift.work_order], shift.after)
        application.is_whole = True
        pending.journal.save(application)
    saved = f" Their earlier dates are in {pending.journal.folder}." * bool(due)
    say(f"{company.book}: {len(due):,} work orders moved.{saved}")


def undo(
    odoo: Odoo, names: Sequence[str], state: Path, now: datetime, is_dry: bool, say: Say
) -> None:
    """Puts back what the last application moved, except where it has begun or was changed since."""
    for company in companies_of(odoo, names):
        journal = Journal(state, odoo, company.id)
        if (application := journal.latest()) is None:
            say(f"{company.book}: nothing to put back in {journal.folder}.")
            continue
        plant = read_plant(odoo, company.id, now.date())
        due, kept = [], set()
        for shift in application.shifts:
            step = plant.work_orders.get(shift.work_order)
            if step and _can_go_back(step, shift, application):
                due += [(shift, step)] * (slot_of(step) != shift.before)
            else:
                kept.add(shift.production)
                say(f"{shift.name} has begun, ended or changed since, and stays as it is.")
        if is_dry:
            for shift, step in due:
                say(_described(plant, shift.name, slot_of(step), shift.before))
            say(f"{company.book}: {len(due):,} work orders would go back. Nothing was written.")
            continue
        application.is_whole = False
        journal.save(application)
        for shift, step in due:
            writing.move(odoo, company.id, step, shift.before)
        for production, dates in application.order_dates.items():
            if production not in kept:
                writing.date_order(odoo, company.id, production, *dates)
        journal.forget(application)
        say(f"{company.book}: {len(due):,} work orders were put back.")


def _can_go_back(step: WorkOrder, shift: Shift, application: Application) -> bool:
    slot = slot_of(step)
    is_halfway = not application.is_whole and writing.is_halfway(slot, shift.before, shift.after)
    return not step.has_begun and (slot in (shift.before, shift.after) or is_halfway)


def _described(plant: Plant, name: str, before: WorkSlot, after: WorkSlot) -> str:
    def place(slot: WorkSlot) -> str:
        centre = plant.work_centres.get(slot.workcenter_id)
        when = (
            f"{slot.date_start:%Y-%m-%d %H:%M} to {slot.date_finished:%Y-%m-%d %H:%M} UTC"
            if slot.date_start and slot.date_finished
            else "not planned"
        )
        return f"{centre.name if centre else slot.workcenter_id}, {when}"

    return f"{name}: {place(before)} -> {place(after)}"
