"""The rows under the header, with the column that holds each field."""

import re
from collections.abc import Collection

from msgspec import Struct

from schemas.problems import Fault, ProblemError, invalid
from service.files.reading.grid import Grid, StoredNumber
from service.files.reading.headers import MOST_COLUMNS, find_header, match_columns
from service.files.reading.numerals import read_numeral
from service.files.reading.parameters import Options
from service.files.reading.refusals import unreadable
from service.files.reading.skipped import Skipped
from service.files.reading.vocabulary import EXPORT_HEADERS, INSTALMENTS, REQUIRED, key

_LONGEST_HEADER = 300
_DIGIT = re.compile(r"\d")
# Some exporters write ="000410" so that a spreadsheet keeps the zeros.
_TEXT_FORMULA = re.compile(r'="([^"]*)"').fullmatch


class SourceTable(Struct, frozen=True):
    headers: list[str]
    header_row: int
    columns: dict[str, int]
    rows: list[list[str]]
    numbers: list[int]
    notes: list[list[str]]  # The rows between the header and the first job.
    delimiter: str | None

    @property
    def is_export(self) -> bool:
        return EXPORT_HEADERS.issubset(self.headers)

    def header(self, field: str) -> str:
        return self.headers[self.columns[field]]

    def cells(self, column: int) -> list[str]:
        texts = [row[column] if column < len(row) else "" for row in self.rows]
        return [text if type(text) is StoredNumber else _trimmed(text) for text in texts]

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
        return Fault(code, detail, None, parameter, choices, row, self.header(field))


def _trimmed(text: str) -> str:
    text = text.strip()
    if text[:1] == "=" and (formula := _TEXT_FORMULA(text)):
        return formula[1]
    return text


def find_table(
    grid: Grid, options: Options, unwanted: Collection[str], skipped: Skipped, *, many: bool
) -> SourceTable:
    if not grid.rows:
        raise unreadable("The file is empty. Send a header row, and a row for each job.")
    start, _ = find_header(grid.rows, options)
    header_row = grid.numbers[start]
    headers = [_trimmed(cell)[:_LONGEST_HEADER] for cell in grid.rows[start]]
    if any(headers[MOST_COLUMNS:]):
        detail = f"There are over {MOST_COLUMNS:,} columns. Delete those that are not needed."
        raise invalid(Fault("over_limit", detail, row=header_row))
    del headers[MOST_COLUMNS:]
    columns = match_columns(headers, header_row, options, unwanted, many=many)
    for number, row in zip(grid.numbers[:start], grid.rows, strict=False):
        skipped.add(number, row, "stands above the header")
    skipped.add_empty(grid.numbers[start:])

    table = SourceTable(headers, header_row, columns, [], [], [], grid.delimiter)
    figures = [columns[field] for field in REQUIRED]
    probe, keys = columns["cost"], [key(headers[column]) for column in columns.values()]
    for number, row in zip(grid.numbers[start + 1 :], grid.rows[start + 1 :], strict=True):
        may_be_header = probe < len(row) and not row[probe][:1].isdigit()
        if may_be_header and _repeats(row, columns.values(), keys):
            skipped.add(number, row, "repeats the header")
        elif not table.rows and not _has_figure(row, figures):
            skipped.add(number, row, "stands before the first job and has no figures")
            table.notes.append(row)
        else:
            table.rows.append(row)
            table.numbers.append(number)
    if not table.rows:
        raise no_jobs(header_row)
    for field in columns.keys() & set(INSTALMENTS) - options.headers.keys():
        if not any(text.startswith("[") for text in table.cells(columns[field])):
            del columns[field]  # An ERP's own column of that name.
    if grid.delimiter:
        _refuse_split_cells(table, len(grid.rows[start]))
    return table


def no_jobs(header_row: int) -> ProblemError:
    detail = "No job follows the header. Add a row with a duration, a cost and a price for each."
    return invalid(Fault("no_jobs", detail, row=header_row))


def _repeats(row: list[str], columns: Collection[int], keys: list[str]) -> bool:
    pairs = zip(columns, keys, strict=True)
    return all(column < len(row) and key(row[column]) == name for column, name in pairs)


def _has_figure(row: list[str], columns: list[int]) -> bool:
    """Digits in two of the cells count too, so that a badly written first job is refused."""
    cells = [_trimmed(row[column]) for column in columns if column < len(row)]
    return any(map(read_numeral, cells)) or sum(bool(_DIGIT.search(cell)) for cell in cells) > 1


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
