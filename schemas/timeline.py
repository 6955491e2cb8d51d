"""Calendar time, working time and dates. Times are in millionths of a day from the start."""

from bisect import bisect_left
from datetime import date, timedelta

from msgspec.structs import replace

from schemas.numbers import UNIT, Exact
from schemas.order import Anchor, Instalment, Order

_DAYS_IN_400_YEARS = 146_097


class Timeline:
    """Converts between calendar time and working time, which stands still on a day off."""

    def __init__(self, workdays: tuple[int, ...]) -> None:
        self._days = workdays

    def work_by(self, time: Exact) -> Exact:
        """The working time that has passed by this time."""
        if not self._days or time <= 0:
            return time
        day = time // UNIT
        if day > self._days[-1]:
            return time - self._time_off(len(self._days))
        before = bisect_left(self._days, day)
        working = before < len(self._days) and self._days[before] == day
        return before * UNIT + (time - day * UNIT) * working

    def start_of(self, work: Exact) -> Exact:
        """The time at which work goes on once this much is done: never on a day off."""
        return work + self._time_off(first_day(work)) if self._days else work

    def end_of(self, work: Exact) -> Exact:
        """The earliest time by which this much can have been worked."""
        return work + self._time_off(last_day(work)) if self._days else work

    def stretches(self, begin: Exact, end: Exact) -> list[tuple[Exact, Exact]]:
        """The unbroken spans of calendar time that hold this span of working time."""
        if not self._days:
            return [(begin, end)]
        stretches = []
        off = self._time_off(begin // UNIT)
        for index in range(begin // UNIT + 1, last_day(end) + 1):
            if self._time_off(index) > off:
                stretches.append((begin + off, index * UNIT + off))
                begin, off = index * UNIT, self._time_off(index)
        return [*stretches, (begin + off, end + off)]

    def _time_off(self, workday: int) -> int:
        workday = min(workday, len(self._days) - 1)  # A plan that overruns may pass the last.
        return (self._days[workday] - workday) * UNIT


def horizon(order: Order) -> Exact:
    """The time over which cash is averaged. It is the same for every plan, so that they compare.

    It is when the last instalment would fall due, if each counted from the end of all work.
    """
    timeline, jobs = Timeline(order.workdays), order.jobs
    if not jobs:
        return 0
    end = order.finish_by
    if not order.machines:
        last_release = timeline.work_by(max(job.release for job in jobs))
        end = timeline.end_of(last_release + sum(job.duration for job in jobs))
    instalments = {each for job in jobs for each in job.payments + job.purchases}
    on_the_end = (replace(each, on=Anchor.END) for each in instalments)
    latest = max((falls_due(each, end, order.start_date) for each in on_the_end), default=end)
    return max(latest, end + max(job.payment_delay for job in jobs))


def falls_due(instalment: Instalment, moment: Exact, start_date: date | None) -> Exact:
    """The time of an instalment, given that of the start or end from which it counts."""
    time = moment + instalment.days
    if instalment.month_end is None or start_date is None:
        return time
    day = last_day(time) if instalment.on is Anchor.END else first_day(time)
    return month_start(start_date, day, instalment.month_end + 1) * UNIT + instalment.then_days


def month_start(start_date: date, day: int, months_on: int) -> int:
    """The first day of the month that comes so many months after this day's.

    It counts within one cycle of the calendar, so that no year is out of range.
    """
    cycles, place = divmod(start_date.toordinal() + day - 1, _DAYS_IN_400_YEARS)
    today = date.fromordinal(place + 1)
    year, month = divmod(today.year * 12 + today.month - 1 + months_on, 12)
    more_cycles, year = divmod(year - 1, 400)
    first = date(year + 1, month + 1, 1).toordinal()
    return first + (cycles + more_cycles) * _DAYS_IN_400_YEARS - start_date.toordinal()


def first_day(time: Exact) -> int:
    """The day on which something that starts at this time begins."""
    return time // UNIT


def last_day(time: Exact) -> int:
    """The day on which something that ends at this time is done: midnight closes the day before."""
    return -(-time // UNIT) - 1


def date_of(start_date: date, day: int) -> date:
    """The date of a day. One past the year 9999, as in an undated order of a batch, is the last."""
    return start_date + timedelta(days=min(day, (date.max - start_date).days))
