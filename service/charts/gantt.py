"""The jobs along the time axis: in named rows while those fit, and else as a slope of thin bars."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import ceil
from xml.etree.ElementTree import Element

from schemas.results import Document
from service.charts import shapes
from service.charts.canvas import Canvas, Key
from service.charts.lettering import shortened, width_of
from service.charts.plot import CashPlot
from service.charts.scales import Scale, number_ticks
from service.charts.shapes import Spot
from service.charts.tags import MOST_LABELLED
from service.charts.wording import counted, day_name, days, in_full

_MOST_UNRULED = 20  # With more rows, a line leads the eye from each name to its bar.
_MOST_SINGLE = 600
_BANDS = 150  # Beyond that, neighbouring jobs share this many bars.
_SLOPE_HEIGHT = 190
_THINNEST = 2.5


def gutter_for_jobs(canvas: Canvas, jobs: Sequence[Document]) -> float:
    if len(jobs) > MOST_LABELLED:
        return width_of(f"Job {len(jobs):,}") + 8
    widest = max(width_of(_label(canvas, job)) for job in jobs)
    return min(widest + 9, canvas.width * 0.27, 320)


def draw_jobs(canvas: Canvas, plot: CashPlot, jobs: Sequence[Document]) -> list[Key]:
    named = len(jobs) <= MOST_LABELLED
    row = 26 if len(jobs) <= 10 else 19 if len(jobs) <= 40 else 16
    height = len(jobs) * row if named else _SLOPE_HEIGHT
    margin = 0 if named else 12  # The labels of the positions stand out above and below.
    canvas.y += margin
    across, down = plot.across, Scale(0, len(jobs), canvas.y, canvas.y + height)
    plot.draw_time_grid(down.first_pixel, down.last_pixel)
    if named:
        _draw_rows(canvas, across, down, jobs)
    else:
        _draw_positions(canvas, across, down)
        (_draw_slope if len(jobs) <= _MOST_SINGLE else _draw_bands)(canvas, across, down, jobs)
    canvas.y += height + margin + 16
    return _draw_dates(canvas, across, down, jobs, named)


def _label(canvas: Canvas, job: Document) -> str:
    label: str = (
        job["id"] if canvas.is_narrow or not job["name"] else f"{job['id']} · {job['name']}"
    )
    return label


def _draw_rows(canvas: Canvas, across: Scale, down: Scale, jobs: Sequence[Document]) -> None:
    row = down(1) - down(0)
    for index, job in enumerate(jobs):
        group = job_group(canvas, index, job)
        left = canvas.left
        canvas.add(
            "rect", "hit", group, x=left, y=down(index), width=canvas.right - left, height=row
        )
        label = shortened(_label(canvas, job), across.first_pixel - left - 8)
        canvas.text("ink", label, (left, down(index + 0.5)), parent=group)
        if len(jobs) > _MOST_UNRULED:
            ends = across.first_pixel, across(float(job["start"]))
            canvas.path("grid", shapes.through((x, down(index + 0.5)) for x in ends), group)
        _draw_bar(canvas, group, across, job, down(index + 0.5), row * 0.6)


def _draw_slope(canvas: Canvas, across: Scale, down: Scale, jobs: Sequence[Document]) -> None:
    thickness = max(_THINNEST, down(1) - down(0))
    for index, job in enumerate(jobs):
        group = job_group(canvas, index, job)
        # So thin a bar is hard to point at, so the whole column above and below it counts.
        start, end = across(float(job["start"])), across(float(job["end"]))
        column = shapes.box(start, down.first_pixel, max(0.1, end - start), _SLOPE_HEIGHT)
        canvas.path("hit", column, group)
        _draw_bar(canvas, group, across, job, down(index + 0.5), thickness)


def _draw_bands(canvas: Canvas, across: Scale, down: Scale, jobs: Sequence[Document]) -> None:
    size = ceil(len(jobs) / _BANDS)
    bands = []
    for first in range(0, len(jobs), size):
        last = min(first + size, len(jobs)) - 1
        start, end = across(float(jobs[first]["start"])), across(float(jobs[last]["end"]))
        top = down((first + last + 1) / 2) - _THINNEST / 2
        bands.append(shapes.box(start, top, max(_THINNEST, end - start), _THINNEST))
    canvas.path("bar", "".join(bands))


def _draw_positions(canvas: Canvas, across: Scale, down: Scale) -> None:
    for position, label in number_ticks(0, down.most, 5):
        y = down(position)
        canvas.line("grid", (across.first_pixel, y), (across.last_pixel, y))
        canvas.text("muted", f"Job {label if position else 1}", (across.first_pixel - 8, y), "end")


def _draw_bar(
    canvas: Canvas, group: Element, across: Scale, job: Document, middle: float, thickness: float
) -> None:
    start, end = across(float(job["start"])), across(float(job["end"]))
    look, width = "late" if job.get("days_late") else "bar", max(_THINNEST, end - start)
    top = middle - thickness / 2
    bar = canvas.add("rect", look, group, x=start, y=top, width=width, height=thickness)
    if thickness > 8:
        bar.set("rx", "2")


def job_group(canvas: Canvas, index: int, job: Document) -> Element:
    when = f"Day {days(job['start'])} to {days(job['end'])}"
    if "start_date" in job:
        when = f"{day_name(job['start_date'])} to {day_name(job['end_date'])}"
    lines = [
        shortened(" · ".join(filter(None, (job["id"], job["name"]))), 600),
        when,
        f"Cost {in_full(job['cost'])}, price {in_full(job['price'])}",
        f"Cash before {in_full(job['cash_before'])}, lowest {in_full(job['cash_low'])}, "
        f"after {in_full(job['cash_after'])}",
    ]
    if "due" in job:
        due = day_name(job["due_date"]) if "due_date" in job else f"at day {days(job['due'])}"
        late = f"{days(job['days_late'])} {'day' if job['days_late'] == 1 else 'days'} late"
        lines.append(f"Due {due}, {late if job['days_late'] else 'on time'}")
    if Decimal(job.get("fee_paid", 0)):
        lines.append(f"Late fee {in_full(job['fee_paid'])}")
    return canvas.group("job", "\n".join(lines), data_job=str(index))


def _draw_dates(
    canvas: Canvas, across: Scale, down: Scale, jobs: Sequence[Document], named: bool
) -> list[Key]:
    dues = [
        (across(float(job["due"])), down(index + 0.5))
        for index, job in enumerate(jobs)
        if "due" in job and across.holds(float(job["due"]))
    ]
    beside = (10, 0) if named else (6, -7)
    late = [
        (across(float(job["end"])) + beside[0], down(index + 0.5) + beside[1])
        for index, job in enumerate(jobs)
        if job.get("days_late")
    ]
    canvas.marks("due", shapes.diamond, _apart(dues), 4 if named else 2, 1 if named else 0.4)
    canvas.marks("late", shapes.triangle, _apart(late), 4.5 if named else 3)
    keys = [Key("due", "Due", shapes.diamond)] if dues else []
    if late:
        keys.append(Key("late", f"{counted(len(late), 'job')} late", shapes.triangle))
    return keys


def _apart(spots: Iterable[Spot]) -> list[Spot]:
    """One for each small square, since marks in a heap say no more than one."""
    return list({(x // 10, y // 10): (x, y) for x, y in spots}.values())
