"""XLSB, Excel's binary workbook. The record numbers are those of [MS-XLSB] 2.3.

No library tells its formats and hidden rows, and its cells would have to be measured record by
record for calamine anyway. So they are read in that one pass.
"""

import struct
from collections.abc import Iterator

from service.files.reading.containers.allowance import Allowance
from service.files.reading.containers.archive import related
from service.files.reading.containers.cell_formats import PLAIN, CellFormat, formats_by_style
from service.files.reading.containers.cells import error_cell, number_cell
from service.files.reading.containers.failures import damaged
from service.files.reading.containers.sheets import SheetDraft, SourceSheet, covered

XLSB_WORKBOOK = "xl/workbook.bin"

_ROW, _BLANK, _PACKED, _ERROR, _BOOLEAN, _REAL, _TEXT, _SHARED_TEXT = range(8)
_FORMULA_RESULTS = {8: _TEXT, 9: _REAL, 10: _BOOLEAN, 11: _ERROR}
_SHORT_CELLS = range(12, 19)  # As the cells from _BLANK on, but each in the next column.
_SHARED_STRING, _FORMAT, _STYLE, _RICH_TEXT = 19, 44, 47, 62
_END_OF_CELLS, _PROPERTIES, _SHEET, _FILTER, _FILTER_COLUMN = 146, 153, 156, 161, 163
_SAVED_VIEWS, _CELL_STYLES = 422, 617
_ROW_IS_HIDDEN = 0x10


def xlsb_sheets(parts: dict[str, bytes], most_bytes: int) -> list[SourceSheet]:
    """The workbook's sheets, given its parts by their plain names."""
    allowance = Allowance(most_bytes)
    strings = [
        _string(data, 1)[0]
        for kind, data in _records(parts.get("xl/sharedstrings.bin", b""))
        if kind == _SHARED_STRING
    ]
    formats = _formats(parts.get("xl/styles.bin", b""))
    paths = related(parts, XLSB_WORKBOOK, "worksheet")
    sheets, from_1904 = [], False
    for kind, data in _records(parts[XLSB_WORKBOOK]):
        if kind == _PROPERTIES:
            from_1904 = bool(data[0] & 1)
        elif kind == _SHEET:
            link, end = _string(data, 8)
            draft = SheetDraft(_string(data, end)[0], link in paths and not data[0], allowance)
            if link in paths:
                # Each part is taken out, so that no workbook has the same one read over and over.
                records = _records(parts.pop(paths[link]))
                _read_cells(records, draft, strings, formats, from_1904)
                tables = related(parts, paths[link], "table").values()
                filters = _filters(records)
                for table in tables:
                    filters += _filters(_records(parts.pop(table, b"")))
                draft.filtered = covered(draft.hidden, filters)
            sheets.append(draft.finish())
    return sheets


def _read_cells(
    records: Iterator[tuple[int, bytes]],
    draft: SheetDraft,
    strings: list[str],
    formats: dict[int, CellFormat],
    from_1904: bool,
) -> None:
    row = column = 0
    for kind, data in records:
        if kind == _END_OF_CELLS:
            return
        if kind == _ROW:
            row, column = _whole(data, 0) + 1, 0
            if data[11] & _ROW_IS_HIDDEN:
                draft.hidden.add(row)
            continue
        if kind in _SHORT_CELLS:
            kind, column = kind - _SHORT_CELLS.start + _BLANK, column + 1
        elif kind < _SHORT_CELLS.start or kind == _RICH_TEXT:
            kind, column, data = _FORMULA_RESULTS.get(kind, kind), _whole(data, 0) + 1, data[4:]
        else:
            continue
        if kind in (_PACKED, _REAL):
            value = _unpacked(data) if kind == _PACKED else struct.unpack_from("<d", data, 4)[0]
            style = _whole(data, 0) & 0xFFFFFF
            draft.put(row, column, number_cell(value, formats.get(style, PLAIN), from_1904))
        elif kind != _BLANK:
            draft.put(row, column, _text(kind, data, strings))
    raise damaged()  # The sheet breaks off.


def _text(kind: int, data: bytes, strings: list[str]) -> str:
    if kind == _SHARED_TEXT:
        return strings[_whole(data, 4)]
    if kind == _ERROR:
        return error_cell(data[4])
    if kind == _BOOLEAN:
        return "TRUE" if data[4] else "FALSE"
    return _string(data, 5 if kind == _RICH_TEXT else 4)[0]


def _unpacked(data: bytes) -> float:
    """An RK number: 30 bits of an integer or of a double, which may be in hundredths."""
    bits = struct.unpack_from("<i", data, 4)[0]
    value = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return value / 100 if bits & 1 else float(value)


def _formats(styles: bytes) -> dict[int, CellFormat]:
    codes, format_ids, of_cells = {}, [], False
    for kind, data in _records(styles):
        if kind == _FORMAT:
            codes[int.from_bytes(data[:2], "little")] = _string(data, 2)[0]
        elif kind == _CELL_STYLES:
            of_cells = True
        elif kind == _STYLE and of_cells:
            format_ids.append(int.from_bytes(data[2:4], "little"))
    return formats_by_style(format_ids, codes)


def _filters(records: Iterator[tuple[int, bytes]]) -> list[range]:
    """The rows of the part's filter, if it has one with a condition."""
    span = range(0)
    for kind, data in records:
        if kind == _SAVED_VIEWS:
            break
        if kind == _FILTER:
            span = range(_whole(data, 0) + 1, _whole(data, 4) + 2)
        elif kind == _FILTER_COLUMN:
            return [span]
    return []


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's number and content. Number and length are stored seven bits to a byte."""
    position = 0
    while position < len(part):
        kind = part[position]
        if kind & 0x80:
            position += 1
            kind = kind & 0x7F | part[position] << 7
        length = 0
        for shift in (0, 7, 14, 21):
            position += 1
            length |= (part[position] & 0x7F) << shift
            if part[position] < 0x80:
                break
        start, position = position + 1, position + 1 + length
        if position > len(part):
            raise damaged()
        yield kind, part[start:position]


def _whole(data: bytes, offset: int) -> int:
    number: int = struct.unpack_from("<I", data, offset)[0]
    return number


def _string(data: bytes, offset: int) -> tuple[str, int]:
    """The text at the offset, and where it ends."""
    length = _whole(data, offset)
    end = offset + 4 + (0 if length == 0xFFFFFFFF else 2 * length)
    if end > len(data):
        raise damaged()
    return data[offset + 4 : end].decode("utf-16-le", "replace"), end
