"""Keeps an order's amounts within what the search can count exactly."""

from typing import Any

from msgspec.structs import replace

from schemas.field_table import JOB_FIELDS, TERMS, Measure, names
from schemas.limits import AMOUNT_UNITS
from schemas.numbers import PLACES, UNIT
from schemas.order import Instalment, Job, Order
from schemas.problems import Notice, over_limit

_JOB_AMOUNTS = names(JOB_FIELDS, Measure.MONEY)
_INSTALMENTS = names(JOB_FIELDS, Measure.INSTALMENTS)
_AMOUNTS_IN_TERMS = [name for name in _JOB_AMOUNTS if name in TERMS]


def fit_amounts(order: Order) -> Order:
    """Round to the finest decimal place at which the amounts sum to under 10^18 units."""
    total = _total(order)
    if total < AMOUNT_UNITS:
        return order
    if total < AMOUNT_UNITS * UNIT and order.machines:
        return order  # Its search does not count cash in whole numbers.
    if total < AMOUNT_UNITS * UNIT:
        for places in reversed(range(PLACES)):
            rounded = _rounded(order, places)
            if _total(rounded) < AMOUNT_UNITS * 10 ** (PLACES - places):
                return order if rounded == order else _with_warning(rounded, places)
    detail = "The amounts sum to 10^18 or more. State them in a larger unit, such as thousands."
    pointer = "/opening_cash" if 2 * abs(order.opening_cash) > total else "/jobs"
    raise over_limit(detail, pointer)


def _total(order: Order) -> int:
    total = abs(order.opening_cash) + sum(job.cost + job.price for job in order.jobs)
    if order.has_terms:
        total += sum(getattr(job, name) or 0 for job in order.jobs for name in _AMOUNTS_IN_TERMS)
        total += sum(abs(event.amount) for event in order.cash_events + order.later_events)
        steps = (each for job in order.jobs for each in job.operations)
        total += sum(max((each.cost, *(each.costs or {}).values())) for each in steps)
        total += sum(max(job.costs.values()) for job in order.jobs if job.costs)
        total += sum(row.cost for row in order.setups.values())
    return total


def _rounded(order: Order, places: int) -> Order:
    def rounded(record: Any, *fields: str) -> Any:
        amounts = {name: amount for name in fields if (amount := getattr(record, name))}
        return replace(record, **{name: round(amounts[name], places - PLACES) for name in amounts})

    def rounded_down(instalment: Instalment) -> Instalment:
        """Down, so that the parts stay within their whole."""
        amount, step = instalment.amount, 10 ** (PLACES - places)
        return replace(instalment, amount=amount and amount // step * step)

    def with_instalments_rounded(job: Job) -> Job:
        lists = {name: tuple(map(rounded_down, getattr(job, name))) for name in _INSTALMENTS}
        return replace(job, **lists)

    return replace(
        order,
        opening_cash=round(order.opening_cash, places - PLACES),
        jobs=tuple(with_instalments_rounded(rounded(job, *_JOB_AMOUNTS)) for job in order.jobs),
        cash_events=tuple(rounded(event, "amount") for event in order.cash_events),
        later_events=tuple(rounded(event, "amount") for event in order.later_events),
    )


def _with_warning(order: Order, places: int) -> Order:
    detail = (
        f"The amounts are so large that they were rounded to {places} decimal places. "
        "Round them before sending to choose how."
    )
    return replace(order, warnings=(*order.warnings, Notice("amounts_rounded", detail)))
