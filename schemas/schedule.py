"""A sequence with its exact figures. Amounts and times are in millionths."""

from enum import StrEnum

from msgspec import Struct

from schemas.numbers import Exact
from schemas.order import Job, Policy
from schemas.problems import Notice


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    VIOLATED = "violated"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class ScheduledJob(Struct, frozen=True, gc=False):
    job: Job
    start: Exact
    end: Exact
    cash_before: Exact
    cash_low: Exact
    cash_after: Exact


class Plan(Struct, frozen=True):
    """What one sequence does to cash."""

    jobs: list[ScheduledJob]
    curve: list[tuple[Exact, Exact]]
    average_cash: Exact
    minimum_cash: Exact
    minimum_at: Exact
    closing_cash: Exact
    horizon: Exact
    total_completion_time: Exact


class Violation(Struct, frozen=True):
    constraint: str
    job: str | None
    detail: str
    shortfall: Exact | None = None
    days_late: Exact | None = None


class CashShortage(Struct, frozen=True):
    """Why no sequence keeps the floor."""

    detail: str
    best_minimum_cash: Exact
    shortfall: Exact


class Schedule(Struct, frozen=True):
    status: Status
    policy: Policy
    cash_floor: int | None
    plan: Plan
    bound: Exact | None
    violations: list[Violation]
    warnings: list[Notice]
    explanation: CashShortage | None
    solve_seconds: float
    cut_short: bool = False  # More time might give a better answer.


class Point(Struct, frozen=True):
    minimum_cash: Exact
    average_cash: Exact
    sequence: list[Job]


class Frontier(Struct, frozen=True):
    status: Status
    cash_floor: int | None
    points: list[Point]  # By rising minimum.
    warnings: list[Notice]
    explanation: CashShortage | None
    solve_seconds: float
