"""What a subsidiary's orders add up to. Totals add in any order, so each chunk keeps its own."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

import msgspec
from msgspec import Struct, field

from schemas.numbers import Exact
from schemas.order import Policy
from schemas.schedule import Schedule
from worker.solver.fixed_point import fixed
from worker.solver.group import CurveSum


class Tally(Struct):
    average_cash: int = 0  # In fixed point.
    statuses: dict[str, int] = field(default_factory=dict)

    def add(self, other: "Tally") -> None:
        self.average_cash += other.average_cash
        for status, count in other.statuses.items():
            self.statuses[status] = self.statuses.get(status, 0) + count

    def count(self, schedule: Schedule) -> None:
        self.add(Tally(fixed(schedule.plan.average_cash), {schedule.status: 1}))


class Totals:
    def __init__(self) -> None:
        self.failed = 0
        self.plans = Tally()
        self.compared: defaultdict[Policy, Tally] = defaultdict(Tally)
        self.curve = CurveSum()

    def count(self, schedule: Schedule, compared: Mapping[Policy, Schedule]) -> None:
        self.plans.count(schedule)
        self.curve.add_curve(schedule.plan.curve)
        for policy, other in compared.items():
            self.compared[policy].count(other)

    def add(self, other: "Totals") -> None:
        self.failed += other.failed
        self.plans.add(other.plans)
        self.curve.add_sum(other.curve)
        for policy, tally in other.compared.items():
            self.compared[policy].add(tally)


_Changes = list[tuple[int | str, int]]  # A time that is not whole is written as a fraction.
_Stored = tuple[str | None, int, Tally, dict[Policy, Tally], int, _Changes, _Changes]
_ENCODER = msgspec.json.Encoder(enc_hook=str)
_DECODER = msgspec.json.Decoder(list[_Stored])


def encode_totals(by_subsidiary: Mapping[str | None, Totals]) -> bytes:
    return _ENCODER.encode(
        [
            (
                *(subsidiary, totals.failed, totals.plans, totals.compared),
                *(
                    totals.curve.opening,
                    [*totals.curve.jumps.items()],
                    [*totals.curve.bends.items()],
                ),
            )
            for subsidiary, totals in by_subsidiary.items()
        ]
    )


def add_encoded(by_subsidiary: defaultdict[str | None, Totals], json: bytes) -> None:
    for subsidiary, failed, plans, compared, opening, jumps, bends in _DECODER.decode(json):
        totals = Totals()
        totals.failed, totals.plans, totals.curve.opening = failed, plans, opening
        totals.compared.update(compared)
        totals.curve.jumps.update(_changes(jumps))
        totals.curve.bends.update(_changes(bends))
        by_subsidiary[subsidiary].add(totals)


def _changes(stored: _Changes) -> dict[Exact, int]:
    return {time if type(time) is int else Fraction(time): change for time, change in stored}
