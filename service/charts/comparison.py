"""A comparison: the policies' cash curves together."""

from bisect import bisect_left
from decimal import Decimal

from schemas.order import Order, Policy
from schemas.results import Document
from schemas.schedule import Status
from service.charts import shapes, wording
from service.charts.canvas import Canvas, Key
from service.charts.plot import CashPlot, as_floats
from service.charts.shapes import Spot

# A policy has the same look and shape in every chart.
SHAPES = {
    Policy.MAX_AVERAGE: shapes.circle,
    Policy.MAX_MINIMUM: shapes.pennant,
    Policy.MPRF: shapes.triangle,
    Policy.LCF_MPF: shapes.diamond,
    Policy.GREEDY: shapes.plus,
    Policy.SPT: shapes.wedge,
    Policy.EDD: shapes.cross,
    Policy.AS_GIVEN: shapes.square,
    Policy.MAX_VALUE: shapes.hourglass,
}
_LOOKS = {policy: f"series-{number}" for number, policy in enumerate(SHAPES, 1)}
_ON_TOP = (Policy.MAX_AVERAGE, Policy.MAX_VALUE)
_ABBREVIATED = (Policy.MPRF, Policy.LCF_MPF, Policy.SPT, Policy.EDD)


def comparison_chart(order: Order, comparison: Document, width: int) -> bytes:
    schedules = comparison["schedules"]
    averages = (
        f"{wording.POLICIES[each['policy']]} {wording.money(each['average_cash'])}"
        for each in schedules
    )
    canvas = Canvas(width, f"Cash curves by policy. Average cash: {'; '.join(averages)}.")
    baseline = wording.POLICIES[comparison["baseline"]]
    subtitle = f"{wording.counted(len(order.jobs), 'job')} · Baseline: {baseline}"
    canvas.heading(wording.titled("Cash by policy", order), subtitle)
    curves = [as_floats(each["curve"]) for each in schedules]
    start_date, floor = schedules[0].get("start_date"), schedules[0]["cash_floor"]
    plot = CashPlot(canvas, curves, start_date, floor, stretch=1.45)
    plot.draw_axes()
    layers = sorted(enumerate(schedules), key=lambda each: each[1]["policy"] in _ON_TOP)
    for place, schedule in layers:
        policy, spots = schedule["policy"], plot.spots(curves[place])
        canvas.line(_LOOKS[policy], *spots)
        marks = _along(spots, 2 + width // 500, (place + 0.5) / len(schedules))
        canvas.marks("paper", shapes.circle, marks, 4)
        canvas.marks(_LOOKS[policy], SHAPES[policy], marks)
    if floor_keys := plot.draw_floor():
        canvas.legend(floor_keys)
    _draw_figures(canvas, schedules)
    return canvas.finish()


def _along(spots: list[Spot], count: int, offset: float) -> list[Spot]:
    """Evenly spaced spots on a curve. Offsets keep the marks of equal curves apart."""
    marks = []
    for step in range(count):
        x = spots[0][0] + (spots[-1][0] - spots[0][0]) * (step + offset) / count
        after = max(1, bisect_left(spots, x, key=lambda spot: spot[0]))
        (left, first), (right, last) = spots[after - 1], spots[min(after, len(spots) - 1)]
        marks.append((x, first + (last - first) * (x - left) / (right - left or 1)))
    return marks


def _draw_figures(canvas: Canvas, schedules: list[Document]) -> None:
    keys = []
    breaking = [each["status"] not in (Status.OPTIMAL, Status.FEASIBLE) for each in schedules]
    for schedule, breaks in zip(schedules, breaking, strict=True):
        policy = schedule["policy"]
        label = policy_label(canvas, policy, breaks)
        keys.append(Key(_LOOKS[policy], label, SHAPES[policy], on_a_line=True))
    has_fees = any(Decimal(each.get("late_fees", 0)) for each in schedules)
    if "value" in schedules[0]:
        fields = {"Value gain": "value_gain", "Lowest": "minimum_cash", "Average": "average_cash"}
    else:
        fields = {
            "Average": "average_cash",
            "Lowest": "minimum_cash",
            "Average gain": "average_gain",
        }
    shown = [*fields.items()][: 2 if canvas.is_narrow else 3] + [("Fees", "late_fees")] * has_fees
    columns = wording.money_columns(
        {name: [each[field] for each in schedules] for name, field in shown}
    )
    if not canvas.is_narrow and any(each.get("late_jobs") for each in schedules):
        columns["Late"] = [f"{each['late_jobs']:,}" for each in schedules]
    canvas.figures(keys, columns)
    if any(breaking):
        canvas.paragraph(wording.BREAKS_NOTE)


def policy_label(canvas: Canvas, policy: Policy, breaks: bool) -> str:
    label = policy if canvas.is_narrow else wording.POLICIES[policy]
    if policy in _ABBREVIATED and not canvas.is_narrow:
        label += f" ({policy})"
    return f"{label} {wording.BREAKS}" if breaks else label
