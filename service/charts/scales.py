"""From figures to pixels, and round places to label along the way."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from math import ceil, floor, log10

from msgspec import Struct

from service.charts.lettering import width_of
from service.charts.wording import LARGE_UNITS, grouped

Tick = tuple[float, str]

_DAY_STEPS = (1, 2, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6, *(12 * step * 10**power for power in range(4) for step in (1, 2, 5)))
_LABEL_GAP = 22


class Scale(Struct, frozen=True):
    least: float
    most: float
    first_pixel: float
    last_pixel: float

    def __call__(self, value: float) -> float:
        share = (value - self.least) / (self.most - self.least)
        return self.first_pixel + share * (self.last_pixel - self.first_pixel)

    def holds(self, value: float) -> bool:
        return self.least <= value <= self.most

    def clamped(self, value: float) -> float:
        return self(min(self.most, max(self.least, value)))


def padded(least: float, most: float, below: float, above: float) -> tuple[float, float]:
    """Widened by these shares of its span, and never so thin that floats or labels blur it."""
    size = max(abs(least), abs(most))
    thinnest = max(size * 1e-5, 1e-5) if most > least else max(size / 10, 1)
    extra = max(0, thinnest - (most - least)) / 2
    span = most - least + 2 * extra
    return least - extra - below * span, most + extra + above * span


def number_ticks(least: float, most: float, count: float) -> list[Tick]:
    """About this many at most, at multiples of 1, 2 or 5 times a power of ten."""
    rough = (most - least) / max(1, count)
    power = floor(log10(rough))
    step = next(Decimal(each).scaleb(power) for each in (1, 2, 5, 10) if each * 10**power >= rough)
    step = step.normalize()
    places = range(ceil(Decimal(str(least)) / step), floor(Decimal(str(most)) / step) + 1)
    size = max(abs(least), abs(most))
    # A large unit serves only while it makes the labels shorter.
    units = (each for each in LARGE_UNITS if size >= 10 ** each[0] <= step * 10**5)
    shift, unit = next(units, (0, ""))
    decimals = max(0, shift - step.adjusted())
    if decimals > 2 and shift == 6:
        shift, unit, decimals = 0, "", 0
    return [
        (float(at * step), grouped((at * step).scaleb(-shift), decimals) + unit if at else "0")
        for at in places
    ]


def ticks_across(least: float, most: float, room: float) -> list[Tick]:
    """As many as stand side by side in this many pixels."""
    count = room / 70
    while True:
        ticks = number_ticks(least, most, count)
        if _fit(ticks, room / (most - least)):
            return ticks
        count *= 0.8


def time_ticks(horizon: float, start: date | None, room: float) -> list[Tick]:
    if start is None:
        return ticks_across(0, horizon, room)
    most = room / 40
    for step in _DAY_STEPS:
        if horizon / step <= most and _fit(ticks := _days(horizon, start, step), room / horizon):
            return ticks
    for step in _MONTH_STEPS:
        if horizon / (31 * step) <= most:
            ticks = list(_months(horizon, start, step))
            if _fit(ticks, room / horizon):
                return ticks
    return []


def _fit(ticks: list[Tick], pixels_per_unit: float) -> bool:
    if len(ticks) < 2:
        return True
    widest = max(width_of(label) for _, label in ticks)
    return (ticks[1][0] - ticks[0][0]) * pixels_per_unit >= widest + _LABEL_GAP


def _days(horizon: float, start: date, step: int) -> list[Tick]:
    first = -start.weekday() % 7 if step % 7 == 0 else 0  # Weeks begin on a Monday.
    days = ((at, start + timedelta(at)) for at in range(first, floor(horizon) + 1, step))
    return [(at, f"{day.day} {day:%b}") for at, day in days]


def _months(horizon: float, start: date, step: int) -> Iterator[Tick]:
    end = start + timedelta(floor(horizon))
    first = 12 * start.year + start.month - 1 + (start.day > 1)
    for month in range(first + -first % step, 12 * end.year + end.month, step):
        day = date(month // 12, month % 12 + 1, 1)
        label = f"{day:%b}" if horizon <= 365 else f"{day:%b} {day.year}"
        yield (day - start).days, label if step < 12 else str(day.year)
