"""Converts between a work centre's real hours and the plan's even working days.

A plan's days are all alike, and a real week may have a short Friday or a Saturday shift. So each
week's real hours are spread evenly over that week's working days in the plan.
"""

from bisect import bisect_left
from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from service.connectors.odoo.snapshot import Plant
from service.connectors.odoo.working_time import DAY, Span, WorkingTime, seconds_in


class PlantHours:
    """The working time of each work centre, by its id."""

    def __init__(self, plant: Plant) -> None:
        centres = plant.work_centres.values()
        self.of = {centre.id: WorkingTime(plant, centre) for centre in centres}
        uses = Counter(centre.resource_calendar_id for centre in centres)
        usual = max(centres, key=lambda each: uses[each.resource_calendar_id], default=None)
        self.usual = self.of[usual.id] if usual else None  # Its calendar is the plan's.

    def day_of(self, instant: datetime) -> date:
        """The date at the plant."""
        return self.usual.day_of(instant) if self.usual else instant.date()

    def first_day(self, now: datetime) -> date:
        """Today, unless today's work is over."""
        today = self.day_of(now)
        shifts = self.usual.shifts(today) if self.usual else []
        return today + DAY if shifts and shifts[-1][1] <= now else today


class PlanClock:
    """*Work* counts working days from the plan's start, and *time* counts calendar days."""

    def __init__(self, start: date, weekdays: set[int], holidays: set[date]) -> None:
        self.start, self.weekdays, self.holidays = start, weekdays, holidays
        self._open_days: list[int] = []
        self._days_known = 0
        self._weeks: dict[tuple[WorkingTime, date], list[Span]] = {}

    def hours_per_day(self, hours: WorkingTime) -> Decimal:
        """A tenth of an hour is near enough, and keeps the plan's step from getting too fine."""
        even = round(hours.weekly_hours() / len(self.weekdays), 1)
        return min(Decimal(24), max(Decimal("0.1"), even))

    def time_of(self, work: Fraction, is_an_end: bool = False) -> Fraction:
        """The time at which work goes on, or for an end the time by which it is done."""
        index = ceil(work) - 1 if is_an_end and work else floor(work)
        while len(self._open_days) <= index:
            self._extend()
        return self._open_days[index] + work - index

    def work_by(self, time: Fraction) -> Fraction:
        """The work that can be done by this time."""
        while self._days_known <= time + 1:
            self._extend()
        before = bisect_left(self._open_days, day := floor(time))
        is_open = self._open_days[before : before + 1] == [day]
        return before + (time - day) * is_open

    def work_at(self, hours: WorkingTime, instant: datetime) -> Fraction:
        """The work by a real instant. The past counts as the start."""
        day = hours.day_of(instant)
        if day < self.start:
            return Fraction(0)
        first, length, shifts = self._week(hours, day)
        passed = seconds_in((start, min(end, instant)) for start, end in shifts if start < instant)
        return first + length * Fraction(passed, seconds_in(shifts) or 1)

    def instant_of(self, hours: WorkingTime, time: Fraction) -> datetime:
        """The real instant of a start in the plan, to the minute."""
        day = self.start + floor(time) * DAY
        first, length, shifts = self._week(hours, day)
        passed = (self.work_by(time) - first) / (length or 1) * seconds_in(shifts)
        left = timedelta(minutes=floor((passed + 1) / 60))  # A time has only six decimals.
        for start, end in shifts:
            if left < end - start:
                return start + left
            left -= end - start
        return shifts[-1][1] if shifts else hours.at(day)

    def _week(self, hours: WorkingTime, day: date) -> tuple[Fraction, Fraction, list[Span]]:
        """The work before a day's week and within it, and its real shifts."""
        monday = day - day.weekday() * DAY
        days = [each for count in range(7) if (each := monday + count * DAY) >= self.start]
        if (hours, monday) not in self._weeks:
            open_days = (each for each in days if each not in self.holidays)
            self._weeks[hours, monday] = [span for each in open_days for span in hours.shifts(each)]
        first, last = (Fraction((each - self.start).days) for each in (days[0], days[-1]))
        before = self.work_by(first)
        return before, self.work_by(last + 1) - before, self._weeks[hours, monday]

    def _extend(self) -> None:
        day = self.start + self._days_known * DAY
        if day.weekday() in self.weekdays and day not in self.holidays:
            self._open_days.append(self._days_known)
        self._days_known += 1
