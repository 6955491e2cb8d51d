"""A group's members, the cash that no plan changes, and what is known before any round."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import inf

import numpy as np
from msgspec import Struct

from schemas.numbers import UNIT, Exact
from schemas.order import Order
from schemas.timeline import horizon
from worker.solver.group.curve import CurveSum, Outline
from worker.solver.group.fixed_point import exact
from worker.solver.group.grid import TimeGrid, grid_for
from worker.solver.group.members import Alone, Code, GroupAim, Member, plan_of, spans_of
from worker.solver.group.proof import EveryPlan, OutOfTimeError, is_tiny
from worker.solver.group.rounds import Course, Standing
from worker.solver.native.records import Array
from worker.solver.stop import Stop

_ROUNDING = 1e-13  # Of the cash that moves.
_TEAMS_FROM = {False: (16, 40), True: (6, 16)}  # Members for two teams and for four, by has_terms.


class Entrant(Struct, frozen=True):
    """An order that may give way, with its start on the group's clock and its exchange rate."""

    order: Order
    alone: Alone
    shift: int
    rate: int


class Outcome(Struct, frozen=True):
    """What planning together has reached, and what it has proved."""

    reached: list[Standing]  # By rising minimum. The last is the answer.
    gap: float  # How much more of the aim plans could have that keep the same level.
    ceiling: float  # No plans have a higher minimum.
    is_safest: bool = False


class Setting:
    """`alone` is the group's curve with every order planned by itself."""

    def __init__(self, entrants: Sequence[Entrant], alone: CurveSum, aim: GroupAim) -> None:
        self._entrants, self._alone, self._aim = entrants, alone, aim
        self._start = Standing([each.alone.code for each in entrants], 0, 0)
        self._background = self._sum_with(alone, self._start.codes, -1)
        corners = list(self._background.corners())
        spans = {span for each in entrants for span in (each.shift, *spans_of(each.order))}
        last = max((each.shift + horizon(each.order) for each in entrants), default=aim.end)
        # Plans are chosen for all their work, so nothing is proved of a figure that is cut short.
        self._is_cut, end = last > aim.end, min(last, aim.end)
        self.grid: TimeGrid = grid_for(end, {*spans, *(at for at, *_ in corners if at <= end)})
        self.members = [
            Member(each.order, each.alone, each.shift, each.rate, aim, self.grid)
            for each in entrants
        ]
        curve = [(time, exact(cash)) for time, *sides in corners for cash in sides]
        self._fixed_cash = self.grid.profile([(0, exact(self._background.opening)), *curve])
        later = (cash for time, cash in curve if time > self.grid.count * self.grid.cell)
        self._fixed_cash[-1] = min(self._fixed_cash[-1], min(map(float, later), default=inf))
        profiles = [self._fixed_cash, *(member.favourite.profile for member in self.members)]
        self._profile = np.sum(profiles, axis=0)
        self._noise = _ROUNDING * (1 + sum(float(abs(each).max()) for each in profiles))
        outline = alone.outline()
        self._opening, self._lowest = float(outline.opening_cash), outline.minimum_cash
        self._start = Standing(self._start.codes, float(self._lowest), 0)

    def outline(self, codes: Sequence[Code]) -> Outline:
        """The exact figures of the group's curve with these plans."""
        return self._sum_with(self._background, codes, 1).outline()

    def settled(self, floor: int | None, seeks_the_minimum: bool, stop: Stop) -> Outcome | None:
        """The answer, if it needs no rounds."""
        if not seeks_the_minimum and (floor is None or self._lowest >= floor):
            return self.outcome([self._start])
        if not self.members or self._lowest >= self._opening:
            lowest = self._start.minimum
            return Outcome([self._start], self._gap(self._start), lowest, is_safest=True)
        if self.grid.is_exact and is_tiny(self.members):
            with suppress(OutOfTimeError):
                return self._proved(inf if seeks_the_minimum or floor is None else floor, stop)
        return None

    def course(self, floor: int | None, seeks_the_minimum: bool, seconds: float) -> Course:
        """Sets the rounds up."""
        has_terms = any(member.order.has_terms for member in self.members)
        teams = 2 ** sum(len(self.members) >= least for least in _TEAMS_FROM[has_terms])
        course = Course(
            goal=min(self._ceiling(), inf if seeks_the_minimum or floor is None else floor),
            noise=self._noise,
            teams=teams,
            rivals=2 if teams == 1 else 1,
            seconds=seconds,
            present=self._start,
            profile=self._profile.tolist(),
            reached=[self._start],
        )
        course.begin()
        return course

    def outcome(self, reached: list[Standing]) -> Outcome:
        """Bounds the plans that were reached without a proof."""
        ceiling = self._ceiling()
        is_safest = reached[-1].minimum >= ceiling - 2 * self._noise
        return Outcome(reached, self._gap(reached[-1]), ceiling, is_safest)

    def _gap(self, standing: Standing) -> float:
        if self._is_cut:
            return inf
        worth = sum(member.headroom() for member in self.members) - standing.worth
        return max(0.0, worth * float(self._aim.per_area * self.grid.cell))

    def _proved(self, goal: float, stop: Stop) -> Outcome:
        plans, ceiling = EveryPlan(self.members, self._fixed_cash, stop), self._opening
        best = plans.best(goal - self._noise) if goal <= ceiling else None
        is_safest = best is None
        if is_safest:
            goal = ceiling = min(ceiling, plans.highest_minimum())
        reached = [self._start]
        for level in np.linspace(self._start.minimum, goal, 5)[1:]:
            options = plans.best(level - self._noise)
            assert options is not None
            lowest = (self._fixed_cash + sum(each.profile for each in options)).min()
            reached.append(Standing([each.code for each in options], float(lowest), 0))
        return Outcome(reached, inf if self._is_cut else 0, ceiling + self._noise, is_safest)

    def _ceiling(self) -> float:
        if not self.grid.is_exact:
            return self._opening
        highs = sum(map(_highest_profile, self.members), self._fixed_cash)
        return min(self._opening, float(highs.min()) + self._noise)

    def _sum_with(self, base: CurveSum, codes: Sequence[Code], sign: int) -> CurveSum:
        total = CurveSum()
        total.add_sum(base)
        for each, code in zip(self._entrants, codes, strict=True):
            own = CurveSum()
            own.add_curve(plan_of(each.order, code).curve)
            total.add_sum(own, each.shift, sign * each.rate)
        total.end_at(base.horizon)
        return total


