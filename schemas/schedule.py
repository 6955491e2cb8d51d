"""A sequence with its exact figures. Amounts and times are in millionths."""

from bisect import bisect_left
from datetime import date
from enum import StrEnum

from msgspec import Struct

from schemas.numbers import Exact
from schemas.order import Job, Policy
from schemas.problems import Notice
from schemas.timeline import first_day, last_day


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
    start_date: date | None

    @property
    def minimum_day(self) -> int:
        """Cash that slides to its low by midnight does so on the day before."""
        at = self.minimum_at
        _, arriving = self.curve[bisect_left(self.curve, at, key=lambda corner: corner[0])]
        return last_day(at) if at and arriving == self.minimum_cash else first_day(at)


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


class DateClash(Struct, frozen=True):
    """Why no sequence meets the due dates."""

    detail: str
    jobs: list[str]


Explanation = CashShortage | DateClash


class Schedule(Struct, frozen=True):
    status: Status
    policy: Policy
    cash_floor: int | None
    plan: Plan
    bound: Exact | None
    violations: list[Violation]
    warnings: list[Notice]
    explanation: Explanation | None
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
    explanation: Explanation | None
    solve_seconds: float
