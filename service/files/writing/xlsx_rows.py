"""Writes a table's rows as sheet XML, and splices them into the workbook that XlsxWriter made.

XlsxWriter makes some thirty calls for each cell, which is minutes for a large batch. So it keeps
the styles, headers and charts, and the rows are written here, a column of a block at a time.
"""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path
from shutil import copyfileobj
from typing import IO, Any
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

from service.files.writing.csv_writer import number_text
from service.files.writing.layout import Cell
from service.files.writing.xlsx_cells import (
    COUNT_FORMAT,
    DATE_FORMAT,
    EPOCH,
    FIRST_DATE,
    Cells,
    Formats,
    fitted,
    number_format,
    number_width,
)

_BLOCK_ROWS = 500
_MOST_DIGITS = 15
_COMPRESSION = 2  # The default of 6 would take as long as all the rest.
_END_OF_ROWS = b"</sheetData>"
_LAST_ROW = re.compile(rb'(<dimension ref="A1)(:[A-Z]+)?[0-9]*"')
_NEEDS_CARE = re.compile(r"[&<>\x00-\x1f\ufffe\uffff]|_x|^\s|\s$").search
# What XML forbids is spelt _xHHHH_, so an underscore that would read as that must be too.
_SPELT_OUT = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})")


class RowFile:
    """The rows below one sheet's header, on disk until the workbook is packed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.last_row = 1  # As a spreadsheet numbers it.

    def write(self, columns: Sequence["ColumnXml"], rows: Iterator[Sequence[Cell]]) -> None:
        """Takes all the rows, with one block of them in memory at a time."""
        with self.path.open("wb") as file:
            while block := list(islice(rows, _BLOCK_ROWS)):
                first, self.last_row = self.last_row + 1, self.last_row + len(block)
                numbers = list(map(str, range(first, self.last_row + 1)))
                by_column = zip(columns, zip(*block, strict=True), strict=True)
                parts = (
                    [f'<row r="{number}">' for number in numbers],
                    *(column.elements(numbers, cells) for column, cells in by_column),
                    ["</row>"] * len(block),
                )
                file.write("".join(map("".join, zip(*parts, strict=True))).encode())


class ColumnXml:
    """Writes the cells of one column. With `exact`, a number that a cell would round is text."""

    def __init__(self, cells: Cells, formats: Formats, place: int, name: str, exact: bool) -> None:
        self._cells, self._place, self._exact = cells, place, exact
        self._start = f'<c r="{xl_col_to_name(place)}'
        self._pattern = number_format(name)
        self._number, self._count, self._date = (
            f'" s="{_style(formats.number(pattern))}"><v>'
            for pattern in (self._pattern, COUNT_FORMAT, DATE_FORMAT)
        )
        self._text, self._long_text, self._text_on_the_right = (
            f'" s="{_style(look)}" t="inlineStr"><is>'
            for look in (formats.text, formats.long_text, formats.text_on_the_right)
        )

    def elements(self, rows: Sequence[str], cells: Sequence[Any]) -> list[str]:
        """Gives each cell's element, or "" for an empty one, and widens the column to fit."""
        start, kinds = self._start, set(map(type, cells))
        if kinds == {Decimal} and not self._exact:
            self._widen(number_width(max(max(cells), -min(cells)), self._pattern))
            middle = self._number
            return [
                f"{start}{row}{middle}{cell!s}</v></c>"
                for row, cell in zip(rows, cells, strict=True)
            ]
        if Decimal in kinds:  # Hashing one costs more than writing it.
            ends = [None if cell is None else self._end(cell) for cell in cells]
        else:
            distinct = {cell: self._end(cell) for cell in set(cells) - {None}}
            ends = list(map(distinct.get, cells))
        return [f"{start}{row}{end}" if end else "" for row, end in zip(rows, ends, strict=True)]

    def _end(self, cell: str | int | Decimal | date) -> str:
        """An element, from after its row number."""
        if isinstance(cell, str):
            return self._string(cell, self._long_text if cell[255:] else self._text)
        if isinstance(cell, date):
            if cell < FIRST_DATE:
                return self._string(cell.isoformat(), self._text_on_the_right)
            self._widen(len(DATE_FORMAT))
            return f"{self._date}{(cell - EPOCH).days}</v></c>"
        if isinstance(cell, int):
            return f"{self._count}{cell:d}</v></c>"
        if self._exact and len(f"{cell:f}".replace(".", "").strip("-0")) > _MOST_DIGITS:
            return self._string(number_text(cell), self._text_on_the_right)
        self._widen(number_width(cell, self._pattern))
        return f"{self._number}{cell!s}</v></c>"

    def _string(self, text: str, look: str) -> str:
        """Always a string, whatever formula, link, number or markup it resembles."""
        text = fitted(text)
        self._widen(len(text))
        if not _NEEDS_CARE(text):
            return f"{look}<t>{text}</t></is></c>"
        text = _SPELT_OUT.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return f'{look}<t xml:space="preserve">{text}</t></is></c>'

    def _widen(self, characters: int) -> None:
        self._cells.widen(self._place, characters)


def _style(look: Any) -> int:
    """A format's number in the workbook's styles. XlsxWriter has no public way to ask."""
    return int(look._get_xf_index())


def with_rows(workbook: io.BytesIO, rows: Mapping[int, RowFile], file: IO[bytes]) -> None:
    """Packs the workbook again, with rows below the headers of these sheets, counted from 1."""
    by_name = {f"xl/worksheets/sheet{number}.xml": each for number, each in rows.items()}
    with (
        ZipFile(workbook) as source,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=_COMPRESSION) as packed,
    ):
        for name in source.namelist():
            if name in by_name:
                _splice(packed, name, source.read(name), by_name[name])
            else:
                with packed.open(name, "w") as part:
                    part.write(source.read(name))


def _splice(packed: ZipFile, name: str, sheet: bytes, rows: RowFile) -> None:
    head, tail = sheet.split(_END_OF_ROWS)
    # Some readers stop where the sheet says that it ends.
    head = _LAST_ROW.sub(
        lambda found: b'%b%b%d"' % (found[1], found[2] or b":A", rows.last_row), head, count=1
    )
    is_huge = rows.path.stat().st_size + len(sheet) > ZIP64_LIMIT // 2
    with packed.open(name, "w", force_zip64=is_huge) as part, rows.path.open("rb") as file:
        part.write(head)
        copyfileobj(file, part)
        part.write(_END_OF_ROWS + tail)
    rows.path.unlink()
