"""What each machine of a shop runs, in its own order."""

from collections.abc import Iterator
from decimal import Decimal

from schemas.numbers import UNIT, Exact, amount_text, read_millionths, share_of
from schemas.order import DurationUnit, Order
from schemas.results import Document
from schemas.timeline import date_of, first_day, last_day
from service.files.writing.layout import Table, table_of

_ALWAYS = ("machine", "position", "id", "name", "operation", "setup_start", "start", "end")
_DATES = ("start_date", "end_date", "due_date")
_IF_FILLED = (
    *("start_hour", "end_hour", "setup_date", "setup_hour", "setup_cost"),
    *("family", "customer", "days_late"),
)
_IN_AN_HOUR = {DurationUnit.HOURS: 1, DurationUnit.MINUTES: 60}


def turns(order: Order, schedule: Document) -> Iterator[Document]:
    """Gives each operation with its job's fields, by machine and then in running order."""
    jobs = {job["id"]: job for job in schedule["jobs"]}
    routings = {job.id: job.operations for job in order.jobs}
    for machine in schedule["machines"]:
        for position, turn in enumerate(machine["operations"], 1):
            job, index = jobs[turn["job"]], turn["index"]
            placed = job["operations"][index]
            setup, day_one = placed["setup"] or {}, order.start_date
            setup_day = first_day(read_millionths(setup["start"])) if setup else 0
            yield placed | {
                "position": position,
                "operation": placed["name"],
                "step": index + 1,
                "family": routings[job["id"]][index].family,
                "setup_start": setup.get("start"),
                "setup_date": str(date_of(day_one, setup_day)) if setup and day_one else None,
                "setup_cost": setup.get("cost"),
                **{key: job.get(key) for key in ("id", "name", "customer", "due_date")},
                "days_late": Decimal(job.get("days_late", 0)) or None,
            }


def work_lists_table(request: Document, schedule: Document, order: Order) -> Table:
    """A row for each turn. Where work is timed in hours, it says how far into its day each is."""
    records = list(turns(order, schedule))
    if in_an_hour := _IN_AN_HOUR.get(request.get("duration_unit", "")):
        hours = {each.id: share_of(each.units_in_a_day, 1, in_an_hour) for each in order.machines}
        for record in records:
            record |= _hours(record, hours[record["machine"]])
    filled = [name for name in _IF_FILLED if any(each.get(name) is not None for each in records)]
    return table_of((*_ALWAYS, *(_DATES if order.start_date else ()), "step", *filled), records)


def _hours(turn: Document, in_a_day: Exact) -> Iterator[tuple[str, str]]:
    """A plan has no clock, so these count from the start of the machine's working day."""
    for column, field in (
        ("setup_hour", "setup_start"),
        ("start_hour", "start"),
        ("end_hour", "end"),
    ):
        if turn[field] is not None:
            time = read_millionths(turn[field])
            into_the_day = time - (last_day if field == "end" else first_day)(time) * UNIT
            # The stored time is rounded, which would show in the last digits.
            yield column, amount_text((share_of(in_a_day, into_the_day, UNIT) + 50) // 100 * 100)
