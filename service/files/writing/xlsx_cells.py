"""Writes cells of the right type and format, and widens their columns to fit."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from schemas.field_table import JOB_FIELDS, Measure, names
from service.files.writing.layout import Cell

DATE_FORMAT = "yyyy-mm-dd"
COUNT_FORMAT = "#,##0"
EPOCH = date(1899, 12, 30)
_MONEY = "#,##0.00"
_FORMATS = {
    **dict.fromkeys(
        ("index", "position", "point", "step", "size", "succeeded", "failed", "late_jobs"), "0"
    ),
    **dict.fromkeys((*names(JOB_FIELDS, Measure.DAYS, Measure.TIME), "tolerance"), "General"),
    **dict.fromkeys(("average_distance", "minimum_distance", "greedy_suboptimal_share"), "0.0%"),
    "annual_rate": "0.00%",
    # Saving as CSV keeps only the decimals that show.
    **dict.fromkeys(names(JOB_FIELDS, Measure.MONEY), _MONEY + "####"),
    **dict.fromkeys(("opening_cash", "cash_floor", "job_cost"), _MONEY + "####"),
}
FIRST_DATE = date(1900, 3, 1)  # Excel has no earlier year, and counts a 29 February in this one.
_LONGEST_TEXT = 32_767
_CUT = " … (cut short: the CSV export has it all)"
_NARROWEST, _WIDEST = 9, 48


def number_format(column: str) -> str:
    return _FORMATS.get(column.partition(" (")[0], _MONEY)


def number_width(number: Decimal, pattern: str) -> int:
    """The characters that a number takes in this format, or a few more."""
    return max(0, number.adjusted()) * 4 // 3 + pattern.partition(";")[0].count("#") + 3


def fitted(text: str) -> str:
    """Text that a cell can hold. If it had to be cut, it says so."""
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - len(_CUT)] + _CUT


class Formats:
    """A workbook holds each look once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._numbers: dict[str, Any] = {}
        self.title = book.add_format({"bold": True, "font_size": 16, "font_color": "#1F3A5F"})
        self.label = book.add_format({"font_color": "#55606E"})
        self.headline = book.add_format({"bold": True, "font_size": 12})
        self.loss = book.add_format({"bold": True, "font_size": 12, "font_color": "#B42318"})
        self.doubt = book.add_format({"bold": True, "font_color": "#9A4A00"})
        self.better = book.add_format({"align": "right", "font_color": "#1B7F6B"})
        self.worse = book.add_format({"align": "right", "font_color": "#B42318", "bold": True})
        # With the text format, an id such as 007 or 1-2 stays as it is when someone edits it.
        self.text = book.add_format({"num_format": "@", "indent": 1})
        # Excel may show long text in that format as ####. The indent parts both from a number.
        self.long_text = book.add_format({"indent": 1})
        self.sentence = book.add_format()
        self.text_on_the_right = book.add_format({"align": "right"})
        header = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "valign": "vcenter"}
        self.header = book.add_format(header)
        self.number_header = book.add_format(header | {"align": "right"})

    def number(self, pattern: str) -> Any:
        if pattern not in self._numbers:
            self._numbers[pattern] = self._book.add_format({"num_format": pattern})
        return self._numbers[pattern]


class Cells:
    """One sheet. Rows must come from the top down, as each is put away once the next begins."""

    def __init__(self, sheet: Any, formats: Formats) -> None:
        self.sheet = sheet
        self._formats = formats
        self._widths: defaultdict[int, int] = defaultdict(int)

    def write(self, row: int, column: int, cell: Cell, pattern: str) -> None:
        """Writes a cell as its type asks, and a decimal in this number format."""
        formats = self._formats
        if cell is None:
            return
        if isinstance(cell, str):
            self.write_text(row, column, cell, formats.long_text if cell[255:] else formats.text)
        elif isinstance(cell, date):
            if cell < FIRST_DATE:
                self.write_text(row, column, cell.isoformat(), formats.text_on_the_right)
            else:
                self.sheet.write_datetime(row, column, cell, formats.number(DATE_FORMAT))
                self.widen(column, len(DATE_FORMAT))
        elif isinstance(cell, int):
            self.sheet.write_number(row, column, cell, formats.number(COUNT_FORMAT))
        else:
            self.sheet.write_number(row, column, float(cell), formats.number(pattern))
            self.widen(column, number_width(cell, pattern))

    def write_text(self, row: int, column: int, text: str, look: Any, widen: bool = True) -> None:
        """Always a string, whatever formula, link or number it resembles."""
        text = fitted(text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # Older XlsxWriters take this for their own markup, and escape it only in pieces.
            self.sheet.write_rich_string(row, column, text[0], text[1], text[2:], look)
        else:
            self.sheet.write_string(row, column, text, look)
        if widen:
            self.widen(column, len(text))

    def widen(self, column: int, characters: int) -> None:
        if characters > self._widths[column]:
            self._widths[column] = characters

    def fit_columns(self) -> None:
        for column, characters in self._widths.items():
            self.sheet.set_column(column, column, min(_WIDEST, max(_NARROWEST, characters + 2)))
