"""A plan with its exact figures. Amounts and times are in millionths."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import Literal

from msgspec import Struct

from schemas.numbers import UNIT, Exact, share_of
from schemas.order import Instalment, Job, Policy
from schemas.problems import Notice
from schemas.timeline import first_day, last_day

Constraint = Literal[
    "cash_floor", "due", "after", "pinned", "machine", "routing", "release", "finish_by"
]


def interest_on(average_cash: Exact, annual_rate: int, horizon: Exact) -> Exact:
    """Works out simple interest, on a year of 365 days."""
    return share_of(average_cash, annual_rate * horizon, 365 * UNIT * UNIT)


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


class Lump(Struct, frozen=True, gc=False):
    """An instalment at its time."""

    at: Exact
    amount: Exact
    instalment: Instalment

    @property
    def day(self) -> int:
        """The day on which it falls due."""
        return last_day(self.at) if self.instalment.closes_a_day else first_day(self.at)


class Spending(Struct, frozen=True, gc=False):
    """Money that is paid evenly over a span of working time."""

    begin: Exact
    end: Exact
    amount: Exact


class Changeover(Struct, frozen=True, gc=False):
    """A set-up, in the working time just before its operation."""

    start: Exact
    begin: Exact  # In working time. Below 0 if there is no room for it.
    cost: int


class PlacedOperation(Struct, frozen=True, gc=False):
    """An operation on its machine, in calendar time and in working time."""

    machine: int
    start: Exact
    end: Exact
    begin: Exact
    done: Exact
    cost: int
    setup: Changeover | None


class JobFlows(Struct, frozen=True, gc=False):
    """The dated cash flows of a placed job."""

    job: Job
    start: Exact
    end: Exact
    payments: list[Lump]  # Money in. The fee has come off the last, and may take it below zero.
    purchases: list[Lump]  # Money out, as positive amounts.
    spending: list[Spending]
    fee: Exact
    operations: Sequence[PlacedOperation] = ()  # Only in a shop.
    setups_at_once: Sequence[Lump] = ()  # The costs of set-ups that take no time.


class ScheduledJob(Struct, frozen=True, gc=False):
    """A job in its place, with the cash before it, at its lowest meanwhile, and after it."""

    job: Job
    start: Exact
    end: Exact
    cash_before: Exact
    cash_low: Exact
    cash_after: Exact
    flows: JobFlows | None = None  # None in an order without terms, where they go without saying.


class MachineUse(Struct, frozen=True):
    """What one machine does in a plan."""

    id: str
    operations: list[tuple[str, int]]  # In running order: a job's id, and a place in that job.
    busy_share: Fraction  # Of the working time until all work ends, set-ups included.


class ShopFigures(Struct, frozen=True):
    """What a shop's plan has beyond that of a line."""

    machines: list[MachineUse]
    finish_by: Exact
    time_step: Exact
    work_ends: Exact
    setup_costs: int


class Stress(Struct, frozen=True):
    """A plan's cash if, at each instant, the customers who matter most are paying late."""

    minimum_cash: Exact
    minimum_at: Exact
    minimum_day: int
    customers: list[str]  # Those who are late at the minimum.
    curve: list[tuple[Exact, Exact]]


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
    annual_rate: int | None = None
    late_fees: Exact = 0
    late_jobs: int = 0
    shop: ShopFigures | None = None
    currency: str | None = None
    uncounted: Exact = 0  # What a shop that overruns `finish_by` nets after the horizon.
    stress: Stress | None = None

    @property
    def low_point(self) -> "Plan | Stress":
        """Whichever has the minimum that a floor is about."""
        return self.stress or self

    @property
    def work_ends(self) -> Exact:
        """When the last job ends."""
        return self.shop.work_ends if self.shop else self.jobs[-1].end if self.jobs else 0

    @property
    def interest(self) -> Exact:
        """What the average cash earns over the horizon, or costs. It is 0 without a rate."""
        return interest_on(self.average_cash, self.annual_rate or 0, self.horizon)

    @property
    def value(self) -> Exact:
        """What the plan is worth: its closing cash and its interest."""
        return self.closing_cash + self.interest

    def gain(self, figure: str, baseline: "Plan") -> Exact:
        """A figure less the baseline's. Money that only comes after the horizon is not lost."""
        gain: Exact = getattr(self, figure) - getattr(baseline, figure)
        is_a_total = figure in ("value", "closing_cash")
        return gain + (self.uncounted - baseline.uncounted if is_a_total else 0)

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
    """Why no plan is on time."""

    detail: str
    jobs: list[str]
    machines: list[str] = []  # Those that cannot do the work in time.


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
    settled_dues: dict[str, Exact] = {}  # By job, each hard date that is not the one sent.


class Point(Struct, frozen=True):
    """One plan of a frontier."""

    minimum_cash: Exact
    average_cash: Exact
    placements: list[Placement]
    late_fees: Exact
    late_jobs: int
    value: Exact | None


class Frontier(Struct, frozen=True):
    """The plans that no other beats on both the minimum and the aim: average cash, or value."""

    status: Status
    cash_floor: int | None
    policy: Policy  # max_average or max_value.
    machines: list[str]  # A shop's, by position.
    settled_dues: dict[str, Exact]
    points: list[Point]  # By rising minimum.
    warnings: list[Notice]
    explanation: Explanation | None
    solve_seconds: float
    finish_by: Exact | None = None  # A shop's. Its default changes once the starts are sent back.
