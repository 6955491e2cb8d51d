"""Plans an order again, with its own search, under a floor that moves with time."""

from math import ceil
from operator import attrgetter

import numpy as np
from msgspec.structs import replace

from schemas.numbers import UNIT, Exact
from schemas.order import CashEvent, Order
from schemas.timeline import horizon
from worker.solver.group.members import Member, Option, code_of
from worker.solver.native.records import Array
from worker.solver.policies import Solver
from worker.solver.rules import lowest_cost
from worker.solver.stop import Budget

_MOST_STEPS = 400
_DEPTH = 3  # No plan is sought that dips further below the present one than so many jobs' costs.


def replanned(member: Member, present: Option, slack: Array, budget: Budget) -> Option | None:
    """Looks for the best plan that uses up no more than the slack, or else for the closest."""
    order, to_own = member.order, UNIT / member.rate
    dearest = max(lowest_cost(order, job) for job in order.jobs)
    lowest = present.profile.min() * to_own - _DEPTH * dearest
    if member.alone.cash_floor is not None:
        lowest = member.alone.cash_floor
    needed = np.ceil(np.maximum((present.profile - slack) * to_own, lowest))
    stand_in = _with_a_moving_floor(
        order, _steps(member, needed, ceil(lowest)), member.alone.cash_floor is not None
    )
    plan = Solver(stand_in).schedule(order.policy, budget).plan
    return member.option_if_valid(code_of(order, plan))


def _steps(member: Member, needed: Array, lowest: int) -> dict[int, int]:
    """The floor from each time on, on the order's own clock."""
    grid, end = member.grid, horizon(member.order)
    length: Exact = grid.cell * ceil(end / grid.cell / _MOST_STEPS)
    if length.denominator > 1 or length > UNIT:
        length = ceil(length / UNIT) * UNIT
    floors = {}
    for time in range(0, ceil(end), int(length)):
        first = (member.shift + time) // grid.cell
        beyond = ceil((member.shift + min(end, time + length)) / grid.cell)
        floors[time] = int(needed[first : min(beyond, grid.count)].max(initial=lowest))
    return floors


def _with_a_moving_floor(order: Order, floors: dict[int, int], has_own_floor: bool) -> Order:
    """A floor that rises is the same as a payment out, and one that falls as a payment in."""
    base = level = min(floors[0], order.opening_cash)
    events = list(order.cash_events)
    for time, floor in floors.items():
        if floor != level:
            events.append(CashEvent(time, level - floor))
        level = floor
    return replace(
        order,
        cash_events=tuple(sorted(events, key=attrgetter("at"))),
        cash_floor=base,
        floor_tolerance=None,
        late_payers=order.late_payers
        if has_own_floor
        else None,  # The group counts on punctual payment.
        terms=order.terms | {"cash_events"},
    )
