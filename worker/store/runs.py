"""Runs, as the API sees them: submit, read, list, cancel and delete."""

import hashlib
from collections.abc import Collection, Iterator, Mapping
from datetime import date, timedelta
from itertools import chain, islice
from typing import Any
from uuid import uuid4

import msgspec
from msgspec import UNSET, Raw, Struct, UnsetType

from schemas.kinds import KINDS
from schemas.problems import Fault, Notice, ProblemError, ProblemType
from schemas.run import Delivery, Kind, Progress, Run, State
from worker.runtime.keys import Caller
from worker.runtime.queues import Queue, Task
from worker.runtime.settings import Settings
from worker.store.blobs import pack, unpack
from worker.store.connection import (
    EPOCH,
    FORMAT,
    PREFIX,
    Redis,
    moment,
    refuse_newer,
    run_key,
    script,
    store_full,
)
from worker.store.work import WHOLE

_ROOM_FOR_A_RUN = 4000  # Bytes set aside until it ends, beside the room for its result.
_SUMMARY_FIELDS = (
    *("format", "kind", "state", "reference", "subsidiaries", "done", "total", "warnings", "error"),
    *("created_at", "started_at", "finished_at", "expires_at", "unassigned", "what_if"),
    *("callback_url", "callback_state", "callback_attempts", "callback_error"),
)


class Split(Struct, frozen=True):
    """How the work of many orders is spread. Inputs are JSON."""

    order_count: int
    parts: Mapping[str, bytes]
    brief: bytes  # The summary's input. For a batch, it also names the orders of unfinished items.


class Submission(Struct, frozen=True):
    """A request that has passed validation."""

    kind: Kind
    request: bytes
    reference: str | None
    subsidiaries: Collection[str | None]  # With None if an order has none.
    split: Split | None = None
    warnings: tuple[Notice, ...] = ()
    callback_url: str | None = None
    night: date | None = None  # If set, the run is stored only if this night has had none.
    is_what_if: bool = False  # If so, no list shows the run.


class Idempotency(Struct, frozen=True):
    """A client's key, and the request that it stands for."""

    key: str
    request: bytes  # In a form that is the same whenever the request means the same.


class RunFilter(Struct, frozen=True):
    """Which runs are wanted, and by whom. None means any."""

    kind: Kind | None = None
    state: State | None = None
    subsidiary: str | None = None
    caller: Caller = Caller()

    def admits(self, run: Run) -> bool:
        """Tells whether a run is wanted."""
        return (
            self.kind in (None, run.kind)
            and self.state in (None, run.state)
            and self.subsidiary in (None, *run.subsidiaries)
        )


class NightDoneError(Exception):
    """Another clock was first."""


class Runs:
    """The stored runs."""

    def __init__(self, redis: Redis, settings: Settings) -> None:
        self._redis = redis
        self._settings = settings
        self._submit = script(redis, "submit")
        self._cancel = script(redis, "cancel")
        self._delete = script(redis, "delete")

    def submit(
        self, submission: Submission, idempotency: Idempotency | None = None
    ) -> tuple[Run, list[Task]]:
        """Store a queued run. Returns it with the tasks to publish: none for a repeated request."""
        run_id = str(uuid4())
        split = submission.split
        queue = Queue.BULK if split else Queue.INTERACTIVE
        parts = {name: pack(json) for name, json in split.parts.items()} if split else {WHOLE: b""}
        fields = {
            "kind": submission.kind.encode(),
            "queue": queue.encode(),
            "reference": (submission.reference or "").encode(),
            "subsidiaries": msgspec.json.encode(sorted(filter(None, submission.subsidiaries))),
            "total": b"%d" % (split.order_count if split else 1),
            "request": pack(submission.request),
        }
        if split:
            fields["brief"] = pack(split.brief)
        if None in submission.subsidiaries:
            fields["unassigned"] = b"1"
        if submission.is_what_if:
            fields["what_if"] = b"1"
        if submission.callback_url:
            fields["callback_url"] = submission.callback_url.encode()
        if submission.warnings:
            fields["warnings"] = pack(msgspec.json.encode(submission.warnings))
        sort = submission.kind.encode() + b" what if" * submission.is_what_if
        outcome, answer = self._submit(
            run_id,
            f"{PREFIX}idempotency:{_digest(idempotency.key.encode())}" if idempotency else "",
            _digest(sort + idempotency.request) if idempotency else "",
            self._settings.limits.waiting_runs,
            str(submission.night or ""),
            _ROOM_FOR_A_RUN + len(submission.request) * KINDS[submission.kind].result_size,
            len(fields),
            *chain(*fields.items(), *parts.items()),
        )
        if outcome == b"repeated":
            return self.get(answer.decode()), []
        if outcome != b"created":
            raise _refusal(outcome)
        stored = {**fields, "format": FORMAT, "state": b"queued", "created_at": answer, "done": 0}
        return _run(run_id, stored), [Task(run_id, part, queue, answer) for part in parts]

    def get(self, run_id: str, with_result: bool = True) -> Run:
        """Reads a run."""
        names = (*_SUMMARY_FIELDS, "result") if with_result else _SUMMARY_FIELDS
        return _run(run_id, self._read(run_id, *names))

    def refuse_unseen(self, run_id: str, caller: Caller) -> None:
        """Answers a caller that may not see a run as if it were not there."""
        if caller.subsidiaries is not None and not _sees(
            caller, self._read(run_id, *_SUMMARY_FIELDS)
        ):
            raise no_such_run()

    def request(self, run_id: str) -> bytes:
        """Reads what a run was asked, as JSON."""
        return unpack(self._read(run_id, "format", "request")["request"])

    def brief(self, run_id: str) -> bytes:
        """Reads the input of a split run's summary."""
        return unpack(self._read(run_id, "format", "brief")["brief"])

    def nightly(self, night: date | None) -> Run:
        """The newest nightly run, of this night or of any, without its result."""
        for run in self._scan(RunFilter(kind=Kind.NIGHTLY), None, 1):
            if night is None or run.reference == night.isoformat():
                return run
        detail = "No such nightly run is kept. PUT an order book, then POST /v1/nightly."
        raise ProblemError(ProblemType.NOT_FOUND, detail)

    def page(
        self, wanted: RunFilter, cursor: int | None, limit: int
    ) -> tuple[list[Run], int | None]:
        """Runs without their results, newest first, and the cursor of the next page."""
        found = list(
            islice(filter(wanted.admits, self._scan(wanted, cursor, limit + 1)), limit + 1)
        )
        if len(found) <= limit:
            return found, None
        return found[:limit], (found[limit - 1].created_at - EPOCH) // timedelta(microseconds=1)

    def cancel(self, run_id: str) -> bool:
        """Cancels a run, and tells whether this call ended it."""
        return bool(self._cancel(run_id, self._settings.retention_milliseconds))

    def delete(self, run_id: str) -> bool:
        """Removes a run, and tells whether this call also cancelled it."""
        return bool(self._delete(run_id))

    def _read(self, run_id: str, *names: str) -> dict[str, Any]:
        stored = dict(zip(names, self._redis.hmget(run_key(run_id), names), strict=True))
        if stored["format"] is None:
            raise no_such_run()
        refuse_newer(stored["format"])
        return stored

    def _scan(self, wanted: RunFilter, before: int | None, step: int) -> Iterator[Run]:
        index = _narrowest_index(wanted)
        while True:
            newest = "+inf" if before is None else f"({before}"
            entries = self._redis.zrevrangebyscore(
                index, newest, "-inf", 0, max(step, 100), withscores=True
            )
            if not entries:
                return
            reads = self._redis.pipeline(transaction=False)
            for run_id, _ in entries:
                reads.hmget(run_key(run_id.decode()), _SUMMARY_FIELDS)
            for (run_id, _), values in zip(entries, reads.execute(), strict=True):
                if values[0] is not None:
                    refuse_newer(values[0])
                    stored = dict(zip(_SUMMARY_FIELDS, values, strict=True))
                    if not stored["what_if"] and _sees(wanted.caller, stored):
                        yield _run(run_id.decode(), stored)
            before = int(entries[-1][1])


