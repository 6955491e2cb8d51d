"""Makes a JSON request of a file and the fields that came with it."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from marshmallow import Schema
from msgspec import Struct
from msgspec.structs import replace

from schemas import json_text
from schemas.fields import Several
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

    def valid(self) -> tuple[list[dict[str, Any]], tuple[Notice, ...]]:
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
) -> FileOrders:
    steering = {name: value for name, value in parameters.items() if name in READING_PARAMETERS}
    reading = read_file(content, steering, fields, many=many, limits=limits)
    faults = list(reading.faults)
    unreadable = {fault.pointer for fault in faults}
    for index, order in enumerate(reading.orders):
        if len(faults) >= MOST_FAULTS:
            break
        try:
            validate(order)
        except ProblemError as problem:
            prefix = f"/orders/{index}" if many else ""
            for own, fault in zip(problem.faults, problem.under(prefix).faults, strict=True):
                if fault.pointer not in unreadable:
                    faults.append(_placed(fault, own.pointer or "", reading, fields))
    return FileOrders(reading, faults[:MOST_FAULTS])


def _placed(fault: Fault, in_order: str, reading: Reading, fields: Mapping[str, Any]) -> Fault:
    name = in_order.removeprefix("/").partition("/")[0]
    return replace(fault, parameter=name) if name in fields else reading.located(fault)
