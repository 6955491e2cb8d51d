"""A sheet or a text file as rows of text, before any cell has a meaning."""

from collections.abc import Iterable

from msgspec import Struct

from schemas.problems import Notice
from service.files.reading.refusals import too_many_rows

HEADER_SEARCH_ROWS = 200
UNCALCULATED = "=(not calculated)"  # Stands for a formula that has no stored result.
_ROWS_IN_A_SHEET = 2**20


class StoredNumber(str):
    """A workbook's number cell as a plain decimal. No decimal mark applies to it."""

    __slots__ = ()


class LabelledNumber(StoredNumber):
    """A number cell whose format adds a unit, a currency or a percent sign, as in `0.0 "h"`.

    A percentage is the figure as shown, 30 for 30%. A clock time is in the unit `seconds`.
    """

    label: str

    def __new__(cls, number: str, label: str) -> "LabelledNumber":
        cell = super().__new__(cls, number)
        cell.label = label
        return cell


class Grid(Struct, frozen=True):
    """The rows that are not empty, each with the number that a spreadsheet gives it."""

    rows: list[list[str]]
    numbers: list[int]
    delimiter: str | None  # None for a workbook.
    notices: tuple[Notice, ...]
    hidden: frozenset[int] = frozenset()  # The numbers of the rows that the sheet does not show.
    is_filtered: bool = False  # A filter hides them, not a collapsed outline or a hand.
    side_sheets: dict[str, "Grid"] = {}  # By name, the sheets that `side_sheet_field` knows.


def filled_rows(
    rows: Iterable[list[str]], most_jobs: int, first_number: int = 1
) -> tuple[list[list[str]], list[int]]:
    """Stops as soon as there are more rows than titles and totals could explain."""
    most_filled = 3 * most_jobs + 2 * HEADER_SEARCH_ROWS
    filled, numbers = [], []
    for number, row in enumerate(rows, first_number):
        text = "".join(row).strip()
        is_ruled_line = "---" in text and not text.strip("-+|: ")
        if text and not is_ruled_line:
            filled.append(row)
            numbers.append(number)
        if len(filled) > most_filled or number > most_filled + _ROWS_IN_A_SHEET:
            raise too_many_rows(most_jobs)
    return filled, numbers
