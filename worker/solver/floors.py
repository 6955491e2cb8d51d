"""How high a floor can stand, and which floor an order asks for."""

from collections.abc import Iterable

from schemas.numbers import UNIT
from schemas.order import Job, Order


def safest_sequence(jobs: Iterable[Job]) -> list[Job]:
    """Reaches the best minimum: what loses nothing by rising cost, then losses by falling price."""
    cheapest_first = sorted(jobs, key=lambda job: job.cost)
    losses = (job for job in cheapest_first if job.price < job.cost)
    gains = [job for job in cheapest_first if job.price >= job.cost]
    return gains + sorted(losses, key=lambda job: -job.price)


def lowest_cash(cash: int, sequence: Iterable[Job]) -> int:
    lowest = cash
    for job in sequence:
        cash -= job.cost
        if cash < lowest:
            lowest = cash
        cash += job.price
    return lowest


def best_minimum(order: Order) -> int:
    return lowest_cash(order.opening_cash, safest_sequence(order.jobs))


def applied_floor(order: Order) -> int | None:
    if order.floor_tolerance is None:
        return order.cash_floor
    best = best_minimum(order)
    return (best * UNIT - order.floor_tolerance * abs(best)) // UNIT
