"""JSON to and from values, with decimals kept exact."""

import json
import re
from decimal import Decimal, InvalidOperation
from typing import Any

import msgspec

from schemas.problems import Fault, ProblemError, ProblemType

encode = msgspec.json.Encoder(decimal_format="number").encode
encode_canonical = msgspec.json.Encoder(decimal_format="number", order="sorted").encode
_ANY_VALUE = msgspec.json.Decoder(float_hook=Decimal)


def as_utf8(body: bytes) -> bytes:
    """Undo the byte-order marks and UTF-16 that Windows tools write."""
    encoding = json.detect_encoding(body)
    try:
        return body if encoding == "utf-8" else body.decode(encoding).encode()
    except UnicodeError:
        raise _unreadable(f"The text is not valid {encoding}. Save it as UTF-8.") from None


def decode(text: bytes) -> Any:
    try:
        return _ANY_VALUE.decode(text)
    except RecursionError:
        raise _unreadable("The JSON is nested too deeply. Send an object of fields.") from None
    except (msgspec.ValidationError, InvalidOperation):
        raise _unreadable("The JSON holds a number too long to read. Shorten it.") from None
    except (msgspec.DecodeError, UnicodeError) as error:
        raise _unreadable(_describe(error, text)) from None


def _describe(error: Exception, text: bytes) -> str:
    if not text.strip():
        return "The body is empty. Send a JSON object."
    try:
        text.decode()
    except UnicodeDecodeError as bad:
        return f"Byte {bad.start:,} of the text is not UTF-8. Save it as UTF-8."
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
