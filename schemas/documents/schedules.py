"""The results of the runs that take one order."""

import datetime
from collections.abc import Sequence
from datetime import date

from msgspec import UNSET, Struct, UnsetType

from schemas.documents.figures import Amount, Days, Number
from schemas.order import Policy
from schemas.problems import Notice
from schemas.schedule import Constraint, Status


class LumpDocument(Struct, gc=False, kw_only=True):
    """An instalment at its time."""

    at: Days
    date: datetime.date | UnsetType = UNSET
    amount: Amount


class ChangeoverDocument(Struct):
    """A set-up, which ends as its operation starts."""

    start: Days
    cost: Amount


class PlacedOperationDocument(Struct, gc=False):
    """An operation on its machine."""

    name: str | None
    external_id: str | int | None
    machine: str
    start: Days
    end: Days
    cost: Amount
    setup: ChangeoverDocument | None
    start_date: date | UnsetType = UNSET
    end_date: date | UnsetType = UNSET


class TurnDocument(Struct, gc=False):
    """An operation, by its job's id and its place in that job, from 0."""

    job: str
    index: int


class MachineUseDocument(Struct):
    """A machine's operations in running order, and the share of the time that it is busy."""

    id: str
    operations: list[TurnDocument]
    busy_share: Number


class ScheduledJobDocument(Struct, gc=False):
    """A job in its place, with the cash around it."""

    id: str
    name: str | None
    duration: Days
    cost: Amount
    price: Amount
    start: Days
    end: Days
    cash_before: Amount
    cash_low: Amount
    cash_after: Amount
    start_date: date | UnsetType = UNSET
    end_date: date | UnsetType = UNSET
    due: Days | UnsetType = UNSET
    days_late: Days | UnsetType = UNSET
    due_date: date | UnsetType = UNSET
    fee_paid: Amount | UnsetType = UNSET
    customer: str | UnsetType = UNSET
    external_id: str | int | UnsetType = UNSET
    payments: Sequence[LumpDocument] | UnsetType = UNSET
    purchases: Sequence[LumpDocument] | UnsetType = UNSET
    operations: list[PlacedOperationDocument] | UnsetType = UNSET


class ViolationDocument(Struct):
    """A constraint that a plan breaks."""

    constraint: Constraint
    job: str | None
    shortfall: Amount | None
    days_late: Days | None
    detail: str


class ExplanationDocument(Struct):
    """Why no plan is valid: `jobs` if due dates clash, or the cash that would mend it."""

    detail: str
    best_minimum_cash: Amount | UnsetType = UNSET
    shortfall: Amount | UnsetType = UNSET
    jobs: list[str] | UnsetType = UNSET
    machines: list[str] | UnsetType = UNSET


class StressDocument(Struct):
    """Cash if, at each instant, the customers who matter most are paying late."""

    minimum_cash: Amount
    minimum_at: Days
    customers: list[str]
    curve: list[tuple[Days, Amount]]
    minimum_date: date | UnsetType = UNSET


class ScheduleDocument(Struct, kw_only=True):
    """A plan with its figures. The gains are there only in a comparison."""

    status: Status
    policy: Policy
    cash_floor: Amount | None
    sequence: list[str]
    average_cash: Amount
    bound: Amount | None
    minimum_cash: Amount
    minimum_at: Days
    currency: str | UnsetType = UNSET
    start_date: date | UnsetType = UNSET
    minimum_date: date | UnsetType = UNSET
    closing_cash: Amount
    late_fees: Amount | UnsetType = UNSET
    late_jobs: int | UnsetType = UNSET
    interest: Amount | UnsetType = UNSET
    value: Amount | UnsetType = UNSET
    settled_dues: dict[str, Days] | UnsetType = UNSET
    horizon: Days
    total_completion_time: Days
    finish_by: Days | UnsetType = UNSET
    time_step: Days | UnsetType = UNSET
    work_ends: Days | UnsetType = UNSET
    setup_costs: Amount | UnsetType = UNSET
    machines: list[MachineUseDocument] | UnsetType = UNSET
    jobs: list[ScheduledJobDocument]
    curve: list[tuple[Days, Amount]]
    stress: StressDocument | UnsetType = UNSET
    violations: list[ViolationDocument]
    warnings: list[Notice]
    explanation: ExplanationDocument | None
    solve_seconds: float
    group_cost: Amount | UnsetType = UNSET
    average_gain: Amount | UnsetType = UNSET
    minimum_gain: Amount | UnsetType = UNSET
    interest_gain: Amount | UnsetType = UNSET
    value_gain: Amount | UnsetType = UNSET


class ComparisonResultDocument(Struct):
    """One order under several policies, the baseline first."""

    baseline: Policy
    schedules: list[ScheduleDocument]


class SpotDocument(Struct, gc=False):
    """Where and when an operation runs."""

    machine: str
    start: Days


class RoutedJobDocument(Struct, gc=False):
    """A job's operations, as they can be sent back with the order."""

    id: str
    operations: list[SpotDocument]


class PointDocument(Struct):
    """A plan that no other beats on both its minimum and its average, or its value."""

    minimum_cash: Amount
    average_cash: Amount
    sequence: list[str]
    late_fees: Amount | UnsetType = UNSET
    late_jobs: int | UnsetType = UNSET
    value: Amount | UnsetType = UNSET
    jobs: list[RoutedJobDocument] | UnsetType = UNSET  # Only for a shop.


class FrontierResultDocument(Struct):
    """The trade-off between safety and gain, by rising minimum."""

    status: Status
    cash_floor: Amount | None
    points: list[PointDocument]
    warnings: list[Notice]
    explanation: ExplanationDocument | None
    solve_seconds: float
    policy: Policy | UnsetType = UNSET
    settled_dues: dict[str, Days] | UnsetType = UNSET
    finish_by: Days | UnsetType = UNSET  # Only for a shop.


class AsGivenDocument(Struct, kw_only=True):
    """The figures of an order in the sequence that was sent."""

    # Also since schemathesis misreads a tuple in an answer that refers to no other schema.
    policy: Policy = Policy.AS_GIVEN
    average_cash: Amount
    minimum_cash: Amount
    closing_cash: Amount
    late_fees: Amount
    late_jobs: int
    value: Amount | UnsetType = UNSET
    minimum_at: Days
    minimum_date: date | UnsetType = UNSET
    after_horizon: Amount  # What a shop that overruns `finish_by` gets too late to count.
    curve: list[tuple[Days, Amount]]
