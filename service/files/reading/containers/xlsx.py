"""XLSX, read by calamine."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from service.files.reading.containers.archive import by_plain_name
from service.files.reading.containers.cells import (
    DAY_ZERO,
    date_cell,
    number_cell,
    plain_decimal,
    seconds_cell,
)
from service.files.reading.containers.sheets import SourceSheet
from service.files.reading.containers.xlsx_cells import (
    STYLE_MARK,
    telling_formats,
    with_failures_as_text,
    with_styles_marked,
)
from service.files.reading.containers.xlsx_hidden import hidden_rows
from service.files.reading.containers.xlsx_limits import measured
from service.files.reading.grid import LabelledNumber, StoredNumber

_IS_PLAIN = re.compile(r"-?[1-9][0-9]{0,8}(?:\.[0-9]{0,5}[1-9])?").fullmatch
_FROM_1904 = re.compile(rb"""date1904=["'](?:1|true)""")


def xlsx_sheets(parts: dict[str, bytes], most_bytes: int) -> list[SourceSheet]:
    """The workbook's sheets. calamine parses each when its rows are first asked for."""
    parts = measured(parts, most_bytes)
    named = by_plain_name(parts)
    formats = telling_formats(named.get("xl/styles.xml", b""))
    from_1904 = bool(_FROM_1904.search(named.get("xl/workbook.xml", b"")))
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as archive:
        for name, part in parts.items():
            if b"sheetData" in part:
                part = with_styles_marked(with_failures_as_text(part), formats)
            archive.writestr(name, part)
    checked.seek(0)
    workbook = CalamineWorkbook.from_filelike(checked)
    load = lru_cache(maxsize=2)(workbook.get_sheet_by_name)

    labels = {
        str(style): each.label for style, each in formats.items() if each.label and not each.cases
    }

    def formatted(marked: str) -> str:
        style, _, number = marked[1:].partition(":")
        if style in labels and _IS_PLAIN(number):  # The usual amount, at half the cost.
            return LabelledNumber(number, labels[style])
        try:
            return number_cell(float(number), formats[int(style)], from_1904)
        except (ValueError, KeyError):  # Some writers leave the type off a text.
            return number

    def rows(name: str, most: int | None) -> Iterator[list[str]]:
        return _rows(load(name), most, formatted)

    hidden = hidden_rows(named)
    return [
        SourceSheet(
            each.name,
            each.visible == SheetVisibleEnum.Visible and each.typ == SheetTypeEnum.WorkSheet,
            partial(rows, each.name),
            *map(frozenset, hidden.get(each.name, ())),
        )
        for each in workbook.sheets_metadata
    ]


def _rows(
    sheet: CalamineSheet, most: int | None, formatted: Callable[[str], str]
) -> Iterator[list[str]]:
    if sheet.start is None:
        return
    yield from ([] for _ in range(sheet.start[0]))
    for row in sheet.to_python(nrows=most):
        yield [
            (formatted(cell) if STYLE_MARK in cell else cell) if type(cell) is str else _text(cell)
            for cell in row
        ]


def _text(cell: object) -> str:
    if type(cell) is float:
        return StoredNumber(plain_decimal(cell))
    if type(cell) is int:
        return StoredNumber(cell)
    if isinstance(cell, date):
        return date_cell(cell) if isinstance(cell, datetime) else cell.isoformat()
    if isinstance(cell, time):
        since_midnight = datetime.combine(DAY_ZERO, cell) - DAY_ZERO
        # Clock formats were rewritten, so midnight is a 0 in the format of a date.
        return _text(since_midnight or DAY_ZERO)
    if isinstance(cell, timedelta):
        return seconds_cell(cell.total_seconds())
    return str(cell).upper()
