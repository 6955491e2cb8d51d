"""JSON to and from values, with decimals kept exact."""

import json
import re
from decimal import Decimal, InvalidOperation
from typing import Any

import msgspec
from msgspec import Raw

from schemas.problems import Fault, ProblemError, ProblemType

encode = msgspec.json.Encoder(decimal_format="number").encode
encode_canonical = msgspec.json.Encoder(decimal_format="number", order="sorted").encode
_ANY_VALUE = msgspec.json.Decoder(float_hook=Decimal)
_UNPARSED = msgspec.json.Decoder(Raw)
_MEMBERS = msgspec.json.Decoder(dict[str, Raw])
_ELEMENTS = msgspec.json.Decoder(list[Raw])


def as_utf8(body: bytes) -> bytes:
    """Undo the byte-order marks and UTF-16 that Windows tools write."""
    encoding = json.detect_encoding(body)
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError as bad:
        detail = f"Byte {bad.start:,} of the text is not {encoding.upper()}. Save it as UTF-8."
        raise _unreadable(detail) from None
    return body if encoding == "utf-8" else text.encode()


def decode(text: bytes | Raw) -> Any:
    """Parses JSON, with decimals as Decimal, or says where it is malformed."""
    return _decoded(_ANY_VALUE, text)


def refuse_malformed(text: bytes) -> None:
    """Says where JSON is malformed, without building any of it."""
    _decoded(_UNPARSED, text)


def _decoded(decoder: msgspec.json.Decoder[Any], text: bytes | Raw) -> Any:
    try:
        return decoder.decode(text)
    except RecursionError:
        raise _unreadable("The JSON is nested too deeply. Send an object of fields.") from None
    except (msgspec.ValidationError, InvalidOperation):
        raise _unreadable("The JSON holds a number too long to read. Shorten it.") from None
    except (msgspec.DecodeError, UnicodeError) as error:
        raise _unreadable(_describe(error, bytes(text))) from None


def members(text: bytes | Raw) -> dict[str, Raw] | None:
    """An object's members, left unparsed. None for any other text."""
    try:
        return _MEMBERS.decode(text)
    except (msgspec.DecodeError, RecursionError, UnicodeError):
        return None


def elements(text: bytes | Raw) -> list[Raw] | None:
    """An array's elements, left unparsed. None for any other text."""
    try:
        return _ELEMENTS.decode(text)
    except (msgspec.DecodeError, RecursionError):
        return None


def _describe(error: Exception, text: bytes) -> str:
    if not text.strip():
        return "The body is empty. Send a JSON object."
    found = re.fullmatch(r"JSON is malformed: (.*) \(byte (\d+)\)", str(error))
    if not found:
        return "The JSON ends too early. Send the whole document."
    offset = int(found[2])
    line = text.count(b"\n", 0, offset) + 1
    column = offset - text.rfind(b"\n", 0, offset)
    not_finite = text.startswith((b"NaN", b"Infinity"), offset)
    cause = "NaN and Infinity are not numbers" if not_finite else found[1]
    return f"The JSON is malformed at line {line}, column {column}: {cause}. Correct it there."


def _unreadable(detail: str) -> ProblemError:
    return ProblemError(ProblemType.UNREADABLE, detail, Fault("unreadable", detail, pointer=""))
