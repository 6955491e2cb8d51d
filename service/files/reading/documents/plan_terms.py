"""The column in which an export carries those of its order's terms that fit no cell."""

from contextlib import suppress
from typing import Any

from schemas import json_text
from schemas.json_screening import CellScreen
from schemas.problems import Fault, ProblemError, invalid
from service.files.reading.layout.table import SourceTable

HEADER = "plan_terms"
CARRIED = (
    "hours_per_day",
    "calendar",
    "pinned",
    "cash_events",
    "annual_rate",
    "overdue",
    "due_buffer",
    "late_payers",
    "machines",
    "setups",
    "finish_by",
    "currency",
)
ON_A_SHEET = "on its sheet"  # Stands for a list that is too long for a workbook's cell.


def plan_terms(table: SourceTable, positions: list[int]) -> dict[str, Any]:
    """Reads the fields that the rows of one order carry."""
    if HEADER not in table.headers:
        return {}
    column = table.headers.index(HEADER)
    rows = ((table.rows[at], table.numbers[at]) for at in reversed(positions))
    first_rows = {
        text: number for row, number in rows if (text := "".join(row[column : column + 1]).strip())
    }
    if not first_rows:
        return {}
    if len(first_rows) == 1:
        ((cell, number),) = first_rows.items()
        if fault := CellScreen().fault(content := cell.encode(errors="replace")):
            raise invalid(Fault(fault.code, fault.detail, row=number, column=HEADER))
        with suppress(ProblemError):
            terms = json_text.decode(content)
            if isinstance(terms, dict) and terms.keys() <= set(CARRIED):
                return terms
    detail = (
        f"This must be one JSON object of {', '.join(CARRIED)}, the same in each row that has it. "
        "Correct it, or delete the column and send those fields with the file."
    )
    raise invalid(Fault("invalid", detail, row=max(first_rows.values()), column=HEADER))


def carries_machines(table: SourceTable) -> bool:
    """Tells whether some row is that of a shop's export."""
    texts = set(table.cells(table.headers.index(HEADER))) if HEADER in table.headers else ()
    contents = (text.encode(errors="replace") for text in texts)
    return any(
        not CellScreen().fault(content) and "machines" in (json_text.members(content) or ())
        for content in contents
    )


def with_sheets(carried: dict[str, Any], of_sheets: dict[str, Any]) -> dict[str, Any]:
    """A sheet takes the place of what the column carries. None stands for an empty sheet."""
    fields = {name: value for name, value in (carried | of_sheets).items() if value is not None}
    if lost := [name for name, value in fields.items() if value == ON_A_SHEET]:
        detail = f"The {lost[0]} are on a sheet of their own, which this file lacks."
        raise invalid(Fault("incomplete", f"{detail} Send the whole workbook.", column=HEADER))
    return fields
