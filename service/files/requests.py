"""Makes a JSON request of a file and the fields that came with it."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from marshmallow import Schema
from msgspec import Struct
from msgspec.structs import replace

from schemas import json_text
from schemas.fields import Several
from schemas.json_keys import refuse_repeated_key
from schemas.limits import Limits
from schemas.problems import MOST_FAULTS, Fault, Notice, ProblemError, invalid
from service.files.reading import READING_PARAMETERS, Reading, read_file

CALENDAR_FIELDS = ("workdays", "holidays")
_JSON_FIELDS = ("calendar", "cash_events", "machines", "setups", "late_payers", "exchange_rates")

Validate = Callable[[Any], object]


class FileOrders(Struct, frozen=True):
    """What a file holds, and what is wrong with it."""

    reading: Reading
    faults: list[Fault]
    loaded: Any = None  # What validation made of a file's one order.

    def valid(self) -> tuple[list[dict[str, Any]], tuple[Notice, ...]]:
        """Returns the orders and the warnings, or refuses the file for its faults."""
        if self.faults:
            # The sender never saw the JSON that a pointer leads into.
            raise invalid(
                *(
                    replace(each, pointer=None) if each.row or each.parameter else each
                    for each in self.faults
                )
            )
        return self.reading.orders, self.reading.warnings


def is_json(content: bytes) -> bool:
    start = content[:1000].decode(json.detect_encoding(content), "ignore").lstrip()
    return not start or start.startswith("{") or "".join(start.split()).startswith(("[{", "[]"))


def field_parameters(schema: Schema) -> list[str]:
    """The names under which a query may carry the fields of this schema."""
    names = [name for name in schema.fields if name not in ("jobs", "orders")]
    return [*names, *CALENDAR_FIELDS] if "calendar" in names else names


def fields_from_text(schema: Schema, given: Mapping[str, str]) -> dict[str, Any]:
    """Lists have commas between their values, and objects are written as JSON."""
    fields: dict[str, Any] = {}
    for name in given.keys() & field_parameters(schema):
        if name in _JSON_FIELDS:
            try:
                refuse_repeated_key(given[name].encode())
                fields[name] = json_text.decode(given[name].encode())
            except ProblemError as problem:
                raise invalid(Fault("invalid", problem.detail, parameter=name)) from None
        elif name in CALENDAR_FIELDS or isinstance(schema.fields[name], Several):
            fields[name] = [value.strip() for value in given[name].split(",") if value.strip()]
        else:
            fields[name] = given[name]
    return with_calendar(fields)


def with_calendar(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Moves `workdays` and `holidays` to where an order has them."""
    moved = {name: value for name, value in fields.items() if name not in CALENDAR_FIELDS}
    if parts := {name: fields[name] for name in CALENDAR_FIELDS if name in fields}:
        calendar = moved.get("calendar")
        moved["calendar"] = calendar | parts if isinstance(calendar, dict) else parts
    return moved


def read_orders(
    content: bytes,
    parameters: Mapping[str, str],
    fields: Mapping[str, Any],
    validate: Validate,
    many: bool,
    limits: Limits,
    defaults: Mapping[str, Any] | None = None,
) -> FileOrders:
    """Reads a file, and validates each order, so that every fault can name its cell."""
    steering = {name: value for name, value in parameters.items() if name in READING_PARAMETERS}
    reading = read_file(content, steering, fields, many=many, limits=limits, defaults=defaults)
    faults, loaded = list(reading.faults), None
    unreadable = {fault.pointer for fault in faults}
    for index, order in enumerate(reading.orders):
        if len(faults) >= MOST_FAULTS:
            break
        try:
            loaded = validate(order)
        except ProblemError as problem:
            prefix = f"/orders/{index}" if many else ""
            for own, fault in zip(problem.faults, problem.under(prefix).faults, strict=True):
                if fault.pointer not in unreadable:
                    faults.append(_placed(fault, own.pointer or "", reading, fields))
    return FileOrders(reading, faults[:MOST_FAULTS], None if many else loaded)


def _placed(fault: Fault, in_order: str, reading: Reading, fields: Mapping[str, Any]) -> Fault:
    name = in_order.removeprefix("/").partition("/")[0]
    if name in fields:
        return replace(fault, parameter=name)
    lacks_a_start = fault.code == "incomplete" and "start_date" in fault.detail
    return reading.located(replace(fault, parameter="start_date") if lacks_a_start else fault)
