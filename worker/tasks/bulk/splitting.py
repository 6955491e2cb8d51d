"""Splits a request into parts. The API does this, so nothing here may load the search."""

from collections.abc import Collection, Iterator, Sequence
from math import ceil

from msgspec import Struct
from msgspec.structs import replace

from schemas import json_text
from schemas.batch import Batch, Entry
from schemas.order import Policy
from schemas.run import Kind
from schemas.study import Cell, Study
from worker.store.items import Brief
from worker.store.runs import Split, Submission

# Enough work to outweigh a part's own cost of a few milliseconds.
_JOBS_IN_A_PART = 4000
_ORDER_COSTS_AS_JOBS = 10
_FEWEST_PARTS = 12  # So that a small batch still reaches every worker.


class Chunk(Struct, frozen=True):
    """Neighbouring orders of a batch."""

    first: int
    orders: list[Entry]
    compare: tuple[Policy, ...]
    time_limit: float  # The batch's.
    earlier_attempts: int = 0  # Made on a larger chunk that held these orders.
    is_held: bool = False  # Its plans are not final until the group has been planned together.

    def between(self, start: int, end: int) -> "Chunk":
        return replace(self, first=self.first + start, orders=self.orders[start:end])


class Sample(Struct, frozen=True):
    """Some of the orders of a study's cell."""

    seed: int
    cell: Cell
    start: int
    end: int


def as_parts(chunks: Sequence[Chunk]) -> dict[str, bytes]:
    return {f"{chunk.first}+{len(chunk.orders)}": json_text.encode(chunk) for chunk in chunks}


def batch_submission(
    kind: Kind, request: bytes, batch: Batch, book_versions: dict[str, int] | None = None
) -> Submission:
    compare = tuple(dict.fromkeys(batch.compare))
    whole = Chunk(0, batch.orders, compare, batch.time_limit, is_held=batch.group.plans_together)
    chunks = [whole.between(start, end) for start, end in _spans(batch.orders)]
    labels = [(entry.reference, entry.subsidiary) for entry in batch.orders]
    brief = Brief(labels, compare, batch.group, book_versions or {})
    subsidiaries = {entry.subsidiary for entry in batch.orders}
    split = Split(len(batch.orders), as_parts(chunks), json_text.encode(brief))
    return Submission(kind, request, batch.reference, subsidiaries, split)


def _spans(orders: list[Entry]) -> Iterator[tuple[int, int]]:
    most_orders = ceil(len(orders) / _FEWEST_PARTS)
    start = weight = 0
    for index, entry in enumerate(orders):
        own_weight = entry.job_count + _ORDER_COSTS_AS_JOBS
        if weight and (weight + own_weight > _JOBS_IN_A_PART or index - start == most_orders):
            yield start, index
            start, weight = index, 0
        weight += own_weight
    yield start, len(orders)


def study_submission(
    request: bytes, study: Study, subsidiaries: Collection[str | None]
) -> Submission:
    cells = study.cells()
    samples = []
    for cell in cells:
        step = ceil(_JOBS_IN_A_PART / (cell.size + _ORDER_COSTS_AS_JOBS))
        samples += [
            Sample(study.seed, cell, start, min(start + step, study.instances))
            for start in range(0, study.instances, step)
        ]
    parts = {str(number): json_text.encode(sample) for number, sample in enumerate(samples)}
    split = Split(len(cells) * study.instances, parts, json_text.encode(study))
    return Submission(Kind.STUDY, request, None, subsidiaries, split)
