"""HTML and MHTML, which many ERPs save under the name .xls. Tables serve as sheets."""

import email
import re
from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from schemas.problems import Notice
from service.files.reading.containers.allowance import Allowance
from service.files.reading.containers.decoding import Decoded, decode_markup
from service.files.reading.containers.html_tables import HtmlRow, HtmlTable, html_tables
from service.files.reading.containers.sheets import SheetDraft
from service.files.reading.containers.workbook import workbook_grid
from service.files.reading.grid import HEADER_SEARCH_ROWS, Grid
from service.files.reading.layout.headers import find_header
from service.files.reading.parameters import Options
from service.files.reading.refusals import too_large, unreadable

_FIGURE = re.compile(r"\W*[0-9][0-9.,' ]*\W*")
_MOST_PARTS = 10_000


class _Listing(Struct):
    """Tables that continue each other, as a report starts a new one on each printed page."""

    header: dict[int, str] | None
    rows: dict[int, HtmlRow] = {}  # By their numbers, which run through the whole file.


def archived_pages(content: bytes, told: str | None) -> list[Decoded]:
    """The HTML pages of an MHTML file."""
    if content.count(b"\n--") > _MOST_PARTS:
        raise too_large("The file has too many parts. Save the jobs' sheet on its own.")
    message = email.message_from_bytes(content.removeprefix(b"\xef\xbb\xbf").lstrip())
    return [
        decode_markup(body, told, part.get_content_charset())
        for part in message.walk()
        if part.get_content_type() == "text/html"
        and isinstance(body := part.get_payload(decode=True), bytes)
    ]


def web_page_grid(pages: list[Decoded], options: Options, most_jobs: int, most_bytes: int) -> Grid:
    """The table of jobs on these pages."""
    reading = Allowance(most_bytes)
    tables = [html_tables(page.text, reading) for page in pages]
    listings = [listing for of_page in tables for listing in _listings(of_page, options)]
    if not listings:
        raise unreadable("The file is a web page with no table. Export the jobs as CSV or XLSX.")
    allowance, sheets = Allowance(most_bytes), []
    for position, listing in enumerate(listings, 1):
        draft = SheetDraft(f"Table {position}", True, allowance)
        for number, row in listing.rows.items():
            for column, text in row.cells.items():
                draft.put(number, column, text)
        draft.hidden = {number for number, row in listing.rows.items() if row.is_hidden}
        sheets.append(draft.finish())
    grid = workbook_grid(sheets, options, most_jobs)
    notices = [Notice("read_as", f"The file was read as HTML in {pages[0].encoding}.")]
    notices += dict.fromkeys(doubt for page in pages for doubt in page.doubts)
    if not all(table.is_closed for of_page in tables for table in of_page):
        detail = "The file ends within a table, so rows may be missing. If so, export it again."
        notices.append(Notice("read_as", detail, severity="doubt"))
    if not options.sheet and sum(map(_has_figures, listings)) > 1:
        detail = "Another table with figures was left out. If it holds jobs, export them as one."
        notices.append(Notice("read_as", detail, severity="doubt"))
    return replace(grid, notices=(*notices, *grid.notices))


def _listings(tables: list[HtmlTable], options: Options) -> Iterator[_Listing]:
    """Joins each table to the last of its width, unless it has another header of its own."""
    by_width: dict[int, _Listing] = {}
    count = 0
    for table in tables:
        head = [row.cells for row in table.rows[:HEADER_SEARCH_ROWS]]
        position, score = find_header([list(cells.values()) for cells in head], options)
        header = head[position] if score.is_whole else None
        listing = by_width.get(table.width)
        if listing is None or header not in (None, listing.header):
            listing = by_width[table.width] = _Listing(header)
            yield listing
        listing.rows.update(enumerate(table.rows, count + 1))
        count += len(table.rows)


def _has_figures(listing: _Listing) -> bool:
    """Tells whether some row has as many numbers as a job has."""
    return any(
        sum(bool(_FIGURE.fullmatch(text[:40])) for text in row.cells.values()) >= 3
        for row in listing.rows.values()
    )
