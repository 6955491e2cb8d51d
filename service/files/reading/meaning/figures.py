"""Reads a table's numbers and dates, with the units that its cells give them."""

import re
from collections.abc import Iterator, Mapping
from decimal import Context, Decimal
from typing import Any

from msgspec import Struct

from schemas.problems import Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.grid import LabelledNumber
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.spans import Clock, take_spans
from service.files.reading.meaning.times import time_candidates
from service.files.reading.meaning.values import Candidates, candidates_of, settled_values
from service.files.reading.parameters import Options
from service.files.reading.words.currencies import currency_of
from service.files.reading.words.labels import Labels, take_labels
from service.files.reading.words.texts import unguarded
from service.files.reading.words.units import has_scale, is_one_off, is_percent, unit_called
from service.files.reading.words.vocabulary import AMOUNTS, NUMBERS, SHARES, TEXTS, TIMES, folded

SPANS = ("duration", "setup_time", "wait_after")
EXACT = Context(prec=250)  # More than the digits of two cells, so that no product is rounded.

_NAMES_OF_THINGS = ("machine", "family", "operation_family", "customer")
_MOST_YEARS_OVERDUE = 3
_PER_DAY = re.compile(r"(.*?) ?(?:/|per |a |pro |je |par |por |al )(\w+)\.?").fullmatch


class Figures(Struct, frozen=True):
    """By field, a list with an entry for each of a table's rows."""

    cells: dict[str, list[str]]
    candidates: dict[str, list[Candidates]]
    values: dict[str, list[str | None]]  # None where the cell is blank or cannot be read.
    labels: dict[str, Labels]
    notices: list[Notice]


def plain(number: Decimal) -> str:
    """Writes a number without an exponent or trailing zeros."""
    return f"{number.normalize(EXACT):f}"


def read_figures(
    table: SourceTable, options: Options, fields: Mapping[str, Any], clock: Clock
) -> Figures:
    """Reads every column that holds a field."""
    cells = {field: _cells(table, field) for field in table.columns}
    labels = {
        field: take_spans(table, field, cells[field], clock) for field in SPANS & cells.keys()
    }
    for field, meaning in _LABEL_MEANINGS.items():
        if field in cells:
            labels[field] = take_labels(cells[field], meaning)
    _refuse_misleading_formats(table, cells, labels)
    notices = [] if table.is_export else list(_unify_spellings(table, cells))
    candidates: dict[str, list[Candidates]] = {}
    for field, texts in cells.items():
        if field in NUMBERS:
            candidates[field] = candidates_of(texts, money=field in AMOUNTS)
        elif field in TIMES:
            candidates[field] = time_candidates(table, field, texts, options, fields, notices)
        elif field == "plan_start":
            candidates[field] = candidates_of(texts, numbers=False, dates=True)
    values = settled_values(table, cells, candidates, options)
    notices += _doubt_of_years(table, values.by_field, fields)
    return Figures(cells, candidates, values.by_field, labels, values.notices + notices)


def _doubt_of_years(
    table: SourceTable, values: dict[str, list[str | None]], fields: Mapping[str, Any]
) -> Iterator[Notice]:
    """27-03-19 may have its year first."""
    year = str(fields.get("start_date"))[:4]
    dates = [each for each in set(values.get("due", ())) if each and each[4:5] == "-"]
    if year.isdecimal() and dates and int(min(dates)[:4]) < int(year) - _MOST_YEARS_OVERDUE:
        detail = f"A date in {quoted(table.header('due'))} was read as {min(dates)}, years ago."
        yield doubt("doubtful_date", f"{detail} If that is wrong, write it as 2027-03-19.")


def _cells(table: SourceTable, field: str) -> list[str]:
    texts = table.cells(table.columns[field])
    if field not in TEXTS:
        return texts
    return list(map(unguarded if table.delimiter else _as_shown, texts))


def _unify_spellings(table: SourceTable, cells: dict[str, list[str]]) -> Iterator[Notice]:
    """Otherwise "Mill" and "MILL." would be two machines, which could work at once."""
    for field in (field for field in _NAMES_OF_THINGS if field in cells):
        first: dict[str, str] = {}
        spelling = {
            text: first.setdefault(" ".join(folded(text).rstrip(".").split()), text)
            for text in dict.fromkeys(cells[field])
        }
        if other := next((text for text in spelling if spelling[text] != text), None):
            cells[field] = [spelling[text] for text in cells[field]]
            detail = f"{quoted(other)} was read as {quoted(spelling[other])}"
            yield Notice("read_as", f"In {quoted(table.header(field))}, {detail}.")


def _as_shown(text: str) -> str:
    return f"{text}%" if isinstance(text, LabelledNumber) and text.label == "%" else str(text)


def _percent(label: str) -> str | None:
    return "%" if is_percent(label) and len(label) < 12 else None


def _per_day(label: str) -> str | None:
    found = _PER_DAY(folded(label))
    is_money = found and (not found[1] or currency_of(found[1]))
    return "days" if found and is_money and unit_called(found[2]) == "days" else None


def _goods(label: str) -> str | None:
    return label if label.rstrip(".").isalpha() and not has_scale(label) else None


_LABEL_MEANINGS = {**dict.fromkeys(SHARES, _percent), "late_fee": _per_day, "quantity": _goods}


def _refuse_misleading_formats(
    table: SourceTable, cells: dict[str, list[str]], labels: dict[str, Labels]
) -> None:
    """A number whose format says that it is something else becomes text, which is then refused."""
    for field in () if table.delimiter else cells.keys() & {*NUMBERS, *TIMES}:
        texts, understood = cells[field], labels.get(field, {})
        for position, text in enumerate(texts):
            if not isinstance(text, LabelledNumber) or position in understood:
                continue
            label = text.label
            if field in AMOUNTS and has_scale(label):
                detail = f"This cell's format has the scale {quoted(label)}. Give whole amounts."
                raise invalid(table.fault("unsupported_unit", detail, field, position))
            is_a_time = unit_called(label) not in (None, "days") and not currency_of(label)
            if field in TIMES and text == "0" and label == "seconds":
                texts[position] = ""  # A spreadsheet shows an empty date as midnight.
            elif label == "%" or is_a_time or is_one_off(label) or "/" in label:
                texts[position] = f"{text}{label}" if label == "%" else f"{text} {label}"
