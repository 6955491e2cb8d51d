"""What a subsidiary's orders add up to. Totals add in any order, so each chunk keeps its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from schemas.numbers import UNIT, Exact
from schemas.order import CashEvent, Order, Policy
from schemas.problems import Notice
from schemas.schedule import Plan, Schedule, Status
from worker.solver.group.curve import CurveSum
from worker.solver.group.fixed_point import fixed


class TotalsKey(NamedTuple):
    """What orders must share to be added up as they are."""

    subsidiary: str | None
    start_date: date | None = None
    currency: str | None = None


class Version(StrEnum):
    """Which plans of the orders a curve is the sum of."""

    FINAL = "final"
    ALONE = "alone"  # Kept only where the orders are planned together.
    AS_GIVEN = "as_given"


class Tally(Struct):
    """The sums of some plans' figures. Amounts are in fixed point."""

    average_cash: int = 0
    statuses: dict[str, int] = field(default_factory=dict)
    late_fees: int = 0
    late_jobs: int = 0
    value: int = 0
    with_fees: int = 0  # How many plans those count. Parts stored in format 1 have none.
    with_value: int = 0

    def add(self, other: "Tally", rate: int = UNIT) -> None:
        for name in ("average_cash", "late_fees", "value"):
            setattr(self, name, getattr(self, name) + getattr(other, name) * rate // UNIT)
        for name in ("late_jobs", "with_fees", "with_value"):
            setattr(self, name, getattr(self, name) + getattr(other, name))
        for status, count in other.statuses.items():
            self.statuses[status] = self.statuses.get(status, 0) + count

    def count(self, plan: Plan, status: Status) -> None:
        self.statuses[status] = self.statuses.get(status, 0) + 1
        self.average_cash += fixed(plan.average_cash)
        self.late_fees += fixed(plan.late_fees)
        self.late_jobs += plan.late_jobs
        self.with_fees += 1
        if plan.annual_rate is not None:
            self.value += fixed(plan.value)
            self.with_value += 1


class Totals:
    def __init__(self) -> None:
        self.counted = self.failed = 0  # The orders that have a plan, and the others.
        self.plans = Tally()
        self.compared: defaultdict[Policy, Tally] = defaultdict(Tally)
        self.curves: defaultdict[Version, CurveSum] = defaultdict(CurveSum)
        self.booked_until: Exact = 0
        self.warnings: Counter[str] = Counter()
        # Repeats that go on past their order's horizon, each with the time from which they do.
        self.endless: Counter[tuple[CashEvent, int]] = Counter()

    def count_order(
        self, order: Order, horizon: Exact, compared: Mapping[Policy, Schedule]
    ) -> None:
        """Counts what does not depend on the order's own plan."""
        self.counted += 1
        for event in order.endless_events:
            self.endless[replace(event, label=None), horizon // 1 + 1] += 1
        for policy, other in compared.items():
            self.compared[policy].count(other.plan, other.status)
        if given := compared.get(Policy.AS_GIVEN):
            self.count_curve(Version.AS_GIVEN, order, given.plan)

    def count_plan(self, order: Order, plan: Plan, status: Status, warnings: list[Notice]) -> None:
        """Counts the plan that an order ends up with."""
        self.plans.count(plan, status)
        self.count_curve(Version.FINAL, order, plan)
        self.booked_until = max(self.booked_until, plan.work_ends)
        for warning in warnings:
            self.warnings[warning.code] += 1

    def count_curve(self, version: Version, order: Order, plan: Plan) -> None:
        curve = self.curves[version]
        curve.add_curve(plan.curve, _outgoings(order, plan) if order.has_terms else ())
        if order.later_events:
            curve.add_later((event.at, event.amount) for event in order.later_events)

    def add(self, other: "Totals", shift: int = 0, rate: int = UNIT) -> None:
        """Adds all but the endless events, which only mean something on their own clock."""
        self.counted += other.counted
        self.failed += other.failed
        self.plans.add(other.plans, rate)
        self.warnings += other.warnings
        if other.booked_until:
            self.booked_until = max(self.booked_until, other.booked_until + shift)
        for version, curve in other.curves.items():
            self.curves[version].add_sum(curve, shift, rate)
        for policy, tally in other.compared.items():
            self.compared[policy].add(tally, rate)


def _outgoings(order: Order, plan: Plan) -> Iterator[tuple[Exact, Exact]]:
    """Each payment out that is made at one instant of the curve."""
    yield from ((each.at, -each.amount) for each in order.cash_events if each.amount < 0)
    for flows in (each.flows for each in plan.jobs if each.flows):
        lumps = [(each.at, each.amount) for each in (*flows.purchases, *flows.setups_at_once)]
        lumps += [(each.at, -each.amount) for each in flows.payments if each.amount < 0]
        yield from (lump for lump in lumps if lump[0] <= plan.horizon)


_Time = int | str  # One that is not whole is written as a fraction.
_Changes = list[list[tuple[_Time, int]]]


class _Stored(Struct, array_like=True):
    """Parts stored in format 1 end after `changes`."""

    key: tuple[str | None, date | None]
    failed: int
    plans: Tally
    compared: dict[Policy, Tally]
    opening: int
    changes: _Changes
    currency: str | None = None
    other_curves: dict[Version, tuple[int, _Changes]] = {}
    booked_until: _Time | None = None
    warnings: dict[str, int] = {}
    endless: list[tuple[tuple[CashEvent, int], int]] = []
    counted: int | None = None


_ENCODER = msgspec.json.Encoder(enc_hook=str)
_DECODER = msgspec.json.Decoder(list[_Stored])


def encode_totals(by_key: Mapping[TotalsKey, Totals]) -> bytes:
    stored = []
    for key, each in by_key.items():
        curves = {
            version: (curve.opening, [list(by_time.items()) for by_time in curve.changes])
            for version, curve in each.curves.items()
        }
        final = curves.pop(Version.FINAL, (0, []))
        notes = each.booked_until, dict(each.warnings), list(each.endless.items())
        tallies = each.failed, each.plans, each.compared
        stored.append((key[:2], *tallies, *final, key.currency, curves, *notes, each.counted))
    return _ENCODER.encode(stored)


def add_encoded(by_key: defaultdict[TotalsKey, Totals], json: bytes) -> None:
    for stored in _DECODER.decode(json):
        totals = Totals()
        totals.failed, totals.plans = stored.failed, stored.plans
        totals.counted = (
            stored.counted if stored.counted is not None else sum(stored.plans.statuses.values())
        )
        totals.compared.update(stored.compared)
        totals.warnings.update(stored.warnings)
        curves = {Version.FINAL: (stored.opening, stored.changes), **stored.other_curves}
        for version, (opening, changes) in curves.items():
            totals.curves[version].opening = opening
            for by_time, each in zip(totals.curves[version].changes, changes, strict=False):
                by_time.update({_time(time): change for time, change in each})
        until = stored.booked_until
        totals.booked_until = (
            totals.curves[Version.FINAL].horizon if until is None else _time(until)
        )
        sum_so_far = by_key[TotalsKey(*stored.key, stored.currency)]
        sum_so_far.add(totals)
        sum_so_far.endless.update(dict(stored.endless))


def _time(stored: _Time) -> Exact:
    return stored if type(stored) is int else Fraction(stored)
