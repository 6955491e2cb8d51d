"""Requests that hold many orders: batches and order books."""

from collections.abc import Mapping
from typing import Any

from marshmallow import Schema, ValidationError
from marshmallow.fields import Raw as Anything
from msgspec import Raw, Struct
from msgspec.structs import replace

from schemas import json_text
from schemas.fields import Choice, Day, Id, Seconds, Several, Strict
from schemas.group import GROUP_FIELDS, Footing, Group, GroupSchema, together_faults, until_faults
from schemas.limits import Limits
from schemas.numbers import amount_text, read_millionths
from schemas.order import Policy
from schemas.order_schema import load_item
from schemas.problems import MOST_FAULTS, Fault, ProblemError, invalid, over_limit
from schemas.run import NULL
from schemas.validation import StrictSchema, load, quoted

_ID = Id()


class Entry(Struct, frozen=True):
    """An order as it was sent, with what can be told of it before it is validated."""

    text: Raw
    reference: str | None
    subsidiary: str | None
    job_count: int


class Batch(Struct, frozen=True):
    """Many orders in one request, not yet validated."""

    orders: list[Entry]
    reference: str | None = None
    compare: tuple[Policy, ...] = ()
    time_limit: float = 3600
    group: Group = Group()


class Orders(Strict[list[Raw]]):
    """A list of orders. Each is validated later, on its own, so that a bad one fails alone."""

    def __init__(self, may_be_empty: bool) -> None:
        super().__init__(required=True)
        self.may_be_empty = may_be_empty
        self.wanted = "a list of orders" if may_be_empty else "a list of at least one order"

    def read(self, value: Any) -> list[Raw]:
        if not isinstance(value, list) or not (value or self.may_be_empty):
            raise self.make_error("invalid")
        return value


class BatchSchema(GroupSchema):
    """The fields of a batch."""

    orders = Orders(may_be_empty=False)
    reference = Id()
    compare = Several(Choice(Policy), most=100)
    time_limit = Seconds(most=86_400)


class BookSchema(StrictSchema):
    """The fields of an order book."""

    orders = Orders(may_be_empty=True)
    # Ignored, and known only so that a book can be read, edited and sent back.
    subsidiary = Anything()
    updated_at = Anything()
    order_count = Anything()
    job_count = Anything()
    version = Anything()


_BATCH, _BOOK = BatchSchema(), BookSchema()


def load_batch(text: bytes, limits: Limits | None) -> Batch:
    """Validate all but the orders themselves."""
    fields = _load_envelope(_BATCH, text, limits)
    group = Group(**{name: fields.pop(name) for name in fields.keys() & GROUP_FIELDS})
    return Batch(**fields, group=group)


def with_group_defaults(
    request: bytes, batch: Batch, defaults: Mapping[str, str]
) -> tuple[bytes, Batch]:
    """Gives the group the service's rate, and each order the group's rate and currency.

    They are stored with the run, so that a later setting cannot change what it means.
    """
    group = batch.group
    if group.annual_rate is None and "annual_rate" in defaults:
        group = replace(group, annual_rate=read_millionths(defaults["annual_rate"]))
        request = bytes(with_defaults(Raw(request), annual_rate=defaults["annual_rate"]))
    shared = {} if group.annual_rate is None else {"annual_rate": amount_text(group.annual_rate)}
    shared |= {"currency": group.currency} if group.currency else {}
    return filled_in(request, replace(batch, group=group), shared)


def group_faults(batch: Batch) -> list[Fault]:
    """Lists why the group's fields cannot apply to these orders."""
    group = batch.group
    if not group.plans_together and group.until is None:
        return []
    footings = list(filter(None, map(footing_of, batch.orders)))
    together = together_faults(group, footings) if group.plans_together else ()
    return [*until_faults(group, footings), *together]


def footing_of(entry: Entry) -> Footing | None:
    """Reads an order's currency and start. None if it will fail for them."""
    fields = json_text.members(entry.text)
    if fields is None:
        return None
    try:
        currency, start = (
            json_text.decode(fields.get(name, NULL)) for name in ("currency", "start_date")
        )
        return Footing(
            None if currency is None else _ID.read(currency),
            None if start is None else Day().read(start),
        )
    except (ProblemError, ValidationError):
        return None


