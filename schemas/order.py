"""An order as the solver sees it. Amounts and times are in millionths."""

from collections.abc import Mapping
from datetime import date
from enum import StrEnum

from msgspec import Struct

from schemas.numbers import Exact
from schemas.problems import Notice
from schemas.shop.parts import Machine, Operation, Setups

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
    MAX_VALUE = "max_value"


class DurationUnit(StrEnum):
    """The unit in which a request states its durations."""

    DAYS = "days"
    HOURS = "hours"
    MINUTES = "minutes"


class Overdue(StrEnum):
    """What to make of a hard due date that cannot be met, and of money that is past due."""

    REFUSE = "refuse"
    ACCEPT = "accept"


class Anchor(StrEnum):
    """The moment of a job from which an instalment counts."""

    START = "start"
    END = "end"


class Instalment(Struct, frozen=True, gc=False, kw_only=True):
    """A part of a job's price or cost, and when it falls due.

    With neither an amount nor a share, it takes the rest of the price.
    """

    on: Anchor
    amount: Exact | None = None
    share: int | None = None
    days: int = 0
    month_end: int | None = None  # Then on to the end of that month (0), of the next (1)…
    then_days: int = 0

    @property
    def closes_a_day(self) -> bool:
        """Tells whether, at midnight, it belongs to the day before."""
        return self.on is Anchor.END or self.month_end is not None


class Job(Struct, frozen=True, gc=False):
    """A piece of work with a cost and a price. `field_table.py` says what each field means.

    Its duration is in working days, and its other times in calendar days from the start. In a shop,
    its duration is the least that its operations can take, and their costs come on top of its own.
    """

    id: str
    duration: Exact = 0
    cost: int = 0
    price: int = 0
    name: str | None = None
    due: Exact | None = None
    late_fee: int | None = None  # For each day. Even a fee of 0 makes `due` soft.
    release: int = 0
    after: tuple[str, ...] = ()
    upfront_cost: int = 0
    deposit: int = 0
    payment_delay: int = 0
    payments: tuple[Instalment, ...] = ()
    purchases: tuple[Instalment, ...] = ()
    customer: str | None = None
    external_id: str | int | None = None
    operations: tuple[Operation, ...] = ()  # In a shop, every job has at least one.
    # A job without operations is one itself, and may have these fields of one:
    machines: tuple[str, ...] | None = None
    durations: Mapping[str, int] | None = None
    costs: Mapping[str, int] | None = None
    wait_after: int = 0
    family: str | None = None
    machine: str | None = None
    start: Exact | None = None
    fixed: bool = False
    is_one_operation: bool = False

    @property
    def hard_due(self) -> Exact | None:
        """The due date, if no fee makes it negotiable."""
        return self.due if self.late_fee is None else None


class CashEvent(Struct, frozen=True):
    """Money that comes or goes at a set time, whatever the plan. Money out is negative."""

    at: int
    amount: int
    label: str | None = None
    every_days: int | None = None
    every_months: int | None = None
    until: int | None = None

    @property
    def repeats(self) -> bool:
        """Tells whether it stands for a series of events."""
        return bool(self.every_days or self.every_months)


class LatePayers(Struct, frozen=True):
    """Any `count` customers may pay `days` late."""

    count: int
    days: int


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
    annual_rate: int | None = None
    currency: str | None = None
    overdue: Overdue = Overdue.REFUSE
    due_buffer: int = 0
    late_payers: LatePayers | None = None
    terms: frozenset[str] = frozenset()  # The names of those that it or its jobs use.
    pinned: tuple[str, ...] = ()
    cash_events: tuple[CashEvent, ...] = ()  # Within the horizon, by time, each repeat written out.
    later_events: tuple[CashEvent, ...] = ()  # Past the horizon, for the group curve alone.
    endless_events: tuple[CashEvent, ...] = ()  # Repeats without an `until`, likewise.
    workdays: tuple[int, ...] = ()  # Days from the start, as far as work can reach. Empty for all.
    machines: tuple[Machine, ...] = ()  # With any, the order is a shop.
    setups: Setups = {}
    finish_by: Exact = 0
    time_step: Exact = 0  # A shop's starts are multiples of it.

    @property
    def has_terms(self) -> bool:
        """Tells whether the order goes beyond the bare model of durations, costs and prices."""
        return bool(self.terms)


class Comparison(Struct, frozen=True):
    """An order, with the policies to set side by side on it."""

    order: Order
    policies: tuple[Policy, ...]
    baseline: Policy
