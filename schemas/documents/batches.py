"""The result of a batch or a nightly run."""

from datetime import date

from msgspec import UNSET, Struct, UnsetType

from schemas.documents.figures import Amount, Days
from schemas.schedule import Status


class FiguresDocument(Struct):
    """What one order of a batch comes to under a policy that it is compared with."""

    status: Status
    average_cash: Amount
    minimum_cash: Amount


class PolicyTotalsDocument(Struct):
    """What several orders come to under a policy that they are compared with."""

    average_cash: Amount
    statuses: dict[str, int]


class SubsidiaryTotalsDocument(Struct, kw_only=True):
    """The sum of a subsidiary's orders. Its figures are null if none has a plan."""

    subsidiary: str | None
    succeeded: int
    failed: int
    statuses: dict[str, int]
    average_cash: Amount | None
    minimum_cash: Amount | None
    minimum_at: Days | None
    minimum_date: date | UnsetType | None = UNSET
    closing_cash: Amount | None
    policies: dict[str, PolicyTotalsDocument]


class PeriodDocument(Struct):
    """A stretch of a summed curve."""

    start: Days
    end: Days
    low: Amount
    close: Amount


class GroupDocument(Struct, kw_only=True):
    """The sum of all the orders' curves."""

    start_date: date | None
    minimum_cash: Amount
    minimum_at: Days
    minimum_date: date | UnsetType = UNSET
    closing_cash: Amount
    periods: list[PeriodDocument]


class BatchResultDocument(Struct):
    """The totals of a batch. Its plans are its items."""

    succeeded: int
    failed: int
    statuses: dict[str, int]
    subsidiaries: list[SubsidiaryTotalsDocument]
    policies: dict[str, PolicyTotalsDocument]
    group: GroupDocument | None
