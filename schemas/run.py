"""A run: one accepted request, from the queue to its end."""

from datetime import datetime
from enum import StrEnum

from msgspec import Raw, Struct

NULL = Raw(b"null")


class Kind(StrEnum):
    SCHEDULE = "schedule"
    COMPARISON = "comparison"
    FRONTIER = "frontier"
    BATCH = "batch"
    NIGHTLY = "nightly"
    STUDY = "study"

    @property
    def has_items(self) -> bool:
        return self in (Kind.BATCH, Kind.NIGHTLY)


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"

    @property
    def ended(self) -> bool:
        return self not in (State.QUEUED, State.RUNNING)


class Progress(Struct, frozen=True):
    done: int
    total: int


class Run(Struct, frozen=True):
    """Encodes as the public document. Raw fields are JSON that is passed on unparsed."""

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


class Item(Struct, frozen=True):
    """One order of a batch. Encodes as the public document."""

    index: int
    reference: str | None
    subsidiary: str | None
    state: State
    result: Raw = NULL
    comparison: Raw = NULL
    error: Raw = NULL
