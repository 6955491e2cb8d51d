"""Successful responses."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from flask import Response

from schemas import json_text
from schemas.run import Item


def json_response(document: Any, status: int = 200) -> Response:
    return Response(json_text.encode(document), status, content_type="application/json")


def page_response(items: Sequence[Any], cursor: int | str | None, **more: Any) -> Response:
    return json_response(
        {"items": items, "next_cursor": None if cursor is None else str(cursor), **more}
    )


def items_response(items: Iterable[Item], limit: int, **more: Any) -> Response:
    found = list(islice(items, limit + 1))
    return page_response(found[:limit], found[limit].index if len(found) > limit else None, **more)
