"""A batch's items, in the order sent, while it runs and after."""

from collections.abc import Iterator
from functools import lru_cache

import msgspec
from msgspec import Struct

from schemas.group import Group
from schemas.kinds import KINDS
from schemas.problems import ProblemError, ProblemType
from schemas.run import Item, Run, State
from schemas.schedule import Status
from worker.store.blobs import unpack
from worker.store.connection import Redis, run_key
from worker.store.runs import Runs
from worker.store.work import OutputKind, Work


class Brief(Struct, frozen=True):
    """What is known of a batch before any of its orders is solved."""

    labels: list[tuple[str | None, str | None]]  # Each order's reference and subsidiary.
    compare: tuple[str, ...]
    group: Group = Group()
    book_versions: dict[str, int] = {}  # Of a night.


class ItemState(Struct, frozen=True, array_like=True):
    """An item's outcome, kept apart from it so that a filter need not read any result."""

    index: int
    status: Status | None  # None if the order failed.


class ItemFilter(Struct, frozen=True):
    """Which items are wanted. None means any."""

    state: State | None = None
    status: Status | None = None
    subsidiary: str | None = None


class Items:
    """The items of batches."""

    def __init__(self, redis: Redis, runs: Runs, work: Work) -> None:
        self._redis = redis
        self._runs = runs
        self._work = work

    def read(self, run: Run, wanted: ItemFilter, start: int = 0) -> Iterator[Item]:
        """Yields the wanted items of a run, from this index on."""
        if not KINDS[run.kind].has_items:
            detail = f"This run is a {run.kind}, and only a batch has items. Read its result."
            raise ProblemError(ProblemType.NOT_FOUND, detail)
        labels = msgspec.json.decode(self._runs.brief(run.id), type=Brief).labels
        finished = {
            entry.index: (part, entry.status)
            for part, json in self._work.outputs(run.id, OutputKind.STATES)
            for entry in msgspec.json.decode(json, type=list[ItemState])
        }
        unfinished = State.CANCELLED if run.state.ended else State.QUEUED
        # A chunk's items alternate with those of the orders that it passed on.
        items_of = lru_cache(maxsize=2)(lambda part: self._items_of(run.id, part))
        for index, (reference, subsidiary) in enumerate(labels[start:], start):
            part, status = finished.get(index, (None, None))
            state = State.SUCCEEDED if status else State.FAILED if part else unfinished
            if (
                wanted.state in (None, state)
                and wanted.status in (None, status)
                and wanted.subsidiary in (None, subsidiary)
            ):
                yield items_of(part)[index] if part else Item(index, reference, subsidiary, state)

    def subsidiary_of(self, run: Run, index: int) -> str | None:
        """The subsidiary of one item, if there is such an item and it has one."""
        labels = msgspec.json.decode(self._runs.brief(run.id), type=Brief).labels
        return labels[index][1] if index < len(labels) else None

    def book_version(self, run: Run, subsidiary: str) -> int | None:
        """The version of the book that a night planned, unless it was stored in format 1."""
        brief = msgspec.json.decode(self._runs.brief(run.id), type=Brief)
        return brief.book_versions.get(subsidiary)

    def _items_of(self, run_id: str, part: str) -> dict[int, Item]:
        blob = self._redis.hget(run_key(run_id), f"{OutputKind.ITEMS}:{part}")
        if blob is None:
            raise ProblemError(ProblemType.NOT_FOUND, "The run was deleted just now.")
        return {item.index: item for item in msgspec.json.decode(unpack(blob), type=list[Item])}
