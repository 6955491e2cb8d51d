"""Writes a workbook as XLSX, a block of rows at a time, so that a batch takes little memory."""

import io
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import xlsxwriter

from service.files.writing.layout import Cell
from service.files.writing.workbook import Sheet, Workbook
from service.files.writing.xlsx_cells import Cells, Formats
from service.files.writing.xlsx_charts import native_chart
from service.files.writing.xlsx_rows import ColumnXml, RowFile, with_rows
from service.files.writing.xlsx_summary import write_summary

MOST_ROWS = 1_048_575  # What a sheet holds below its header.
_FILTER_BUTTON = 3  # Its width in characters.


def write_xlsx(workbook: Workbook) -> bytes:
    """Gives the workbook as XLSX, in memory."""
    content = io.BytesIO()
    save_xlsx(workbook, content)
    return content.getvalue()


def save_xlsx(workbook: Workbook, file: IO[bytes]) -> None:
    """Writes the summary, and a sheet for each table, to a file that it leaves open."""
    frame = io.BytesIO()
    # A folder of its own, so that nothing stays behind if reading the items fails half-way.
    with TemporaryDirectory(prefix="cashline-") as folder:
        book = xlsxwriter.Workbook(frame, {"constant_memory": True, "tmpdir": folder})
        book.set_properties({"title": workbook.title, "author": "Cashline"})
        formats = Formats(book)
        summary = Cells(book.add_worksheet("Summary"), formats)
        charts, files = [], {}
        for sheet in workbook.sheets:
            rows = sheet.table.rows
            if sheet.chart and (rows := list(rows)):
                charts.append(native_chart(book, sheet, sheet.chart, rows))
            for name, part in _pages(sheet.name, iter(rows)):
                page, number = book.add_worksheet(name), len(book.worksheets())
                files[number] = RowFile(Path(folder, f"rows-{number}"))
                _write_page(page, formats, sheet, part, files[number])
        write_summary(summary, formats, workbook, charts)
        book.close()
        with_rows(frame, files, file)


def _pages(
    name: str, rows: Iterator[Sequence[Cell]]
) -> Iterator[tuple[str, Iterator[Sequence[Cell]]]]:
    """Rows that do not fit go on in "Sequence 2", and so on."""
    for number in count(1):
        first = list(islice(rows, 1))
        if number > 1 and not first:
            return
        yield name if number == 1 else f"{name} {number}", chain(first, islice(rows, MOST_ROWS - 1))


def _write_page(
    page: Any, formats: Formats, sheet: Sheet, rows: Iterator[Sequence[Cell]], file: RowFile
) -> None:
    cells, names = Cells(page, formats), sheet.table.columns
    page.set_row(0, 20)
    for place, name in enumerate(names):
        # On the left, as the filter's button would hide the end of a header on the right.
        cells.write_text(0, place, name, formats.header)
        cells.widen(place, len(name) + _FILTER_BUTTON)
    inputs = names.index("position") if "position" in names else len(names)
    columns = [
        ColumnXml(cells, formats, place, name, exact=sheet.is_sent_back and place < inputs)
        for place, name in enumerate(names)
    ]
    file.write(columns, rows)
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, file.last_row - 1, len(names) - 1)
    page.repeat_rows(0)
    cells.fit_columns()
    page.set_landscape()
    page.fit_to_pages(1, 0)
