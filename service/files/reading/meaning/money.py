"""Finds the currency of an order's rows, and refuses rows that have two."""

import re
from collections.abc import Iterator
from typing import Any

from schemas.currencies import CODES
from schemas.problems import Fault, Notice, invalid
from schemas.validation import quoted
from service.files.reading.layout.header_units import captions
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.figures import Figures
from service.files.reading.parameters import Options
from service.files.reading.words.currencies import Currency, currency_of
from service.files.reading.words.numerals import Numeral
from service.files.reading.words.units import currency_in
from service.files.reading.words.vocabulary import AMOUNTS, key

_OF_CURRENCY = re.compile(r"curr|crcy|ccy|wahrung|waers|devise|moneda|moeda|divisa|valuta|waluta")

Mark = tuple[int, str, str, Currency]  # A row, a header, the text there, and what it names.


class CurrencyMarks:
    """Wherever a table names a currency: in headers, in amounts, and in columns of their own."""

    def __init__(self, table: SourceTable, figures: Figures, options: Options) -> None:
        self._table = table
        amounts = [field for field in AMOUNTS if field in figures.candidates]
        self._of_headers = [
            (table.header_row, table.header(field), caption, named)
            for field in amounts
            for caption in captions(table, field)
            if (named := currency_in(caption))
        ]
        self._by_row: dict[int, list[Mark]] = {}
        for field in amounts:
            for position, each in enumerate(figures.candidates[field]):
                if type(each) is Numeral and each.currency:
                    text = figures.cells[field][position]
                    self._add(position, table.header(field), text, each.currency)
        self.columns = list(self._currency_columns(options))
        for column in self.columns:
            texts = table.cells(column)
            known = {text: _named(text) for text in set(texts)}
            for position, text in enumerate(texts):
                if named := known[text]:
                    self._add(position, table.headers[column], text, named)

    def _add(self, position: int, header: str, text: str, currency: Currency) -> None:
        mark = self._table.numbers[position], header, text, currency
        self._by_row.setdefault(position, []).append(mark)

    def _currency_columns(self, options: Options) -> Iterator[int]:
        """An order's own currency says nothing of amounts whose headers name theirs."""
        table = self._table
        yield from [table.columns["currency"]] if "currency" in table.columns else ()
        in_headers = {header for _, header, _, _ in self._of_headers}
        if (
            "currency" in options.headers
            or {table.header("cost"), table.header("price")} <= in_headers
        ):
            return
        for column, header in enumerate(table.headers):
            is_free = column not in table.columns.values() and not options.ignores(header)
            if is_free and _OF_CURRENCY.search(key(header)):
                yield from [column] if any(map(_named, set(table.cells(column)))) else ()

    def currency(self, positions: list[int]) -> Currency | None:
        """The codes that all these rows allow. None if they name none."""
        possible: Currency | None = None
        witness = ""
        marks = (mark for position in positions for mark in self._by_row.get(position, ()))
        for row, header, text, currency in (*self._of_headers, *(marks if self._by_row else ())):
            if possible is None or currency < possible:
                witness = f"{quoted(text)} in row {row}"
            if not (possible := currency if possible is None else possible & currency):
                raise invalid(self._mixture(row, header, text, witness))
        return possible

    def _mixture(self, row: int, header: str, text: str, witness: str) -> Fault:
        detail = f"{quoted(text)} is in another currency than {witness}."
        detail += " Convert all of an order's amounts to one currency"
        if header not in (self._table.headers[column] for column in self.columns):
            return Fault("mixed_currencies", f"{detail}.", row=row, column=header)
        detail += ", or send an empty column.currency if they already are."
        return Fault("mixed_currencies", detail, None, "column.currency", ("",), row, header)


def _named(text: str) -> Currency | None:
    first = text.partition(" ")[0]
    return frozenset([first]) if first in CODES else currency_of(text)


def name_currencies(
    orders: list[dict[str, Any]], currencies: list[Currency | None], is_wanted: bool
) -> Iterator[Notice]:
    """Gives each order the currency that its rows name.

    Orders that are all in one currency get it only if it `is_wanted`, since orders with a currency
    cannot be added to others without one.
    """
    named = list(filter(None, currencies))
    if not named:
        return
    shared = frozenset.intersection(*named)
    for order, currency in zip(orders, currencies, strict=True):
        possible = shared or currency or frozenset()
        if (told := order.get("currency")) is not None:
            if currency and isinstance(told, str) and told not in currency:
                detail = f"The amounts are in {' or '.join(sorted(currency))}, not {quoted(told)}."
                detail += " Correct the file, or the order's currency."
                raise invalid(Fault("mixed_currencies", detail, parameter="currency"))
        elif len(possible) == 1 and (code := min(possible)) in CODES:
            order |= {"currency": code} if is_wanted or not shared else {}
        elif not shared:
            detail = "The orders are in several currencies, and not each names its own. Give each"
            raise invalid(Fault("mixed_currencies", f"{detail} its code, in a column Currency."))
    if len(shared) == 1:
        yield Notice("read_as", f"The amounts are in {min(shared)}.")
