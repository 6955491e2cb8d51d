"""Cash over time: the axes, and what several charts draw between them."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from math import ceil
from typing import Any

from schemas.results import Document
from service.charts import shapes, wording
from service.charts.canvas import Canvas, Key
from service.charts.lettering import width_of
from service.charts.scales import Scale, Tick, number_ticks, padded, time_ticks
from service.charts.shapes import Spot

_END_ROOM = 12  # For a mark on the last day.


def as_floats(curve: Iterable[Sequence[Any]]) -> list[Spot]:
    return [(float(time), float(cash)) for time, cash in curve]


def plot_height(canvas: Canvas) -> float:
    return min(460, max(230, canvas.width * 0.3))


def with_floor(least: float, most: float, floor: str | None) -> tuple[float, float]:
    """A floor far from all the figures is left off, as it would flatten them."""
    reach = 2 * (most - least or max(1, abs(most)))
    if floor is None or not least - reach <= float(floor) <= most + reach:
        return least, most
    return min(least, float(floor)), max(most, float(floor))


def floor_key(floor: str, scale: Scale) -> Key:
    remark = "" if scale.holds(float(floor)) else ", off the scale"
    return Key("floor", f"Floor {wording.money(floor)}{remark}")


def gutter_for(ticks: list[Tick]) -> float:
    return max((width_of(label) for _, label in ticks), default=0) + 8


def draw_levels(canvas: Canvas, ticks: list[Tick], across: Scale, up: Scale) -> None:
    for value, label in ticks:
        y = up(value)
        canvas.line("grid" if value else "axis", (across.first_pixel, y), (across.last_pixel, y))
        canvas.text("muted", label, (across.first_pixel - 8, y), "end")


def draw_bottom_axis(canvas: Canvas, ticks: list[Tick], across: Scale, y: float, name: str) -> None:
    canvas.line("axis", (across.first_pixel, y), (across.last_pixel, y))
    for value, label in ticks:
        x, half = across(value), width_of(label) / 2
        canvas.line("axis", (x, y), (x, y + 4))
        if half <= x <= canvas.width - half:
            canvas.text("muted", label, (x, y + 15), "middle")
    canvas.text("muted", name, (across.last_pixel, y + 33), "end")
    canvas.y = y + 50


class CashPlot:
    """Its time axis is settled first, so that a Gantt chart above it can share it."""

    def __init__(
        self,
        canvas: Canvas,
        curves: Sequence[Sequence[Spot]],
        start_date: str | None,
        floor: str | None = None,
        gutter: float = 0,
        stretch: float = 1,
    ) -> None:
        self._canvas = canvas
        self._floor = floor
        self._height = plot_height(canvas) * stretch
        cash = [cash for curve in curves for _, cash in curve]
        # There is room below for the label of the low point.
        self._range = padded(*with_floor(min(cash), max(cash), floor), 34 / self._height, 0.05)
        self._levels = number_ticks(*self._range, self._height / 36)
        # A plan of a few seconds has its horizon rounded to nothing.
        horizon = max(1e-6, *(curve[-1][0] for curve in curves))
        left = canvas.left + max(gutter, gutter_for(self._levels))
        self.across = Scale(0, horizon, left, canvas.right - _END_ROOM)
        start = date.fromisoformat(start_date) if start_date else None
        # An undated order of a dated batch may outlast the calendar.
        self._start = start if start and horizon <= (date.max - start).days else None
        self._times = time_ticks(horizon, self._start, self.across.last_pixel - left)
        self.up = Scale(*self._range, self._height, 0)

    def draw_time_grid(self, top: float, bottom: float) -> None:
        for time, _ in self._times:
            self._canvas.line("grid", (self.across(time), top), (self.across(time), bottom))

    def draw_axes(self) -> None:
        """At the canvas's present depth."""
        top, bottom = self._canvas.y, self._canvas.y + self._height
        self.up = Scale(*self._range, bottom, top)
        self.draw_time_grid(top, bottom)
        draw_levels(self._canvas, self._levels, self.across, self.up)
        draw_bottom_axis(self._canvas, self._times, self.across, bottom, self._time_name())

    def _time_name(self) -> str:
        if self._start is None:
            return "Days from the start"
        last = self._start + timedelta(ceil(self.across.most) - 1)
        return " to ".join(map(wording.day_name, dict.fromkeys((self._start, last))))

    def spots(self, curve: Iterable[Spot]) -> list[Spot]:
        across, up = self.across, self.up
        return shapes.thinned((across(time), up(cash)) for time, cash in curve)

    def draw_cash(self, curve: Iterable[Spot]) -> None:
        spots, zero = self.spots(curve), self.up.clamped(0)
        self._canvas.line("area", (spots[0][0], zero), *spots, (spots[-1][0], zero))
        self._canvas.line("cash", *spots)

    def draw_level(self, look: str, cash: str) -> None:
        if self.up.holds(float(cash)):
            y = self.up(float(cash))
            self._canvas.line(look, (self.across.first_pixel, y), (self.across.last_pixel, y))

    def draw_instant(self, look: str, time: float) -> None:
        x = self.across(time)
        self._canvas.line(look, (x, self.up.first_pixel), (x, self.up.last_pixel))

    def draw_unbooked(self, look: str, work_ends: float) -> None:
        """Marks where the booked work ends, and shades the time after it."""
        across, up, time = self.across, self.up, min(self.across.most, work_ends)
        size = across.last_pixel - across(time), up.first_pixel - up.last_pixel
        self._canvas.path("unbooked", shapes.box(across(time), up.last_pixel, *size))
        self.draw_instant(look, time)

    def draw_floor(self) -> list[Key]:
        if self._floor is None:
            return []
        self.draw_level("floor", self._floor)
        return [floor_key(self._floor, self.up)]

    def draw_low_point(self, result: Document, stress: Document | None = None) -> Key:
        """Rings and labels the lowest cash. If late payers deepen it, theirs gets the label."""
        canvas, across = self._canvas, self.across
        words, deepest = "Lowest", result
        if stress and stress["minimum_cash"] != result["minimum_cash"]:
            words, deepest = "If paid late", stress
        label = f"{words} {wording.money(deepest['minimum_cash'])}"
        x, y = self._low_spot(deepest)
        half = width_of(label) / 2 + 3
        middle = min(across.last_pixel - half, max(across.first_pixel + half + 1, x))
        level = y + 17
        if self._floor is not None and abs((floor := self.up(float(self._floor))) - level) < 10:
            level = floor + 11
        canvas.add(
            "path", "paper", d=shapes.box(middle - half, level - 8, 2 * half, 16), opacity=0.8
        )
        canvas.text("ink", label, (middle, level), "middle")
        canvas.marks("low", shapes.circle, [self._low_spot(result)], 5)
        return Key("low", f"Lowest {wording.lowest(result)}", shapes.circle)

    def _low_spot(self, figures: Document) -> Spot:
        return self.across(float(figures["minimum_at"])), self.up(float(figures["minimum_cash"]))
