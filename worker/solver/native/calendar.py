"""Working time, calendar time and month ends, in ticks."""

from typing import NamedTuple

import numpy as np

from worker.solver.native.compiler import inlined
from worker.solver.native.records import Array, Record

WORKDAY = np.dtype(
    [
        ("off", "i8"),  # The ticks of all days off before it.
        ("off_sum", "f8"),  # The sum of `off` over the working days before it.
    ]
)
DAY = np.dtype([("worked", "i8"), ("month", "i8")])  # Working days before it; its month's number.

# An instalment, in ticks and in the kernel's unit of money.
FLOW = np.dtype(
    [
        ("amount", "i8"),  # Money out is negative.
        ("delay", "i8"),
        ("then", "i8"),  # The delay after its month end.
        ("month_end", "i4"),  # Or -1.
        ("on_end", "i4"),
    ]
)


class Calendar(NamedTuple):
    """Its tables are empty where an order has no days off, or no month ends."""

    day: int  # Ticks in a day.
    days_in_a_tick: float
    workdays: Array
    days: Array
    month_ends: Array


@inlined
def day_of(calendar: Calendar, time: int) -> int:
    """Divides by the length of a day, exactly, and several times as fast as a division."""
    guess = int(time * calendar.days_in_a_tick)
    rest = time - guess * calendar.day
    return guess + (rest >= calendar.day) - (rest < 0)


@inlined
def start_time(calendar: Calendar, work: int) -> int:
    """The calendar time at which work goes on once this much is done."""
    if not len(calendar.workdays):
        return work
    return work + int(
        calendar.workdays[min(day_of(calendar, work), len(calendar.workdays) - 1)].off
    )


@inlined
def end_time(calendar: Calendar, work: int) -> int:
    """The calendar time by which this much work is done."""
    return start_time(calendar, work - 1) + 1 if work else 0


@inlined
def work_by(calendar: Calendar, time: int) -> int:
    """The working time that has passed by a calendar time."""
    if not len(calendar.workdays):
        return time
    today = min(day_of(calendar, time), len(calendar.days) - 2)
    before, by_tonight = calendar.days[today].worked, calendar.days[today + 1].worked
    return int(before * calendar.day + (by_tonight - before) * (time - today * calendar.day))


@inlined
def falls_due(calendar: Calendar, flow: Record, start: int, end: int) -> int:
    """The time of an instalment of a job that runs between these calendar times."""
    time: int = (end if flow.on_end else start) + flow.delay
    if flow.month_end < 0:
        return time
    day = min(day_of(calendar, time - flow.on_end), len(calendar.days) - 1)
    return int(calendar.month_ends[calendar.days[day].month + flow.month_end] + flow.then)


@inlined
def mean_time_off(calendar: Calendar, begin: int, end: int) -> float:
    """How far calendar time is ahead of working time, on average over this work."""
    if not len(calendar.workdays):
        return 0.0
    day, final = calendar.day, len(calendar.workdays) - 1
    first, last = min(day_of(calendar, begin), final), min(day_of(calendar, end - 1), final)
    if first == last:
        return float(calendar.workdays[first].off)
    weighted = (
        float(calendar.workdays[first].off) * ((first + 1) * day - begin)
        + (calendar.workdays[last].off_sum - calendar.workdays[first + 1].off_sum) * day
        + float(calendar.workdays[last].off) * (end - last * day)
    )
    return float(weighted / (end - begin))
