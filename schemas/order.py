"""An order as the solver sees it. Amounts and times are in millionths."""

from datetime import date
from enum import StrEnum
from fractions import Fraction

from msgspec import Struct

from schemas.numbers import UNIT, Exact
from schemas.problems import Notice


class Policy(StrEnum):
    MAX_AVERAGE = "max_average"
    MAX_MINIMUM = "max_minimum"
    MPRF = "mprf"
    LCF_MPF = "lcf_mpf"
    GREEDY = "greedy"
    SPT = "spt"
    EDD = "edd"
    AS_GIVEN = "as_given"


class Job(Struct, frozen=True, gc=False):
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
        return self.due if self.late_fee is None else None

    def last_payment(self, end: Exact) -> Exact:
        """What is left of the price if the job ends at this time. A fee may take it below zero."""
        rest = self.price - self.deposit
        if self.late_fee and self.due is not None and end > self.due:
            return rest - Fraction(self.late_fee * (end - self.due), UNIT)
        return rest


class CashEvent(Struct, frozen=True):
    at: int
    amount: int
    label: str | None = None


class Order(Struct, frozen=True):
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
    has_terms: bool = False  # If not, the jobs have no terms either, and what follows is empty.
    pinned: tuple[str, ...] = ()
    cash_events: tuple[CashEvent, ...] = ()
    later_events: tuple[CashEvent, ...] = ()  # Past the horizon, for the group curve alone.
    workdays: tuple[int, ...] = ()  # Days from the start, as far as work can reach. Empty for all.


class Comparison(Struct, frozen=True):
    order: Order
    policies: tuple[Policy, ...]
    baseline: Policy
    annual_rate: int | None
