"""A study: how far each policy falls below the best average and the best minimum."""

from decimal import Decimal

from schemas.results import Document
from service.charts import wording
from service.charts.canvas import Canvas
from service.charts.lettering import shortened, width_of
from service.charts.scales import Scale

_PANELS = {"average_cash": "Below the best average", "minimum_cash": "Below the best minimum"}
_ROW = 23
_INDENT = 12

_Row = tuple[str, Document]


def study_chart(study: Document, width: int) -> bytes:
    rows: list[_Row] = []
    for policy, distances in study["distances"].items():
        rows.append((policy, distances))
        for part in distances.get("by_tolerance", ()):
            rows.append((f"tolerance {Decimal(part['tolerance']):f}", part))
    overall = (
        f"{policy} {_percent(each['average_cash'])} and {_percent(each['minimum_cash'])}"
        for policy, each in study["distances"].items()
    )
    canvas = Canvas(width, f"Distances below the best average and minimum: {'; '.join(overall)}.")
    share = _percent(study["greedy_suboptimal_share"])
    canvas.heading("Distance from the best", f"max_average beats greedy on {share} of the orders")
    room = min(width * 0.4, max(width_of(label) for label, _ in rows) + _INDENT + 12)
    left, top = canvas.left + room, canvas.y
    panel = (canvas.right - left) / (1 if canvas.is_narrow else 2)
    for place, field in enumerate(_PANELS):
        if canvas.is_narrow:
            top, place = canvas.y + 12 * place, 0
        if place == 0:
            _draw_labels(canvas, rows, top, room)
        _draw_panel(canvas, rows, field, top, left + place * panel, panel)
    return canvas.finish()


def _percent(share: Decimal | int | None) -> str:
    return "n/a" if share is None else wording.grouped(100 * Decimal(share), 1) + "%"


def _draw_labels(canvas: Canvas, rows: list[_Row], top: float, room: float) -> None:
    for row, (label, distances) in enumerate(rows, 1):
        indent, y = _INDENT * ("tolerance" in distances), top + row * _ROW
        if not indent:
            canvas.line("grid", (canvas.left, y), (canvas.right, y))
        at = (canvas.left + indent, y + _ROW / 2)
        canvas.text("muted" if indent else "ink", shortened(label, room - indent - 4), at)


def _draw_panel(
    canvas: Canvas, rows: list[_Row], field: str, top: float, left: float, width: float
) -> None:
    """Both panels have one scale, so that their bars compare."""
    shares = [each[name] or 0 for _, each in rows for name in _PANELS]
    label_room = max(width_of(_percent(share)) for share in shares) + 16
    across = Scale(0, float(max(shares)) or 1, left, left + max(10, width - label_room))
    canvas.text("muted", _PANELS[field], (left, top + _ROW / 2))
    for row, (_, distances) in enumerate(rows, 1):
        middle, is_part = top + (row + 0.5) * _ROW, "tolerance" in distances
        end, height = across.clamped(float(distances[field] or 0)), 6 if is_part else 13
        canvas.add("rect", "bar", x=left, y=middle - height / 2, width=end - left, height=height)
        canvas.text("muted" if is_part else "ink", _percent(distances[field]), (end + 6, middle))
    canvas.y = top + (len(rows) + 1) * _ROW
    canvas.line("axis", (left, top + _ROW), (left, canvas.y))
