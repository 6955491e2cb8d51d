"""A work centre's real working hours. Every instant is in UTC without a zone, as Odoo's are."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from math import ceil
from zoneinfo import ZoneInfo

from schemas.shop.spans import joined_spans
from service.connectors.odoo.records import Attendance, WorkCentre
from service.connectors.odoo.snapshot import Plant
from service.exits import FailedError

Span = tuple[datetime, datetime]

DAY = timedelta(days=1)
_FURTHEST_DAYS = 36_500


class WorkingTime:
    """The shifts of a work centre's calendar, less its leaves. Without any, it never stops."""

    def __init__(self, plant: Plant, centre: WorkCentre) -> None:
        calendar = plant.calendars.get(centre.resource_calendar_id or 0)
        self.name = centre.name
        self._zone = ZoneInfo(calendar.tz if calendar else "UTC")
        self._alternates = bool(calendar and calendar.two_weeks_calendar)
        self.attendances = [
            each
            for each in plant.attendances.values()
            if each.calendar_id == centre.resource_calendar_id and each.hour_to > each.hour_from
        ]
        leaves = [
            leave
            for leave in plant.leaves.values()
            if leave.resource_id == centre.resource_id
            or (not leave.resource_id and leave.calendar_id in (None, centre.resource_calendar_id))
        ]
        self.leaves = joined_spans((leave.date_from, leave.date_to) for leave in leaves)
        self._closures = joined_spans(
            (at.date_from, at.date_to) for at in leaves if not at.resource_id
        )
        self._shifts: dict[date, list[Span]] = {}

    def day_of(self, instant: datetime) -> date:
        """The local date."""
        return instant.replace(tzinfo=UTC).astimezone(self._zone).date()

    def at(self, day: date, hour: Decimal = Decimal(0)) -> datetime:
        """The instant of a local time."""
        local = datetime.combine(day, time(), self._zone) + timedelta(minutes=round(hour * 60))
        return local.astimezone(UTC).replace(tzinfo=None)

    def shifts(self, day: date) -> list[Span]:
        """A day's usual hours, whatever its leaves."""
        if day not in self._shifts:
            own = (each for each in self.attendances if self._holds_on(each, day))
            spans = joined_spans(
                (self.at(day, each.hour_from), self.at(day, each.hour_to)) for each in own
            )
            self._shifts[day] = spans if self.attendances else [(self.at(day), self.at(day + DAY))]
        return self._shifts[day]

    def _holds_on(self, attendance: Attendance, day: date) -> bool:
        week_type = str((day.toordinal() - 1) // 7 % 2)
        is_its_week = not self._alternates or attendance.week_type == week_type
        return is_its_week and int(attendance.dayofweek) == day.weekday()

    def weekly_hours(self) -> Decimal:
        """The hours of a usual week."""
        monday = date(2001, 1, 15)  # No clock changes in the two weeks that follow.
        spans = (span for day in range(14) for span in self.shifts(monday + day * DAY))
        return Decimal(seconds_in(spans)) / 7200

    def weekdays(self) -> set[int]:
        """The days with shifts, from 0 for Monday."""
        return {int(each.dayofweek) for each in self.attendances} or set(range(7))

    def holidays(self, since: date) -> Iterator[date]:
        """The days on which a leave of the whole calendar takes every shift."""
        days = {
            first + count * DAY
            for start, end in self._closures
            if (first := max(since, self.day_of(start)))
            for count in range(min((self.day_of(end) - first).days + 1, 1000))
        }
        for day in sorted(days):
            # A leave is often entered to 23:59:59.
            if self.shifts(day) and seconds_in(without(self.shifts(day), self._closures)) < 60:
                yield day

    def fit(self, earliest: datetime, minutes: Decimal) -> Span:
        """When work of this length starts and ends, if it starts as soon as it can."""
        left, start, first = timedelta(seconds=ceil(minutes * 60)), None, self.day_of(earliest)
        for count in range(_FURTHEST_DAYS):
            for opens, closes in without(self.shifts(first + count * DAY), self.leaves):
                if closes <= earliest:
                    continue
                opens = max(opens, earliest)
                start = start or opens
                if closes - opens >= left:
                    return start, opens + left
                left -= closes - opens
        raise FailedError(f"{self.name} has no working time left. Correct its calendar in Odoo.")


def without(spans: list[Span], gaps: list[Span]) -> Iterator[Span]:
    """What is left of sorted spans."""
    for start, end in spans:
        for gap_start, gap_end in gaps:
            if gap_start < end and gap_end > start:
                yield from [(start, gap_start)] if gap_start > start else ()
                start = gap_end
        if start < end:
            yield start, end


def seconds_in(spans: Iterable[Span]) -> int:
    """The length of all these together."""
    return sum(int((end - start).total_seconds()) for start, end in spans)
