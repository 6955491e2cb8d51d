"""Keeps an order's amounts within what the search can count exactly."""

from msgspec.structs import replace

from schemas.limits import AMOUNT_UNITS
from schemas.numbers import PLACES, UNIT
from schemas.order import Order
from schemas.problems import Notice, over_limit


def fit_amounts(order: Order) -> Order:
    """Round to the finest decimal place at which the amounts sum to under 10^18 units."""
    total = _total(order)
    if total < AMOUNT_UNITS:
        return order
    if total < AMOUNT_UNITS * UNIT:
        for places in reversed(range(PLACES)):
            rounded = _rounded(order, places)
            if _total(rounded) < AMOUNT_UNITS * 10 ** (PLACES - places):
                return order if rounded == order else _with_warning(rounded, places)
    detail = "The amounts sum to 10^18 or more. State them in a larger unit, such as thousands."
    pointer = "/opening_cash" if 2 * abs(order.opening_cash) > total else "/jobs"
    raise over_limit(detail, pointer)


def _total(order: Order) -> int:
    return abs(order.opening_cash) + sum(job.cost + job.price for job in order.jobs)


def _rounded(order: Order, places: int) -> Order:
    digits = places - PLACES
    jobs = tuple(
        replace(job, cost=round(job.cost, digits), price=round(job.price, digits))
        for job in order.jobs
    )
    return replace(order, jobs=jobs, opening_cash=round(order.opening_cash, digits))


def _with_warning(order: Order, places: int) -> Order:
    detail = (
        f"The amounts are so large that they were rounded to {places} decimal places. "
        "Round them before sending to choose how."
    )
    return replace(order, warnings=(*order.warnings, Notice("amounts_rounded", detail)))
