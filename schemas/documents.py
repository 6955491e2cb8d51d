"""The shapes of the API's answers, from which its OpenAPI document is made.

The tests hold real answers to them. A field with a default is not always there.
"""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from msgspec import UNSET, Meta, Struct, UnsetType

from schemas.order import Policy
from schemas.problems import Fault, Notice
from schemas.run import Kind, Progress, State
from schemas.schedule import Status

Amount = Annotated[str, Meta(pattern=r"^-?[0-9]+(\.[0-9]{0,5}[1-9])?$", examples=["-4.25"])]
Days = float


class Problem(Struct):
    type: str
    title: str
    status: int
    detail: str
    errors: list[Fault]


class ScheduledJob(Struct):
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
    due: Days | UnsetType = UNSET
    days_late: Days | UnsetType = UNSET
    start_date: date | UnsetType = UNSET
    end_date: date | UnsetType = UNSET
    due_date: date | UnsetType = UNSET


class Violation(Struct):
    constraint: Literal["cash_floor", "due", "after", "pinned"]
    job: str | None
    shortfall: Amount | None
    days_late: Days | None
    detail: str


class Explanation(Struct):
    """Has `jobs` if due dates clash, and the two amounts if more cash would mend it."""

    detail: str
    best_minimum_cash: Amount | UnsetType = UNSET
    shortfall: Amount | UnsetType = UNSET
    jobs: list[str] | UnsetType = UNSET


class Schedule(Struct):
    """The gains are there only in a comparison."""

    status: Status
    policy: Policy
    cash_floor: Amount | None
    sequence: list[str]
    average_cash: Amount
    bound: Amount | None
    minimum_cash: Amount
    minimum_at: Days
    closing_cash: Amount
    horizon: Days
    total_completion_time: Days
    jobs: list[ScheduledJob]
    curve: list[tuple[Days, Amount]]
    violations: list[Violation]
    warnings: list[Notice]
    explanation: Explanation | None
    solve_seconds: float
    start_date: date | UnsetType = UNSET
    minimum_date: date | UnsetType = UNSET
    average_gain: Amount | UnsetType = UNSET
    minimum_gain: Amount | UnsetType = UNSET
    interest_gain: Amount | UnsetType = UNSET


class ComparisonResult(Struct):
    baseline: Policy
    schedules: list[Schedule]


class Point(Struct):
    minimum_cash: Amount
    average_cash: Amount
    sequence: list[str]


class FrontierResult(Struct):
    status: Status
    cash_floor: Amount | None
    points: list[Point]
    warnings: list[Notice]
    explanation: Explanation | None
    solve_seconds: float


class PolicyTotals(Struct):
    average_cash: Amount
    statuses: dict[str, int]


class Totals(Struct):
    succeeded: int
    failed: int
    statuses: dict[str, int]
    policies: dict[str, PolicyTotals]


class SubsidiaryTotals(Totals):
    subsidiary: str | None
    average_cash: Amount | None
    minimum_cash: Amount | None
    minimum_at: Days | None
    closing_cash: Amount | None
    minimum_date: date | UnsetType | None = UNSET


class Period(Struct):
    start: Days
    end: Days
    low: Amount
    close: Amount


class Group(Struct):
    start_date: date | None
    minimum_cash: Amount
    minimum_at: Days
    closing_cash: Amount
    periods: list[Period]
    minimum_date: date | UnsetType = UNSET


class BatchResult(Totals):
    subsidiaries: list[SubsidiaryTotals]
    group: Group | None


class StudyRow(Struct):
    size: int
    opening_cash: Amount
    tolerance: float
    policy: Policy
    average_cash: Amount
    minimum_cash: Amount
    total_completion_time: Days


class Distances(Struct):
    average_cash: float | None
    minimum_cash: float | None
    tolerance: float | UnsetType = UNSET
    by_tolerance: "list[Distances] | UnsetType" = UNSET


class StudyResult(Struct):
    rows: list[StudyRow]
    distances: dict[str, Distances]
    greedy_suboptimal_share: float
    unproved_orders: int


RESULTS = (Schedule, ComparisonResult, FrontierResult, BatchResult, StudyResult)


class Run(Struct):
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
    result: Any  # One of RESULTS, which msgspec cannot express.
    error: Problem | None


class Figures(Struct):
    status: Status
    average_cash: Amount
    minimum_cash: Amount


class AsGiven(Struct):
    average_cash: Amount
    minimum_cash: Amount


class Item(Struct):
    index: int
    reference: str | None
    subsidiary: str | None
    state: State
    result: Schedule | None
    comparison: dict[str, Figures] | None
    error: Problem | None


class OrderBook(Struct):
    subsidiary: str
    updated_at: datetime
    order_count: int
    job_count: int
    orders: list[dict[str, Any]] | UnsetType = UNSET
    warnings: list[Notice] | UnsetType = UNSET


class Page(Struct):
    next_cursor: str | None


class RunPage(Page):
    items: list[Run]


class ItemPage(Page):
    items: list[Item]


class PlanPage(ItemPage):
    run_id: str
    date: date


class OrderBookPage(Page):
    items: list[OrderBook]


class FileReading(Struct):
    """A file's order as it was read. A bad cell keeps its text, and a bad file has no order."""

    order: dict[str, Any] | None
    headers: list[str]
    columns: dict[str, str]
    warnings: list[Notice]
    errors: list[Fault]


class Health(Struct):
    status: str
