"""Finds the best average cash above a floor, by reducing an order to what the kernel solves."""

import numpy as np
from msgspec import Struct

from schemas.numbers import Exact
from schemas.order import Job, Order
from worker.solver.columns import Columns, Integers, deepest_draw
from worker.solver.kernel import best_sequence
from worker.solver.stop import Stop


class Proposal(Struct, frozen=True):
    sequence: list[Job]
    gap: Exact = 0  # No sequence has an average higher by more than this, so 0 is a proof.


class Search:
    """One order, sorted once for any number of floors."""

    def __init__(self, order: Order) -> None:
        self._order = order
        self._columns = columns = Columns(order)
        safest = columns.safest()
        draw = deepest_draw(columns.costs[safest], columns.profits[safest])
        self.best_minimum = order.opening_cash - draw * columns.money_unit
        # Starting from the safest sequence makes equal ratios favour the higher minimum.
        self._ranked = columns.by_profit_ratio(safest)

    def best_average(self, floor: int | None, stop: Stop) -> Proposal:
        """The floor must not lie above `best_minimum`."""
        columns, ranked = self._columns, self._ranked
        if floor is None:
            return Proposal(self._jobs_at(ranked))
        spare = (self._order.opening_cash - floor) // columns.money_unit
        profits = columns.profits[ranked]
        # Swapping a job with a later one of a better class helps both aims, so gains run first,
        # then what breaks even, then the losses.
        gains, gains_gap = self._sequence(ranked[profits > 0], columns.costs, spare, stop)
        # Backwards from closing cash, a loss is a gain whose cost and price have changed places.
        losses, losses_gap = self._sequence(
            ranked[profits < 0][::-1], columns.prices, spare + int(profits.sum()), stop
        )
        sequence = self._jobs_at(np.concatenate((gains, ranked[profits == 0], losses[::-1])))
        if not gains_gap + losses_gap:
            return Proposal(sequence)
        area = (gains_gap + losses_gap) * columns.money_unit * columns.time_unit
        return Proposal(sequence, area / sum(job.duration for job in self._order.jobs))

    def _sequence(
        self, ranked: Integers, all_costs: Integers, spare: int, stop: Stop
    ) -> tuple[Integers, int]:
        """The best sequence found, and how much more area under the curve another might have."""
        if not len(ranked):
            return ranked, 0
        costs, profits = all_costs[ranked], abs(self._columns.profits[ranked])
        if deepest_draw(costs, profits) <= spare:
            return ranked, 0
        unit = int(np.gcd.reduce(profits))
        needs = np.maximum(0, -((spare - costs) // unit))
        ranks, gap = best_sequence(self._columns.durations[ranked], profits // unit, needs, stop)
        return ranked[ranks], gap * unit

    def _jobs_at(self, positions: Integers) -> list[Job]:
        jobs = self._order.jobs
        return [jobs[position] for position in positions.tolist()]
