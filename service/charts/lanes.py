"""A shop along the time axis: a lane for each machine, with its set-ups and downtime."""

from collections.abc import Collection, Sequence
from xml.etree.ElementTree import Element

from schemas.numbers import UNIT
from schemas.order import Order
from schemas.results import Document
from service.charts import shapes
from service.charts.canvas import Canvas, Key
from service.charts.gantt import job_group
from service.charts.lettering import SIZE, shortened, width_of
from service.charts.plot import CashPlot
from service.charts.scales import Scale
from service.charts.tags import Tag, bar_edges, fits_on_bar, tags_for
from service.charts.wording import counted

_MOST_SINGLE = 4000  # Beyond this many operations, a lane only shows when it is busy.
_SHADES = ("bar", "bar-2", "bar-3")
_TAG_ROW = 15


def gutter_for_lanes(canvas: Canvas, order: Order) -> float:
    widest = max(width_of(machine.name or machine.id) for machine in order.machines)
    return min(widest + 9, canvas.width * 0.22, 220)


def draw_lanes(canvas: Canvas, plot: CashPlot, order: Order, schedule: Document) -> list[Key]:
    """Draws the lanes at the canvas's present depth, and returns their keys."""
    jobs, across = schedule["jobs"], plot.across
    height = 30 if len(order.machines) <= 12 else 18
    operations = [each for job in jobs for each in job["operations"]]
    tags = tags_for(jobs, across) if len(operations) <= _MOST_SINGLE else {}
    top = canvas.y + 8
    middles, bottom = _draw_machines(canvas, plot, order, tags.values(), top, height)
    downtime = [
        _box(across, each.start / UNIT, each.end / UNIT, middles[machine.id], height)
        for machine in order.machines
        for each in machine.down
    ]
    setups = [
        _box(across, each["setup"]["start"], each["start"], middles[each["machine"]], height * 0.4)
        for each in operations
        if each["setup"]
    ]
    canvas.path("down", "".join(downtime))
    canvas.path("setup", "".join(setups))
    if len(operations) > _MOST_SINGLE:
        boxes = (
            _box(across, each["start"], each["end"], middles[each["machine"]], height * 0.7)
            for each in operations
        )
        canvas.path("bar", "".join(dict.fromkeys(boxes)))
    else:
        levels = {
            index: middles[tag.machine] + height / 2 + (tag.row + 0.5) * _TAG_ROW
            for index, tag in tags.items()
        }
        leaders = (
            shapes.through([(tag.leader, middles[tag.machine]), (tag.leader, levels[index] + 5)])
            for index, tag in tags.items()
        )
        canvas.path("axis", "".join(leaders))
        for index, job in enumerate(jobs):
            group = job_group(canvas, index, job)
            _draw_job(canvas, group, across, middles, height * 0.7, index, job)
            if index in tags:
                _draw_tag(canvas, group, tags[index], levels[index])
    if across.holds(finish_by := float(schedule["finish_by"])):
        canvas.line("due", (across(finish_by), top), (across(finish_by), bottom))
    canvas.y = bottom + 16
    return _keys(jobs, any(setups), any(downtime))


def _draw_machines(
    canvas: Canvas, plot: CashPlot, order: Order, tags: Collection[Tag], top: float, height: float
) -> tuple[dict[str, float], float]:
    """Names and rules the lanes. Returns the middle of each one's bars, and the last one's foot."""
    across, middles, y = plot.across, {}, top
    for machine in order.machines:
        middles[machine.id] = y + height / 2
        label = shortened(machine.name or machine.id, across.first_pixel - canvas.left - 8)
        canvas.text("ink", label, (canvas.left, middles[machine.id]))
        rows = max((tag.row + 1 for tag in tags if tag.machine == machine.id), default=0)
        y += height + rows * _TAG_ROW + 3 * bool(rows)
        canvas.line("grid", (across.first_pixel, y), (across.last_pixel, y))
    plot.draw_time_grid(top, y)
    return middles, y


def _draw_tag(canvas: Canvas, group: Element, tag: Tag, level: float) -> None:
    """On paper, as the leaders of the rows below pass behind it."""
    backing = shapes.box(tag.left + 1, level - SIZE / 2, tag.right - tag.left - 2, SIZE)
    canvas.path("paper", backing, group)
    if tag.left == tag.leader:
        canvas.text("ink", tag.text, (tag.left + 2, level), parent=group)
    else:
        canvas.text("ink", tag.text, (tag.right - 2, level), "end", group)


def _draw_job(
    canvas: Canvas,
    group: Element,
    across: Scale,
    middles: dict[str, float],
    thickness: float,
    index: int,
    job: Document,
) -> None:
    look = "late" if job.get("days_late") else _SHADES[index % len(_SHADES)]
    for place, each in enumerate(job["operations"]):
        middle, (left, width) = middles[each["machine"]], bar_edges(across, each)
        top = middle - thickness / 2
        canvas.add(
            "rect",
            look,
            group,
            x=left,
            y=top,
            width=width,
            height=thickness,
            data_operation=str(place),
        )
        if fits_on_bar(job, width):
            canvas.text("on-bar", job["id"], (left + width / 2, middle), "middle", group)


def _box(across: Scale, start: float, end: float, middle: float, thickness: float) -> str:
    left, right = across.clamped(float(start)), across.clamped(float(end))
    if left >= across.last_pixel:
        return ""
    return shapes.box(left, middle - thickness / 2, max(1.0, right - left), thickness)


def _keys(jobs: Sequence[Document], has_setups: bool, has_downtime: bool) -> list[Key]:
    late = sum(bool(job.get("days_late")) for job in jobs)
    keys = {
        Key("due", "Finish by"): True,
        Key("setup", "Set-up", shapes.square): has_setups,
        Key("down", "Downtime", shapes.square): has_downtime,
        Key("late", f"{counted(late, 'job')} late", shapes.square): late > 0,
    }
    return [key for key, applies in keys.items() if applies]
