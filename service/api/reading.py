"""Reads a request's body and query, within the limits."""

import gzip
import io
import zlib
from collections.abc import Collection, Mapping
from typing import Any

from flask import request
from marshmallow import Schema
from msgspec import Struct
from werkzeug.formparser import FormDataParser

from schemas import json_text
from schemas.json_screening import screen, screen_orders
from schemas.problems import Fault, ProblemError, ProblemType, invalid
from schemas.validation import load_query, nearest, quoted
from service.api.backend import backend
from service.api.endpoints import Endpoint, current_endpoint
from service.files.reading import READING_PARAMETERS
from service.files.requests import (
    FileOrders,
    Validate,
    field_parameters,
    fields_from_text,
    is_json,
    read_orders,
)

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FILE_TYPES = ("text/csv", "text/tab-separated-values", XLSX, "application/octet-stream")
_FILE_LABELS = (
    *(*FILE_TYPES, "multipart/form-data", "text/plain", "application/csv"),
    "application/vnd.ms-excel",  # What a browser on Windows calls CSV.
    "application/vnd.ms-excel.sheet.binary.macroenabled.12",
    "application/vnd.ms-excel.sheet.macroenabled.12",
    "application/vnd.oasis.opendocument.spreadsheet",
    *("text/html", "text/xml", "application/xml"),  # What some ERPs save as .xls.
    "application/x-www-form-urlencoded",  # What curl calls anything.
)


class Body(Struct, frozen=True):
    content: bytes
    is_file: bool = False


def read_query(with_file: bool = False) -> Any:
    """With a file, the parameters that go with it are left for `read_file_orders`."""
    endpoint = current_endpoint()
    for name, values in request.args.lists():
        if len(values) > 1:
            raise invalid(Fault("invalid", "Send this parameter only once.", parameter=name[:200]))
    own, for_files = endpoint.query.fields, file_parameters(endpoint)
    for name in request.args:
        if name in for_files and not with_file:
            detail = "This goes in the query only with a file. With JSON, fields go in the body."
            raise invalid(Fault("unknown_field", detail, parameter=name))
        if with_file and name not in own and name not in for_files:
            detail = f"{quoted(name)} is not known. {nearest(name, [*own, *for_files])}"
            raise invalid(Fault("unknown_field", detail, parameter=name[:200]))
    given = {name: value for name, value in request.args.items() if name not in for_files}
    return load_query(endpoint.query, given)


def file_parameters(endpoint: Endpoint) -> list[str]:
    names = [name for schema in endpoint.file_fields for name in field_parameters(schema)]
    return list(dict.fromkeys([*names, *READING_PARAMETERS])) if names else []


def read_body() -> Body:
    """JSON as UTF-8, or a file. Clients label files in many ways, so their bytes decide."""
    takes_files, label = bool(current_endpoint().file_fields), request.mimetype
    if not (request.is_json or not label or (takes_files and label in _FILE_LABELS)):
        detail = "Send JSON, with the header Content-Type: application/json."
        detail += " A CSV file or a workbook may go as application/octet-stream." * takes_files
        raise ProblemError(ProblemType.UNSUPPORTED_MEDIA_TYPE, detail)
    content = _read_body()
    if label == "multipart/form-data":
        content = _uploaded(content)
    if request.is_json or not takes_files or is_json(content):
        text, schema = json_text.as_utf8(content), current_endpoint().body
        has_orders = schema is not None and "orders" in schema.fields
        (screen_orders if has_orders else screen)(text, backend().settings.limits)
        return Body(text)
    return Body(content, is_file=True)


def read_file_orders(
    body: Body,
    schema: Schema,
    validate: Validate,
    many: bool,
    leave_out: Collection[str] = (),
    defaults: Mapping[str, Any] | None = None,
) -> FileOrders:
    """Reads a file with the fields and the answers that are in the query."""
    query = {name: value for name, value in request.args.items() if name not in leave_out}
    fields, limits = fields_from_text(schema, query), backend().settings.limits
    return read_orders(body.content, query, fields, validate, many, limits, defaults)


def _uploaded(form: bytes) -> bytes:
    parser = FormDataParser(lambda *_, **__: io.BytesIO(), max_form_parts=10, silent=True)
    _, fields, files = parser.parse(
        io.BytesIO(form), request.mimetype, len(form), request.mimetype_params
    )
    parts = [*fields.items(multi=True), *files.items(multi=True)]
    if [name for name, _ in parts] != ["file"]:
        detail = "Send a form with the one field `file`, and everything else in the query."
        raise invalid(Fault("invalid", detail, parameter="file"))
    return fields["file"].encode() if fields else files["file"].stream.read()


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
