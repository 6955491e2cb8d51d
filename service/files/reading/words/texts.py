"""Cells that stay text: ids, names and lists of ids."""

import re
from collections.abc import Container
from contextlib import suppress

import msgspec

from service.files.writing.csv_writer import GUARDED_STARTS

# What people and databases write in a cell that has no value.
PLACEHOLDERS = frozenset({"", "-", "--", "–", "—", "n/a", "null", "none"})

_YES = frozenset({"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "si", "sí", "sì"})
_NO = PLACEHOLDERS | {"no", "n", "false", "0", "nein", "falsch", "non", "faux", "nee"}
_ID_LIST = msgspec.json.Decoder(list[str | int])
_ID_SEPARATOR = re.compile(r"[,;\r\n،]")


def unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from seeing a formula or a number."""
    if text[:1] != "'":
        return text
    rest = text[1:]
    return rest if rest.lstrip(" ").startswith(GUARDED_STARTS) or rest.isdigit() else text


def split_list(text: str, ids: Container[str] = ()) -> list[str]:
    """Splits a list of names, unless the whole text is one of these ids."""
    if text in ids:
        return [text]
    if text.lower() in PLACEHOLDERS:
        return []
    if text.startswith("["):
        with suppress(msgspec.DecodeError):
            return [str(each) for each in _ID_LIST.decode(text)]
    return [each for part in _ID_SEPARATOR.split(text) if (each := part.strip())]


def read_flag(text: str) -> bool | None:
    """Reads yes or no. None if the text is neither."""
    said = text.strip().casefold()
    return True if said in _YES else False if said in _NO else None


def says_summary(text: str) -> bool:
    """Tells whether a flag, or a kind of task, marks a summary."""
    return bool(read_flag(text)) or "summary" in text.lower()
