"""The schemas of the small objects inside a job or an order."""

from typing import Any

from marshmallow import post_load

from schemas.fields import Choice, Count, Day, Millionths, Several, Text, Time
from schemas.limits import HORIZON, MOST_LISTED
from schemas.numbers import UNIT
from schemas.order import Anchor, LatePayers, Weekday
from schemas.validation import StrictSchema

_MOST_MONTHS = 1200


def about(meaning: str) -> dict[str, str]:
    """Makes a field's metadata, which the OpenAPI document shows."""
    return {"description": meaning}


class InstalmentSchema(StrictSchema):
    """A part of a job's price or cost."""

    amount = Millionths(
        least=0, metadata=about("One payment may leave this out, to take the rest.")
    )
    share = Millionths(least=0, most=UNIT, metadata=about("In place of an amount: 0.3 is 30%."))
    on = Choice(Anchor, metadata=about("A payment defaults to end, and a purchase to start."))
    days = Millionths(least=0, most=HORIZON, metadata=about("Calendar days after that."))
    month_end = Count(
        0, _MOST_MONTHS, metadata=about("Then on to the end of that month (0) or of the next (1).")
    )
    then_days = Millionths(least=0, most=HORIZON, metadata=about("Days after that month end."))


class CashEventSchema(StrictSchema):
    """Money that comes or goes whatever the plan."""

    at = Time(required=True)
    amount = Millionths(required=True)
    label = Text()
    every_days = Millionths(least=1, most=HORIZON, metadata=about("Repeats it at this interval."))
    every_months = Count(
        1, _MOST_MONTHS, metadata=about("Repeats it on the same day of the month, or its last.")
    )
    until = Time(metadata=about("The last time at which it may repeat; else the horizon."))


class CalendarSchema(StrictSchema):
    """The days on which work is done."""

    workdays = Several(Choice(Weekday), least=1, most=100, load_default=tuple(Weekday)[:5])
    holidays = Several(Day(), most=MOST_LISTED, load_default=())


class LatePayersSchema(StrictSchema):
    """The delay in payment that a plan must bear."""

    count = Count(0, MOST_LISTED, required=True, metadata=about("How many customers at once."))
    days = Millionths(least=0, most=HORIZON, required=True, metadata=about("How late."))

    @post_load
    def build(self, loaded: dict[str, int], **_: Any) -> LatePayers:
        """Makes the record."""
        return LatePayers(**loaded)
