"""The search for an order without terms, which reduces it to what the kernel solves."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

import numpy as np

from schemas.numbers import Exact
from schemas.order import Order
from schemas.schedule import Placement, interest_on
from worker.solver.line.columns import Columns, Integers, deepest_draw
from worker.solver.line.kernel import best_sequence
from worker.solver.placing import line_up
from worker.solver.rules import greedy
from worker.solver.search import Aim, Dates, Incumbent, Minimum, Proposal
from worker.solver.stop import Budget, Stop

_BOTH = _GAINS, _LOSSES = range(2)


class LineSearch:
    """The search for the bare model. It sorts an order once, for any number of floors."""

    HONOURS: ClassVar[frozenset[str]] = frozenset()

    def __init__(self, order: Order) -> None:
        self._order = order
        self._columns = columns = Columns(order)
        safest = columns.safest()
        draw = deepest_draw(columns.costs[safest], columns.profits[safest])
        self._best_minimum = order.opening_cash - draw * columns.money_unit
        # Starting from the safest sequence makes equal ratios favour the higher minimum.
        self._ranked = columns.by_profit_ratio(safest)
        # The plan so far. A stretch is its jobs, and the ranks that the kernel writes as it goes.
        self._stretches: dict[int, tuple[Integers, Integers]] = {}
        self._evens = self._ranked[:0]
        self._losses_to_come: Callable[[Stop], int] | None = None

    def dates(self, budget: Budget) -> Dates:
        """There are no dates to meet."""
        return Dates()

    def best_minimum(self, budget: Budget) -> Minimum:
        """The best minimum, which one sort has proved."""
        return Minimum(self._best_minimum, self._best_minimum + 1)

    def incumbent(self, floor: Exact | None, for_safety: bool) -> Incumbent | None:
        """The kernel's best sequence so far, under the floor of the search that is running."""
        if not self._stretches:
            return None
        if self._losses_to_come:
            self._losses_to_come(lambda: True)  # The first answer, as if time were up.
            self._losses_to_come = None
        return Incumbent(self._placed_so_far(), Dates())

    def just_above(self, minimum: Exact) -> int:
        """The next millionth."""
        return minimum // 1 + 1

    def greedy(self, floor: int, stop: Stop) -> list[Placement]:
        """Applies the rule."""
        return line_up(self._order, greedy(self._order, floor))

    def best(self, aim: Aim, floor: Exact | None, budget: Budget) -> Proposal | None:
        """Finds the best plan that keeps a floor, if any does. Without fees, the aims agree."""
        columns, ranked = self._columns, self._ranked
        if floor is None:
            return Proposal(self._placed(ranked))
        if floor > self._best_minimum:
            return None
        spare = (self._order.opening_cash - floor) // columns.money_unit
        profits = columns.profits[ranked]
        # Swapping a job with a later one of a better class helps both aims, so gains run first,
        # then what breaks even, then the losses.
        self._evens = ranked[profits == 0]
        # Backwards from closing cash, a loss is a gain whose cost and price have changed places.
        losing, spare_at_the_close = ranked[profits < 0][::-1], spare + int(profits.sum())
        search_losses = partial(self._sequence, _LOSSES, losing, columns.prices, spare_at_the_close)
        self._losses_to_come = search_losses
        gains_gap = self._sequence(_GAINS, ranked[profits > 0], columns.costs, spare, budget)
        self._losses_to_come = None
        losses_gap = search_losses(budget)
        placements = self._placed_so_far()
        if not gains_gap + losses_gap:
            return Proposal(placements)
        area = (gains_gap + losses_gap) * columns.money_unit * columns.time_unit
        horizon = sum(job.duration for job in self._order.jobs)
        if aim is Aim.VALUE:
            rate = self._order.annual_rate or 0
            return Proposal(placements, interest_on(area / horizon, rate, horizon))
        return Proposal(placements, area / horizon)

    def _sequence(
        self, stretch: int, ranked: Integers, all_costs: Integers, spare: int, stop: Stop
    ) -> int:
        """Sequences a stretch. Returns how much more area under the curve another might have."""
        ranks = np.arange(len(ranked))
        self._stretches[stretch] = ranked, ranks
        if not len(ranked):
            return 0
        costs, profits = all_costs[ranked], abs(self._columns.profits[ranked])
        if deepest_draw(costs, profits) <= spare:
            return 0
        unit = int(np.gcd.reduce(profits))
        needs = np.maximum(0, -((spare - costs) // unit))
        durations = self._columns.durations[ranked]
        _, gap = best_sequence(durations, profits // unit, needs, stop, best=ranks)
        return gap * unit

    def _placed_so_far(self) -> list[Placement]:
        gains, losses = (jobs[ranks] for jobs, ranks in map(self._stretches.__getitem__, _BOTH))
        return self._placed(np.concatenate((gains, self._evens, losses[::-1])))

    def _placed(self, positions: Integers) -> list[Placement]:
        jobs = self._order.jobs
        return line_up(self._order, [jobs[position] for position in positions.tolist()])