def _highest_profile(member: Member) -> Array:
    """Cash that no plan of the member exceeds, cell by cell."""
    order, grid, rate = member.order, member.grid, member.rate / UNIT
    if order.has_terms:
        turnover = sum(job.price for job in order.jobs)
        turnover += sum(max(0, event.amount) for event in order.cash_events)
        return np.full(grid.count + 1, (order.opening_cash + turnover) * rate)
    durations, costs, prices = np.array(
        [(grid.position(job.duration), job.cost, job.price) for job in order.jobs], float
    ).T
    gains = np.maximum(0, prices - costs)
    by_ratio = np.argsort(-gains / durations)
    elapsed = (np.arange(grid.count + 1) + 1).clip(max=grid.count) - grid.position(member.shift)
    highs = np.interp(
        elapsed, np.append(0, durations[by_ratio].cumsum()), np.append(0, gains[by_ratio].cumsum())
    )
    # Until the shortest job has been paid for, the line only spends.
    is_unpaid = (elapsed > 0) & (elapsed <= durations.min()) & (np.arange(len(highs)) < grid.count)
    highs[is_unpaid] = -(costs / durations).min() * elapsed[is_unpaid]
    return (order.opening_cash + highs) * rate


def aim_for(end: Exact, annual_rate: int | None) -> GroupAim:
    """The aim over a curve with this end: its value at a rate, or else its average."""
    return GroupAim(Fraction(max(1, end)), annual_rate)
