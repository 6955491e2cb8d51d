"""An order as the solver sees it. Amounts and times are in millionths."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from schemas.numbers import Exact
from schemas.problems import Notice

Weekday = StrEnum("Weekday", "mon tue wed thu fri sat sun")


class Policy(StrEnum):
    """How a plan is chosen: by a search for the best, or by a rule."""

    MAX_AVERAGE = "max_average"
    MAX_MINIMUM = "max_minimum"
    MPRF = "mprf"
    LCF_MPF = "lcf_mpf"
    GREEDY = "greedy"
    SPT = "spt"
    EDD = "edd"
    AS_GIVEN = "as_given"


class DurationUnit(StrEnum):
    """The unit in which a request states its durations."""

    DAYS = "days"
    HOURS = "hours"
    MINUTES = "minutes"


class Job(Struct, frozen=True, gc=False):
    """A piece of work with a cost and a price. `field_table.py` says what each field means.

    Its duration is in working days, and its other times in calendar days from the start.
    """

    id: str
    duration: Exact
    cost: int
    price: int
    name: str | None = None
    due: Exact | None = None
    late_fee: int | None = None  # For each day. Even a fee of 0 makes `due` soft.
    release: int = 0
    after: tuple[str, ...] = ()
    upfront_cost: int = 0
    deposit: int = 0
    payment_delay: int = 0

    @property
    def hard_due(self) -> Exact | None:
        """The due date, if no fee makes it negotiable."""
        return self.due if self.late_fee is None else None


class CashEvent(Struct, frozen=True):
    """Money that comes or goes at a set time, whatever the plan. Money out is negative."""

    at: int
    amount: int
    label: str | None = None


class Order(Struct, frozen=True):
    """The jobs that share one cash balance, and what is asked of their plan."""

    jobs: tuple[Job, ...]
    reference: str | None = None
    subsidiary: str | None = None
    opening_cash: int = 0
    cash_floor: int | None = None
    floor_tolerance: int | None = None
    policy: Policy = Policy.MAX_AVERAGE
    time_limit: float = 10.0
    warnings: tuple[Notice, ...] = ()
    start_date: date | None = None
    terms: frozenset[str] = frozenset()  # The names of those that it or its jobs use.
    pinned: tuple[str, ...] = ()
    cash_events: tuple[CashEvent, ...] = ()
    later_events: tuple[CashEvent, ...] = ()  # Past the horizon, for the group curve alone.
    workdays: tuple[int, ...] = ()  # Days from the start, as far as work can reach. Empty for all.

    @property
    def has_terms(self) -> bool:
        """Tells whether the order goes beyond the bare model of durations, costs and prices."""
        return bool(self.terms)


class Comparison(Struct, frozen=True):
    """An order, with the policies to set side by side on it."""

    order: Order
    policies: tuple[Policy, ...]
    baseline: Policy
    annual_rate: int | None
