"""What each route takes and gives. Its query is read by this, and OpenAPI is written from it."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import current_app, request
from marshmallow import Schema
from msgspec import Struct, field

from schemas.queries import NoQuery

View = TypeVar("View", bound=Callable[..., Any])


class Operation(Struct, frozen=True):
    answer: type | str | None  # The shape of its JSON, another media type, or nothing.
    query: Schema = field(default_factory=NoQuery)
    body: Schema | None = None
    file_fields: tuple[
        Schema, ...
    ] = ()  # If it takes a file: the schemas whose fields a query has.
    starts_run: bool = False

    def __call__(self, view: View) -> View:
        view.__dict__["operation"] = self
        return view


def operation_of(view: Callable[..., Any]) -> Operation | None:
    return getattr(view, "operation", None)


def current_operation() -> Operation:
    operation = operation_of(current_app.view_functions[request.endpoint or ""])
    assert operation is not None
    return operation
