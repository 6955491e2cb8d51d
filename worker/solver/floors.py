"""Which floor an order asks for."""

from collections.abc import Callable

from schemas.numbers import UNIT, Exact
from schemas.order import Order


def applied_floor(order: Order, best_minimum: Callable[[], Exact]) -> int | None:
    if order.floor_tolerance is None:
        return order.cash_floor
    best = best_minimum()
    return (best * UNIT - order.floor_tolerance * max(best, -best)) // UNIT
