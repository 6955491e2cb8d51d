"""OpenDocument spreadsheets: ODS, and FODS, which is the same XML without the archive.

calamine would unfold every repeat before it could be counted, and tells no formats or hidden rows.
"""

import re
from bisect import bisect_right
from datetime import datetime

from service.files.reading.containers.allowance import Allowance
from service.files.reading.containers.cell_formats import CellFormat, Display
from service.files.reading.containers.cells import date_cell, number_cell, seconds_cell
from service.files.reading.containers.failures import damaged, password_protected
from service.files.reading.containers.ods_styles import OdsStyles
from service.files.reading.containers.sheets import SheetDraft, SourceSheet
from service.files.reading.containers.xml_events import Attributes, walk, without_prefixes
from service.files.reading.grid import UNCALCULATED
from service.files.reading.refusals import unreadable

_MANIFEST = "META-INF/manifest.xml"
_CELLS = ("table-cell", "covered-table-cell")
# What lies within these is no part of the cells: comments, drawings and their own tables.
_ASIDES = {"annotation", "shapes", "frame", "custom-shape", "g", "tracked-changes", "dde-links"}
_SPACING = {"s": " ", "tab": "\t", "line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_SECONDS = (86_400, 3600, 60, 1)


def is_ods(parts: dict[str, bytes]) -> bool:
    return "content.xml" in parts or b"opendocument" in parts.get(_MANIFEST, b"")


def ods_sheets(parts: dict[str, bytes], most_bytes: int) -> list[SourceSheet]:
    """The sheets of an ODS archive."""
    if b"encryption-data" in parts.get(_MANIFEST, b""):
        raise password_protected()
    return opendocument_sheets([parts.get("styles.xml", b""), parts["content.xml"]], most_bytes)


def opendocument_sheets(documents: list[bytes | str], most_bytes: int) -> list[SourceSheet]:
    """The sheets of these XML documents, in which the styles come first."""
    reader = _OdsReader(Allowance(most_bytes))
    for document in filter(None, documents):
        walk(document, reader.start, reader.end, reader.text)
    if not reader.sheets:
        raise unreadable("The document is no spreadsheet. Export the jobs as CSV or XLSX instead.")
    return reader.sheets


class _OdsReader:
    """Turns the events of a walk into sheets."""

    def __init__(self, allowance: Allowance) -> None:
        self.sheets: list[SourceSheet] = []
        self._allowance = allowance
        self._styles = OdsStyles()
        self._in_spreadsheet = False
        self._aside_depth = 0
        self._draft = SheetDraft("", False, allowance)
        self._column_ends: list[int] = []  # Where each run of columns with one style ends.
        self._column_styles: list[str] = []
        self._row_number = self._column = 0
        self._row: Attributes = {}
        self._row_cells: list[tuple[int, str]] = []
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._paragraphs = 0
        self._in_paragraph = False

    def start(self, name: str, attributes: Attributes) -> None:
        if not self._in_spreadsheet:
            self._in_spreadsheet = name == "spreadsheet"
            self._styles.start(name, attributes)
        elif self._aside_depth or name in _ASIDES:
            self._aside_depth += 1
        elif name in _CELLS:
            self._cell, self._pieces, self._paragraphs = attributes, [], 0
        elif name in ("p", "h"):
            self._pieces.append("\n" if self._paragraphs else "")
            self._paragraphs, self._in_paragraph = self._paragraphs + 1, True
        elif name in _SPACING:
            count = _count(attributes, "text:c")
            self._allowance.spend(0, count)
            self._pieces.append(_SPACING[name] * count)
        elif name == "table-row":
            if self._row_cells:  # They lie outside any row, and were never counted.
                raise damaged()
            self._row, self._column = attributes, 0
        elif name == "table-column":
            last = self._column_ends[-1] if self._column_ends else 0
            self._column_ends.append(last + _count(attributes, "table:number-columns-repeated"))
            self._column_styles.append(attributes.get("table:default-cell-style-name", "Default"))
        elif name == "table":
            table = without_prefixes(attributes)
            is_visible = table.get("style-name") not in self._styles.hidden_tables
            self._draft = SheetDraft(table.get("name", ""), is_visible, self._allowance)
            self._row_number, self._column_ends, self._column_styles = 0, [], []

    def text(self, text: str) -> None:
        if not self._in_spreadsheet:
            self._styles.text(text)
        elif self._in_paragraph and not self._aside_depth:
            self._pieces.append(text)

    def end(self, name: str) -> None:
        if not self._in_spreadsheet:
            self._styles.end(name)
        elif self._aside_depth:
            self._aside_depth -= 1
        elif name in _CELLS:
            self._end_cell()
        elif name in ("p", "h"):
            self._in_paragraph = False
        elif name == "table-row":
            self._end_row()
        elif name == "table":
            self.sheets.append(self._draft.finish())

    def _end_cell(self) -> None:
        count = _count(self._cell, "table:number-columns-repeated")
        if text := self._value():
            self._allowance.foresee(len(self._row_cells) + count)
            self._row_cells += [(self._column + step, text) for step in range(1, count + 1)]
        self._column += count

    def _end_row(self) -> None:
        count = _count(self._row, "table:number-rows-repeated")
        visibility = self._row.get("table:visibility", "visible")
        if self._row_cells:
            self._allowance.foresee(count * len(self._row_cells))
            for number in range(self._row_number + 1, self._row_number + count + 1):
                for column, text in self._row_cells:
                    self._draft.put(number, column, text)
                if visibility != "visible":
                    self._draft.hidden.add(number)
                if visibility == "filter":
                    self._draft.filtered.add(number)
        self._row_number, self._row_cells = self._row_number + count, []

    def _value(self) -> str:
        cell, shown = self._cell, "".join(self._pieces)
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error":
            return shown or "#N/A"
        if kind in ("float", "percentage", "currency") and cell.get("office:value"):
            return self._number(float(cell["office:value"]), kind)
        if kind == "date" and (moment := cell.get("office:date-value")):
            return _date(moment)
        if kind == "time" and (span := _DURATION.fullmatch(cell.get("office:time-value", ""))):
            sign, *parts = span.groups("0")
            seconds = sum(float(part) * unit for part, unit in zip(parts, _SECONDS, strict=True))
            if self._format().display is Display.ELAPSED or sign:
                return seconds_cell(-seconds if sign else seconds)
            return number_cell(seconds / _SECONDS[0], CellFormat(Display.CLOCK))
        if kind == "boolean":
            return cell.get("office:boolean-value", shown).upper()
        if "table:formula" in cell and not shown and kind != "string" and not self._paragraphs:
            return UNCALCULATED
        return cell.get("office:string-value") or shown

    def _number(self, value: float, kind: str) -> str:
        cell_format = self._format().for_value(value)
        if kind == "percentage":
            cell_format = CellFormat(Display.PERCENTAGE)
        elif kind == "currency" and not cell_format.label:
            cell_format = CellFormat(label=self._cell.get("office:currency", "")[:10])
        return number_cell(value, cell_format)

    def _format(self) -> CellFormat:
        style = self._cell.get("table:style-name")
        if style is None:
            style = self._row.get("table:default-cell-style-name")
        if style is None:
            run = bisect_right(self._column_ends, self._column)
            style = self._column_styles[run] if run < len(self._column_styles) else "Default"
        return self._styles.format_of(style)


def _count(attributes: Attributes, name: str) -> int:
    count = int(attributes.get(name, 1)) or 1
    if not 0 < count < 2**63:
        raise damaged()
    return count


def _date(text: str) -> str:
    try:
        return date_cell(datetime.fromisoformat(text))
    except ValueError:
        return text
