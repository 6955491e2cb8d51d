"""The one table of the kinds of run, as requests and results know them.

`worker/tasks/kinds.py` has the work of each kind, and `service/exports.py` its exports.
"""

from collections.abc import Callable
from typing import Any

from msgspec import Struct

from schemas.documents.batches import BatchResultDocument
from schemas.documents.schedules import (
    ComparisonResultDocument,
    FrontierResultDocument,
    ScheduleDocument,
)
from schemas.documents.studies import StudyResultDocument
from schemas.limits import Limits
from schemas.order import Order
from schemas.order_schema import load_comparison, load_frontier, load_order
from schemas.run import Kind

OrderLoader = Callable[[Any, Limits | None], Order]


class Contract(Struct, frozen=True):
    """What a kind of run takes and gives."""

    route: str  # Where it is submitted.
    result: type[Struct]
    load_order: OrderLoader | None = None  # For a kind that takes one order.
    has_items: bool = False
    result_size: int = 2  # The room to set aside for its result, in multiples of its request.


def _compared_order(document: Any, limits: Limits | None) -> Order:
    return load_comparison(document, limits).order


KINDS = {
    Kind.SCHEDULE: Contract("/v1/schedules", ScheduleDocument, load_order),
    Kind.COMPARISON: Contract(
        "/v1/comparisons", ComparisonResultDocument, _compared_order, result_size=10
    ),
    Kind.FRONTIER: Contract("/v1/frontiers", FrontierResultDocument, load_frontier, result_size=10),
    Kind.BATCH: Contract("/v1/batches", BatchResultDocument, has_items=True),
    Kind.NIGHTLY: Contract("/v1/nightly", BatchResultDocument, has_items=True),
    Kind.STUDY: Contract("/v1/studies", StudyResultDocument),
}

ORDER_LOADERS = {kind: each.load_order for kind, each in KINDS.items() if each.load_order}
