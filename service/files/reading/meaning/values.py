"""Reads the numbers and dates of a table, in the one format that all of its cells allow."""

from collections.abc import Mapping
from functools import cache

from msgspec import Struct

from schemas.problems import Notice, invalid
from schemas.validation import quoted
from service.files.reading.grid import LabelledNumber, StoredNumber
from service.files.reading.layout.table import SourceTable
from service.files.reading.parameters import DATE_ORDERS, DECIMAL_MARKS, Options
from service.files.reading.words.currencies import currency_of
from service.files.reading.words.dates import DateReadings, read_date
from service.files.reading.words.numerals import Numeral, read_numeral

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


def candidates_of(
    texts: list[str], *, numbers: bool = True, dates: bool = False, money: bool = False
) -> list[Candidates]:
    """Lists the values that each of a column's cells could have."""

    def read(text: str) -> Candidates:
        readings = read_date(text) if dates else None
        if readings or not numbers:
            return readings
        numeral = read_numeral(text)
        return None if numeral and numeral.currency and not money else numeral

    def stored(text: str) -> Candidates:
        readings = read_date(text) if dates and len(text) == 8 else None
        if readings or not numbers or not text[-1].isdigit():  # As for nan and inf.
            return readings
        currency = currency_of(text.label) if money and isinstance(text, LabelledNumber) else None
        return Numeral(plain := str(text), plain, currency)

    written = read if money else cache(read)  # Dates and durations repeat; amounts seldom do.
    return [stored(text) if isinstance(text, StoredNumber) else written(text) for text in texts]


def settled_values(
    table: SourceTable,
    cells: Mapping[str, list[str]],
    candidates: Mapping[str, list[Candidates]],
    options: Options,
) -> Values:
    """Chooses each cell's value, by the one decimal mark and date order that all allow."""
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
