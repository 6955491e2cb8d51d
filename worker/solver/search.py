"""Finds the best average cash above a floor, by reducing an order to what the kernel solves."""

from fractions import Fraction
from math import gcd

from msgspec import Struct

from schemas.numbers import Exact
from schemas.order import Job, Order
from worker.solver.floors import lowest_cash, safest_sequence
from worker.solver.kernel import best_sequence
from worker.solver.rules import by_profit_ratio, whole_durations
from worker.solver.stop import Stop


class Proposal(Struct, frozen=True):
    sequence: list[Job]
    gap: Exact = 0  # No sequence has an average higher by more than this, so 0 is a proof.


class Search:
    """One order, sorted once for any number of floors."""

    def __init__(self, order: Order) -> None:
        # Starting from the safest sequence makes equal ratios favour the higher minimum.
        safest = safest_sequence(order.jobs)
        ranked = [safest[position] for position in by_profit_ratio(safest)]
        self.best_minimum = lowest_cash(order.opening_cash, safest)
        self._horizon = sum(job.duration for job in ranked)
        self._opening_cash = order.opening_cash
        self._closing_cash = order.opening_cash + sum(job.price - job.cost for job in ranked)
        self._ranked = ranked
        self._gains = [job for job in ranked if job.price > job.cost]
        self._break_even = [job for job in ranked if job.price == job.cost]
        self._mirrored_losses = _mirrored([job for job in ranked if job.price < job.cost])

    def best_average(self, floor: int | None, stop: Stop) -> Proposal:
        """The floor must not lie above `best_minimum`."""
        if floor is None:
            return Proposal(self._ranked)
        # Swapping a job with a later one of a better class helps both aims, so gains run first,
        # then what breaks even, then the losses.
        gains, gains_gap = _sequence_gains(self._gains, self._opening_cash - floor, stop)
        losses, losses_gap = _sequence_gains(
            self._mirrored_losses, self._closing_cash - floor, stop
        )
        gap = gains_gap + losses_gap
        sequence = gains + self._break_even + _mirrored(losses)
        return Proposal(sequence, gap and Fraction(gap, self._horizon))


def _mirrored(jobs: list[Job]) -> list[Job]:
    """Backwards from closing cash, a loss is a gain whose cost and price have changed places."""
    return [
        Job(job.id, job.duration, cost=job.price, price=job.cost, name=job.name)
        for job in reversed(jobs)
    ]


def _sequence_gains(ranked: list[Job], spare_cash: int, stop: Stop) -> tuple[list[Job], Exact]:
    """The best sequence found, and how much more area under the cash curve another might have."""
    if not ranked or lowest_cash(spare_cash, ranked) >= 0:
        return ranked, 0
    profits = [job.price - job.cost for job in ranked]
    durations = whole_durations(ranked)
    money_unit, time_unit = gcd(*profits), gcd(*durations)
    sequence, gap = best_sequence(
        durations=[duration // time_unit for duration in durations],
        profits=[profit // money_unit for profit in profits],
        needs=[max(0, -((spare_cash - job.cost) // money_unit)) for job in ranked],
        stop=stop,
    )
    area_unit = Fraction(money_unit * time_unit * ranked[0].duration, durations[0]) if gap else 0
    return [ranked[rank] for rank in sequence], gap * area_unit
