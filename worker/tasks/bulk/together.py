"""What the parts of a batch that is planned together pass on to each other.

Each order is first planned alone, and held. A meeting then deals the orders to teams, round by
round, and at last has them written as items.
"""

from fractions import Fraction
from typing import Any, TypeVar

import msgspec
from msgspec import Raw, Struct

from schemas.batch import Entry
from schemas.documents.batches import CurveFiguresDocument
from schemas.problems import Notice
from schemas.schedule import Status
from worker.solver.group.grid import TimeGrid
from worker.solver.group.members import Alone, Code, GroupAim
from worker.solver.group.rounds import Course
from worker.solver.group.teams import Assignment

TEAM, RELEASE = "team-", "release-"  # How the names of those parts begin.

Value = TypeVar("Value")


class Held(Struct, frozen=True):
    """An order with the plan that it has alone, which is not yet shown."""

    index: int
    entry: Entry
    alone: Alone
    dip: int  # How far its cash falls, which tells how much it can help.
    status: Status
    warnings: list[Notice]
    solve_seconds: float
    result: Raw
    comparison: Raw
    final_code: Code | None = None  # Set once it is known to give way.


class Seat(Struct, frozen=True):
    """What a worker needs to make a member of an order."""

    index: int
    text: Raw
    alone: Alone
    shift: int
    rate: int


class TeamTask(Struct, frozen=True):
    """The input of one team's part."""

    assignment: Assignment
    seats: list[Seat]
    aim: GroupAim
    grid: TimeGrid


class Minutes(Struct):
    """What one meeting leaves for the next."""

    seats: list[Seat]
    aim: GroupAim
    grid: TimeGrid
    course: Course
    seconds_left: float
    met_at: float  # In seconds of the run.


class Verdict(Struct, frozen=True):
    """What the last meeting leaves for the summary. Amounts are in millionths."""

    gap: float | None = None
    ceiling: float | None = None
    is_safest: bool = False
    trade_off: list[CurveFiguresDocument] = []
    has_failed: bool = False  # Then every order has the plan that it has alone.


encode = msgspec.json.Encoder(enc_hook=str).encode


def decode(json: bytes, kind: type[Value]) -> Value:
    return msgspec.json.decode(json, type=kind, dec_hook=_fraction)


def _fraction(_: type, text: Any) -> Fraction:
    return Fraction(text)
