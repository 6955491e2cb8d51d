"""Reads a list of predecessors as project planners write it: "3, 5FS"."""

import re
from collections.abc import Container

from schemas.validation import quoted
from service.files.reading.words.texts import split_list

# Finish to start in English, German, French, Spanish and Italian, and then the other kinds.
_FINISH_TO_START = ("FS", "EA", "FD", "FC", "FI")
_OTHER_KINDS = ("SS", "FF", "SF", "AA", "EE", "AE", "DD", "DF", "CC", "CF", "II", "IF")
_LINK = re.compile(
    rf"(.+?):? ?\(?({'|'.join(_FINISH_TO_START + _OTHER_KINDS)})?\)?"
    r" ?(?:([+-] ?|(?<=[A-Z] ))(\d[\d.,]*) ?[^\d]{0,12})?",
    re.IGNORECASE,
).fullmatch


class LinkError(Exception):
    """A link that `after` cannot stand for. Its text names the cause and the remedy."""


def predecessors(text: str, ids: Container[str]) -> list[str]:
    """The ids that must end first. One that is not known stays, for validation to refuse."""
    return [part if part in ids else _linked_id(part, ids) for part in split_list(text, ids)]


def _linked_id(link: str, ids: Container[str]) -> str:
    found = _LINK(" ".join(link.split())) if len(link) < 250 else None
    if not found or found[1] not in ids:
        return link
    job_id, kind, sign, lag = found.groups()
    if not kind and (sign or "").startswith("-") and link[-1].isdigit():
        return link  # "A-2" is more likely an id than a lead.
    if kind and kind.upper() not in _FINISH_TO_START:
        cause = f"{quoted(link)} is a link of the kind {kind.upper()}, and only finish to start"
        raise LinkError(f"{cause} (FS) can be planned. Change it, or delete it.")
    if lag and lag.strip("0.,"):
        cause = f"{quoted(link)} has a lag, and a link cannot."
        raise LinkError(f"{cause} Delete the lag, or in a shop give the wait as wait_after.")
    return job_id
