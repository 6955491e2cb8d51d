"""Turns a row's cells into the values of a JSON document, and records those that cannot be."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from marshmallow import ValidationError
from msgspec.structs import replace

from schemas import json_text
from schemas.field_table import JobSchema
from schemas.fields import Strict
from schemas.json_screening import CellScreen
from schemas.order_schema import OrderSchema
from schemas.problems import MOST_FAULTS, Fault, ProblemError, invalid
from schemas.validation import quoted
from service.files.reading.grid import UNCALCULATED
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.figures import Figures
from service.files.reading.words.texts import PLACEHOLDERS, read_flag
from service.files.reading.words.vocabulary import AMOUNTS, IN_JSON, ORDER_VALUES, TIMES

_VALIDATORS = JobSchema().fields | OrderSchema().fields
_LONGEST_KEPT = 2000  # Longer than any valid cell, so cutting never makes a bad one pass.


class CellReader:
    """Gives the value of a cell, and gathers the faults on its way."""

    def __init__(self, table: SourceTable, figures: Figures) -> None:
        self.table = table
        self.texts = figures.cells
        self._values = figures.values
        self._screen = CellScreen()
        self.faults: list[Fault] = []

    def column(self, field: str) -> Sequence[str | None]:
        """Each row's value, or nothing where `value` must look closer."""
        return self._values.get(field) or self.texts[field]

    def value(self, field: str, position: int, pointer: str, is_required: bool = False) -> Any:
        """None for a blank cell. A bad one keeps its text, so that its order fails validation."""
        text = self.texts[field][position]
        if field == "fixed":
            return str(text) if (flag := read_flag(text)) is None else flag or None
        if value := self.column(field)[position]:
            return self._json(value, field, position) if field in IN_JSON else value
        if not text and is_required:
            self.missing(field, position, pointer)
        elif is_required or text.lower() not in PLACEHOLDERS:
            return self.unread(field, position, pointer)
        return None

    def missing(self, field: str, position: int, pointer: str) -> None:
        """Records that a cell must not be empty."""
        remedy = "Enter 0 if that is meant" if field in AMOUNTS else f"Enter its {field}"
        detail = f"This cell is empty. {remedy}, or delete the row if it is not a job."
        self._record(self.table.fault("required", detail, field, position), pointer)

    def unread(self, field: str, position: int, pointer: str) -> str:
        """Records the fault, and gives the cell's text to stand in the document."""
        text = str(self.texts[field][position][:_LONGEST_KEPT])
        fault = self.table.fault("invalid", why_unread(field, text), field, position)
        # In a batch, a bad order must fail its own validation. This one would pass, misread.
        validator = _VALIDATORS.get(ORDER_VALUES.get(field, field), _VALIDATORS["cost"])
        with suppress(ValidationError):
            if isinstance(validator, Strict) and validator.read(text) is not None:
                raise invalid(fault)
        self._record(fault, pointer)
        return text

    def _json(self, text: str, field: str, position: int) -> Any:
        if fault := self._screen.fault(text.encode(errors="replace")):
            raise invalid(self.table.fault(fault.code, fault.detail, field, position))
        return _as_json(text)

    def _record(self, fault: Fault, pointer: str) -> None:
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(replace(fault, pointer=pointer))


def _as_json(text: str) -> Any:
    """Text that is not JSON stays as it is, for validation to refuse."""
    with suppress(ProblemError):
        return json_text.decode(text.encode(errors="replace"))
    return text


def why_unread(field: str, text: str) -> str:
    """Says what is wrong with a cell that should hold a number or a date."""
    if text == UNCALCULATED:
        return "This formula has no stored result. Open the workbook and save it again."
    if field == "plan_start":
        return f"{quoted(text)} is not a Gregorian date. Write one such as 2027-03-01."
    if field in (*TIMES, "at", "until", "from", "to", "finish_by"):
        cause = f"{quoted(text)} is neither a Gregorian date nor a number of days."
        return f"{cause} Write one such as 2027-03-01 or 30."
    wanted = "an amount such as 1250.50" if field in AMOUNTS else "one such as 2.5"
    wanted = {"late_fee": "the fee for each day", "duration": "one such as 2.5 or 4 hours"}.get(
        field, wanted
    )
    return f"{quoted(text)} is not a number. Write {wanted}."
