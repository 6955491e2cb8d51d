"""Finds the header row, and the column that holds each field."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from schemas.problems import Fault, invalid
from schemas.validation import quoted
from service.files.reading.grid import HEADER_SEARCH_ROWS
from service.files.reading.layout.claims import Claims, Rank, claims_of, is_bare, is_per_unit
from service.files.reading.parameters import Options
from service.files.reading.words.units import (
    is_of_the_past,
    is_part_of_the_cost,
    remarks_a_part,
    stem,
)
from service.files.reading.words.vocabulary import (
    COST_PARTS,
    FIELDS,
    HINTS,
    OF_A_ROUTING,
    OF_A_SHOP,
    ORDER_NUMBER_KEYS,
    REQUIRED,
    TERMS_IN_WORDS,
)

MOST_COLUMNS = 1000
_MOST_LISTED = 30
# Many files do without these, so they yield to the other fields, and a tie leaves them unread.
_YIELDING = frozenset((*HINTS, *OF_A_ROUTING, *OF_A_SHOP, *TERMS_IN_WORDS))


class HeaderScore(NamedTuple):
    """How much a row looks like the header. More is better."""

    required_fields: int = 0
    fields: int = 0
    worded_cells: int = 0

    @property
    def is_whole(self) -> bool:
        return self.required_fields == len(REQUIRED)


def listed(texts: Sequence[str]) -> str:
    """Quotes the first of these texts, and counts the rest."""
    more = f" and {len(texts) - _MOST_LISTED:,} more" if len(texts) > _MOST_LISTED else ""
    return ", ".join(map(quoted, texts[:_MOST_LISTED])) + more


def find_header(rows: Sequence[Sequence[str]], options: Options) -> tuple[int, HeaderScore]:
    """The first row that names every required field, or else the one that comes closest."""
    best = 0, HeaderScore()
    for position, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        cells = [cell.strip() for cell in row[:MOST_COLUMNS]]
        found = {
            field
            for field, rivals in claims_of(cells, options).items()
            if field not in _YIELDING and any(cells[column] for column in rivals)
        }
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
    claims = claims_of(headers, options)
    _weigh_quantity(claims, headers, options)
    columns: dict[str, int] = {}
    faults = []
    for field in sorted((*FIELDS, *COST_PARTS), key=_YIELDING.__contains__):
        if field in unwanted:
            continue
        rivals, is_named = claims.get(field, {}), field in options.headers
        yields = field in _YIELDING and not is_named
        if field == "reference":
            rivals = _able_to_group(rivals, headers, columns, many or is_named)
        elif yields and field != "job_cost":
            rivals = {at: rank for at, rank in rivals.items() if at not in columns.values()}
        winners = _winners(rivals)
        if len(winners) == 1:
            columns[field] = winners[0]
        elif winners and (not yields or field == "machine"):
            faults.append(_ambiguous(field, [headers[position] for position in winners], row))
        elif field in REQUIRED or (options.headers.get(field) and field not in claims):
            faults.append(_missing(field, options.headers.get(field), headers, row))
    if "cost" not in options.headers and (fault := _only_parts(headers, columns, options, row)):
        faults = [fault, *(each for each in faults if each.parameter != "column.cost")]
    if faults:
        raise invalid(*faults)
    return columns


def _winners(rivals: dict[int, Rank]) -> list[int]:
    best = min(rivals.values(), default=None)
    return [position for position, rank in rivals.items() if rank == best]


def _weigh_quantity(claims: Claims, headers: Sequence[str], options: Options) -> None:
    """Beside a quantity, a total beats a bare Cost. Without one, a unit's figure is of no use."""
    has_quantity = len(_winners(claims.get("quantity", {}))) == 1
    for field in (field for field in REQUIRED if field in claims and field not in options.headers):
        rivals = claims[field]
        has_total = any(
            not (rank.is_second_best or is_bare(headers[at]) or is_part_of_the_cost(headers[at]))
            for at, rank in rivals.items()
        )
        for position in list(rivals):
            header = headers[position]
            if (has_total and is_bare(header)) if has_quantity else is_per_unit(header):
                del rivals[position]


def _only_parts(
    headers: Sequence[str], columns: dict[str, int], options: Options, row: int
) -> Fault | None:
    """The refusal of a file whose columns hold parts of the cost, and none the whole."""
    parts = [
        header
        for position, header in enumerate(headers)
        if is_part_of_the_cost(header)
        and not (is_of_the_past(header) or options.ignores(header))
        and position not in (columns.get("job_cost"), columns.get("upfront_cost"))
    ]
    if "cost" in columns:
        chosen = headers[columns["cost"]]
        if chosen not in parts or (len(parts) == 1 and not remarks_a_part(chosen)):
            return None
    if not parts:
        return None
    added = " + ".join(parts)
    cause = f"No column holds the whole cost: {listed(parts)} may be only part of it."
    remedy = f"Add a column for it, or send column.cost as {quoted(added)} if that is all of it."
    choices = tuple(dict.fromkeys((added, *filter(None, headers))))
    code = "ambiguous_column" if "cost" in columns else "missing_column"
    return Fault(code, f"{cause} {remedy}", parameter="column.cost", choices=choices, row=row)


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


def _missing(field: str, wanted: str | None, headers: Sequence[str], row: int) -> Fault:
    found = [header for header in headers if header]
    cause = f"No column is called {quoted(wanted)}." if wanted else f"No column holds the {field}."
    remedy = f"Add one, or name it with column.{field}=<header>."
    if field in REQUIRED and not wanted and any(map(is_per_unit, found)):
        remedy += " A figure for one unit needs a quantity: name that with column.quantity."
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
