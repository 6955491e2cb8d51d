"""Writes a workbook as XLSX, a row at a time, so that a large batch takes little memory."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any

import xlsxwriter

from service.files.writing.layout import Cell, Table
from service.files.writing.workbook import Sheet, Workbook
from service.files.writing.xlsx_cells import Cells, Formats, number_format
from service.files.writing.xlsx_charts import native_chart

MOST_ROWS = 1_048_575  # What a sheet holds below its header.
_CHART_ROWS = 20
_NOTE_CHARACTERS = 110
_FILTER_BUTTON = 3  # Its width in characters.


def write_xlsx(workbook: Workbook) -> bytes:
    content = io.BytesIO()
    # A folder of its own, so that nothing stays behind if reading the items fails half-way.
    with TemporaryDirectory(prefix="cashline-") as folder:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        book = xlsxwriter.Workbook(content, options)
        book.set_properties({"title": workbook.title, "author": "Cashline"})
        formats = Formats(book)
        summary = Cells(book.add_worksheet("Summary"), formats)
        charts = []
        for sheet in workbook.sheets:
            rows = sheet.table.rows
            if sheet.chart and (rows := list(rows)):
                charts.append(native_chart(book, sheet, sheet.chart, rows))
            _write_sheets(book, formats, sheet, iter(rows))
        _write_summary(summary, formats, workbook, charts)
        book.close()
    return content.getvalue()


def _write_sheets(
    book: Any, formats: Formats, sheet: Sheet, rows: Iterator[Sequence[Cell]]
) -> None:
    """Rows that do not fit go on in "Sequence 2", and so on."""
    columns = sheet.table.columns
    exact_columns = columns.index("position") if sheet.is_sent_back else 0
    for number in count(1):
        first = list(islice(rows, 1))
        if number > 1 and not first:
            return
        page = book.add_worksheet(sheet.name if number == 1 else f"{sheet.name} {number}")
        cells = Cells(page, formats)
        part = Table(columns, chain(first, islice(rows, MOST_ROWS - 1)))
        end = _write_table(cells, formats, 0, part, exact_columns, has_filter=True)
        page.freeze_panes(1, 1)
        page.autofilter(0, 0, end - 1, len(columns) - 1)
        page.repeat_rows(0)
        _finish(cells)


def _write_table(
    cells: Cells,
    formats: Formats,
    top: int,
    table: Table,
    exact_columns: int = 0,
    has_filter: bool = False,
) -> int:
    """Returns the row below it."""
    rows = iter(table.rows)
    sample = list(islice(rows, 100))
    cells.sheet.set_row(top, 20)
    for column, name in enumerate(table.columns):
        # A filter's button would hide the end of a header that is set to the right.
        left = has_filter or any(isinstance(row[column], str) for row in sample)
        cells.write_text(top, column, name, formats.header if left else formats.number_header)
        cells.widen(column, len(name) + _FILTER_BUTTON * has_filter)
    patterns = [number_format(name) for name in table.columns]
    row = top
    for row, values in enumerate(chain(sample, rows), top + 1):
        for column, cell in enumerate(values):
            cells.write(row, column, cell, patterns[column], column < exact_columns)
    return row + 1


def _write_summary(
    cells: Cells, formats: Formats, workbook: Workbook, charts: Iterable[Any]
) -> None:
    cells.sheet.hide_gridlines(2)
    cells.write_text(0, 0, workbook.title, formats.title, widen=False)
    row = 2
    for fact in workbook.facts:
        if fact.value is None:
            continue
        cells.write_text(row, 0, fact.label, formats.label)
        if isinstance(fact.value, str):
            cells.write_text(row, 1, fact.value, formats.text_on_the_right)
        else:
            cells.write(row, 1, fact.value, number_format(fact.field))
        row += 1
    if workbook.overview:
        row = _write_table(cells, formats, row + 1, workbook.overview)
    for chart in charts:
        cells.sheet.insert_chart(row + 1, 0, chart)
        row += _CHART_ROWS
    for note in workbook.notes:
        for line in wrap(note, _NOTE_CHARACTERS):
            row += 1
            cells.write_text(row, 0, line, formats.label, widen=False)
    _finish(cells)


def _finish(cells: Cells) -> None:
    cells.fit_columns()
    cells.sheet.set_landscape()
    cells.sheet.fit_to_pages(1, 0)
