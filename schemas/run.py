"""A run: one accepted request, from the queue to its end."""

from datetime import datetime
from enum import StrEnum
from typing import Literal

from msgspec import UNSET, Raw, Struct, UnsetType

NULL = Raw(b"null")


class Kind(StrEnum):
    """What a run was asked to do."""

    SCHEDULE = "schedule"
    COMPARISON = "comparison"
    FRONTIER = "frontier"
    BATCH = "batch"
    NIGHTLY = "nightly"
    STUDY = "study"


class State(StrEnum):
    """Where a run is in its life."""

    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"

    @property
    def ended(self) -> bool:
        """Tells whether the run will change no more."""
        return self not in (State.QUEUED, State.RUNNING)


class Progress(Struct, frozen=True):
    """How many of a run's orders are done."""

    done: int
    total: int


class Delivery(Struct, frozen=True):
    """How far a run's callback has come. `error` is why its latest attempt failed."""

    state: Literal["pending", "delivered", "failed"]
    attempts: int
    error: str | None


class Run(Struct, frozen=True):
    """An accepted request. It encodes as the public document, and passes Raw JSON on unparsed."""

    id: str
    kind: Kind
    state: State
    reference: str | None
    subsidiaries: list[str]
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None
    progress: Progress
    warnings: Raw
    result: Raw
    error: Raw
    callback: Delivery | UnsetType = UNSET  # Only if it has a callback_url.


class Item(Struct, frozen=True):
    """One order of a batch. Encodes as the public document."""

    index: int
    reference: str | None
    subsidiary: str | None
    state: State
    result: Raw = NULL
    comparison: Raw = NULL
    error: Raw = NULL
