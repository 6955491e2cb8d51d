"""Reads the numbers and dates of a table, in the one format that all of its cells allow."""

from collections.abc import Iterator, Mapping
from functools import cache

from msgspec import Struct

from schemas.problems import Fault, Notice, invalid
from schemas.validation import quoted
from service.files.reading.currencies import Currency, currency_of
from service.files.reading.dates import DateReadings, read_date
from service.files.reading.grid import StoredNumber
from service.files.reading.header_units import captions
from service.files.reading.numerals import Numeral, read_numeral
from service.files.reading.parameters import DATE_ORDERS, DECIMAL_MARKS, Options
from service.files.reading.table import SourceTable
from service.files.reading.units import currency_in, time_unit
from service.files.reading.vocabulary import AMOUNTS, NUMBERS, TIMES, key

# As a day count this is 55 years, and as a spreadsheet's serial number the year 1954.
_LEAST_SERIAL = 20_000
_CURRENCY_HEADERS = ("currency", "currencycode", "curr", "crcy", "wahrung", "devise", "moneda")

Candidates = Numeral | DateReadings | None
Place = tuple[int, str]  # A row's position, and a field.


class Convention(Struct, frozen=True):
    """Something that files do in one of two ways."""

    kind: type[Numeral] | type[DateReadings]
    noun: str
    code: str
    parameter: str
    choices: tuple[str, ...]
    wordings: tuple[str, str]


_DECIMAL = Convention(
    Numeral,
    "Numbers",
    "ambiguous_number",
    "decimal",
    DECIMAL_MARKS,
    ("a decimal point", "a decimal comma"),
)
_DATE_ORDER = Convention(
    DateReadings,
    "Dates",
    "ambiguous_date",
    "date_order",
    DATE_ORDERS,
    ("the day first", "the month first"),
)


class Values(Struct, frozen=True):
    """By field, a value for each row: None where the cell is blank or cannot be read."""

    by_field: dict[str, list[str | None]]
    notices: list[Notice]


def read_values(table: SourceTable, cells: Mapping[str, list[str]], options: Options) -> Values:
    candidates = {
        field: _candidates(field, texts)
        for field, texts in cells.items()
        if field in (*NUMBERS, *TIMES, "plan_start")
    }
    _refuse_mixed_currencies(table, cells, candidates)
    _refuse_serial_dates(table, cells, candidates)
    # An export is known to use the point, until a spreadsheet saves it with other delimiters.
    exported = "." if table.is_export and table.delimiter == "," else None
    notices: list[Notice] = []
    ways: dict[type, int] = {}
    for convention, told, known in (
        (_DECIMAL, options.decimal, exported),
        (_DATE_ORDER, options.date_order, None),
    ):
        way = _settle(convention, told, known, table, cells, candidates)
        ways[convention.kind] = way or 0
        if way is not None:
            detail = f"{convention.noun} were read with {convention.wordings[way]}."
            notices.append(Notice("read_as", detail))
    by_field: dict[str, list[str | None]] = {
        field: [each and each[ways[type(each)]] for each in column]  # type: ignore[misc]
        for field, column in candidates.items()
    }
    return Values(by_field, notices)


def _candidates(field: str, texts: list[str]) -> list[Candidates]:
    may_be_date, is_amount = field not in NUMBERS, field in AMOUNTS

    def read(text: str) -> Candidates:
        readings = read_date(text) if may_be_date else None
        if readings or field == "plan_start":
            return readings
        numeral = read_numeral(text)
        return None if numeral and numeral.currency and not is_amount else numeral

    def stored(text: str) -> Candidates:
        readings = read_date(text) if may_be_date and len(text) == 8 else None
        if readings or field == "plan_start" or not text[-1].isdigit():  # As for nan and inf.
            return readings
        return Numeral(plain := str(text), plain)

    written = read if is_amount else cache(read)  # Dates and durations repeat; amounts seldom do.
    return [stored(text) if type(text) is StoredNumber else written(text) for text in texts]


