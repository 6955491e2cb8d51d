"""Turns an order's units, dates and calendar into days from its start."""

from datetime import date
from fractions import Fraction
from functools import partial
from itertools import islice
from math import lcm
from typing import Any

from msgspec.structs import replace

from schemas.cash_events import with_events_placed
from schemas.limits import DATED_HORIZON_DAYS, HORIZON
from schemas.numbers import UNIT, Exact
from schemas.order import DurationUnit, Order, Policy, Weekday
from schemas.problems import MOST_FAULTS, Fault, invalid, over_limit
from schemas.shop.building import refuse_fixed_overlaps, snapped, with_operations
from schemas.shop.dispatching import Dispatcher, within_links
from schemas.term_checks import term_faults
from schemas.timeline import Timeline, horizon, last_day

_UNITS_IN_AN_HOUR = {DurationUnit.HOURS: 1, DurationUnit.MINUTES: 60}
_MOST_TICKS = 2**62  # The search counts time in 64-bit integers.


def build_order(fields: dict[str, Any]) -> Order:
    """Makes an order of its loaded fields, or refuses terms that contradict each other."""
    if fields["terms"] and (faults := list(islice(term_faults(fields), MOST_FAULTS))):
        raise invalid(*faults)
    calendar = fields.pop("calendar", None)
    unit, hours = fields.pop("duration_unit", None), fields.pop("hours_per_day", 8 * UNIT)
    if "annual_rate" in fields:
        fields.setdefault("policy", Policy.MAX_VALUE)
    if rows := fields.pop("setups", None):
        fields["setups"] = {(row.machine, row.source, row.to): row for row in rows}
    order, units_in_an_hour = Order(**fields), _UNITS_IN_AN_HOUR.get(unit)
    if units_in_an_hour and not order.machines:
        order = _in_days(order, hours * units_in_an_hour)
    if not order.has_terms:
        _check_horizon(order, sum(job.duration for job in order.jobs))
        return order
    order = _without_dates(order)
    if order.machines:
        order = with_operations(order, units_in_an_hour, hours, partial(_days, order.start_date))
    if calendar is not None and order.start_date:
        order = replace(order, workdays=_workdays(order, order.start_date, **calendar))
    if order.machines:
        order = _with_finish_by(order)
    end = horizon(order)
    _check_horizon(order, end)
    fractions = {order.time_step.denominator, *(job.duration.denominator for job in order.jobs)}
    if max(end, _reach(order) if order.machines else 0) * lcm(*fractions) >= _MOST_TICKS:
        raise over_limit("This makes the durations too fine. Round it.", "/hours_per_day")
    return with_events_placed(order, end)


