"""Moves work orders in Odoo, without the side effects that its own rules would have."""

from datetime import datetime
from typing import Any

from service.connectors.odoo.json2 import Odoo
from service.connectors.odoo.records import Leave, Production, WorkOrder
from service.connectors.odoo.slots import WorkSlot


def move(odoo: Odoo, company: int, work_order: WorkOrder, slot: WorkSlot) -> None:
    """Gives a work order a slot. One without dates unplans it."""

    def write(**values: Any) -> None:
        context = {"bypass_duration_calculation": True}
        odoo.call(
            WorkOrder.model, "write", company, ids=[work_order.id], vals=values, context=context
        )

    if slot.workcenter_id != work_order.workcenter_id:
        write(workcenter_id=slot.workcenter_id)  # Odoo then works out a duration of its own.
    if slot.date_start is None and work_order.leave_id:
        odoo.call(Leave.model, "unlink", company, ids=[work_order.leave_id])
    # Given only some of these three, Odoo would change the others.
    write(
        date_start=_written(slot.date_start),
        date_finished=_written(slot.date_finished),
        duration_expected=slot.duration_expected,
    )


def is_halfway(slot: WorkSlot, before: WorkSlot, after: WorkSlot) -> bool:
    """Tells whether `move` was interrupted between its calls, in either direction."""
    has_one_start = slot.date_start in (before.date_start, after.date_start)
    has_one_centre = slot.workcenter_id in (before.workcenter_id, after.workcenter_id)
    takes_two_calls = before.workcenter_id != after.workcenter_id
    return takes_two_calls and has_one_start and has_one_centre


def date_order(
    odoo: Odoo, company: int, production: int, start: datetime | None, end: datetime | None
) -> None:
    """Sets an order's own dates. Without `force_date`, that would unplan its work orders."""
    values = {"date_start": _written(start), "date_finished": _written(end)}
    context = {"force_date": True}
    odoo.call(Production.model, "write", company, ids=[production], vals=values, context=context)


def _written(instant: datetime | None) -> str | bool:
    return f"{instant:%Y-%m-%d %H:%M:%S}" if instant else False