def _settle(
    convention: Convention,
    told: str | None,
    known: str | None,
    table: SourceTable,
    cells: Mapping[str, list[str]],
    candidates: Mapping[str, list[Candidates]],
) -> int | None:
    """Which of the two ways the file takes. None if no cell depends on it."""
    # The first cell that allows only the first way, only the second, and both with two values.
    first: dict[int | None, Place] = {}
    for field, column in candidates.items():
        for position, each in enumerate(column):
            if each and each[0] != each[1] and type(each) is convention.kind:
                way = 0 if each[1] is None else 1 if each[0] is None else None
                if way not in first or position < first[way][0]:
                    first[way] = position, field
    if not first:
        return None

    def shown(place: Place) -> str:
        return quoted(cells[place[1]][place[0]])

    name, choices, wordings = convention.parameter, convention.choices, convention.wordings
    if told:
        way = choices.index(told)
        if not (place := first.get(1 - way)):
            return way
        detail = f"{shown(place)} has {wordings[1 - way]}, but {name} is {quoted(told)}."
        code, detail = "conflict", f"{detail} Correct the cell or the parameter."
    elif 0 in first and 1 in first:
        way = int(first[1] > first[0])
        place, other = first[way], first[1 - way]
        code = convention.code
        detail = (
            f"{shown(place)} has {wordings[way]}, but {shown(other)} in row "
            f"{table.numbers[other[0]]} has {wordings[1 - way]}. Write them all in one way."
        )
    elif 0 in first or 1 in first:
        return int(1 in first)
    elif known:
        return choices.index(known)
    else:
        place, code = first[None], convention.code
        one, another = (candidates[place[1]][place[0]] or ("", ""))[:2]
        detail = (
            f"{shown(place)} is {one} with {wordings[0]} and {another} with {wordings[1]}, and no "
            f"other cell settles it. Send {name} as {' or '.join(map(quoted, choices))}."
        )
    raise invalid(table.fault(code, detail, place[1], place[0], name, choices))


def _refuse_serial_dates(
    table: SourceTable, cells: Mapping[str, list[str]], candidates: Mapping[str, list[Candidates]]
) -> None:
    for field in TIMES:
        if field not in candidates or time_unit(table.header(field)):
            continue
        for position, each in enumerate(candidates[field]):
            if (
                isinstance(each, Numeral)
                and min(float(value) for value in (each.with_point, each.with_comma) if value)
                >= _LEAST_SERIAL
            ):
                if table.is_export and "due_date" not in table.headers:
                    break  # The plan has no dates, so this is a count of days.
                detail = (
                    f"{quoted(cells[field][position])} may be a date that lost its format. Write "
                    "it as a date, such as 2027-03-01, or add (days) to the header if it is days."
                )
                raise invalid(table.fault("ambiguous_date", detail, field, position))


def _refuse_mixed_currencies(
    table: SourceTable, cells: Mapping[str, list[str]], candidates: Mapping[str, list[Candidates]]
) -> None:
    possible: Currency | None = None
    witness = ""
    for row, header, text, currency in sorted(
        _currency_marks(table, cells, candidates), key=lambda mark: mark[0]
    ):
        if possible is None or currency < possible:
            witness = f"{quoted(text)} in row {row}"
        if not (possible := currency if possible is None else possible & currency):
            detail = f"{quoted(text)} is in another currency than {witness}."
            remedy = "Convert all amounts to one currency."
            raise invalid(Fault("mixed_currencies", f"{detail} {remedy}", row=row, column=header))


def _currency_marks(
    table: SourceTable, cells: Mapping[str, list[str]], candidates: Mapping[str, list[Candidates]]
) -> Iterator[tuple[int, str, str, Currency]]:
    """The row, header and text where each column first names each currency."""
    for field in (field for field in AMOUNTS if field in candidates):
        header = table.header(field)
        for caption in captions(table, field):
            if named := currency_in(caption):
                yield table.header_row, header, caption, named
        seen = set()
        for position, each in enumerate(candidates[field]):
            if type(each) is Numeral and each.currency and each.currency not in seen:
                seen.add(each.currency)
                yield table.numbers[position], header, cells[field][position], each.currency
    for column, header in enumerate(table.headers):
        if key(header) in _CURRENCY_HEADERS:
            first_rows = dict(zip(table.cells(column)[::-1], table.numbers[::-1], strict=True))
            for text, row in first_rows.items():
                if named := currency_of(text):
                    yield row, header, text, named