def _sees(caller: Caller, stored: Mapping[str, Any]) -> bool:
    subsidiaries = msgspec.json.decode(stored["subsidiaries"])
    return caller.covers(*subsidiaries) and (not stored["unassigned"] or caller.covers(None))


def no_such_run() -> ProblemError:
    """Makes the answer for a run that is not there, or not the caller's to see."""
    detail = "No run has this id. It may have expired or been deleted: see GET /v1/runs."
    return ProblemError(ProblemType.NOT_FOUND, detail)


def _narrowest_index(wanted: RunFilter) -> str:
    if wanted.state and wanted.state is not State.SUCCEEDED:
        return f"{PREFIX}runs:state:{wanted.state}"
    if subsidiary := wanted.subsidiary or wanted.caller.only_subsidiary:
        return f"{PREFIX}runs:subsidiary:{subsidiary}"
    return f"{PREFIX}runs:kind:{wanted.kind}" if wanted.kind else f"{PREFIX}runs"


def _digest(value: bytes) -> str:
    return hashlib.sha256(value).hexdigest()


def _refusal(outcome: bytes) -> Exception:
    if outcome == b"night_done":
        return NightDoneError()
    if outcome == b"conflict":
        detail = "This Idempotency-Key was sent with a different request. Use a new key."
        fault = Fault("idempotency_conflict", detail, parameter="Idempotency-Key")
        return ProblemError(ProblemType.IDEMPOTENCY_CONFLICT, detail, fault)
    if outcome == b"queue_full":
        detail = "The queue is full, and nothing was stored. Send the request again later."
        return ProblemError(ProblemType.QUEUE_FULL, detail)
    return store_full()


def _run(run_id: str, stored: Mapping[str, Any]) -> Run:
    def when(name: str) -> Any:
        return stored.get(name) and moment(stored[name])

    def document(name: str, default: bytes) -> Raw:
        return Raw(unpack(stored[name]) if stored.get(name) else default)

    return Run(
        id=run_id,
        kind=Kind(stored["kind"].decode()),
        state=State(stored["state"].decode()),
        reference=stored["reference"].decode() or None,
        subsidiaries=msgspec.json.decode(stored["subsidiaries"]),
        created_at=when("created_at"),
        started_at=when("started_at"),
        finished_at=when("finished_at"),
        expires_at=when("expires_at"),
        progress=Progress(int(stored["done"]), int(stored["total"])),
        warnings=document("warnings", b"[]"),
        result=document("result", b"null"),
        error=document("error", b"null"),
        callback=_delivery(stored) if stored.get("callback_url") else UNSET,
    )


def _delivery(stored: Mapping[str, Any]) -> Delivery | UnsetType:
    state, attempts = stored.get("callback_state"), int(stored.get("callback_attempts") or 0)
    if attempts and not state and int(stored["format"]) < FORMAT:
        return UNSET  # Format 1 kept no outcome.
    error = (stored.get("callback_error") or b"").decode() or None
    return Delivery(state.decode() if state else "pending", attempts, error)
