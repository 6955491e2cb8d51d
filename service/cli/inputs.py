"""Reads orders from a file, with the flags that go with it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, BinaryIO

import click
import msgspec
from msgspec import UnsetType

from schemas import json_text
from schemas.json_keys import refuse_repeated_key
from schemas.problems import Fault, ProblemError
from schemas.results import Document
from schemas.validation import nearest, quoted
from service.client import problem_exit
from service.exits import BadInputError, printable
from service.files.reading import READING_PARAMETERS
from service.files.requests import Validate, is_json, read_orders, with_calendar
from worker.runtime.settings import Settings, SettingsError, read_settings

_FLOORS = ("cash_floor", "floor_tolerance")


@contextmanager
def refusing(file_name: str | None = None) -> Iterator[None]:
    try:
        yield
    except ProblemError as problem:
        flags = dict.fromkeys(filter(None, map(_flag_for, problem.faults)))
        hint = f"\nOn the command line: {', '.join(flags)}" if flags else ""
        raise problem_exit(
            problem.document(), f"{file_name}: " if file_name else "", hint
        ) from None


def _flag_for(fault: Fault) -> str | None:
    if fault.code == "incomplete" and "start_date" in fault.detail:
        return "--start-date"
    if fault.code == "incomplete" and "annual_rate" in fault.detail:
        return "--annual-rate"
    if fault.code == "several_orders":
        return "cashline batch"
    return _flag(fault.parameter)


def _flag(parameter: str | UnsetType | None) -> str:
    name, _, field = (parameter or "").partition(".")
    if name == "calendar":
        return "--workdays, --holidays"
    return f"--column {field}=HEADER" if field else name and f"--{name.replace('_', '-')}"


def local_settings() -> Settings:
    try:
        return read_settings()
    except SettingsError as error:
        raise BadInputError(str(error)) from None


def given(flags: Mapping[str, Any]) -> Document:
    return {name: value for name, value in flags.items() if value is not None}


def read_input(
    file: BinaryIO, flags: Mapping[str, Any], validate: Validate, many: bool, quiet: bool
) -> tuple[Any, list[Document]]:
    """One order, or with `many` a batch, and its file's warnings. A flag overrides a field."""
    fields = given(flags)
    parameters = {name: fields.pop(name) for name in READING_PARAMETERS if name in fields}
    parameters |= _columns(fields.pop("column", ()))
    content = file.read()
    if not is_json(content):
        found = read_orders(
            content, parameters, with_calendar(fields), validate, many, local_settings().limits
        )
        orders, warnings = found.valid()
        for warning in warnings:
            if warning.severity == "doubt":  # Even a script's log should have these.
                flag = f" On the command line: {_flag(warning.parameter)}" * bool(warning.parameter)
                click.echo(printable(f"Doubt: {warning.detail}{flag}"), err=True)
            elif not quiet:
                click.echo(printable(f"Note: {warning.detail}"), err=True)
        document = {"orders": orders} if many else orders[0]
    else:
        document, warnings = read_json(content), ()
    return _with_flags(document, fields, many), msgspec.to_builtins(list(warnings))


def read_json(content: bytes) -> Any:
    """Parses a file of JSON in which no key is repeated."""
    text = json_text.as_utf8(content)
    refuse_repeated_key(text)
    return json_text.decode(text)


def _with_flags(document: Any, fields: Document, many: bool) -> Any:
    if not many:
        if isinstance(document, dict) and "orders" in document:
            raise BadInputError("This file holds several orders. Use `cashline batch`.")
        return _overridden(document, fields)
    if not (isinstance(document, dict) and isinstance(document.get("orders"), list)):
        document = {"orders": document if isinstance(document, list) else [document]}
    return document | {"orders": [_overridden(order, fields) for order in document["orders"]]}


def _columns(flags: tuple[str, ...]) -> dict[str, str]:
    known = [name.partition(".")[2] for name in READING_PARAMETERS if "." in name]
    columns = {}
    for flag in flags:
        field, equals, header = flag.partition("=")
        if not equals or field not in known:
            raise BadInputError(
                f"--column {quoted(flag)} is not FIELD=HEADER. {nearest(field, known)}"
            )
        columns[f"column.{field}"] = header
    return columns


def _overridden(order: Any, fields: Document) -> Any:
    if not isinstance(order, dict):
        return order
    if fields.keys() & _FLOORS:  # A floor on the command line replaces either kind in the file.
        order = {name: value for name, value in order.items() if name not in _FLOORS}
    return with_calendar(order | fields) if fields else order


def with_fields(order: Any, defaults: Mapping[str, Any]) -> Any:
    """The order with these fields where it has none."""
    if not isinstance(order, dict):
        return order
    return order | {name: value for name, value in defaults.items() if order.get(name) is None}
