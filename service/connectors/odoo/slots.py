"""Turns a plan into real dates for the work orders."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from service.connectors.odoo.book import plan_clock
from service.connectors.odoo.plan_clock import PlantHours
from service.connectors.odoo.records import WorkOrder
from service.connectors.odoo.routes import in_running_order, routes_of, waits_of
from service.connectors.odoo.shop import machine_ids
from service.connectors.odoo.snapshot import CompanyData

Document = dict[str, Any]


class WorkSlot(Struct, frozen=True):
    """Where and when a work order runs, in Odoo's own fields."""

    workcenter_id: int
    date_start: datetime | None
    date_finished: datetime | None
    duration_expected: Decimal


def slot_of(work_order: WorkOrder) -> WorkSlot:
    """The one that it has now."""
    return WorkSlot(*(getattr(work_order, name) for name in WorkSlot.__struct_fields__))


def real_slots(
    data: CompanyData, order: Document, plan: Document, not_before: datetime
) -> dict[int, WorkSlot]:
    """By id, for each work order that has not begun.

    Each starts when the plan says, or later if its machine, its routing or a sub-assembly needs
    that in real hours. So the plan's waits for cash stay, and nothing overtakes.
    """
    hours, steps = PlantHours(data.plant), data.plant.work_orders
    clock = plan_clock(hours, date.fromisoformat(order["start_date"]))
    centres = {name: key for key, name in machine_ids(data.plant.work_centres).items()}
    placed = {int(each["external_id"]): each for job in plan["jobs"] for each in job["operations"]}
    releases = {job["external_id"]: job.get("release") for job in order["jobs"]}
    ids = {job["id"]: job["external_id"] for job in order["jobs"]}
    parts = {
        job["external_id"]: [ids[name] for name in job.get("after", ())] for job in order["jobs"]
    }
    waits = waits_of(
        {key: replace(route, parts=parts[key]) for key, route in routes_of(data).items()}
    )

    free: dict[int, datetime] = defaultdict(lambda: not_before)
    ends: dict[int, datetime] = {}
    for step in (step for step in steps.values() if step.has_begun):
        centre = step.workcenter_id
        resumes, end = hours.of[centre].fit(free[centre], step.minutes_left)
        # Work that began ahead of its dates has left them behind.
        is_on_its_dates = step.date_start and step.date_start <= resumes
        ends[step.id] = free[centre] = max(end, (is_on_its_dates and step.date_finished) or end)
    slots = {}
    for key in in_running_order(waits, lambda key: placed[key]["start"]):
        step, ready = steps[key], max([not_before, *(ends[other] for other in waits[key])])
        if step.has_begun:
            ends[key] = max(ends[key], ready)
            continue
        centre = centres[placed[key]["machine"]]
        own = hours.of[centre]
        wanted = [ready, free[centre], clock.instant_of(own, Fraction(placed[key]["start"]))]
        if isinstance(release := releases.get(step.production_id), str):
            wanted.append(own.at(date.fromisoformat(release)))
        start, end = own.fit(max(wanted), step.duration_expected)
        slots[key] = WorkSlot(centre, start, end, step.duration_expected)
        ends[key] = free[centre] = end
    return slots


def newly_late(data: CompanyData, plan: Document, slots: dict[int, WorkSlot]) -> Iterator[str]:
    """Names the jobs that are on time in the plan, but not in real hours."""
    hours = PlantHours(data.plant)
    for job in plan["jobs"]:
        last = slots.get(int(job["operations"][-1]["external_id"]))
        if last and last.date_finished and job.get("due_date") and not job["days_late"]:
            end = hours.day_of(last.date_finished)
            if str(end) > (due := job["due_date"]):
                yield f"{job['id']} ends on {end} in real hours, though it is due on {due}."
