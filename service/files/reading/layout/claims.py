"""Which fields each header may hold, and how strong its claim to each is."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from service.files.reading.parameters import Options
from service.files.reading.words.synonyms import BARE_AMOUNTS, PER_UNIT
from service.files.reading.words.units import (
    is_of_the_past,
    is_rate,
    remarks,
    remarks_a_part,
    stem,
    without_per_unit,
    without_remarks,
)
from service.files.reading.words.vocabulary import (
    CLAIMS,
    COST_PARTS,
    HINTS,
    OF_A_ROUTING,
    REQUIRED,
    TERMS_IN_WORDS,
    TEXTS,
    key,
    keys,
    words,
)

_BARE = keys(BARE_AMOUNTS)
_PER_UNIT = {name: field for field, names in PER_UNIT.items() for name in keys(names)}
_MAY_END_IN_A_UNIT = (*TERMS_IN_WORDS, "progress")


class Rank(NamedTuple):
    """The strength of a header's claim to a field. Lower is better."""

    is_second_best: bool = False  # For one unit, for a part, or for what is already spent.
    of_the_name: int = 0
    is_cut: bool = False  # It matches only without its brackets or its unit.


Claims = dict[str, dict[int, Rank]]


def claims_of(headers: Sequence[str], options: Options) -> Claims:
    """For each field, the columns that may hold it."""
    claims: Claims = {}
    for field, wanted in options.headers.items():
        claims |= _named(field, wanted, headers) if wanted else {}
    taken = {position for field, rivals in claims.items() if field != "name" for position in rivals}
    for position, header in enumerate(headers):
        if not header or position in taken or options.ignores(header):
            continue
        for field, rank in _recognised(header[:300]):
            if field not in options.headers:
                claims.setdefault(field, {}).setdefault(position, rank)
    if "job_cost" in claims and "cost" not in claims:
        claims["cost"] = claims["job_cost"]
    return claims


def is_per_unit(header: str) -> bool:
    """Tells whether a header says that its figure is for one unit."""
    return without_per_unit(header) is not None or stem(header) in _PER_UNIT


def is_bare(header: str) -> bool:
    """Tells whether an amount's header leaves open if it is for one unit or for all."""
    return stem(header) in _BARE and "total" not in words(header) and not is_per_unit(header)


def is_by_number(wanted: str, headers: Sequence[str]) -> bool:
    """Tells whether `column.<field>` gives a column's number, and not a header such as 2027."""
    if not (wanted.isascii() and wanted.isdigit() and len(wanted) < 5):
        return False
    is_a_header = wanted in headers and any(_is_telling(header) for header in headers)
    return 1 <= int(wanted) <= len(headers) and not is_a_header


def _is_telling(header: str) -> bool:
    return any(field not in (*HINTS, *OF_A_ROUTING) for field, _ in _recognised(header[:300]))


def _named(field: str, wanted: str, headers: Sequence[str]) -> Claims:
    parts = [part.strip() for part in wanted.split(" + ")]
    if field != "cost" or wanted in headers or len(parts) > len(COST_PARTS) + 1:
        parts = [wanted]
    found = [dict.fromkeys(_called(part, headers), Rank()) for part in parts]
    return dict(zip((field, *COST_PARTS), found, strict=False)) if all(found) else {}


def _called(wanted: str, headers: Sequence[str]) -> list[int]:
    if is_by_number(wanted, headers):
        return [int(wanted) - 1]
    if exact := [position for position, header in enumerate(headers) if header == wanted]:
        return exact
    name = key(wanted)
    for reduce in (key, stem):
        if name and (close := [at for at, header in enumerate(headers) if reduce(header) == name]):
            return close
    return []


@lru_cache(maxsize=4096)
def _recognised(header: str) -> tuple[tuple[str, Rank], ...]:
    if field := _PER_UNIT.get(stem(header)):
        return ((field, Rank(is_second_best=True)),)
    if (for_one := without_per_unit(header)) is not None:
        found = (each for each in _by_name(for_one) if each[0] in REQUIRED)
        return tuple((field, rank._replace(is_second_best=True)) for field, rank in found)
    return tuple(_by_name(header))


def _by_name(header: str) -> Iterator[tuple[str, Rank]]:
    is_second_best = is_of_the_past(header) or remarks_a_part(header)
    for cuts, name in enumerate((key(header), key(without_remarks(header)), stem(header))):
        for field, rank in CLAIMS.get(name, {}).items():
            # "Order days" is no id, and only a late fee is meant to be a rate.
            if cuts == 2 and field in TEXTS and field not in _MAY_END_IN_A_UNIT:
                continue
            said = (
                f"({remarks(header)})" if field == "duration" else header
            )  # "Duration/h" is none.
            if field not in (*REQUIRED, "upfront_cost", "deposit") or not is_rate(said):
                yield field, Rank(is_second_best and field in REQUIRED, rank, cuts > 0)
