"""Finds the sheet that holds the jobs, and the sheets that go with it."""

from collections.abc import Iterator, Sequence
from itertools import islice

from msgspec.structs import replace

from schemas.problems import Fault, Notice, ProblemError, doubt, invalid
from schemas.validation import quoted
from service.files.reading.containers.failures import damaged
from service.files.reading.containers.sheets import SourceSheet
from service.files.reading.grid import HEADER_SEARCH_ROWS, Grid, filled_rows
from service.files.reading.layout.headers import HeaderScore, find_header, listed
from service.files.reading.parameters import Options
from service.files.reading.words.units import stem
from service.files.reading.words.vocabulary import EXPORT_HEADERS, keys, side_sheet_field

_MOST_SHEETS_SEARCHED = 50
_MOST_CHOICES = 1000
_MOST_SIDE_ROWS = 100_000
_OF_CASH = keys("amount, betrag, montant, importe, opening cash, cash floor, payment terms")


def workbook_grid(sheets: Sequence[SourceSheet], options: Options, most_jobs: int) -> Grid:
    """The jobs' sheet as a grid, with its side sheets."""
    if not sheets:
        raise damaged()
    sheet = _named_sheet(sheets, options.sheet) if options.sheet else _find_jobs(sheets, options)
    grid = _grid(sheet, options, most_jobs)
    detail = f"The jobs were read from the sheet {quoted(sheet.name)}."
    if len(sheets) > 1 and not options.sheet:
        detail += " To read another, send sheet."
    beside = [
        each
        for each in sheets
        if each is not sheet and each.is_visible and side_sheet_field(each.name)
    ]
    if len(beside) > _MOST_SHEETS_SEARCHED:
        detail = "Too many sheets are named for machines, set-ups and the like. Keep one of each."
        raise invalid(Fault("over_limit", detail))
    side_sheets = {each.name: _side_grid(each, options) for each in beside}
    is_export = any(EXPORT_HEADERS.issubset(row) for row in grid.rows[:1])
    others = [] if is_export or options.sheet else [each for each in sheets if each is not sheet]
    notices = (Notice("read_as", detail), *_doubts_of_sheets(others, options))
    return replace(grid, notices=notices, side_sheets=side_sheets)


def _doubts_of_sheets(sheets: Sequence[SourceSheet], options: Options) -> Iterator[Notice]:
    """Points out the sheets that were not read, but whose first rows speak of cash."""
    for sheet in sheets:
        if not sheet.is_visible or side_sheet_field(sheet.name) or options.ignores(sheet.name):
            continue
        cells = (cell for row in islice(filter(any, sheet.rows(10)), 10) for cell in row[:30])
        if any(stem(cell) in _OF_CASH for cell in cells):
            detail = (
                f"The sheet {quoted(sheet.name)} seems to hold money or terms, and was left out. "
                "Move them to the jobs, or to a sheet Cash events or Settings, or send ignore."
            )
            yield doubt("ignored_sheet", detail, "ignore", sheet.name)


def _grid(sheet: SourceSheet, options: Options, most_jobs: int) -> Grid:
    rows, numbers = filled_rows(sheet.rows(None), most_jobs)
    hidden = sheet.hidden.intersection(numbers) if sheet.hidden else frozenset()
    is_filtered = False
    if hidden & sheet.filtered:
        # A title that is hidden above the header says nothing on how the jobs were hidden.
        position, score = find_header(rows, options)
        header_row = numbers[position] if score.is_whole else 0
        is_filtered = all(row <= header_row for row in hidden - sheet.filtered)
    return Grid(rows, numbers, None, (), hidden, is_filtered)


def _side_grid(sheet: SourceSheet, options: Options) -> Grid:
    try:
        return _grid(sheet, options, _MOST_SIDE_ROWS // 3)  # Three rows are allowed for a job.
    except ProblemError:
        detail = f"The sheet {quoted(sheet.name)} has over {_MOST_SIDE_ROWS:,} rows."
        raise invalid(Fault("over_limit", f"{detail} Shorten it, or hide it.")) from None


def _named_sheet(sheets: Sequence[SourceSheet], wanted: str) -> SourceSheet:
    exactly = {sheet.name: sheet for sheet in sheets}
    loosely = {sheet.name.strip().casefold(): sheet for sheet in sheets}
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    found = exactly.get(wanted) or (by_number | loosely).get(wanted.strip().casefold())
    if found is None:
        raise _ask_for_sheet("invalid", f"No sheet is called {quoted(wanted)}.", sheets)
    return found


def _find_jobs(sheets: Sequence[SourceSheet], options: Options) -> SourceSheet:
    """The one sheet with jobs, or else the closest, so that the refusal lists its headers."""
    sheets = [sheet for sheet in sheets if sheet.is_visible] or sheets
    if len(sheets) > _MOST_SHEETS_SEARCHED:
        raise _ask_for_sheet("ambiguous_sheet", "There are too many sheets to search.", sheets)
    ranked: list[tuple[tuple[bool, bool, HeaderScore], SourceSheet]] = []
    for is_main in (True, False):
        with_jobs = []
        for sheet in sheets:
            if is_main == (side_sheet_field(sheet.name) is None):
                head, _ = filled_rows(sheet.rows(2 * HEADER_SEARCH_ROWS), 2 * HEADER_SEARCH_ROWS)
                position, score = find_header(head, options)
                if score.is_whole and position + 1 < len(head):
                    with_jobs.append(sheet)
                ranked.append(((bool(head), is_main, score), sheet))
        if len(with_jobs) > 1:
            raise _ask_for_sheet("ambiguous_sheet", "Several sheets hold jobs.", with_jobs)
        if with_jobs:
            return with_jobs[0]
    return max(ranked, key=lambda each: each[0])[1]


def _ask_for_sheet(code: str, cause: str, sheets: Sequence[SourceSheet]) -> ProblemError:
    names = [sheet.name for sheet in sheets]
    detail = f"{cause} Send sheet as one of: {listed(names)}."
    return invalid(Fault(code, detail, parameter="sheet", choices=tuple(names[:_MOST_CHOICES])))
