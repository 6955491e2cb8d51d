"""A plan with its exact figures. Amounts and times are in millionths."""

from bisect import bisect_left
from datetime import date
from enum import StrEnum
from typing import Literal

from msgspec import Struct

from schemas.numbers import Exact
from schemas.order import Job, Policy
from schemas.problems import Notice
from schemas.timeline import first_day, last_day

Constraint = Literal["cash_floor", "due", "after", "pinned"]


class Status(StrEnum):
    """What is known about a plan: whether it is valid, and whether it is the best."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    VIOLATED = "violated"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Placement(Struct, frozen=True, gc=False):
    """Where and when one operation runs. On a line, each job is one operation on one machine."""

    job: Job
    start: Exact
    operation: int = 0  # Its place in the job.
    machine: int = 0


class ScheduledJob(Struct, frozen=True, gc=False):
    """A job in its place, with the cash before it, at its lowest meanwhile, and after it."""

    job: Job
    start: Exact
    end: Exact
    cash_before: Exact
    cash_low: Exact
    cash_after: Exact


class Plan(Struct, frozen=True):
    """Placed jobs, by start, and what they do to cash."""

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
        """The day of the lowest cash. If it slides there by midnight, that is the day before."""
        at = self.minimum_at
        _, arriving = self.curve[bisect_left(self.curve, at, key=lambda corner: corner[0])]
        return last_day(at) if at and arriving == self.minimum_cash else first_day(at)


class Violation(Struct, frozen=True):
    """A constraint that a plan breaks, and by how much."""

    constraint: Constraint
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
    """The answer to an order under one policy: a plan, and what is proved about it."""

    status: Status
    policy: Policy
    cash_floor: int | None
    plan: Plan
    bound: Exact | None  # No valid plan does better on the policy's aim.
    violations: list[Violation]
    warnings: list[Notice]
    explanation: Explanation | None
    solve_seconds: float
    cut_short: bool = False  # More time might give a better answer.


class Point(Struct, frozen=True):
    """One plan of a frontier."""

    minimum_cash: Exact
    average_cash: Exact
    placements: list[Placement]


class Frontier(Struct, frozen=True):
    """The plans that no other beats on both minimum and average cash."""

    status: Status
    cash_floor: int | None
    points: list[Point]  # By rising minimum.
    warnings: list[Notice]
    explanation: Explanation | None
    solve_seconds: float