def book_entries(text: bytes, limits: Limits) -> list[Entry]:
    """Validates all of an order book but the orders themselves."""
    entries: list[Entry] = _load_envelope(_BOOK, text, limits)["orders"]
    return entries


def load_book(
    text: bytes, subsidiary: str, limits: Limits, defaults: Mapping[str, object]
) -> list[Entry]:
    """Validate a subsidiary's order book, with the defaults that a night would give it."""
    entries = book_entries(text, limits)
    faults: list[Fault] = []
    for index, entry in enumerate(entries):
        try:
            check_booked(entry.text, subsidiary, limits, defaults)
        except ProblemError as problem:
            faults += problem.under(f"/orders/{index}").faults
            if len(faults) >= MOST_FAULTS:
                break
    if faults:
        raise invalid(*faults)
    return entries


def filled_in(request: bytes, batch: Batch, defaults: Mapping[str, str]) -> tuple[bytes, Batch]:
    """The request and its batch, with these fields in each order that has none of its own."""
    if not defaults:
        return request, batch
    orders = [
        replace(
            entry,
            text=with_defaults(entry.text, **defaults),
            subsidiary=entry.subsidiary or defaults.get("subsidiary"),
        )
        for entry in batch.orders
    ]
    fields: dict[str, Any] = json_text.members(request) or {}
    fields["orders"] = [entry.text for entry in orders]
    return json_text.encode(fields), replace(batch, orders=orders)


def order_in(request: bytes, index: int) -> bytes | None:
    """Finds one order of a stored batch, as it was sent."""
    orders = json_text.elements((json_text.members(request) or {}).get("orders", NULL)) or []
    return bytes(orders[index]) if index < len(orders) else None


def with_defaults(order: Raw, **defaults: object) -> Raw:
    """The order with these fields filled in where it has none."""
    fields: dict[str, Any] | None = json_text.members(order)
    if fields is None:
        return order
    missing = {name: value for name, value in defaults.items() if fields.get(name, NULL) == NULL}
    return Raw(json_text.encode(fields | missing)) if missing else order


def check_booked(
    text: Raw, subsidiary: str, limits: Limits, defaults: Mapping[str, object]
) -> None:
    """Validates one order of a book."""
    order = load_item(json_text.decode(with_defaults(text, **defaults)), limits)
    if order.subsidiary not in (None, subsidiary):
        detail = f"This book belongs to {quoted(subsidiary)}. Send the order to its own book."
        raise invalid(Fault("conflict", detail, "/subsidiary"))


def _load_envelope(schema: Schema, text: bytes, limits: Limits | None) -> dict[str, Any]:
    fields: dict[str, Any] = load(schema, _with_orders_unparsed(text))
    if limits and (count := len(fields["orders"])) > limits.batch_orders:
        detail = f"There are {count:,} orders, and the limit is {limits.batch_orders:,}."
        raise over_limit(f"{detail} Send them in several batches.", "/orders")
    entries = [_entry(order) for order in fields["orders"]]
    if limits and (count := sum(entry.job_count for entry in entries)) > limits.batch_jobs:
        detail = f"The orders have {count:,} jobs, and the limit is {limits.batch_jobs:,}."
        raise over_limit(f"{detail} Send them in several batches.", "/orders")
    return fields | {"orders": entries}


def _with_orders_unparsed(text: bytes) -> Any:
    fields = json_text.members(text)
    if fields is None:
        return json_text.decode(text)
    orders = json_text.elements(fields.get("orders", NULL))
    return {
        name: orders if orders and name == "orders" else json_text.decode(value)
        for name, value in fields.items()
    }


def _entry(order: Raw) -> Entry:
    fields = json_text.members(order) or {}
    jobs = json_text.elements(fields.get("jobs", NULL)) or ()
    return Entry(
        order, _label(fields.get("reference")), _label(fields.get("subsidiary")), len(jobs)
    )


def _label(text: Raw | None) -> str | None:
    try:
        return None if text is None else _ID.read(json_text.decode(text))
    except (ProblemError, ValidationError):
        return None
