"""Finds the header row, and the column that holds each field."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from schemas.problems import Fault, invalid
from schemas.validation import quoted
from service.files.reading.grid import HEADER_SEARCH_ROWS
from service.files.reading.parameters import Options
from service.files.reading.units import is_rate, stem, without_remarks
from service.files.reading.vocabulary import CLAIMS, FIELDS, ORDER_NUMBER_KEYS, REQUIRED, TEXTS, key

MOST_COLUMNS = 1000
_MOST_LISTED = 30

Rank = tuple[int, int]  # Lower is better: the name's rank, then how much had to be cut to match.


class HeaderScore(NamedTuple):
    """How much a row looks like the header. More is better."""

    required_fields: int = 0
    fields: int = 0
    worded_cells: int = 0

    @property
    def is_whole(self) -> bool:
        return self.required_fields == len(REQUIRED)


def listed(texts: Sequence[str]) -> str:
    more = f" and {len(texts) - _MOST_LISTED:,} more" if len(texts) > _MOST_LISTED else ""
    return ", ".join(map(quoted, texts[:_MOST_LISTED])) + more


def find_header(rows: Sequence[Sequence[str]], options: Options) -> tuple[int, HeaderScore]:
    """The first row that names every required field, or else the one that comes closest."""
    best = 0, HeaderScore()
    for position, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        cells = [cell.strip() for cell in row[:MOST_COLUMNS]]
        found = _claims(cells, options).keys()
        worded = sum(any(map(str.isalpha, cell[:20])) for cell in cells)
        score = HeaderScore(len(found & set(REQUIRED)), len(found), worded)
        if score.is_whole:
            return position, score
        if len(found) < 2:  # One known word may as well be a title.
            score = HeaderScore(worded_cells=worded)
        if score > best[1]:
            best = position, score
    return best


def match_columns(
    headers: Sequence[str], row: int, options: Options, unwanted: Collection[str], *, many: bool
) -> dict[str, int]:
    """The position of each field's column."""
    claims = _claims(headers, options)
    columns: dict[str, int] = {}
    faults = []
    for field in FIELDS:
        if field in unwanted:
            continue
        rivals = claims.get(field, {})
        if field == "reference":
            rivals = _able_to_group(rivals, headers, columns, many or field in options.headers)
        best = min(rivals.values(), default=None)
        winners = [position for position, rank in rivals.items() if rank == best]
        if len(winners) > 1:
            faults.append(_ambiguous(field, [headers[position] for position in winners], row))
        elif winners:
            columns[field] = winners[0]
        elif field in REQUIRED or (options.headers.get(field) and field not in claims):
            faults.append(_missing(field, options.headers.get(field), headers, row))
    if faults:
        raise invalid(*faults)
    return columns


def _able_to_group(
    rivals: dict[int, Rank], headers: Sequence[str], columns: dict[str, int], by_order_number: bool
) -> dict[int, Rank]:
    """The id never groups. Nor, in one order, do the sales orders that its jobs belong to."""
    return {
        position: rank
        for position, rank in rivals.items()
        if position != columns.get("id")
        and (by_order_number or stem(headers[position]) not in ORDER_NUMBER_KEYS)
    }


def _claims(headers: Sequence[str], options: Options) -> dict[str, dict[int, Rank]]:
    """For each field, the columns that may hold it."""
    claims: dict[str, dict[int, Rank]] = {}
    for field, wanted in options.headers.items():
        if wanted and (matches := _called(wanted, headers)):
            claims[field] = dict.fromkeys(matches, (0, 0))
    taken = {position for field, rivals in claims.items() if field != "name" for position in rivals}
    for position, header in enumerate(headers):
        if not header or position in taken:
            continue
        for field, rank in _recognised(header):
            if field not in options.headers:
                claims.setdefault(field, {}).setdefault(position, rank)
    return claims


def _called(wanted: str, headers: Sequence[str]) -> list[int]:
    if exact := [position for position, header in enumerate(headers) if header == wanted]:
        return exact
    name = key(wanted)
    for reduce in (key, stem):
        if name and (close := [at for at, header in enumerate(headers) if reduce(header) == name]):
            return close
    return []


def _recognised(header: str) -> Iterator[tuple[str, Rank]]:
    for cuts, name in enumerate((key(header), key(without_remarks(header)), stem(header))):
        for field, rank in CLAIMS.get(name, {}).items():
            # "Order days" is no id, and only a late fee is meant to be a rate.
            if cuts == 2 and field in TEXTS:
                continue
            if field not in (*REQUIRED, "upfront_cost", "deposit") or not is_rate(header):
                yield field, (rank, min(cuts, 1))


def _missing(field: str, wanted: str | None, headers: Sequence[str], row: int) -> Fault:
    found = [header for header in headers if header]
    cause = f"No column is called {quoted(wanted)}." if wanted else f"No column holds the {field}."
    remedy = f"Add one, or name it with column.{field}=<header>."
    detail = f"{cause} The headers are {listed(found)}. {remedy}"
    return Fault(
        "missing_column", detail, parameter=f"column.{field}", choices=tuple(found), row=row
    )


def _ambiguous(field: str, rivals: list[str], row: int) -> Fault:
    remedy = f"Choose with column.{field}=<header>."
    if len(set(rivals)) == 1:
        remedy = "Rename or delete all but one."
    detail = f"The columns {listed(rivals)} could each hold the {field}. {remedy}"
    choices = tuple(dict.fromkeys(rivals))
    return Fault("ambiguous_column", detail, parameter=f"column.{field}", choices=choices, row=row)
