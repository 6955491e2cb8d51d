"""Groups a table's rows into orders, and writes each as its JSON document."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from marshmallow import ValidationError
from msgspec.structs import replace

from schemas import json_text
from schemas.field_table import JobSchema
from schemas.fields import Strict
from schemas.order_schema import OrderSchema
from schemas.problems import MOST_FAULTS, Fault, ProblemError, invalid
from schemas.validation import quoted
from service.files.reading.grid import UNCALCULATED
from service.files.reading.table import SourceTable
from service.files.reading.texts import PLACEHOLDERS, predecessors
from service.files.reading.vocabulary import (
    AMOUNTS,
    GROUPING,
    INSTALMENTS,
    JOB_FIELDS,
    LABELS,
    ORDER_VALUES,
    REQUIRED,
    TIMES,
)

Document = dict[str, Any]

_VALIDATORS = JobSchema().fields | OrderSchema().fields
_LONGEST_KEPT = 2000  # Longer than any valid cell, so cutting never makes a bad one pass.


def group_rows(
    table: SourceTable,
    cells: Mapping[str, list[str]],
    positions: list[int],
    fields: Mapping[str, Any],
    *,
    many: bool,
) -> list[list[int]]:
    """The positions of each order's rows, in the order of first appearance."""
    grouping = [field for field in GROUPING if field in cells]
    if not many:
        for field in grouping:
            _refuse_several(table, field, cells[field], positions)
        return [positions]
    keys = [[text or str(fields.get(field, "")) for text in cells[field]] for field in grouping]
    if table.is_export and "index" in table.headers:  # A batch's orders need not have labels.
        keys.append(table.cells(table.headers.index("index")))
    if not keys:
        return [positions]
    groups: dict[tuple[str, ...], list[int]] = {}
    labels = list(zip(*keys, strict=True))
    for position in positions:
        groups.setdefault(labels[position], []).append(position)
    return list(groups.values())


def _refuse_several(table: SourceTable, field: str, texts: list[str], positions: list[int]) -> None:
    first = next((texts[position] for position in positions if texts[position]), "")
    for position in positions:
        if texts[position] not in ("", first):
            detail = (
                f"The file holds several orders: its {field} is both {quoted(first)} and "
                f"{quoted(texts[position])}. Send it as a batch, or send an empty column.{field} "
                "to run all its jobs on one line."
            )
            parameter = f"column.{field}"
            raise invalid(table.fault("several_orders", detail, field, position, parameter, ("",)))


class OrderWriter:
    """Writes the documents, and gathers the faults of the cells on its way."""

    def __init__(
        self,
        table: SourceTable,
        cells: Mapping[str, list[str]],
        values: Mapping[str, list[str | None]],
    ) -> None:
        self._table = table
        self._cells = cells
        self._values = values
        self.faults: list[Fault] = []
        self.sources: dict[str, int] = {}  # By pointer, the row that gave an order's own field.

    def order(self, positions: list[int], pointer: str) -> Document:
        order: Document = {}
        for field in (*GROUPING, *ORDER_VALUES):
            if field in self._cells:
                self._add_order_field(order, field, positions, pointer)
        return order | {"jobs": self._jobs(positions, pointer)}

    def _add_order_field(
        self, order: Document, field: str, positions: list[int], pointer: str
    ) -> None:
        name = ORDER_VALUES.get(field, field)
        pointer = f"{pointer}/{name}"
        texts = self._cells[field]
        values: Sequence[str | None] = self._values.get(field, texts)
        for position in positions:
            value = values[position] or None
            if value is None and texts[position].lower() in PLACEHOLDERS:
                continue
            if value is None:
                order[name] = self._unread(field, position, pointer)
                self.sources[pointer] = self._table.numbers[position]
                return
            first_row = self.sources.setdefault(pointer, self._table.numbers[position])
            if order.setdefault(name, str(value)) != value:
                detail = (
                    f"{quoted(texts[position])} differs from this order's {field} in row "
                    f"{first_row}. Give one value, and repeat it or leave the other rows blank."
                )
                raise invalid(self._table.fault("conflict", detail, field, position))

    def _jobs(self, positions: list[int], pointer: str) -> list[Document]:
        numbers = self._table.numbers
        has_ids = "id" in self._cells
        jobs: list[Document] = [{} if has_ids else {"id": str(numbers[at])} for at in positions]
        columns = [
            (field, self._values.get(field) or self._cells[field])
            for field in JOB_FIELDS
            if field in self._cells and field != "after"
        ]
        for index, (job, position) in enumerate(zip(jobs, positions, strict=True)):
            for field, values in columns:
                if value := values[position]:
                    job[field] = _as_json(value) if field in INSTALMENTS else value
                elif field not in (*LABELS, *INSTALMENTS):
                    self._add_unread(job, field, position, f"{pointer}/jobs/{index}/{field}")
        if texts := self._cells.get("after"):
            ids = {job["id"] for job in jobs if "id" in job}
            for job, position in zip(jobs, positions, strict=True):
                if after := predecessors(texts[position], ids):
                    job["after"] = after
        return jobs

    def _add_unread(self, job: Document, field: str, position: int, pointer: str) -> None:
        text, is_required = self._cells[field][position], field in ("id", *REQUIRED)
        if not text and is_required:
            remedy = "Enter 0 if that is meant" if field in AMOUNTS else f"Enter its {field}"
            detail = f"This cell is empty. {remedy}, or delete the row if it is not a job."
            self._record(self._table.fault("required", detail, field, position), pointer)
        elif is_required or text.lower() not in PLACEHOLDERS:
            job[field] = self._unread(field, position, pointer)

    def _unread(self, field: str, position: int, pointer: str) -> str:
        """Records the fault, and gives the cell's text to stand in the document."""
        text = str(self._cells[field][position][:_LONGEST_KEPT])
        fault = self._table.fault("invalid", _why_unread(field, text), field, position)
        # In a batch, a bad order must fail its own validation. This one would pass, misread.
        validator = _VALIDATORS[ORDER_VALUES.get(field, field)]
        with suppress(ValidationError):
            if isinstance(validator, Strict) and validator.read(text) is not None:
                raise invalid(fault)
        self._record(fault, pointer)
        return text

    def _record(self, fault: Fault, pointer: str) -> None:
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(replace(fault, pointer=pointer))


def _as_json(text: str) -> Any:
    """Text that is not JSON stays as it is, for validation to refuse."""
    with suppress(ProblemError):
        return json_text.decode(text.encode(errors="replace"))
    return text


def _why_unread(field: str, text: str) -> str:
    if text == UNCALCULATED:
        return "This formula has no stored result. Open the workbook and save it again."
    if field == "plan_start":
        return f"{quoted(text)} is not a Gregorian date. Write one such as 2027-03-01."
    if field in TIMES:
        cause = f"{quoted(text)} is neither a Gregorian date nor a number of days."
        return f"{cause} Write one such as 2027-03-01 or 30."
    wanted = "an amount such as 1250.50" if field in AMOUNTS else "one such as 2.5, without a unit"
    return f"{quoted(text)} is not a number. Write {wanted}."
