"""What a file was read as, and the way back from a JSON pointer to its cell."""

import re
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from schemas.problems import Fault, Notice
from schemas.validation import quoted
from service.files.reading.vocabulary import ORDER_VALUES

_JOB_POINTER = re.compile(r"(?:/orders/([0-9]{1,9}))?/jobs/([0-9]{1,9})(?:/(\w+).*)?").fullmatch
_JOB_MENTION = re.compile(r"(?<= )(?:/orders/[0-9]+)?/jobs/([0-9]{1,9})\b")
_COLUMN_FIELDS = {name: field for field, name in ORDER_VALUES.items()}


class Reading(Struct, frozen=True):
    orders: list[dict[str, Any]]
    headers: list[str]
    columns: dict[str, str]  # By field, the header that it was read from.
    warnings: tuple[Notice, ...]
    faults: tuple[Fault, ...]  # Validation refuses each order that has one, too.
    job_rows: list[list[int]]  # For each order, the row of each job.
    field_rows: dict[str, int]  # By pointer, the row that gave an order's own field.

    def located(self, fault: Fault) -> Fault:
        """The fault with its row and column, if its pointer leads to something in the file."""
        pointer = fault.pointer or ""
        if pointer in self.field_rows:
            name = pointer.rpartition("/")[2]
            column = self.columns[_COLUMN_FIELDS.get(name, name)]
            return replace(fault, row=self.field_rows[pointer], column=column)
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
            detail = f"{job_id} is the id of both {both}. Give each job its own."
        return replace(fault, detail=detail, row=rows[job], column=self.columns.get(found[3]))
