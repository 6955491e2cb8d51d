"""Errors and warnings, each with a stable name that a program can act on."""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any, Literal

import msgspec
from msgspec import UNSET, Struct, UnsetType
from msgspec.structs import force_setattr, replace

MOST_FAULTS = 100


Severity = Literal["note", "doubt"]

# The warnings that always mean that the figures may be wrong.
_DOUBTS = frozenset(
    {
        *("amounts_rounded", "curve_cut", "event_before_start", "event_past_horizon"),
        *("group_not_applied", "hours_ignored", "mixed_currencies", "repeats_left_out"),
        *("stale_order_book", "start_date_in_past", "start_ignored", "start_in_past"),
    }
)


class Notice(Struct, frozen=True):
    """A warning. Its detail says what to do, and a doubt's parameter and choices settle it."""

    code: str
    detail: str
    severity: Severity | UnsetType = UNSET  # By default, that of its code.
    parameter: str | UnsetType = UNSET
    choices: tuple[str, ...] | UnsetType = UNSET

    def __post_init__(self) -> None:
        if self.severity is UNSET:
            force_setattr(self, "severity", "doubt" if self.code in _DOUBTS else "note")


def doubt(code: str, detail: str, parameter: str | None = None, *choices: str) -> Notice:
    """Makes the warning of something that may make the figures wrong."""
    return Notice(code, detail, "doubt", parameter or UNSET, choices or UNSET)


def doubts_first(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Sorts warnings into the order in which people should read them."""
    return tuple(sorted(notices, key=lambda notice: notice.severity != "doubt"))


class Fault(Struct, frozen=True, omit_defaults=True):
    """One thing wrong with a request: at a JSON pointer, in a file's cell, or in a parameter."""

    code: str
    detail: str
    pointer: str | None = None
    parameter: str | None = None
    choices: tuple[str, ...] | None = None
    row: int | None = None  # As a spreadsheet numbers it.
    column: str | None = None  # Its header.
    sheet: str | None = None  # Only if it is not that of the jobs.

    @property
    def sentence(self) -> str:
        """The fault with its place, for a person."""
        parts = ("sheet", self.sheet), ("row", self.row), ("column", self.column)
        cell = [f"{name} {at}" for name, at in parts if at]
        place = ", ".join(cell) or self.pointer or self.parameter
        return f"{place}: {self.detail}" if place else self.detail


class ProblemType(Enum):
    """Each kind of refusal or failure, with its HTTP status and title."""

    UNREADABLE = 400, "The request cannot be read"
    UNAUTHORIZED = 401, "The request needs a key"
    FORBIDDEN = 403, "The request is not allowed"
    NOT_FOUND = 404, "Nothing is here"
    NO_RESULT = 404, "The run has no result"
    METHOD_NOT_ALLOWED = 405, "The route does not take this method"
    TOO_LARGE = 413, "The request is too large"
    UNSUPPORTED_MEDIA_TYPE = 415, "The body's format is not supported"
    INVALID = 422, "The request is invalid"
    IDEMPOTENCY_CONFLICT = 422, "The idempotency key belongs to another request"
    QUEUE_FULL = 429, "Too many runs are waiting"
    INTERNAL = 500, "Cashline met an error of its own"
    ATTEMPTS_EXHAUSTED = 500, "The work stopped its worker every time"
    NEWER_FORMAT = 503, "The data was stored by a newer Cashline"
    STORE_UNAVAILABLE = 503, "Redis is away"
    STORE_FULL = 503, "Redis is nearly full"
    EXPORTS_BUSY = 503, "Too many exports are being written"

    def __init__(self, status: int, title: str) -> None:
        self.status = status
        self.title = title

    @property
    def uri(self) -> str:
        """The stable name that a program can act on."""
        return f"urn:cashline:problem:{self.name.lower()}"


class ProblemError(Exception):
    """A refusal or a failure, as RFC 9457 describes it."""

    def __init__(self, type: ProblemType, detail: str, *faults: Fault) -> None:
        super().__init__(detail)
        self.type = type
        self.detail = detail
        self.faults = faults[:MOST_FAULTS]

    def under(self, pointer: str) -> "ProblemError":
        """The same problem, seen from a document that holds the bad one at this pointer."""
        faults = [replace(fault, pointer=pointer + (fault.pointer or "")) for fault in self.faults]
        return ProblemError(self.type, _summary(faults) if faults else self.detail, *faults)

    def document(self) -> dict[str, Any]:
        """Writes the problem as the API gives it."""
        return {
            "type": self.type.uri,
            "title": self.type.title,
            "status": self.type.status,
            "detail": self.detail,
            "errors": msgspec.to_builtins(self.faults),
        }


def invalid(*faults: Fault) -> ProblemError:
    """Makes the refusal of a request with these faults."""
    return ProblemError(ProblemType.INVALID, _summary(faults), *faults)


def over_limit(detail: str, pointer: str) -> ProblemError:
    """Makes the refusal of a value that is past a limit."""
    return invalid(Fault("over_limit", detail, pointer))


def _summary(faults: Sequence[Fault]) -> str:
    return faults[0].sentence + (" See errors for more." if len(faults) > 1 else "")
