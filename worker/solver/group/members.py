"""An order as a member of its group: what each of its plans adds to the group's cash and aim."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import inf

from msgspec import Struct

from schemas.instalments import payments_of, purchases_of
from schemas.numbers import UNIT, Exact
from schemas.order import Order, Policy
from schemas.schedule import Placement, Plan, Schedule
from worker.solver import findings
from worker.solver.cash_flows import late_fee
from worker.solver.evaluator import score
from worker.solver.group.grid import TimeGrid
from worker.solver.native.records import Array
from worker.solver.placing import line_up
from worker.solver.rules import lowest_cost

# A plan in whole numbers. On a line, the jobs' places in the order, as they run. In a shop, the
# machine and the start of each operation in turn, the start as a numerator and a denominator.
Code = list[int]

_YEAR = 365 * UNIT * UNIT  # A time, multiplied by a rate of 100%.
_VARY_THE_CLOSING = ("late_fee", "costs", "setups")


class Alone(Struct, frozen=True):
    """What planning an order by itself has found and settled."""

    code: Code
    cash_floor: int | None
    settled_dues: dict[str, Fraction]
    bound: Fraction | None  # None for an order that keeps its plan.


class GroupAim(Struct, frozen=True):
    """The group's aim, as a multiple of the area under its curve and of its closing cash."""

    end: Fraction
    annual_rate: int | None  # None for the average.

    @property
    def per_area(self) -> Fraction:
        """What cash adds to the aim for each millionth of a day."""
        return 1 / self.end if self.annual_rate is None else _interest(self.annual_rate)

    def tail(self, since: Exact) -> Exact:
        """For how long an order's closing cash counts, if its curve ends at this time."""
        rest = max(Fraction(0), self.end - since)
        return rest if self.annual_rate is None else rest + 1 / self.per_area


class Option(Struct, frozen=True, eq=False):
    """A member's plan, in the group's currency. Its worth is an area, in cash × cells."""

    code: Code
    worth: float
    profile: Array


class Member:
    """An order that may give way."""

    def __init__(
        self, order: Order, alone: Alone, shift: int, rate: int, aim: GroupAim, grid: TimeGrid
    ) -> None:
        self.order, self.alone, self.shift, self.rate = order, alone, shift, rate
        self.grid, self._aim = grid, aim

    @cached_property
    def favourite(self) -> Option:
        """The plan that it has alone."""
        return self.option(self.alone.code)

    def option(self, code: Code) -> Option:
        """Rates a plan that is known to be valid."""
        return self._rated(code, plan_of(self.order, code))

    def option_if_valid(self, code: Code) -> Option | None:
        """Rates a plan, unless it breaks the order's own floor, dates or terms."""
        plan, alone = plan_of(self.order, code), self.alone
        is_broken = findings.violations(self.order, plan, alone.cash_floor, {**alone.settled_dues})
        return None if is_broken else self._rated(code, plan)

    def headroom(self) -> float:
        """How much more than its favourite any valid plan can be worth."""
        order, plan = self.order, plan_of(self.order, self.alone.code)
        assert self.alone.bound is not None
        tail = self._aim.tail(self.shift + plan.horizon)
        if order.policy is Policy.MAX_VALUE:
            if not order.annual_rate and self._aim.annual_rate != 0:
                return inf  # Its own search had no regard for the area.
            per_area = _interest(order.annual_rate or 0)
            gap, tail = (self.alone.bound - plan.value) / per_area, tail - 1 / per_area
        else:
            gap = (self.alone.bound - plan.average_cash) * plan.horizon
        has_choices = any(step.costs for job in order.jobs for step in job.operations)
        if has_choices or not order.terms.isdisjoint(_VARY_THE_CLOSING):
            if tail < 0:
                return inf
            gap += tail * (_highest_closing(order) - plan.closing_cash)
        return self._in_cells(gap)

    def _rated(self, code: Code, plan: Plan) -> Option:
        tail = self._aim.tail(self.shift + plan.horizon)
        worth = self._in_cells(plan.average_cash * plan.horizon + tail * plan.closing_cash)
        return Option(code, worth, self.grid.profile(plan.curve, self.shift) * (self.rate / UNIT))

    def _in_cells(self, area: Exact) -> float:
        return float(area * self.rate / (self.grid.cell * UNIT))


def as_alone(order: Order, schedule: Schedule) -> Alone:
    """Keeps what the group needs to know of an order's own answer."""
    may_give_way = bool(order.jobs) and order.policy in (Policy.MAX_AVERAGE, Policy.MAX_VALUE)
    return Alone(
        code_of(order, schedule.plan),
        schedule.cash_floor,
        {job_id: Fraction(due) for job_id, due in schedule.settled_dues.items()},
        Fraction(schedule.bound) if may_give_way and schedule.bound is not None else None,
    )


def code_of(order: Order, plan: Plan) -> Code:
    """Writes a plan in whole numbers."""
    if not order.machines:
        places = {job.id: place for place, job in enumerate(order.jobs)}
        return [places[each.job.id] for each in plan.jobs]
    routings = {each.job.id: each.flows.operations for each in plan.jobs if each.flows}
    placed = (each for job in order.jobs for each in routings[job.id])
    return [number for each in placed for number in (each.machine, *each.start.as_integer_ratio())]


def plan_of(order: Order, code: Code) -> Plan:
    """Works out the figures of a plan that was written so."""
    return score(order, _placements(order, code))


def _placements(order: Order, code: Code) -> Sequence[Placement]:
    if not order.machines:
        return line_up(order, [order.jobs[place] for place in code])
    steps = [(job, index) for job in order.jobs for index in range(len(job.operations))]
    spots = zip(steps, code[::3], code[1::3], code[2::3], strict=True)
    return [
        Placement(job, above if below == 1 else Fraction(above, below), index, machine)
        for (job, index), machine, above, below in spots
    ]


def spans_of(order: Order) -> Iterator[Exact]:
    """Yields lengths of time whose sums are all the times at which a plan's cash can turn."""
    yield from (job.duration for job in order.jobs)
    if order.has_terms:
        yield from (UNIT, order.time_step, *(event.at for event in order.cash_events))
        for job in order.jobs:
            instalments = [each for _, each in (*payments_of(job), *purchases_of(job))]
            yield from (job.release, *(each.days for each in instalments))
            yield from (each.then_days for each in instalments)


def _interest(annual_rate: int) -> Fraction:
    """At a rate of 0, the area still breaks ties."""
    return Fraction(annual_rate or Fraction(1, UNIT), _YEAR)


def _highest_closing(order: Order) -> Exact:
    gains = (job.price - lowest_cost(order, job) - late_fee(job, 0) for job in order.jobs)
    return order.opening_cash + sum(gains) + sum(event.amount for event in order.cash_events)
