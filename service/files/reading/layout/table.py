"""The rows under the header, with the column that holds each field."""

import re
from collections.abc import Collection

from msgspec import Struct

from schemas.problems import Fault, ProblemError, invalid
from service.files.reading.grid import Grid, StoredNumber
from service.files.reading.layout.claims import is_by_number
from service.files.reading.layout.footers import footer_start, has_figure, is_page_number
from service.files.reading.layout.headers import (
    MOST_COLUMNS,
    HeaderScore,
    find_header,
    match_columns,
)
from service.files.reading.layout.skipped import Skipped
from service.files.reading.parameters import Options
from service.files.reading.refusals import unreadable
from service.files.reading.words.numerals import read_numeral
from service.files.reading.words.vocabulary import EXPORT_HEADERS, REQUIRED, key

_LONGEST_HEADER = 300
_DIGIT = re.compile(r"\d")
# Some exporters write ="000410" so that a spreadsheet keeps the zeros.
_TEXT_FORMULA = re.compile(r'="([^"]*)"').fullmatch


class SourceTable(Struct, frozen=True):
    """The rows that may be jobs, each with the number that a spreadsheet gives it."""

    headers: list[str]
    header_row: int
    columns: dict[str, int]
    rows: list[list[str]]
    numbers: list[int]
    notes: list[list[str]]  # The rows between the header and the first job.
    delimiter: str | None
    titles: list[list[str]] = []  # The rows above the header, and the footers.
    sheet: str | None = None  # Only if it is not that of the jobs.

    @property
    def is_export(self) -> bool:
        return EXPORT_HEADERS.issubset(self.headers)

    def header(self, field: str) -> str:
        return self.headers[self.columns[field]]

    def cells(self, column: int) -> list[str]:
        texts = [row[column] if column < len(row) else "" for row in self.rows]
        return [text if isinstance(text, StoredNumber) else trimmed(text) for text in texts]

    def fault(
        self,
        code: str,
        detail: str,
        field: str,
        position: int | None = None,
        parameter: str | None = None,
        choices: tuple[str, ...] | None = None,
    ) -> Fault:
        """A fault in a field's column: in the row at this position, or else in the header."""
        row = self.header_row if position is None else self.numbers[position]
        return Fault(code, detail, None, parameter, choices, row, self.header(field), self.sheet)


def trimmed(text: str) -> str:
    """A cell without the spaces around it, or the formula that keeps it text."""
    text = text.strip()
    if text[:1] == "=" and (formula := _TEXT_FORMULA(text)):
        return formula[1]
    return text


def find_table(
    grid: Grid, options: Options, unwanted: Collection[str], skipped: Skipped, *, many: bool
) -> SourceTable:
    """Finds the header and its columns, and leaves out the rows around the table."""
    if not grid.rows:
        raise unreadable("The file is empty. Send a header row, and a row for each job.")
    start, score = find_header(grid.rows, options)
    header_row = grid.numbers[start]
    headers = [trimmed(cell)[:_LONGEST_HEADER] for cell in grid.rows[start]]
    if any(headers[MOST_COLUMNS:]):
        detail = f"There are over {MOST_COLUMNS:,} columns. Delete those that are not needed."
        raise invalid(Fault("over_limit", detail, row=header_row))
    del headers[MOST_COLUMNS:]
    first, width = start + 1, len(grid.rows[start])
    if _is_a_job(headers, score, options):
        first, width = start, min(MOST_COLUMNS, max(map(len, grid.rows[start:])))
        headers = [str(number) for number in range(1, width + 1)]
        _require_numbers(headers, header_row, options)
    columns = match_columns(headers, header_row, options, unwanted, many=many)
    for number, row in zip(grid.numbers[:start], grid.rows, strict=False):
        skipped.add(number, row, "stands above the header")
    skipped.add_empty(grid.numbers[start:])

    table = SourceTable(headers, header_row, columns, [], [], [], grid.delimiter, grid.rows[:start])
    figures = [columns[field] for field in REQUIRED]
    end = footer_start(grid, first, figures)
    probe, keys = columns["cost"], [key(headers[column]) for column in columns.values()]
    for number, row in zip(grid.numbers[first:end], grid.rows[first:end], strict=True):
        may_be_text = probe >= len(row) or not row[probe][:1].isdigit()
        if may_be_text and _repeats(row, columns.values(), keys):
            skipped.add(number, row, "repeats the header")
        elif not table.rows and not has_figure(row, figures):
            skipped.add(number, row, "stands before the first job and has no figures")
            table.notes.append(row)
        elif may_be_text and is_page_number(row):
            skipped.add(number, row, "is a page's footer")
        else:
            table.rows.append(row)
            table.numbers.append(number)
    for number, row in zip(grid.numbers[end:], grid.rows[end:], strict=True):
        skipped.add(number, row, "is a footer")
        table.titles.append(row)
    if not table.rows:
        raise no_jobs(header_row)
    if grid.delimiter:
        _refuse_split_cells(table, width)
    return table


def _is_a_job(cells: list[str], score: HeaderScore, options: Options) -> bool:
    """Tells whether the row that is most like a header is a job, as in a file that has none."""
    wanted = [options.headers.get(field, "") for field in REQUIRED]
    if numbered := [int(each) - 1 for each in wanted if is_by_number(each, cells)]:
        return all(_DIGIT.search(cells[at]) for at in numbered) and has_figure(cells, numbered)
    return score.fields < 2 and sum(bool(read_numeral(cell)) for cell in cells) >= 2


def _require_numbers(numbers: list[str], row: int, options: Options) -> None:
    faults = [
        Fault(
            "missing_column",
            f"The file has no header row, so no column is known to hold the {field}. Add a header, "
            f"or send column.{field} as the column's number, from 1 to {len(numbers)}.",
            parameter=f"column.{field}",
            choices=tuple(numbers),
            row=row,
        )
        for field in REQUIRED
        if options.headers.get(field) not in numbers
    ]
    if faults:
        raise invalid(*faults)


def no_jobs(header_row: int) -> ProblemError:
    """Makes the refusal of a file that has a header alone."""
    detail = "No job follows the header. Add a row with a duration, a cost and a price for each."
    return invalid(Fault("no_jobs", detail, row=header_row))


def _repeats(row: list[str], columns: Collection[int], keys: list[str]) -> bool:
    pairs = zip(columns, keys, strict=True)
    return all(column < len(row) and key(row[column]) == name for column, name in pairs)


def _refuse_split_cells(table: SourceTable, width: int) -> None:
    """An unquoted 13,75 becomes two cells, and moves every later one under the wrong header."""
    long = [position for position, row in enumerate(table.rows) if len(row) > width]
    # The extra cell may be empty, if the last column is one that a row may leave blank.
    may_hide = (
        table.delimiter == ","
        and len(long) < len(table.rows)
        and width - 1 not in [table.columns[field] for field in REQUIRED]
    )
    for position in long:
        row = table.rows[position]
        if "".join(row[width:]).strip() or (may_hide and read_numeral(row[width - 1].strip())):
            detail = f"This row has {len(row):,} cells, and the header has {width:,}."
            remedy = "Put quotes around cells that hold the delimiter, or add the missing header."
            raise invalid(Fault("extra_cells", f"{detail} {remedy}", row=table.numbers[position]))
