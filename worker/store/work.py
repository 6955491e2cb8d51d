"""Runs, as a worker sees them: claim a part, keep its lease, and store what came of it."""

from enum import StrEnum
from uuid import uuid4

from msgspec import Struct

from schemas.run import Kind, State
from worker.settings import Settings
from worker.store.blobs import pack, unpack
from worker.store.connection import Redis, script

WHOLE = "whole"  # The only part of a run that is not split.


class Queue(StrEnum):
    INTERACTIVE = "interactive"


class Task(Struct, frozen=True):
    """One part of a run, which one worker process does at a time."""

    run_id: str
    part: str
    queue: Queue


class Claim(Struct, frozen=True):
    task: Task
    token: str
    kind: Kind
    input: bytes
    attempt: int
    waited_seconds: float | None  # Set if this claim started the run.


class Work:
    def __init__(self, redis: Redis, settings: Settings) -> None:
        self._lease_microseconds = settings.lease_seconds * 10**6
        self._retention = settings.retention_milliseconds
        self._claim = script(redis, "claim")
        self._renew = script(redis, "renew")
        self._hand_back = script(redis, "hand_back")
        self._finish = script(redis, "finish")
        self._sweep = script(redis, "sweep")

    def claim(self, run_id: str, part: str) -> Claim | None:
        token = uuid4().hex
        answer = self._claim(run_id, part, token, self._lease_microseconds)
        if answer is None:
            return None
        kind, queue, blob, attempt, waited = answer
        task = Task(run_id, part, Queue(queue.decode()))
        return Claim(task, token, Kind(kind.decode()), unpack(blob), attempt, _seconds(waited))

    def renew(self, claim: Claim) -> bool:
        """False once the run is cancelled or deleted, or the part has gone to another worker."""
        return bool(self._renew(*_lease(claim), self._lease_microseconds))

    def hand_back(self, claim: Claim) -> bool:
        return bool(self._hand_back(*_lease(claim)))

    def finish(self, claim: Claim, state: State, document: bytes) -> float | None:
        """End the run with its result or error. Returns its duration, or None without the lease."""
        name = "result" if state is State.SUCCEEDED else "error"
        return _seconds(self._finish(*_lease(claim), self._retention, state, name, pack(document)))

    def sweep(self) -> list[Task]:
        """Queue again what has lost its lease or its message. The caller publishes the tasks."""
        return [
            Task(run_id.decode(), part.decode(), Queue(queue.decode()))
            for run_id, part, queue in self._sweep(*Queue)
        ]


def _lease(claim: Claim) -> tuple[str, str, str]:
    return claim.task.run_id, claim.task.part, claim.token


def _seconds(microseconds: int | None) -> float | None:
    return None if microseconds is None else microseconds / 10**6
