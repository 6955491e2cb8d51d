"""Refuses JSON that repeats a key, of which a parser would silently keep the last value."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import msgspec

from schemas.problems import Fault, invalid
from schemas.validation import quoted

_LONGEST_STEP = 200
_KEYS_ONLY = msgspec.json.Decoder(float_hook=bool)  # The numbers do not matter here.


def refuse_repeated_key(text: bytes) -> None:
    """Names the first key that an object has twice. Malformed text is left to its decoder."""
    if fault := repeated_key(text):
        raise invalid(fault)


def repeated_key(text: bytes) -> Fault | None:
    """Finds the first key that an object has twice."""
    if _keeps_every_key(text):
        return None
    try:
        # An object becomes a tuple of its pairs, and an array stays a list.
        document = json.loads(text, object_pairs_hook=tuple, parse_int=bool, parse_float=bool)
    except (ValueError, RecursionError):
        return None
    if not (path := _path_to_repeat(document)):
        return None
    steps = [step[:_LONGEST_STEP].encode(errors="replace").decode() for step in path]
    pointer = "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)
    detail = f"The key {quoted(steps[-1])} comes twice in one object. Send it only once."
    return Fault("duplicate_key", detail, pointer)


def _keeps_every_key(text: bytes) -> bool:
    """Tells quickly that no key is repeated: one that a parser drops takes its colon along."""
    colons = text.count(b":")
    if colons < 2:
        return True
    if b"\\" in text:  # A colon in a string may be spelt out, and comes back plain.
        escapes = text.replace(b"\\\\", b"")
        colons += escapes.count(b"\\u003a") + escapes.count(b"\\u003A")
    with suppress(msgspec.DecodeError, RecursionError, ValueError):
        return msgspec.json.encode(_KEYS_ONLY.decode(text)).count(b":") == colons
    return False


def _path_to_repeat(document: Any) -> list[str] | None:
    # With a stack of its own, since a document may be nested as deeply as the parser allows.
    stack: list[tuple[str, Iterator[tuple[Any, Any]]]] = [("", iter([("", document)]))]
    while stack:
        for step, value in stack[-1][1]:
            if isinstance(value, tuple) and value:
                seen = set()
                for key, _ in value:
                    if key in seen:
                        return [*(name for name, _ in stack), str(step), key][2:]
                    seen.add(key)
                stack.append((str(step), iter(value)))
                break
            if isinstance(value, list) and value:
                stack.append((str(step), enumerate(value)))
                break
        else:
            stack.pop()
    return None
