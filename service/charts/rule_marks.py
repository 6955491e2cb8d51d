"""Where the simple rules lie beside a frontier."""

from fractions import Fraction
from itertools import pairwise

from msgspec import Struct

from schemas.documents.figures import minimum_text
from schemas.numbers import amount_text, read_millionths
from schemas.order import Order, Policy
from schemas.results import Document
from service.charts import wording
from service.charts.canvas import Canvas, Key
from service.charts.comparison import SHAPES, policy_label
from service.charts.lettering import width_of
from service.charts.scales import Scale
from service.charts.shapes import Spot
from worker.solver.evaluator import score
from worker.solver.findings import violations
from worker.solver.rules import rule_placements
from worker.solver.search import Aim

_Box = tuple[float, float, float, float]  # Left, top, right and bottom.

_RADIUS = 7  # Wide enough to show around a point of the frontier.
_SIDES = ((1, 0), (0, -1), (1, -1), (-1, 0), (0, 1), (-1, 1), (1, 1), (-1, -1))


class Scored(Struct, frozen=True):
    policy: Policy
    minimum_cash: str
    figure: str  # What the frontier trades the minimum against.
    late_fees: str
    breaks: bool


def score_rules(order: Order, frontier: Document, aim: Aim) -> list[Scored]:
    floor = frontier["cash_floor"] and read_millionths(frontier["cash_floor"])
    # A stored date is rounded, so it may be a speck earlier than the end that it stands for.
    dues = {
        key: read_millionths(due) + Fraction(1, 2)
        for key, due in frontier.get("settled_dues", {}).items()
    }
    dated = [Policy.EDD] if any(job.due is not None for job in order.jobs) else []
    scored = []
    for policy in (Policy.MPRF, Policy.LCF_MPF, Policy.SPT, *dated, Policy.AS_GIVEN):
        plan = score(order, rule_placements(order, policy, None))
        broken = violations(order, plan, floor, dues)
        figures = (
            minimum_text(plan.minimum_cash),
            amount_text(aim.of(plan)),
            amount_text(plan.late_fees),
        )
        scored.append(Scored(policy, *figures, bool(broken)))
    return scored


def draw_rules(
    canvas: Canvas, across: Scale, up: Scale, rules: list[Scored], lines: list[list[Spot]]
) -> None:
    """A label goes where it covers nothing. Failing that, the table below still names the shape."""
    spots = [
        (across.clamped(float(rule.minimum_cash)), up.clamped(float(rule.figure))) for rule in rules
    ]
    taken = [_around(spot, spot, _RADIUS + 1) for spot in spots]
    taken += [_around(start, end, 4) for line in lines for start, end in pairwise(line)]
    frame = (across.first_pixel, up.last_pixel, across.last_pixel, up.first_pixel)
    for rule, spot in zip(rules, spots, strict=True):
        canvas.marks("rule", SHAPES[rule.policy], [spot], _RADIUS)
        label = rule.policy + _direction(across, up, rule)
        if box := _free_box(spot, width_of(label), frame, taken):
            taken.append(box)
            middle = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
            canvas.text("ink", label, middle, "middle")


def draw_rule_figures(
    canvas: Canvas, across: Scale, up: Scale, rules: list[Scored], title: str
) -> None:
    keys = [
        Key("rule", policy_label(canvas, rule.policy, rule.breaks), SHAPES[rule.policy])
        for rule in rules
    ]
    columns = {
        title: [rule.figure for rule in rules],
        "Lowest": [rule.minimum_cash for rule in rules],
    }
    if any(rule.late_fees != "0" for rule in rules):
        columns["Fees"] = [rule.late_fees for rule in rules]
    canvas.figures(keys, wording.money_columns(columns))
    notes = {
        wording.BREAKS_NOTE: any(rule.breaks for rule in rules),
        "A rule at the edge lies beyond it.": any(_direction(across, up, rule) for rule in rules),
    }
    canvas.paragraph(" ".join(note for note, applies in notes.items() if applies))


def _direction(across: Scale, up: Scale, rule: Scored) -> str:
    """An arrow towards a rule that lies off the scales."""
    low, average = float(rule.minimum_cash), float(rule.figure)
    column = (low >= across.least) + (low > across.most)
    row = (average <= up.most) + (average < up.least)
    return f" {('↖↑↗', '← →', '↙↓↘')[row][column]}".rstrip()


def _around(first: Spot, second: Spot, margin: float) -> _Box:
    (left, right), (top, bottom) = (sorted(pair) for pair in zip(first, second, strict=True))
    return left - margin, top - margin, right + margin, bottom + margin


def _free_box(spot: Spot, width: float, frame: _Box, taken: list[_Box]) -> _Box | None:
    for sideways, downwards in _SIDES:
        x = spot[0] + sideways * (width / 2 + _RADIUS + 4)
        y = spot[1] + downwards * (_RADIUS + 10)
        left, top, right, bottom = box = (x - width / 2, y - 8, x + width / 2, y + 8)
        inside = frame[0] <= left and frame[1] <= top and right <= frame[2] and bottom <= frame[3]
        if inside and not any(
            left < other[2] and other[0] < right and top < other[3] and other[1] < bottom
            for other in taken
        ):
            return box
    return None
