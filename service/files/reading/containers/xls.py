"""XLS, from Excel 2 to 2003, read by xlrd. The record numbers are those of [MS-XLS] 2.3.

One pass over the records comes first. It measures the sheets, notes what xlrd does not tell, and
blanks the records that hold no values but could keep xlrd busy, such as names that it evaluates.
"""

import io
import struct
from typing import Any

import xlrd
from msgspec import Struct

from service.files.reading.containers.allowance import Allowance
from service.files.reading.containers.cell_formats import PLAIN, CellFormat, formats_by_style
from service.files.reading.containers.cells import error_cell, number_cell
from service.files.reading.containers.failures import damaged, password_protected
from service.files.reading.containers.sheets import SheetDraft, SourceSheet
from service.files.reading.grid import UNCALCULATED

_STARTS = (0x0009, 0x0209, 0x0409, 0x0809)
_END, _PASSWORD, _CODE_PAGE, _SHEET, _FILTER_MODE, _NUMBERS = 0x0A, 0x2F, 0x42, 0x85, 0x9B, 0xBD
_FORMULAS = {0x0006, 0x0206, 0x0406}
_CELLS = {0x02, 0x03, 0x04, 0x05, 0xD6, 0xFD, 0x0203, 0x0204, 0x0205, 0x027E, _NUMBERS, *_FORMULAS}
_UNWANTED = {
    *(0x0017, 0x0018, 0x0023, 0x01AE, 0x0218),  # Names, and links to other workbooks.
    *(0x0001, 0x00BE, 0x00E5, 0x0201),  # Cells that are only formatted or merged.
    *(0x001C, 0x005D, 0x00EC, 0x01B6, 0x01B8, 0x0800),  # Notes, drawings and hyperlinks.
    *(0x001B, 0x007D, 0x015F, 0x01B0, 0x01B1),  # Page breaks, widths and conditional formats.
}
_UNKNOWN_RECORD = b"\xfe\x7f"
_EMPTY_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_EMPTY_TEXT_TOKEN = b"\x17\0"
_RECORD_HEAD = struct.Struct("<HH")
_NESTING = 10  # A chart lies within its sheet.


class _Survey(Struct):
    """What the first pass saw of one sheet."""

    filled: int = 0
    height: int = 0
    width: int = 0
    is_filtered: bool = False
    is_calculated: bool = False  # Some formula has a result that was clearly worked out.
    without_result: list[tuple[int, int]] = []


def is_bare_xls(content: bytes) -> bool:
    """Tells records that come without a compound file, as old and simple writers save them."""
    return len(content) > 8 and (
        _RECORD_HEAD.unpack_from(content)[0] in _STARTS
        and 4 <= _RECORD_HEAD.unpack_from(content)[1] <= 20
        and content[6:8] in (b"\x05\0", b"\x10\0")  # A workbook, or one sheet.
    )


def xls_sheets(stream: bytes, encoding: str | None, most_bytes: int) -> list[SourceSheet]:
    """The workbook's sheets. The encoding matters only before Excel 97."""
    records = bytearray(stream)
    surveys, has_code_page = _survey(records)
    bounds, allowance = Allowance(most_bytes), Allowance(most_bytes)
    for survey in surveys:
        bounds.spend(survey.filled, 0)
        bounds.lay_out(survey.filled, survey.height, survey.width)
    book = xlrd.open_workbook_xls(
        file_contents=bytes(records),
        logfile=io.StringIO(),
        encoding_override=encoding or (None if has_code_page else "cp1252"),
        formatting_info=True,
        ragged_rows=True,
    )
    # xlrd's own map of formats has dollars where the file names no currency.
    codes = {each.format_key: each.format_str for each in book.format_list}
    formats = formats_by_style((style.format_key for style in book.xf_list), codes)
    return [
        _sheet(sheet, survey, formats, allowance)
        for sheet, survey in zip(book.sheets(), surveys, strict=True)
    ]


def _sheet(
    sheet: Any, survey: _Survey, formats: dict[int, CellFormat], allowance: Allowance
) -> SourceSheet:
    draft = SheetDraft(sheet.name, not sheet.visibility, allowance)
    from_1904 = bool(sheet.book.datemode)
    for row in range(sheet.nrows):
        cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, value) in enumerate(cells):
            if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                cell_format = formats.get(sheet.cell_xf_index(row, column), PLAIN)
                value = number_cell(float(value), cell_format, from_1904)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                value = "TRUE" if value else "FALSE"
            elif kind == xlrd.XL_CELL_ERROR:
                value = error_cell(value)
            draft.put(row + 1, column + 1, value)
    if not survey.is_calculated:
        for row, column in survey.without_result:
            draft.put(row, column, UNCALCULATED)
    draft.hidden = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
    draft.filtered = draft.hidden if survey.is_filtered else set()
    return draft.finish()


def _survey(records: bytearray) -> tuple[list[_Survey], bool]:
    """Surveys each worksheet, and tells whether the file names its code page."""
    by_start: dict[int, _Survey] = {}
    starts: list[int] = []
    opened: list[_Survey] = []
    position, has_code_page = 0, False
    while position + 4 <= len(records):
        kind, length = _RECORD_HEAD.unpack_from(records, position)
        data = records[position + 4 : position + 4 + length]
        if kind in _STARTS:
            # xlrd may take the cells of an inner part for the sheet's own.
            opened.append(opened[-1] if opened else by_start.setdefault(position, _Survey()))
            if len(opened) > _NESTING:
                raise damaged()
        elif not opened:
            pass  # Padding.
        elif kind in _CELLS:
            _note_cell(opened[-1], kind, data)
        elif kind in _UNWANTED:
            records[position : position + 2] = _UNKNOWN_RECORD
        elif kind == _END:
            opened.pop()
        elif kind == _PASSWORD:
            raise password_protected()
        elif kind == _SHEET and data[5] == 0:
            starts.append(int.from_bytes(data[:4], "little"))
        elif kind == _FILTER_MODE:
            opened[-1].is_filtered = True
        elif kind == _CODE_PAGE:
            has_code_page = True
        position += 4 + length
    # Each is taken out, so that no sheet is read twice, or from a place that was not measured.
    return [by_start.pop(start) for start in starts or [0]], has_code_page


def _note_cell(survey: _Survey, kind: int, data: bytearray) -> None:
    row, column = _RECORD_HEAD.unpack_from(data)
    count = max(1, (len(data) - 6) // 6) if kind == _NUMBERS else 1
    survey.filled += count
    survey.height = max(survey.height, row + 1)
    survey.width = max(survey.width, column + count)
    if kind in _FORMULAS:
        # Writers that cannot calculate store the empty text as the result of every formula.
        if data[6:14] != _EMPTY_RESULT:
            survey.is_calculated = True
        elif _EMPTY_TEXT_TOKEN not in data[22:]:
            survey.without_result.append((row + 1, column + 1))
