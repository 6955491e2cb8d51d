"""Successful responses."""

from collections.abc import Sequence
from typing import Any

from flask import Response

from schemas import json_text


def json_response(document: Any, status: int = 200) -> Response:
    return Response(json_text.encode(document), status, content_type="application/json")


def page_response(items: Sequence[Any], cursor: int | None) -> Response:
    return json_response({"items": items, "next_cursor": None if cursor is None else str(cursor)})
