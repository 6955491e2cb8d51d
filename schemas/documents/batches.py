"""The result of a batch or a nightly run."""

from datetime import date

from msgspec import UNSET, Struct, UnsetType

from schemas.documents.figures import Amount, Days
from schemas.documents.schedules import ExplanationDocument
from schemas.group import GroupPolicy
from schemas.schedule import Status


class MoneyTotals(Struct, kw_only=True):
    """What plans pay in fees, and their value if they all have one."""

    late_fees: Amount | UnsetType | None = UNSET
    late_jobs: int | UnsetType = UNSET
    value: Amount | UnsetType | None = UNSET


class FiguresDocument(MoneyTotals):
    """What one order of a batch comes to under a policy that it is compared with."""

    status: Status
    average_cash: Amount
    minimum_cash: Amount


class PolicyTotalsDocument(MoneyTotals):
    """What several orders come to under a policy that they are compared with."""

    average_cash: Amount | None  # None only over currencies that cannot be added.
    statuses: dict[str, int]


class PeriodDocument(Struct):
    """A stretch of a summed curve."""

    start: Days
    end: Days
    low: Amount
    close: Amount
    cash_in: Amount | UnsetType = UNSET
    cash_out: Amount | UnsetType = UNSET


class CurveFiguresDocument(Struct):
    """What the group's curve comes to with some plans."""

    minimum_cash: Amount
    average_cash: Amount
    value: Amount | UnsetType = UNSET


class SubsidiaryTotalsDocument(MoneyTotals, kw_only=True):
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
    currency: str | UnsetType | None = UNSET
    opening_cash: Amount | UnsetType = UNSET
    booked_until: Days | UnsetType = UNSET
    booked_until_date: date | UnsetType = UNSET
    later_events: Amount | UnsetType = UNSET
    periods: list[PeriodDocument] | UnsetType = UNSET
    policies: dict[str, PolicyTotalsDocument]


class GroupDocument(Struct, kw_only=True):
    """The sum of all the orders' curves."""

    start_date: date | None
    minimum_cash: Amount
    minimum_at: Days
    minimum_date: date | UnsetType = UNSET
    closing_cash: Amount
    currency: str | UnsetType | None = UNSET
    opening_cash: Amount | UnsetType = UNSET
    average_cash: Amount | UnsetType = UNSET
    value: Amount | UnsetType = UNSET
    as_given: CurveFiguresDocument | UnsetType = UNSET
    alone: CurveFiguresDocument | UnsetType = UNSET
    # Where the orders were planned together:
    status: Status | UnsetType = UNSET
    policy: GroupPolicy | UnsetType = UNSET
    cash_floor: Amount | UnsetType | None = UNSET
    bound: Amount | UnsetType | None = UNSET
    explanation: ExplanationDocument | UnsetType | None = UNSET
    trade_off: list[CurveFiguresDocument] | UnsetType = UNSET
    periods: list[PeriodDocument]


class BatchResultDocument(MoneyTotals):
    """The totals of a batch. Its plans are its items."""

    succeeded: int
    failed: int
    statuses: dict[str, int]
    subsidiaries: list[SubsidiaryTotalsDocument]
    policies: dict[str, PolicyTotalsDocument]
    group: GroupDocument | None
    currency: str | UnsetType | None = UNSET
