"""A frontier: the best that each floor allows, with the rules marked for comparison."""

from itertools import pairwise

from schemas.order import Order, Policy
from schemas.results import Document
from schemas.schedule import Status
from service.charts import shapes, wording
from service.charts.canvas import Canvas, Key
from service.charts.plot import (
    draw_bottom_axis,
    draw_levels,
    floor_key,
    gutter_for,
    plot_height,
    with_floor,
)
from service.charts.rule_marks import draw_rule_figures, draw_rules, score_rules
from service.charts.scales import Scale, number_ticks, padded, ticks_across
from service.charts.shapes import Spot
from worker.solver.search import Aim

_OUTCOMES = {
    Status.OPTIMAL: "complete and proved",
    Status.FEASIBLE: "time ran out, so some may be missing or beaten",
    Status.INFEASIBLE: "no sequence keeps every constraint",
    Status.UNKNOWN: "time ran out before a sequence that breaks nothing was found",
}
_MOST_POINTS = 1000  # Beyond this, those on one pixel are drawn as one.
_FEW_POINTS = 4
_REACH = 20  # Of a point's hit area.


def frontier_chart(order: Order, frontier: Document, width: int) -> bytes:
    points, floor = frontier["points"], frontier["cash_floor"]
    count = wording.counted(len(points), "plan") if points else "No plan"
    outcome = f"{count}: {_OUTCOMES[frontier['status']]}"
    aim = Aim.VALUE if frontier.get("policy") == Policy.MAX_VALUE else Aim.AVERAGE
    title = "Value" if aim is Aim.VALUE else "Average cash"
    canvas = Canvas(width, f"{title} against lowest cash. {outcome}.", role="group")
    canvas.heading(wording.titled("The trade-off", order), outcome)
    rules = score_rules(order, frontier, aim)
    minima = [float(point["minimum_cash"]) for point in points]
    averages = [float(point[aim.value]) for point in points]
    canvas.paragraph(title)
    across, up = _draw_axes(
        canvas,
        with_floor(*_extent(minima, [float(rule.minimum_cash) for rule in rules]), floor),
        _extent(averages, [float(rule.figure) for rule in rules]),
    )
    keys = [Key("point", "Best plans", shapes.circle)] if points else []
    edge, floor_line = across.first_pixel, []
    if floor is not None:
        keys.append(floor_key(floor, across))
        if across.holds(float(floor)):
            edge = across(float(floor))
            floor_line = [(edge, up.first_pixel), (edge, up.last_pixel)]
            canvas.line("floor", *floor_line)
    spots = [(across(low), up(average)) for low, average in zip(minima, averages, strict=True)]
    steps = _steps(spots, edge) if spots else []
    if steps:
        canvas.line("area", (edge, up.first_pixel), *steps, (spots[-1][0], up.first_pixel))
        canvas.line("cash", *steps)
    draw_rules(canvas, across, up, rules, [steps, floor_line])
    _draw_points(canvas, points, spots)
    if keys:
        canvas.legend(keys)
    draw_rule_figures(canvas, across, up, rules, title.removesuffix(" cash"))
    return canvas.finish()


def _extent(of_points: list[float], of_rules: list[float]) -> tuple[float, float]:
    """Rules that lie far off must not squeeze many points into a corner."""
    least, most = min(of_points + of_rules), max(of_points + of_rules)
    if len(of_points) <= _FEW_POINTS:
        return least, most
    reach = 1.5 * (max(of_points) - min(of_points))
    near = [each for each in of_rules if min(of_points) - reach <= each <= max(of_points) + reach]
    margin = reach / 6  # So that a rule at the edge does not seem to be on the frontier.
    return (
        max(least, min(of_points + near) - margin),
        min(most, max(of_points + near) + margin),
    )


def _draw_axes(
    canvas: Canvas, minima: tuple[float, float], averages: tuple[float, float]
) -> tuple[Scale, Scale]:
    top, height = canvas.y + 8, plot_height(canvas) * 1.15
    up = Scale(*padded(*averages, 0.1, 0.12), top + height, top)
    levels = number_ticks(up.least, up.most, height / 40)
    across = Scale(*padded(*minima, 0.08, 0.08), canvas.left + gutter_for(levels), canvas.right)
    ticks = ticks_across(across.least, across.most, across.last_pixel - across.first_pixel)
    for value, _ in ticks:
        canvas.line("grid", (across(value), top), (across(value), top + height))
    draw_levels(canvas, levels, across, up)
    draw_bottom_axis(canvas, ticks, across, top + height, "Lowest cash")
    return across, up


def _steps(spots: list[Spot], edge: float) -> list[Spot]:
    """A floor just above one point's minimum already costs the step down to the next."""
    steps = [(edge, spots[0][1]), spots[0]]
    for (left, _), (right, level) in pairwise(spots):
        steps += [(left, level), (right, level)]
    return shapes.thinned(steps)


def _draw_points(canvas: Canvas, points: list[Document], spots: list[Spot]) -> None:
    shown = list(range(len(spots)))
    if len(spots) > _MOST_POINTS:
        by_pixel = {(x // 2, y // 2): index for index, (x, y) in enumerate(spots)}
        shown = sorted({0, *by_pixel.values()})
    radius = 4.5 if len(shown) <= canvas.width / 20 else 2.5
    for place, index in enumerate(shown):
        point, (x, y) = points[index], spots[index]
        title = (
            f"Lowest cash {wording.in_full(point['minimum_cash'])}, "
            f"average cash {wording.in_full(point['average_cash'])}"
        )
        if "value" in point:
            title += f", value {wording.in_full(point['value'])}"
        if late := point.get("late_jobs"):
            title += (
                f", {wording.counted(late, 'job')} late, fees {wording.in_full(point['late_fees'])}"
            )
        group = canvas.group("choice", title, data_point=str(index))
        beside = [spots[other] for other in shown[max(0, place - 1) : place + 2] if other != index]
        canvas.path("hit", shapes.through(_nearest_to((x, y), beside)) + "z", group)
        # A dot must not take the pointer from a neighbour that is nearer.
        canvas.add("circle", "point", group, cx=x, cy=y, r=radius, pointer_events="none")


def _nearest_to(spot: Spot, neighbours: list[Spot]) -> list[Spot]:
    """The corners of the square around a spot, less what lies nearer to a neighbour."""
    x, y = spot
    corners = [(x + a * _REACH, y + b * _REACH) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    for other_x, other_y in neighbours:
        middle_x, middle_y = (x + other_x) / 2, (y + other_y) / 2
        beyond = [
            (a - middle_x) * (other_x - x) + (b - middle_y) * (other_y - y) for a, b in corners
        ]
        sides = list(zip(corners, beyond, strict=True))
        corners = []
        for ((a, b), here), ((c, d), there) in pairwise(sides + sides[:1]):
            if here <= 0:
                corners.append((a, b))
            if here * there < 0:
                share = here / (here - there)
                corners.append((a + share * (c - a), b + share * (d - b)))
    return corners or [spot]
