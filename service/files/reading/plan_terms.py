"""The column in which an export carries those of its order's terms that fit no cell."""

from contextlib import suppress
from typing import Any

from schemas import json_text
from schemas.problems import Fault, ProblemError, invalid
from service.files.reading.table import SourceTable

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
)


def plan_terms(table: SourceTable, positions: list[int]) -> dict[str, Any]:
    if HEADER not in table.headers:
        return {}
    column = table.headers.index(HEADER)
    rows = ((table.rows[at], table.numbers[at]) for at in reversed(positions))
    first_rows = {
        text: number for row, number in rows if (text := "".join(row[column : column + 1]).strip())
    }
    if not first_rows:
        return {}
    if shops := [number for text, number in first_rows.items() if _is_of_a_shop(text)]:
        detail = "This is a shop's plan, which cannot be read from a file. Send the shop as JSON."
        raise invalid(Fault("invalid", detail, row=min(shops), column=HEADER))
    if len(first_rows) == 1:
        with suppress(ProblemError):
            terms = json_text.decode(next(iter(first_rows)).encode(errors="replace"))
            if isinstance(terms, dict) and terms.keys() <= set(CARRIED):
                return terms
    detail = (
        f"This must be one JSON object of {', '.join(CARRIED)}, the same in each row that has it. "
        "Correct it, or delete the column and send those fields with the file."
    )
    raise invalid(Fault("invalid", detail, row=max(first_rows.values()), column=HEADER))


def _is_of_a_shop(text: str) -> bool:
    return "machines" in (json_text.members(text.encode(errors="replace")) or ())
