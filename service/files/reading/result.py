"""What a file was read as, and the way back from a JSON pointer to its cell."""

import re
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from schemas.problems import Fault, Notice
from schemas.validation import quoted
from service.files.reading.words.vocabulary import OPERATION_COLUMNS

_JOB_POINTER = re.compile(r"(?:/orders/([0-9]{1,9}))?/jobs/([0-9]{1,9})(?:/(\w+).*)?").fullmatch
_JOB_MENTION = re.compile(r"(?<= )(?:/orders/[0-9]+)?/jobs/([0-9]{1,9})\b")
_OPERATION_FIELD = re.compile(r"/operations/[0-9]+/(\w+)")
# The other columns that may have given a job's field.
_ALSO_FROM = {"payments": ("payment_terms", "payment_delay"), "purchases": ("supplier_terms",)}


class Place(Struct, frozen=True):
    """Where in a file a part of an order stands."""

    row: int
    column: str | None = None
    sheet: str | None = None
    columns: dict[str, str] = {}  # For a whole row of a side sheet, each field's header.


class Reading(Struct, frozen=True):
    """A file's orders, not yet validated."""

    orders: list[dict[str, Any]]
    headers: list[str]
    columns: dict[str, str]  # By field, the header that it was read from.
    warnings: tuple[Notice, ...]
    faults: tuple[Fault, ...]  # Validation refuses each order that has one, too.
    job_rows: list[list[int]]  # For each order, the first row of each job.
    places: dict[str, Place]  # By pointer, for all else.

    def located(self, fault: Fault) -> Fault:
        """The fault with its row and column, if its pointer leads to something in the file."""
        pointer = fault.pointer or ""
        place, below = self._place_of(pointer)
        if place and (place.column or place.sheet):
            column = place.column or place.columns.get(below)
            return replace(fault, row=place.row, column=column, sheet=place.sheet)
        if not (found := _JOB_POINTER(pointer)):
            return fault
        order, job = int(found[1] or 0), int(found[2])
        if order >= len(self.job_rows) or job >= len(rows := self.job_rows[order]):
            return fault

        def as_row(mention: re.Match[str]) -> str:
            return f"row {rows[int(mention[1])]}" if int(mention[1]) < len(rows) else mention[0]

        detail = _JOB_MENTION.sub(as_row, fault.detail)
        if fault.code == "duplicate_id" and (mentions := list(_JOB_MENTION.finditer(fault.detail))):
            job_id = quoted(self.orders[order]["jobs"][job]["id"])
            both = f"{as_row(mentions[-1])} and row {rows[job]}"
            detail = (
                f"{job_id} is the id of both {both}. Give each job its own. If the rows are one "
                "job's operations, name their column with column.operation."
            )
        of_a_step = _OPERATION_FIELD.search(pointer)
        field = OPERATION_COLUMNS.get(of_a_step[1], of_a_step[1]) if of_a_step else found[3]
        sources = (self.columns.get(name) for name in (field, *_ALSO_FROM.get(field, ())))
        row = place.row if place else rows[job]
        return replace(fault, detail=detail, row=row, column=next(filter(None, sources), None))

    def _place_of(self, pointer: str) -> tuple[Place | None, str]:
        """The place of the nearest part that holds the pointer, and the next step down from it."""
        below = ""
        while pointer and pointer not in self.places:
            pointer, _, below = pointer.rpartition("/")
        return self.places.get(pointer), below
