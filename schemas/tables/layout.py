"""Results as tables, with each cell of its own type."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from msgspec import Struct

from schemas.results import Document

Cell = str | int | Decimal | date | None

_TEXTS = {"id", "name", "reference", "subsidiary", "state", "status", "policy", "error"}
_JOB = ("id", "name", "duration", "cost", "price", "start", "end")
_JOB_DATES = ("start_date", "end_date", "due_date", "due", "days_late")
_JOB_CASH = ("cash_before", "cash_low", "cash_after")
_ITEM = ("index", "subsidiary", "reference", "state", "status", "average_cash", "minimum_cash")


class Table(Struct, frozen=True):
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def table_of(columns: Sequence[str], records: Iterable[Document]) -> Table:
    return Table(columns, ([_cell(name, each.get(name)) for name in columns] for each in records))


def _cell(column: str, value: Any) -> Cell:
    """The column decides, so that an id of digits stays text."""
    if value is None or column in _TEXTS:
        return value or None
    return date.fromisoformat(value) if column.endswith("_date") else Decimal(value)


def batch_table(items: Iterable[Document]) -> Table:
    """A row for each job, in running order. An order without a plan has one row, with its error."""

    def records() -> Iterator[Document]:
        for item in items:
            order = {**item, **(item["result"] or {})}
            order["error"] = item["error"] and item["error"]["detail"]
            for position, job in enumerate(order.get("jobs", ()), 1):
                yield {**order, "position": position, **job}
            if not item["result"]:
                yield order

    return table_of((*_ITEM, "position", *_JOB, *_JOB_DATES, *_JOB_CASH, "error"), records())


def study_table(study: Document) -> Table:
    return table_of(list(study["rows"][0]), study["rows"])
