"""Writes out an order's repeating cash events, and sorts them all by where they fall."""

from collections.abc import Iterator
from datetime import date
from itertools import count, islice, takewhile
from operator import attrgetter

from msgspec.structs import replace

from schemas.limits import MOST_REPEATS
from schemas.numbers import UNIT, Exact, amount_text
from schemas.order import CashEvent, Order, Overdue
from schemas.problems import Notice, over_limit
from schemas.timeline import first_day, month_start

_LONGEST_MONTH = 31


def with_events_placed(order: Order, horizon: Exact) -> Order:
    """Keeps the events within the horizon, by time, and warns of those that are left out."""
    events = sorted(_written_out(order, horizon), key=attrgetter("at"))
    past = [event for event in events if event.at < 0]
    later = tuple(event for event in events if event.at > horizon)
    accepts = order.overdue is Overdue.ACCEPT
    owed = [replace(event, at=0) for event in past if accepts and event.amount < 0]
    warnings = list(_about_overdue_money(past) if accepts else _about_past_events(past))
    if later:
        detail = f"Cash events past the horizon are left out: {len(later):,}."
        warnings.append(Notice("event_past_horizon", f"{detail} Plan for them separately."))
    return replace(
        order,
        cash_events=(*owed, *(event for event in events if 0 <= event.at <= horizon)),
        later_events=later,
        endless_events=tuple(
            event for event in order.cash_events if event.repeats and event.until is None
        ),
        warnings=(*order.warnings, *warnings),
    )


def repeat_times(event: CashEvent, start_date: date | None, since: int = 0) -> Iterator[int]:
    """Yields the times of a repeating event from this one on, without end."""
    if step := event.every_days:
        return count(event.at + max(0, -((event.at - since) // step)) * step, step)
    assert event.every_months
    assert start_date
    return _monthly(event.at, event.every_months, start_date, since)


def _monthly(at: int, step: int, start_date: date, since: int) -> Iterator[int]:
    day = first_day(at)
    day_of_month = day - month_start(start_date, day, 0)
    surely_past = max(0, (since - at) // (_LONGEST_MONTH * UNIT * step) - 1)
    for months in count(surely_past * step, step):
        first, following = (month_start(start_date, day, months + more) for more in (0, 1))
        time = min(first + day_of_month, following - 1) * UNIT + at % UNIT
        if time >= since:
            yield time


def _written_out(order: Order, horizon: Exact) -> Iterator[CashEvent]:
    room = MOST_REPEATS
    for position, event in enumerate(order.cash_events):
        if not event.repeats:
            yield event
            continue
        last = horizon // 1 if event.until is None else event.until
        wanted = takewhile(last.__ge__, repeat_times(event, order.start_date))
        times = list(islice(wanted, room + 1))
        if (room := room - len(times)) < 0:
            field = "every_days" if event.every_days else "every_months"
            detail = (
                f"The repeats would make over {MOST_REPEATS:,} cash events. "
                f"Lengthen {field}, or send an earlier until."
            )
            raise over_limit(detail, f"/cash_events/{position}/{field}")
        yield from (CashEvent(time, event.amount, event.label) for time in times)


def _about_past_events(past: list[CashEvent]) -> Iterator[Notice]:
    if past:
        detail = f"Cash events before the start are left out: {len(past):,}."
        remedy = "Count them in opening_cash, or send overdue: accept if they are still owed."
        yield Notice("event_before_start", f"{detail} {remedy}")


def _about_overdue_money(past: list[CashEvent]) -> Iterator[Notice]:
    if money_out := -sum(event.amount for event in past if event.amount < 0):
        detail = f"Money out of {amount_text(money_out)} fell due before the start, and counts as"
        yield Notice("overdue_money_out", f"{detail} paid at the start. Drop what is already paid.")
    if money_in := sum(event.amount for event in past if event.amount > 0):
        detail = f"Money in of {amount_text(money_in)} fell due before the start, and is left out."
        yield Notice("event_before_start", f"{detail} Date it when you expect it.")
