"""What a subsidiary's orders add up to. Totals add in any order, so each chunk keeps its own."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from fractions import Fraction

import msgspec
from msgspec import Struct, field

from schemas.numbers import Exact
from schemas.order import Order, Policy
from schemas.schedule import Schedule
from worker.solver.group.curve import CurveSum
from worker.solver.group.fixed_point import fixed

Key = tuple[str | None, date | None]  # A subsidiary and a start date.


class Tally(Struct):
    """The sums of some plans' figures. Amounts are in fixed point."""

    average_cash: int = 0
    statuses: dict[str, int] = field(default_factory=dict)
    late_fees: int = 0
    late_jobs: int = 0
    value: int = 0
    with_fees: int = 0  # How many plans those count. Parts stored in format 1 have none.
    with_value: int = 0

    def add(self, other: "Tally") -> None:
        for name in _SUMS:
            setattr(self, name, getattr(self, name) + getattr(other, name))
        for status, count in other.statuses.items():
            self.statuses[status] = self.statuses.get(status, 0) + count

    def count(self, schedule: Schedule) -> None:
        plan = schedule.plan
        self.statuses[schedule.status] = self.statuses.get(schedule.status, 0) + 1
        self.average_cash += fixed(plan.average_cash)
        self.late_fees += fixed(plan.late_fees)
        self.late_jobs += plan.late_jobs
        self.with_fees += 1
        if plan.annual_rate is not None:
            self.value += fixed(plan.value)
            self.with_value += 1


_SUMS = [name for name in Tally.__struct_fields__ if name != "statuses"]


class Totals:
    def __init__(self) -> None:
        self.failed = 0
        self.plans = Tally()
        self.compared: defaultdict[Policy, Tally] = defaultdict(Tally)
        self.curve = CurveSum()

    def count(self, order: Order, schedule: Schedule, compared: Mapping[Policy, Schedule]) -> None:
        self.plans.count(schedule)
        self.curve.add_curve(schedule.plan.curve, order.later_events)
        for policy, other in compared.items():
            self.compared[policy].count(other)

    def add(self, other: "Totals", shift: int = 0) -> None:
        self.failed += other.failed
        self.plans.add(other.plans)
        self.curve.add_sum(other.curve, shift)
        for policy, tally in other.compared.items():
            self.compared[policy].add(tally)


_Changes = list[tuple[int | str, int]]  # A time that is not whole is written as a fraction.
_Stored = tuple[Key, int, Tally, dict[Policy, Tally], int, list[_Changes]]
_ENCODER = msgspec.json.Encoder(enc_hook=str)
_DECODER = msgspec.json.Decoder(list[_Stored])


def encode_totals(by_key: Mapping[Key, Totals]) -> bytes:
    stored = []
    for key, each in by_key.items():
        changes = [list(by_time.items()) for by_time in each.curve.changes]
        stored.append((key, each.failed, each.plans, each.compared, each.curve.opening, changes))
    return _ENCODER.encode(stored)


def add_encoded(by_key: defaultdict[Key, Totals], json: bytes) -> None:
    for key, failed, plans, compared, opening, changes in _DECODER.decode(json):
        totals = Totals()
        totals.failed, totals.plans, totals.curve.opening = failed, plans, opening
        totals.compared.update(compared)
        for by_time, stored in zip(totals.curve.changes, changes, strict=True):
            by_time.update(_changes(stored))
        by_key[key].add(totals)


def _changes(stored: _Changes) -> dict[Exact, int]:
    return {time if type(time) is int else Fraction(time): change for time, change in stored}
