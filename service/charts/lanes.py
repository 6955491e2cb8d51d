"""A shop along the time axis: a lane for each machine, with its set-ups and downtime."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from schemas.numbers import UNIT
from schemas.order import Order
from schemas.results import Document
from service.charts import shapes
from service.charts.canvas import Canvas, Key
from service.charts.gantt import job_group
from service.charts.lettering import shortened, width_of
from service.charts.plot import CashPlot
from service.charts.scales import Scale
from service.charts.wording import counted

_MOST_SINGLE = 4000  # Beyond this many operations, a lane only shows when it is busy.
_SHADES = ("bar", "bar-2", "bar-3")


def gutter_for_lanes(canvas: Canvas, order: Order) -> float:
    widest = max(width_of(machine.name or machine.id) for machine in order.machines)
    return min(widest + 9, canvas.width * 0.22, 220)


def draw_lanes(canvas: Canvas, plot: CashPlot, order: Order, schedule: Document) -> list[Key]:
    count, jobs = len(order.machines), schedule["jobs"]
    height = 30 if count <= 12 else 18
    canvas.y += 8
    across, down = plot.across, Scale(0, count, canvas.y, canvas.y + count * height)
    plot.draw_time_grid(down.first_pixel, down.last_pixel)
    middles = {machine.id: down(lane + 0.5) for lane, machine in enumerate(order.machines)}
    for lane, machine in enumerate(order.machines):
        label = shortened(machine.name or machine.id, across.first_pixel - canvas.left - 8)
        canvas.text("ink", label, (canvas.left, down(lane + 0.5)))
        canvas.line(
            "grid", (across.first_pixel, down(lane + 1)), (across.last_pixel, down(lane + 1))
        )
    downtime = [
        _box(across, each.start / UNIT, each.end / UNIT, middles[machine.id], height)
        for machine in order.machines
        for each in machine.down
    ]
    operations = [each for job in jobs for each in job["operations"]]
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
        for index, job in enumerate(jobs):
            _draw_job(
                canvas, job_group(canvas, index, job), across, middles, height * 0.7, index, job
            )
    if across.holds(finish_by := float(schedule["finish_by"])):
        canvas.line(
            "due", (across(finish_by), down.first_pixel), (across(finish_by), down.last_pixel)
        )
    canvas.y = down.last_pixel + 16
    return _keys(jobs, any(setups), any(downtime))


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
        left, right = (across.clamped(float(each[edge])) for edge in ("start", "end"))
        middle, width = middles[each["machine"]], max(1.0, right - left - 0.6)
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
        if thickness > 12 and width_of(job["id"]) + 2 <= width:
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
