"""XLSX: finds the sheet that holds the jobs, and turns its cells into text."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from decimal import Decimal

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from schemas.problems import Fault, Notice, ProblemError, invalid
from schemas.validation import quoted
from service.files.reading.containers.archive import checked_archive, damaged
from service.files.reading.grid import HEADER_SEARCH_ROWS, Grid, StoredNumber, filled_rows
from service.files.reading.headers import HeaderScore, find_header, listed
from service.files.reading.parameters import Options
from service.files.reading.refusals import unreadable

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_MOST_SHEETS_SEARCHED = 50
_MOST_CHOICES = 1000


def is_workbook(content: bytes) -> bool:
    return content.startswith((*_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, options: Options, most_jobs: int, most_bytes: int) -> Grid:
    if content.startswith(_COMPOUND_FILE):
        detail = "The workbook is in the old XLS format, or has a password."
        raise unreadable(f"{detail} Save it as XLSX without one, or as CSV.")
    archive = checked_archive(content, most_bytes)
    with _failures_refused(), CalamineWorkbook.from_filelike(archive) as workbook:
        if options.sheet:
            sheet = workbook.get_sheet_by_name(_named_sheet(workbook.sheet_names, options.sheet))
        else:
            sheet = _sheet_with_jobs(workbook, options)
        rows, numbers = filled_rows(_rows(sheet), most_jobs)
        detail = f"The jobs were read from the sheet {quoted(sheet.name)}."
        if len(workbook.sheet_names) > 1 and not options.sheet:
            detail += " To read another, send sheet."
    return Grid(rows, numbers, None, (Notice("read_as", detail),))


@contextmanager
def _failures_refused() -> Iterator[None]:
    try:
        yield
    except ProblemError:
        raise
    except BaseException as error:
        # A Rust panic is no Exception, and its class cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise damaged() from None
        raise


def _named_sheet(names: list[str], wanted: str) -> str:
    loosely = {name.strip().casefold(): name for name in names}
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    found = wanted if wanted in names else (by_number | loosely).get(wanted.strip().casefold())
    if found is None:
        raise _ask_for_sheet("invalid", f"No sheet is called {quoted(wanted)}.", names)
    return found


def _sheet_with_jobs(workbook: CalamineWorkbook, options: Options) -> CalamineSheet:
    """Failing one with a whole header, the closest, so that the refusal lists its headers."""
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    names = names or [each.name for each in sheets]
    if len(names) > _MOST_SHEETS_SEARCHED:
        raise _ask_for_sheet("ambiguous_sheet", "There are too many sheets to search.", names)
    best: tuple[tuple[bool, HeaderScore], CalamineSheet] | None = None
    with_jobs = []
    for name in names:
        sheet = workbook.get_sheet_by_name(name)
        head, _ = filled_rows(_rows(sheet, 2 * HEADER_SEARCH_ROWS), 2 * HEADER_SEARCH_ROWS)
        position, score = find_header(head, options)
        has_jobs = score.is_whole and position + 1 < len(head)
        if has_jobs:
            with_jobs.append(name)
        if best is None or (has_jobs, score) > best[0]:
            best = (has_jobs, score), sheet
    if best is None:
        raise damaged()
    if len(with_jobs) > 1:
        raise _ask_for_sheet("ambiguous_sheet", "Several sheets hold jobs.", with_jobs)
    return best[1]


def _ask_for_sheet(code: str, cause: str, names: list[str]) -> ProblemError:
    detail = f"{cause} Send sheet as one of: {listed(names)}."
    return invalid(Fault(code, detail, parameter="sheet", choices=tuple(names[:_MOST_CHOICES])))


def _rows(sheet: CalamineSheet, most: int | None = None) -> Iterator[list[str]]:
    if sheet.start is None:
        return
    yield from ([] for _ in range(sheet.start[0]))
    for row in sheet.to_python(nrows=most):
        yield [cell if type(cell) is str else _text(cell) for cell in row]


def _text(cell: object) -> str:
    if type(cell) is float:
        return StoredNumber(_plain(cell))
    if type(cell) is int:
        return StoredNumber(cell)
    if isinstance(cell, date):
        return (cell.date() if isinstance(cell, datetime) else cell).isoformat()
    if isinstance(cell, timedelta):
        return "{}:{:02}".format(*divmod(cell // timedelta(minutes=1), 60))
    return str(cell).upper()


def _plain(number: float) -> str:
    # Past 15 digits is the noise of binary arithmetic, unless a large amount needs the places.
    text = f"{number:.15g}" if abs(number) < 1e9 else repr(number).removesuffix(".0")
    return f"{Decimal(text):f}" if "e" in text else text
