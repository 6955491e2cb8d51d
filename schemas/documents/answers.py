"""What the routes answer with, around a result."""

from datetime import date, datetime
from typing import Any

from msgspec import UNSET, Struct, UnsetType

from schemas.documents.batches import FiguresDocument, SubsidiaryTotalsDocument
from schemas.documents.figures import Amount
from schemas.documents.schedules import ScheduleDocument
from schemas.problems import Fault, Notice
from schemas.run import Delivery, Kind, Progress, State


class ProblemDocument(Struct):
    """A refusal or a failure, as RFC 9457 describes it."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[Fault]


class RunDocument(Struct):
    """An accepted request, with its result once it has one."""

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
    warnings: list[Notice]
    result: Any  # That of its kind, which msgspec cannot express.
    error: ProblemDocument | None
    callback: Delivery | UnsetType = UNSET


class ItemDocument(Struct):
    """One order of a batch, with its plan."""

    index: int
    reference: str | None
    subsidiary: str | None
    state: State
    result: ScheduleDocument | None
    comparison: dict[str, FiguresDocument] | None
    error: ProblemDocument | None


class OrderBookDocument(Struct):
    """A subsidiary's open work, as the next nightly run will take it."""

    subsidiary: str
    updated_at: datetime
    order_count: int
    job_count: int
    version: int
    orders: list[dict[str, Any]] | UnsetType = UNSET
    warnings: list[Notice] | UnsetType = UNSET


class Page(Struct):
    """Part of a list."""

    next_cursor: str | None


class RunPage(Page):
    """Some runs, without their results."""

    items: list[RunDocument]


class ItemPage(Page):
    """Some of a batch's orders."""

    items: list[ItemDocument]


class PlanPage(ItemPage):
    """Some of a subsidiary's orders from the latest night."""

    run_id: str
    date: date
    book_version: int | None
    stale: bool
    totals: SubsidiaryTotalsDocument | None  # None until the night has succeeded.


class OrderBookPage(Page):
    """Some order books, without their orders."""

    items: list[OrderBookDocument]


class FileReading(Struct):
    """A file's order as it was read. A bad cell keeps its text, and a bad file has no order."""

    order: dict[str, Any] | None
    headers: list[str]
    columns: dict[str, str]
    warnings: list[Notice]
    errors: list[Fault]


class KeyDocument(Struct):
    """The subsidiaries that a key is for, or null for all, and the service's default rate."""

    subsidiaries: list[str] | None
    annual_rate: Amount | None


class Health(Struct):
    """The answer to a probe."""

    status: str
