"""Runs, as a worker sees them: claim a part, keep its lease, and store what came of it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import StrEnum
from itertools import chain
from uuid import uuid4

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from schemas.problems import Notice
from schemas.run import Kind, State
from worker.runtime.queues import Queue, Task
from worker.runtime.settings import Settings
from worker.store.blobs import pack, unpack
from worker.store.connection import Redis, run_key, script

WHOLE = "whole"  # The only part of a run that is not split.
SUMMARY = "summary"  # The last part of one that is.
MEETING = "meeting"  # Opens whenever all that was awaited has arrived.


class OutputKind(StrEnum):
    """What a part of a split run may leave behind."""

    ITEMS = "items"
    STATES = "states"
    # These are only for other parts, and so removed when the run ends:
    SCRATCH = "scratch"
    HELD = "held"
    DRAFT = "draft"


Outputs = Callable[[OutputKind], dict[str, bytes]]  # A run's outputs of one kind, by part.


class Claim(Struct, frozen=True):
    """A part of a run that one worker holds under a lease."""

    task: Task
    token: str
    kind: Kind
    input: bytes
    attempt: int
    waited_seconds: float | None  # Set if this claim started the run.
    running_seconds: float
    is_trial: bool = False  # It is to be handed back, unless it ends quickly.


class FloorOutcome(Struct, frozen=True):
    """How a group stands to its floor, for the operators' alerts."""

    is_kept: bool = True
    used_share: float = 0  # The deepest borrowing, over the credit line.


class Advance(Struct, frozen=True):
    """What comes of one part of a split run."""

    done: int = 0  # Orders finished.
    outputs: Mapping[OutputKind, bytes] = {}  # As JSON.
    parts: Mapping[str, bytes] = {}  # New parts with their inputs, for what is left to do.
    # The first meeting awaits every order. Each later one awaits what the one before has added.
    arrived: int = 0
    awaited: int = 0


class Work:
    """The parts of runs that are still to be done."""

    def __init__(self, redis: Redis, settings: Settings, confirmed: Redis) -> None:
        self._redis = redis
        self._lease_microseconds = settings.lease_seconds * 10**6
        self._retention = settings.retention_milliseconds
        self._claim = script(redis, "claim")
        self._renew = script(redis, "renew")
        self._hand_back = script(redis, "hand_back")
        self._advance = script(redis, "advance")
        self._finish = script(confirmed, "finish")  # Other steps can be lost, and repeated.
        self._sweep = script(redis, "sweep")
        self._tidy, self._tidied_up_to = script(redis, "tidy"), 0

    def claim(self, queue: Queue) -> Claim | None:
        """Takes the part whose turn it is under a lease, if any waits."""
        return self._claimed(queue, "", 0)

    def claim_guest(self, host: Claim, may_stay: bool) -> Claim | None:
        """Takes a part for which a busy process should pause, if any waits.

        One whose owner has nothing running `may_stay` to its end. Any other gets one trial.
        """
        return self._claimed(host.task.queue, host.task.run_id, int(may_stay))

    def _claimed(self, queue: Queue, host: str, may_stay: int) -> Claim | None:
        token = uuid4().hex
        answer = self._claim(queue, token, self._lease_microseconds, host, may_stay)
        if answer is None:
            return None
        run_id, part, queued_at, kind, blob, attempt, waited, running, is_trial = answer
        return Claim(
            task=Task(run_id.decode(), part.decode(), queue, queued_at),
            token=token,
            kind=Kind(kind.decode()),
            input=unpack(blob),
            attempt=attempt,
            waited_seconds=_seconds(waited),
            running_seconds=running / 10**6,
            is_trial=bool(is_trial),
        )

    def renew(self, claim: Claim) -> bool:
        """Extends a lease. False once the run is cancelled or another worker has the part."""
        return bool(self._renew(*_lease(claim), self._lease_microseconds))

    def hand_back(self, claim: Claim) -> list[Task]:
        """Gives a part up. Returns the task to publish, unless the lease was gone."""
        queued_at = self._hand_back(*_lease(claim))
        return [replace(claim.task, queued_at=queued_at)] if queued_at else []

    def advance(self, claim: Claim, advance: Advance) -> list[Task] | None:
        """Close a part. Returns the tasks to publish, or None without the lease."""
        outputs = {f"{kind}:{claim.task.part}": json for kind, json in advance.outputs.items()}
        blobs = ((name, pack(json)) for name, json in chain(outputs.items(), advance.parts.items()))
        counts = advance.done, advance.arrived, advance.awaited, len(outputs)
        answer = self._advance(*_lease(claim), SUMMARY, MEETING, *counts, *chain(*blobs))
        if answer is None:
            return None
        queued_at, closing_part = answer
        opened = [closing_part.decode()] if closing_part else advance.parts
        return [replace(claim.task, part=part, queued_at=queued_at) for part in opened]

    def outputs(self, run_id: str, kind: OutputKind) -> Iterator[tuple[str, bytes]]:
        """Each finished part, with its output of this kind."""
        # A scan may meet a field twice.
        blobs = dict(self._redis.hscan_iter(run_key(run_id), f"{kind}:*", count=1000))
        for name, blob in blobs.items():
            yield name.decode().removeprefix(f"{kind}:"), unpack(blob)

    def finish(
        self,
        claim: Claim,
        state: State,
        document: bytes,
        warnings: Sequence[Notice] = (),
        floor: FloorOutcome | None = None,
    ) -> float | None:
        """End the run with its result or error. Returns its duration, or None without the lease."""
        fields = ["result" if state is State.SUCCEEDED else "error", pack(document)]
        if warnings:
            stored = self._redis.hget(run_key(claim.task.run_id), "warnings")
            earlier = msgspec.json.decode(unpack(stored)) if stored else []
            fields += ["warnings", pack(msgspec.json.encode([*earlier, *warnings]))]
        outcome = msgspec.json.encode(floor or FloorOutcome())
        return _seconds(self._finish(*_lease(claim), self._retention, state, outcome, *fields))

    def sweep(self) -> list[Task]:
        """Queue again what has lost its lease or its message. The caller publishes the tasks."""
        return [
            Task(run_id.decode(), part.decode(), Queue(queue.decode()), queued_at)
            for run_id, part, queue, queued_at in self._sweep(*Queue)
        ]

    def tidy(self) -> None:
        """Takes a step through the indexes, and clears out their expired runs."""
        self._tidied_up_to = self._tidy(self._tidied_up_to)


def _lease(claim: Claim) -> tuple[str, str, str]:
    return claim.task.run_id, claim.task.part, claim.token


def _seconds(microseconds: int | None) -> float | None:
    return None if microseconds is None else microseconds / 10**6
