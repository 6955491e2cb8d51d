"""Settles, by their cells, the columns whose headers alone do not say what they hold."""

import re
from collections.abc import Callable

from service.files.reading.layout.claims import is_per_unit
from service.files.reading.layout.table import SourceTable
from service.files.reading.parameters import Options
from service.files.reading.words.numerals import read_numeral
from service.files.reading.words.payment_terms import read_terms
from service.files.reading.words.synonyms import RUN_TIME
from service.files.reading.words.texts import PLACEHOLDERS, read_flag, says_summary
from service.files.reading.words.units import stem, unit_called
from service.files.reading.words.vocabulary import (
    OF_A_ROUTING,
    OF_A_SHOP,
    REQUIRED,
    key,
    keys,
    words,
)

_UNIT_HEADER = re.compile(r"unit|uom|einheit|unidad|eenheid|timebasis|^(?:me|um|un|udm)$")
_OF_A_SETUP = re.compile(r"setup|rust|changeover|prepara")
_OF_OTHER_TIMES = re.compile(r"wait|move|queue|warte|transport|liege")
_OF_TIME = re.compile(r"time|duration|zeit|dauer|temps|duree|tiempo")
_WHOLE_TIME = re.compile(r"total|lead|gesamt|expected ?duration")
_VAGUE_TERMS = keys("terms, payment, konditionen")
_RUN_TIME = keys(RUN_TIME)


def filled_texts(table: SourceTable, column: int) -> list[str]:
    """The different texts of a column, without the blank ones."""
    return [text for text in dict.fromkeys(table.cells(column)) if text.lower() not in PLACEHOLDERS]


def settle_columns(table: SourceTable, options: Options, has_machines: bool) -> None:
    """Drops from the table's columns those that are not what they seem, and adds those of units."""
    columns = table.columns

    def drop_unless(is_right: Callable[[list[str]], object], *fields: str) -> None:
        for field in fields:
            is_a_guess = field in columns and field not in options.headers
            if is_a_guess and not is_right(filled_texts(table, columns[field])):
                del columns[field]

    # An ERP may have a column of its own by any of these names.
    drop_unless(lambda texts: _any_starts(texts, "{"), "durations", "costs")
    drop_unless(lambda texts: _any_starts(texts, "[") or _are_terms(texts), "payments", "purchases")
    drop_unless(lambda texts: None not in map(read_flag, texts), "closed")
    drop_unless(lambda texts: any(map(says_summary, texts)), "summary")
    drop_unless(lambda texts: all(text[0].isdigit() for text in texts), "outline_level", "progress")
    drop_unless(lambda _: not table.is_export, "status")
    if "payment_terms" in columns and key(table.header("payment_terms")) in _VAGUE_TERMS:
        drop_unless(lambda texts: any(_are_terms([text]) for text in texts), "payment_terms")
    drop_unless(lambda texts: any(text[0].isdigit() for text in texts), "setup_time")
    drop_unless(lambda _: _lacks_setup(table), "setup_time")
    drop_unless(lambda _: _needs_quantity(table, options), "quantity")
    drop_unless(lambda _: False, "unit", "setup_unit")
    _add_unit_columns(table, options)

    may_be_a_shop = has_machines or _names_machines(table, options)
    drop_unless(lambda _: may_be_a_shop, *OF_A_SHOP)
    if "operation_no" in columns and stem(table.header("operation_no")).startswith("seq"):
        drop_unless(lambda _: may_be_a_shop or "operation" in columns, "operation_no")
    has_routings = may_be_a_shop or not columns.keys().isdisjoint(("operation", "operation_no"))
    drop_unless(lambda _: has_routings, *OF_A_ROUTING)


def _any_starts(texts: list[str], start: str) -> bool:
    return any(text.startswith(start) for text in texts)


def _are_terms(texts: list[str]) -> bool:
    return bool(texts) and all(not read_numeral(text) and read_terms(text) for text in texts)


def _lacks_setup(table: SourceTable) -> bool:
    """Tells a run time from a duration that already holds the set-up."""
    others = (header for header in table.headers if header != table.header("duration"))
    is_whole = _WHOLE_TIME.search(" ".join(words(table.header("duration"))))
    return not is_whole and _RUN_TIME.isdisjoint(map(stem, others))


def _needs_quantity(table: SourceTable, options: Options) -> bool:
    if options.per_unit:
        return options.per_unit != ("none",)
    return any(is_per_unit(table.header(field)) for field in REQUIRED)


def _names_machines(table: SourceTable, options: Options) -> bool:
    """One work centre with a row for each job is one line, unless the sender says otherwise."""
    columns = table.columns
    named = [field for field in ("machine", "machines") if field in columns]
    if any(field in options.headers for field in named):
        return True
    if "machines" in named and any(map(read_numeral, filled_texts(table, columns["machines"]))):
        named.remove("machines")  # It counts them.
    machines = {text for field in named for text in filled_texts(table, columns[field])}
    has_routings = "id" in columns and len(filled_texts(table, columns["id"])) < len(table.rows)
    is_a_list = "machines" in named and any("," in text for text in machines)
    has_operations = not columns.keys().isdisjoint(("operation", "operation_no"))
    return len(machines) > 1 or is_a_list or bool(machines and has_routings and has_operations)


def _add_unit_columns(table: SourceTable, options: Options) -> None:
    """A column of units belongs to the time that its header names, or else to its neighbour."""
    columns = table.columns
    for column, header in enumerate(table.headers):
        name, before = key(header), table.headers[column - 1] if column else ""
        follows = next((field for field, at in columns.items() if at == column - 1), None)
        is_a_guess = not _OF_TIME.search(name) and follows not in ("duration", "setup_time")
        if column in columns.values() or options.ignores(header) or _OF_OTHER_TIMES.search(name):
            continue
        if not (_UNIT_HEADER.search(name) or (not name and not is_a_guess)):
            continue
        # Away from the duration, an m is more likely a metre.
        texts = filled_texts(table, column)
        units = [
            unit_called(text) and (len(text) > 1 or text in "hH" or not is_a_guess)
            for text in texts
        ]
        counts_goods = re.search("qty|quantit|menge|cantidad", key(before))
        if not any(units) or (is_a_guess and (not all(units) or counts_goods)):
            continue
        is_of_a_setup = _OF_A_SETUP.search(name) or (
            follows == "setup_time" and not _OF_TIME.search(name) and "unit" in columns
        )
        is_before_the_run = follows == "setup_time" and column < columns["duration"]
        field = "setup_unit" if is_of_a_setup or is_before_the_run else "unit"
        if field not in options.headers and (field == "unit" or "setup_time" in columns):
            columns.setdefault(field, column)
