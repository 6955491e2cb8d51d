"""What waits in the queues."""

from enum import StrEnum

from msgspec import Struct


class Queue(StrEnum):
    """Single orders have a queue of their own, so that they never wait behind a batch."""

    INTERACTIVE = "interactive"
    BULK = "bulk"


class Task(Struct, frozen=True):
    """One part of a run, which one worker process does at a time."""

    run_id: str
    part: str
    queue: Queue
    queued_at: int  # In microseconds.
