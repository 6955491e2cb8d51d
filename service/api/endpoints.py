"""What each route takes and gives. Its query is read by this, and OpenAPI is written from it."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import current_app, request
from marshmallow import Schema
from msgspec import Struct, field

from schemas.queries import NoQuery

View = TypeVar("View", bound=Callable[..., Any])


class Endpoint(Struct, frozen=True):
    answer: type | str | None  # The shape of its JSON, another media type, or nothing.
    query: Schema = field(default_factory=NoQuery)
    body: Schema | None = None
    # If it takes a file: the schemas whose fields a query has.
    file_fields: tuple[Schema, ...] = ()
    starts_run: bool = False

    def __call__(self, view: View) -> View:
        view.__dict__["endpoint"] = self
        return view


def endpoint_of(view: Callable[..., Any]) -> Endpoint | None:
    return getattr(view, "endpoint", None)


def current_endpoint() -> Endpoint:
    endpoint = endpoint_of(current_app.view_functions[request.endpoint or ""])
    assert endpoint is not None
    return endpoint
