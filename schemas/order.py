"""An order as the solver sees it. Amounts and times are in millionths."""

from enum import StrEnum

from msgspec import Struct

from schemas.numbers import Exact
from schemas.problems import Notice


class Policy(StrEnum):
    MAX_AVERAGE = "max_average"
    MAX_MINIMUM = "max_minimum"
    MPRF = "mprf"
    LCF_MPF = "lcf_mpf"
    GREEDY = "greedy"
    SPT = "spt"
    AS_GIVEN = "as_given"


class Job(Struct, frozen=True, gc=False):
    id: str
    duration: Exact
    cost: int
    price: int
    name: str | None = None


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


class Comparison(Struct, frozen=True):
    order: Order
    policies: tuple[Policy, ...]
    baseline: Policy
    annual_rate: int | None
