"""Takes the tables out of an HTML page, as a browser would lay them out."""

import re
from html.parser import HTMLParser

from msgspec import Struct

from service.files.reading.containers.allowance import Allowance
from service.files.reading.containers.failures import damaged, declares_entities
from service.files.reading.containers.html_cells import HtmlStyles
from service.files.reading.containers.xml_events import Attributes

_DECLARATION = re.compile(r"<!ENTITY|<!DOCTYPE[^<>\[]*+\[", re.IGNORECASE)
_BREAKS = {"br", "p", "div", "li"}
_GROUPS = {"thead", "tbody", "tfoot"}
_SPAN = re.compile(r"\s*([0-9]{1,9})")
_MOST_COLUMNS_SPANNED, _MOST_ROWS_SPANNED = 1000, 65_534  # As in a browser.
_DEEPEST = 100


class HtmlRow(Struct):
    """A table's row, with its filled cells by column, from 1."""

    cells: dict[int, str]
    is_hidden: bool


class HtmlTable(Struct):
    """A table, as far as it has been read."""

    rows: list[HtmlRow] = []
    width: int = 0
    is_closed: bool = False  # The page has its end tag.
    is_row_open: bool = False
    is_group_hidden: bool = False
    column: int = 0  # The last one that is taken in the open row.
    spanned: dict[int, int] = {}  # By column, the last row that a cell above reaches down to.
    cell: Attributes | None = None  # Those of the open cell.
    pieces: list[str] = []


def html_tables(page: str, allowance: Allowance) -> list[HtmlTable]:
    """The page's tables that hold any text. One within another comes before it."""
    if _DECLARATION.search(page):
        raise declares_entities()
    parser = _TableParser(allowance)
    # `close` is never called: on tags that are left open, it takes quadratic time.
    parser.feed(page + "<br>")
    if parser.open_tables and re.search(r"<t[dr]\b", parser.rawdata, re.IGNORECASE):
        raise damaged()  # A comment or a quote that is left open swallows rows.
    while parser.open_tables:
        parser.end_table()
    return parser.tables


class _TableParser(HTMLParser):
    """Collects tables, and allows for the end tags that HTML lets a writer leave out."""

    def __init__(self, allowance: Allowance) -> None:
        super().__init__()
        self.tables: list[HtmlTable] = []
        self.open_tables: list[HtmlTable] = []
        self._allowance = allowance
        self._styles = HtmlStyles()
        self._raw_tag = ""  # The script or style that is open.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("script", "style"):
            self._raw_tag = tag
        elif tag == "table":
            self._start_table()
        elif self.open_tables:
            table = self.open_tables[-1]
            attributes = {name: value or "" for name, value in attrs}
            if tag in ("td", "th"):
                self._end_cell(table)
                if not table.is_row_open:
                    self._start_row(table, {})
                table.cell = attributes
            elif tag == "tr":
                self._start_row(table, attributes)
            elif tag in _GROUPS:
                self._end_cell(table)
                table.is_row_open, table.spanned = False, {}
                table.is_group_hidden = self._styles.hides(attributes)
            elif tag in _BREAKS:
                self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._raw_tag:
            self._raw_tag = ""
        elif self.open_tables:
            table = self.open_tables[-1]
            if tag == "table":
                table.is_closed = True
                self.end_table()
            elif tag in ("td", "th", "tr"):
                self._end_cell(table)
                table.is_row_open &= tag != "tr"
            elif tag in _GROUPS:
                table.is_group_hidden = False
            elif tag in _BREAKS:
                self.handle_data(" ")

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        if tag not in ("td", "th", "tr"):
            self.handle_endtag(tag)

    def handle_data(self, data: str) -> None:
        if self._raw_tag == "style":
            self._styles.add(data)
        elif not self._raw_tag and self.open_tables and self.open_tables[-1].cell is not None:
            self.open_tables[-1].pieces.append(data)

    def _start_table(self) -> None:
        if self.open_tables and self.open_tables[-1].cell is None:
            self.open_tables[-1].is_closed = True  # Outside a cell, it ends the table before it.
            self.end_table()
        if len(self.open_tables) >= _DEEPEST:
            raise damaged()
        self._allowance.spend(1, 0)
        self.open_tables.append(HtmlTable())

    def end_table(self) -> None:
        table = self.open_tables.pop()
        self._end_cell(table)
        texts = [text for row in table.rows for text in row.cells.values()]
        if self.open_tables and len(texts) <= 2:
            # It only dresses one cell, as with a currency sign beside an amount.
            self.handle_data(f" {' '.join(texts)} ")
        elif texts:
            self.tables.append(table)

    def _start_row(self, table: HtmlTable, attributes: Attributes) -> None:
        self._end_cell(table)
        self._allowance.spend(1, 0)
        table.rows.append(HtmlRow({}, table.is_group_hidden or self._styles.hides(attributes)))
        table.is_row_open, table.column = True, 0

    def _end_cell(self, table: HtmlTable) -> None:
        if table.cell is None:
            return
        row, column = len(table.rows), table.column + 1
        while table.spanned.get(column, 0) >= row:
            column += 1
        across = _span(table.cell.get("colspan"), _MOST_COLUMNS_SPANNED)
        down = _span(table.cell.get("rowspan"), _MOST_ROWS_SPANNED)
        if down > 1:
            self._allowance.spend(across * down, 0)
            table.spanned.update(dict.fromkeys(range(column, column + across), row + down - 1))
        # As in a workbook, a merged cell's value is in its first row and column alone.
        if text := self._styles.value(" ".join("".join(table.pieces).split()), table.cell):
            self._allowance.spend(1, len(text))
            table.rows[-1].cells[column] = text
        table.column = column + across - 1
        table.width = max(table.width, table.column)
        table.cell, table.pieces = None, []


def _span(text: str | None, most: int) -> int:
    found = _SPAN.match(text) if text else None
    return min(max(int(found[1]), 1), most) if found else 1
