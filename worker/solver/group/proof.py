"""Proves the best plans of a tiny group, by branch and bound over every plan of every line."""

from collections.abc import Sequence
from itertools import permutations
from math import factorial, inf

import numpy as np

from worker.solver.group.members import Member, Option
from worker.solver.native.records import Array
from worker.solver.stop import Stop

_MOST_JOBS, _MOST_PLANS, _MOST_MEMBERS = 7, 6000, 30


class OutOfTimeError(Exception):
    """The proof did not get to its end."""


def is_tiny(members: Sequence[Member]) -> bool:
    """Tells whether there are few enough plans to list them."""
    orders = [member.order for member in members]
    return (
        len(orders) <= _MOST_MEMBERS
        and all(len(order.jobs) <= _MOST_JOBS and not order.machines for order in orders)
        and sum(factorial(len(order.jobs)) for order in orders) <= _MOST_PLANS
    )


class EveryPlan:
    """The valid plans of each member, over a background that no plan changes."""

    def __init__(self, members: Sequence[Member], background: Array, stop: Stop) -> None:
        self._background, self._stop = background, stop
        self._options = [self._valid_options(member) for member in members]
        self._profiles = [np.array([each.profile for each in own]) for own in self._options]
        self._worths = [np.array([each.worth for each in own]) for own in self._options]
        # The most that the members from each on can add, cell by cell, and to the worth.
        highs = [*(own.max(axis=0) for own in self._profiles), np.zeros(len(background))]
        self._highest = np.cumsum(highs[::-1], axis=0)[::-1]
        self._richest = np.cumsum([0, *(own[0] for own in self._worths[::-1])])[::-1]

    def highest_minimum(self, depth: int = 0, cash: Array = None, best: float = -inf) -> float:
        """The highest minimum of all, or of those that go on from this cash and beat `best`."""
        sums, ceilings = self._next(depth, self._background if cash is None else cash)
        if depth + 1 == len(self._options):
            return max(best, float(ceilings.max()))
        for at in np.argsort(-ceilings):
            if ceilings[at] <= best:
                break
            best = self.highest_minimum(depth + 1, sums[at], best)
        return best

    def best(self, level: float) -> list[Option] | None:
        """The plans with the most worth that keep this level."""
        return self._best(0, self._background, level, -inf)[1]

    def _best(
        self, depth: int, cash: Array, level: float, to_beat: float
    ) -> tuple[float, list[Option] | None]:
        if depth == len(self._options):
            return 0, []
        sums, ceilings = self._next(depth, cash)
        best = None
        for at in np.flatnonzero(ceilings >= level):
            own = self._worths[depth][at]
            if own + self._richest[depth + 1] <= to_beat:
                break
            worth, rest = self._best(depth + 1, sums[at], level, to_beat - own)
            if rest is not None:
                to_beat, best = own + worth, [self._options[depth][at], *rest]
        return to_beat, best

    def _next(self, depth: int, cash: Array) -> tuple[Array, Array]:
        """The cash with each plan of this member, and the highest minimum that can follow."""
        if self._stop():
            raise OutOfTimeError
        sums = cash + self._profiles[depth]
        return sums, (sums + self._highest[depth + 1]).min(axis=1)

    def _valid_options(self, member: Member) -> list[Option]:
        """By falling worth. Of equals, the plan that it has alone comes first."""
        options = []
        for code in permutations(member.alone.code):
            if self._stop():
                raise OutOfTimeError
            options.append(member.option_if_valid(list(code)))
        return sorted(filter(None, options), key=lambda option: -option.worth)
