"""SpreadsheetML, the XML of Excel 2003, which many ERPs save under the name .xls."""

import re
from datetime import datetime, timedelta

from service.files.reading.containers.allowance import Allowance
from service.files.reading.containers.cell_formats import PLAIN, CellFormat, Display, parse_format
from service.files.reading.containers.cells import DAY_ZERO, date_cell, number_cell
from service.files.reading.containers.sheets import SheetDraft, SourceSheet, covered
from service.files.reading.containers.xml_events import Attributes, walk, without_prefixes
from service.files.reading.grid import UNCALCULATED

_FILTER_RANGE = re.compile(r"R([0-9]{1,9})C[0-9]+:R([0-9]{1,9})C")
_LAST_COLUMN = 2**14
_AFTER_THE_FALSE_LEAP_DAY = datetime(1900, 3, 1)


def spreadsheet_ml_sheets(xml: str, most_bytes: int) -> list[SourceSheet]:
    """The workbook's sheets."""
    reader = _SpreadsheetMlReader(Allowance(most_bytes))
    walk(xml, reader.start, reader.end, reader.text)
    return reader.sheets


class _SpreadsheetMlReader:
    """Turns the events of a walk into sheets."""

    def __init__(self, allowance: Allowance) -> None:
        self.sheets: list[SourceSheet] = []
        self._allowance = allowance
        self._formats: dict[str, CellFormat] = {}
        self._style = ""  # The one that is being read.
        self._draft = SheetDraft("", False, allowance)
        self._filter = range(0)
        self._filters: list[range] = []
        self._table_style = "Default"
        self._column_styles: dict[int, str] = {}
        self._row_number = self._column = 0
        self._row: Attributes = {}
        self._cell: Attributes = {}
        self._kind: str | None = None  # The type of the cell's data, if it has any.
        self._pieces: list[str] = []
        self._in_text = self._in_comment = False

    def start(self, name: str, attributes: Attributes) -> None:
        attributes = without_prefixes(attributes)
        if name == "Cell":
            self._column = int(attributes.get("Index", self._column + 1))
            self._cell, self._kind, self._pieces = attributes, None, []
        elif name == "Data" and not self._in_comment:
            self._kind, self._in_text = attributes.get("Type", "String"), True
        elif name == "Row":
            self._row_number = int(attributes.get("Index", self._row_number + 1))
            self._row, self._column = attributes, 0
            if attributes.get("Hidden") in ("1", "true"):
                self._draft.hidden.add(self._row_number)
        elif name == "Comment":
            self._in_comment = True
        else:
            self._start_layout(name, attributes)

    def _start_layout(self, name: str, attributes: Attributes) -> None:
        if name == "Style":
            self._style = attributes.get("ID", "")
            self._formats[self._style] = self._formats.get(attributes.get("Parent", ""), PLAIN)
        elif name == "NumberFormat":
            self._formats[self._style] = parse_format(attributes.get("Format", ""))
        elif name == "Worksheet":
            self._draft = SheetDraft(attributes.get("Name", ""), True, self._allowance)
            self._row_number, self._column, self._column_styles, self._filters = 0, 0, {}, []
        elif name == "Table":
            self._table_style = attributes.get("StyleID", "Default")
        elif name == "Column":
            first = int(attributes.get("Index", self._column + 1))
            self._column = first + int(attributes.get("Span", 0))
            if style := attributes.get("StyleID"):
                columns = range(max(first, 1), min(self._column, _LAST_COLUMN) + 1)
                self._allowance.spend(len(columns), 0)
                self._column_styles.update(dict.fromkeys(columns, style))
        elif name == "Visible":
            self._pieces, self._in_text = [], True
        elif name == "AutoFilter" and (span := _FILTER_RANGE.match(attributes.get("Range", ""))):
            self._filter = range(int(span[1]), int(span[2]) + 1)
        elif name == "AutoFilterColumn" and attributes.get("Type", "All") != "All":
            self._filters.append(self._filter)

    def text(self, text: str) -> None:
        if self._in_text:
            self._pieces.append(text)

    def end(self, name: str) -> None:
        if name == "Data":
            self._in_text = False
        elif name == "Cell":
            self._draft.put(self._row_number, self._column, self._value())
            self._column += int(self._cell.get("MergeAcross", 0))
        elif name == "Row":
            self._row_number += int(self._row.get("Span", 0))
        elif name == "Comment":
            self._in_comment = False
        elif name == "Visible":
            self._draft.is_visible, self._in_text = "Hidden" not in "".join(self._pieces), False
        elif name == "Worksheet":
            self._draft.filtered = covered(self._draft.hidden, self._filters)
            self.sheets.append(self._draft.finish())

    def _value(self) -> str:
        text = "".join(self._pieces)
        if not text.strip():
            if self._kind == "Error":
                return "#N/A"
            return UNCALCULATED if self._cell.get("Formula") and self._kind != "String" else ""
        if self._kind == "Boolean":
            return "FALSE" if text.strip().lower() in ("0", "false") else "TRUE"
        try:
            if self._kind == "Number":
                return number_cell(float(text), self._format())
            if self._kind == "DateTime":
                return _moment(datetime.fromisoformat(text.strip()[:23]), self._format())
        except ValueError:
            pass  # The type is untrue, so the cell is read as the text that it holds.
        return text

    def _format(self) -> CellFormat:
        style = self._cell.get("StyleID") or self._row.get("StyleID")
        style = style or self._column_styles.get(self._column, self._table_style)
        return self._formats.get(style, PLAIN)


def _moment(moment: datetime, cell_format: CellFormat) -> str:
    """A date, or a length of time, which is stored as a date counted from 31 December 1899."""
    if cell_format.display not in (Display.CLOCK, Display.ELAPSED) or moment.year < DAY_ZERO.year:
        return date_cell(moment)
    moment = moment.replace(tzinfo=None)
    days = (moment - DAY_ZERO) / timedelta(days=1)
    is_early = days >= 1 and moment < _AFTER_THE_FALSE_LEAP_DAY
    return number_cell(days - is_early, cell_format)
