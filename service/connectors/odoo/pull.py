"""Reads the companies from Odoo, and hands their books to Cashline or to files."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import quote

import msgspec
from msgspec import Struct

from schemas import json_text
from schemas.validation import quoted
from service.client import Client, UnavailableError
from service.connectors.odoo.access import companies_of
from service.connectors.odoo.assumptions import Assumptions
from service.connectors.odoo.book import BookRules, make_book
from service.connectors.odoo.json2 import Odoo
from service.connectors.odoo.plan_clock import PlantHours
from service.connectors.odoo.snapshot import CompanyData, read_company
from service.exits import BadInputError, FailedError

Document = dict[str, Any]
Say = Callable[[str], None]

EVERY_COMPANY = "*"
# `apply` would take any other value for a change in Odoo.
_FROM_ODOO_ALONE = (
    *("jobs", "machines", "calendar", "start_date", "duration_unit"),
    *("opening_cash", "currency", "reference", "subsidiary"),
)


class Pulled(Struct, frozen=True):
    """A company, and the one order of its book."""

    data: CompanyData
    order: Document

    @property
    def summary(self) -> str:
        order = self.order
        operations = sum(len(job["operations"]) for job in order["jobs"])
        return (
            f"{self.data.company.book}: {len(order['jobs']):,} jobs, {operations:,} operations, "
            f"{len(order['cash_events']):,} cash events, opening cash "
            f"{Decimal(order['opening_cash']):,} {order['currency']}"
        )


def read_books(
    odoo: Odoo,
    names: Sequence[str],
    rules: BookRules,
    own_fields: Sequence[tuple[str, Document]],
    now: datetime,
    say: Say,
) -> list[Pulled]:
    """Reads every company before any book is sent, so that a failure leaves them all as they were.

    `own_fields` are an order's fields for one book or for all. A later one wins.
    """
    companies = companies_of(odoo, names)
    known = {EVERY_COMPANY, *(company.book for company in companies)}
    if not names and (unknown := [name for name, _ in own_fields if name not in known]):
        raise BadInputError(f"A setting is for {quoted(unknown[0])}, but no company has that name.")
    read = [read_company(odoo, company, now.date()) for company in companies]
    assumptions, books = Assumptions(), []
    for data in read:
        name = data.company.book
        book = make_book(data, PlantHours(data.plant).first_day(now), rules, assumptions)
        order = book.order
        for whose, fields in own_fields:
            order = _with_fields(order, fields) if whose in (EVERY_COMPANY, name) else order
        if len(order["cash_events"]) == len(book.order["cash_events"]):
            sentence = (
                "Wages, rent and loans count only once they are posted. Add them with --fields."
            )
            assumptions.add(sentence, name)
        books.append(Pulled(data, order))
        for line in book.left_out:
            say(f"Left out of {name}: {line}")
    for line in assumptions.lines():
        say(f"Assumed: {line}")
    return books


def _with_fields(order: Document, fields: Mapping[str, Any]) -> Document:
    events = fields.get("cash_events", [])
    if not isinstance(events, list):
        raise BadInputError("In --fields, cash_events must be a list.")
    if own := [name for name in _FROM_ODOO_ALONE if name in fields]:
        raise BadInputError(
            f"--fields cannot set {own[0]}. Change it in Odoo, or add a cash event."
        )
    return {**order, **fields, "cash_events": order["cash_events"] + events}


def send_books(client: Client, books: list[Pulled], group_currency: str | None, say: Say) -> None:
    """PUTs each. One that is refused does not hold back the others."""
    if group_currency:
        rates, group = exchange_rates(books, group_currency), client.group()
        kept = group.get("exchange_rates") if group.get("currency") == group_currency else None
        client.put_group(
            group | {"currency": group_currency, "exchange_rates": (kept or {}) | rates}
        )
    elif len({book.order["currency"] for book in books}) > 1:
        say("Assumed: The group has its own exchange rates. To take Odoo's, give --group-currency.")
    refusals = []
    for book in books:
        name = book.data.company.book
        try:
            client.put_book(name, [book.order])
        except UnavailableError:
            raise
        except FailedError as error:
            cause = error.message.partition("\n")[0]
            refusals.append(
                f"Cashline refused the book of {name}, and keeps the earlier one: {cause}"
            )
        else:
            say(book.summary)
    if refusals:
        raise FailedError("\n".join(refusals))


def write_books(folder: Path, books: list[Pulled], say: Say) -> None:
    """Writes each as the body of its PUT, which `cashline batch` takes too."""
    for book in books:
        name = book.data.company.book
        path = folder / f"{quote(name, safe=' ') if '/' in name else name}.json"
        text = json_text.encode({"orders": [{"subsidiary": name, **book.order}]})
        try:
            folder.mkdir(parents=True, exist_ok=True)
            (draft := path.with_suffix(".part")).write_bytes(msgspec.json.format(text) + b"\n")
            draft.replace(path)
        except OSError as error:
            raise FailedError(f"{path}: {error.strerror}. Give --output a folder.") from None
        say(f"{book.summary}, in {path}")


def exchange_rates(books: list[Pulled], currency: str) -> dict[str, str]:
    """What a unit of each book's currency is worth in this one, by Odoo's latest rates."""
    known = [
        {
            each.name: each.rate
            for each in book.data.currencies.values()
            if each.rate_ids or each == book.data.currency  # Without a rate, Odoo says 1.
        }
        for book in books
    ]
    rates = {}
    for own in sorted({book.order["currency"] for book in books} - {currency}):
        both = (
            each for each in known if each.keys() >= {own, currency} and each[own] != each[currency]
        )
        if (seen := next(both, None)) is None:
            raise FailedError(f"Odoo has no rate between {own} and {currency}. Enter one there.")
        rates[own] = str(round(seen[currency] / seen[own], 6))
    return rates
