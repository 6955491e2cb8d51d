"""Results as tables, with each cell of its own type."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from msgspec import Struct

from schemas import json_text
from schemas.results import Document

Cell = str | int | Decimal | date | None

_TEXTS = {"id", "name", "reference", "subsidiary", "state", "status", "policy", "sequence", "error"}
_TEXTS |= {"customer", "external_id", "machine", "operation", "currency", "family"}
_JOB = ("id", "name", "duration", "cost", "price", "start", "end")
_JOB_DATES = ("start_date", "end_date", "due_date", "due", "days_late")
_JOB_MONEY = ("fee_paid", "customer", "external_id")
_JOB_CASH = ("cash_before", "cash_low", "cash_after")
_ITEM = ("index", "subsidiary", "reference", "state", "status", "average_cash", "minimum_cash")
_LOW = ("minimum_at", "minimum_date")
_GAINS = ("average_gain", "minimum_gain", "interest_gain", "value_gain")
_MONEY = ("closing_cash", "late_fees", "late_jobs", "value")
_IN_A_GROUP = ("currency", "group_cost")
_BOOKED = ("currency", "booked_until", "booked_until_date", "later_events")
_UNSAFE_IN_A_LIST = re.compile(r"[,;\r\n]|^[\s\[]|\s$").search


class Table(Struct, frozen=True):
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def table_of(columns: Sequence[str], records: Iterable[Document]) -> Table:
    """A row for each record, with these of its fields."""
    return Table(columns, map(_row_reader(columns), records))


def cell_of(column: str, value: Any) -> Cell:
    """The column decides, so that an id of digits stays text."""
    return None if value is None else _cell_reader(column)(value)


def _cell_reader(column: str) -> Callable[[Any], Cell]:
    if column in _TEXTS:
        return lambda value: str(value) or None
    return date.fromisoformat if column.endswith("_date") else Decimal


def _row_reader(columns: Sequence[str]) -> Callable[[Document], list[Cell]]:
    """Settles each column's type once, and not for each of a batch's millions of cells."""
    readers = [(name, _cell_reader(name)) for name in columns]
    return lambda record: [
        None if (value := record.get(name)) is None else read(value) for name, read in readers
    ]


def id_list(ids: Sequence[str]) -> str:
    """Plain where it splits back into the same ids, and a JSON array where it would not."""
    return json_text.encode(ids).decode() if any(map(_UNSAFE_IN_A_LIST, ids)) else ", ".join(ids)


def _filled(columns: Iterable[str], records: Sequence[Document]) -> list[str]:
    return [name for name in columns if any(each.get(name) is not None for each in records)]


def comparison_table(comparison: Document, with_sequences: bool = True) -> Table:
    """A row for each policy, the baseline first."""
    schedules = comparison["schedules"]
    figures = ("average_cash", "minimum_cash", *_LOW, *_GAINS, "total_completion_time", *_MONEY)
    columns = ["policy", "status", *_filled(figures, schedules)]
    if with_sequences:
        return table_of([*columns, "sequence"], map(_with_sequence_listed, schedules))
    return table_of(columns, schedules)


def sequences_side_by_side(comparison: Document) -> Table:
    schedules = comparison["schedules"]
    places = zip(*(schedule["sequence"] for schedule in schedules), strict=True)
    columns = ["position", *(schedule["policy"] for schedule in schedules)]
    return Table(columns, ((position, *ids) for position, ids in enumerate(places, 1)))


def frontier_table(frontier: Document) -> Table:
    """A row for each point, by rising minimum."""
    points = enumerate(map(_with_sequence_listed, frontier["points"]), 1)
    records = ({"point": number, **point} for number, point in points)
    money = _filled(["value"], frontier["points"])
    money += ["late_fees", "late_jobs"] * any(each.get("late_jobs") for each in frontier["points"])
    return table_of(("point", "minimum_cash", "average_cash", *money, "sequence"), records)


def _counts(figure: Any) -> bool:
    return figure not in (None, 0, "0")


def _with_sequence_listed(plan: Document) -> Document:
    return plan | {"sequence": id_list(plan["sequence"])}


def batch_table(items: Iterable[Document]) -> Table:
    """A row for each job, in running order. An order without a plan has one row, with its error."""
    of_a_job = (*_JOB, *_JOB_DATES, *_JOB_CASH, "error", *_JOB_MONEY)
    order_cells, job_cells = _row_reader(_ITEM), _row_reader(of_a_job)

    def rows() -> Iterator[list[Cell]]:
        for item in items:
            order = order_record(item)
            shared = order_cells(order)
            if not item["result"]:
                yield [*shared, None, *job_cells(order)]
                continue
            for position, job in enumerate(item["result"]["jobs"], 1):
                yield [*shared, Decimal(position), *job_cells(job)]

    return Table((*_ITEM, "position", *of_a_job), rows())


def order_record(item: Document) -> Document:
    """An item without its jobs and curve, and so small enough to keep."""
    flat = {**item, **(item["result"] or {})}
    record = {
        name: flat.get(name)
        for name in (*_ITEM, *_LOW, "closing_cash", "cash_floor", *_MONEY[1:], *_IN_A_GROUP)
    }
    return record | _compared(item["comparison"]) | {"error": (item["error"] or {}).get("detail")}


def _compared(policies: Document | None) -> Document:
    return {
        f"{figure} ({name})": each[figure]
        for name, each in (policies or {}).items()
        for figure in ("average_cash", "late_fees", "value")
        if figure == "average_cash" or _counts(each.get(figure))
    }


def orders_table(records: Sequence[Document]) -> Table:
    """A row for each `order_record`."""
    further = dict.fromkeys(name for each in records for name in each if name not in _ITEM)
    further.pop("error", None)
    return table_of((*_ITEM, *_filled(further, records), "error"), records)


def subsidiaries_table(batch: Document) -> Table:
    records = [each | _compared(each["policies"]) for each in batch["subsidiaries"]]
    figures = (
        "average_cash",
        "minimum_cash",
        *_LOW,
        *_MONEY,
        *_compared(batch["policies"]),
        *_BOOKED,
    )
    return table_of(("subsidiary", "succeeded", "failed", *_filled(figures, records)), records)


def study_table(study: Document) -> Table:
    return table_of(list(study["rows"][0]), study["rows"])


def distances_table(study: Document) -> Table:
    """Each policy over all the cells, and then the floored ones at each tolerance."""
    overall = [{"policy": policy, **each} for policy, each in study["distances"].items()]
    parts = [whole | part for whole in overall for part in whole.get("by_tolerance", ())]
    records = (
        each | {"average_distance": each["average_cash"], "minimum_distance": each["minimum_cash"]}
        for each in overall + parts
    )
    return table_of(("policy", "tolerance", "average_distance", "minimum_distance"), records)