def _with_finish_by(order: Order) -> Order:
    refuse_fixed_overlaps(order)
    if "finish_by" in order.terms:
        if order.finish_by <= 0:
            detail = "This is not after the start. Send a later time, or leave it out."
            raise invalid(Fault("conflict", detail, "/finish_by"))
        return replace(order, finish_by=snapped(int(order.finish_by), order.time_step))
    end = _end_of_work(order, as_sent=True)
    if any(warning.code == "start_in_past" for warning in order.warnings):
        # Those starts all count as 0, so the plan as sent is shorter than any real one.
        end = max(end, _end_of_work(order, as_sent=False))
    return replace(order, finish_by=-(-end * 5 // (4 * UNIT)) * UNIT)


def _end_of_work(order: Order, as_sent: bool) -> Exact:
    dispatcher = Dispatcher(order, as_sent)
    for job in within_links(order, order.jobs):
        dispatcher.place(job)
    return dispatcher.end_of_work


def _reach(order: Order) -> Exact:
    """Working time beyond which no plan that does not wait of its own will can run."""
    release = max(job.release for job in order.jobs)
    if not order.machines:
        return release + sum(job.duration for job in order.jobs)
    steps = [each for job in order.jobs for each in job.operations]
    slowest = min(order.machines, key=lambda machine: machine.units_in_a_day)
    setup = max((row.duration for row in order.setups.values()), default=0)
    work = sum(max((each.duration, *(each.durations or {}).values())) + setup for each in steps)
    downtime = (each.end for machine in order.machines for each in machine.down)
    last = max(release, order.finish_by, *downtime, *(each.start or 0 for each in steps))
    return last + slowest.days(work) + sum(each.wait_after for each in steps)


def _in_days(order: Order, per_day: int) -> Order:
    def days(duration: Exact) -> Exact:
        whole, rest = divmod(duration * UNIT, per_day)
        return Fraction(duration * UNIT, per_day) if rest else whole

    jobs = tuple(replace(job, duration=days(job.duration)) for job in order.jobs)
    return replace(order, jobs=jobs)


def _days(start_date: date | None, time: Any, day_part: int = 0) -> Any:
    """Converts a date to the start of its day, or with a `day_part` of 1 to its end."""
    if start_date and isinstance(time, date):
        return ((time - start_date).days + day_part) * UNIT
    return time


def _without_dates(order: Order) -> Order:
    days = partial(_days, order.start_date)
    jobs = tuple(
        replace(job, due=days(job.due, day_part=1), release=max(0, days(job.release)))
        for job in order.jobs
    )
    for position, job in enumerate(jobs):
        if job.due is not None and not _has_date(order, job.due):
            detail = "This falls outside the years 1 to 9999. Send a nearer time."
            raise over_limit(detail, f"/jobs/{position}/due")
    events = tuple(
        replace(event, at=days(event.at), until=_last_instant(event.until, order.start_date))
        for event in order.cash_events
    )
    for position, event in enumerate(events):
        if event.until is not None and event.until < event.at:
            detail = "This is before the event's at, so it would never happen. Correct one of them."
            raise invalid(Fault("conflict", detail, f"/cash_events/{position}/until"))
    return replace(order, jobs=jobs, cash_events=events)


def _last_instant(time: Any, start_date: date | None) -> Any:
    """As an `until`, a date includes all of that day."""
    if start_date and isinstance(time, date):
        return ((time - start_date).days + 1) * UNIT - 1
    return time


def _has_date(order: Order, time: Exact) -> bool:
    start = order.start_date
    return not start or 1 <= start.toordinal() + last_day(time) <= date.max.toordinal()


def _workdays(
    order: Order, start: date, workdays: tuple[Weekday, ...], holidays: tuple[date, ...]
) -> tuple[int, ...]:
    open_on = [weekday in workdays for weekday in Weekday]
    closed = {(holiday - start).days for holiday in holidays}
    every = (
        day
        for day in range(DATED_HORIZON_DAYS)
        if open_on[(start.weekday() + day) % 7] and day not in closed
    )
    # No more can have been worked by some time than has passed. A default finish_by is later.
    reach = _reach(order) * (2 if order.machines else 1)
    days = tuple(islice(every, min(DATED_HORIZON_DAYS, last_day(reach) + 1)))
    if not days:
        raise _too_long()
    if not order.machines:
        release = Timeline(days).work_by(max(job.release for job in order.jobs))
        if release + sum(job.duration for job in order.jobs) > len(days) * UNIT:
            raise _too_long()
    return days


def _check_horizon(order: Order, end: Exact) -> None:
    if order.start_date and end > DATED_HORIZON_DAYS * UNIT:
        raise _too_long()
    if end >= HORIZON:
        raise over_limit("The jobs last 10^9 days or more. Check the durations' unit.", "/jobs")
    if not _has_date(order, end + 1):
        raise over_limit("The plan would end after the year 9999. Start earlier.", "/start_date")


def _too_long() -> Exception:
    detail = "The plan's horizon is over 100 years. Check duration_unit, the releases and calendar."
    return over_limit(detail, "/jobs")
