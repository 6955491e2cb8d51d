"""Reads a request's body and query, within the limits."""

import gzip
import io
import zlib
from typing import Any

from flask import request
from marshmallow import Schema

from schemas import json_text
from schemas.problems import Fault, ProblemError, ProblemType, invalid
from schemas.validation import load_query
from service.api.backend import backend


def read_query(schema: Schema) -> Any:
    for name, values in request.args.lists():
        if len(values) > 1:
            raise invalid(Fault("invalid", "Send this parameter only once.", parameter=name[:200]))
    return load_query(schema, request.args)


def read_json_text() -> bytes:
    if request.mimetype and not request.is_json:
        detail = "Send JSON, with the header Content-Type: application/json."
        raise ProblemError(ProblemType.UNSUPPORTED_MEDIA_TYPE, detail)
    return json_text.as_utf8(_read_body())


def _read_body() -> bytes:
    encoding = request.headers.get("Content-Encoding", "identity").strip().lower()
    if encoding not in ("identity", "gzip", "x-gzip"):
        detail = "Send the body as it is, or with Content-Encoding: gzip."
        raise ProblemError(ProblemType.UNSUPPORTED_MEDIA_TYPE, detail)
    most = backend().settings.limits.body_bytes
    _refuse_over(most, request.content_length or 0)
    body = _read_up_to(most, request.stream, "The body was cut short. Send it again.")
    if encoding == "identity":
        return body
    damaged = "The body is not whole gzip data. Compress it again, or drop Content-Encoding."
    return _read_up_to(most, gzip.GzipFile(fileobj=io.BytesIO(body)), damaged)


def _read_up_to(most: int, stream: Any, if_damaged: str) -> bytes:
    body = bytearray()
    try:
        while piece := stream.read(2**16):
            body += piece
            _refuse_over(most, len(body))
    except (OSError, EOFError, zlib.error):
        raise ProblemError(ProblemType.UNREADABLE, if_damaged) from None
    return bytes(body)


def _refuse_over(most: int, size: int) -> None:
    if size > most:
        detail = f"The body is over {most:,} bytes, counted after inflating. Split it."
        raise ProblemError(ProblemType.TOO_LARGE, detail, Fault("over_limit", detail, pointer=""))
