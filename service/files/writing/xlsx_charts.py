"""Excel's own charts, which follow the cells that they are drawn from."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from service.files.writing.layout import Cell
from service.files.writing.workbook import Chart, Series, Sheet
from service.files.writing.xlsx_cells import DATE_FORMAT, EPOCH, number_format

_COLOURS = ("#1F5FA8", "#B8650F", "#1B7F6B", "#7A4FB0", "#B0397A", "#66751A", "#55606E", "#1793B8")
_DASHES = ("solid", "square_dot", "dash", "dash_dot", "long_dash", "round_dot", "long_dash_dot")
_MARKERS = ("circle", "square", "diamond", "triangle", "x", "star", "plus", "long_dash")
_MOST_MARKED = 30


def native_chart(book: Any, sheet: Sheet, chart: Chart, rows: Sequence[Sequence[Cell]]) -> Any:
    drawn = book.add_chart({"type": chart.form})
    for place, series in enumerate(chart.series):
        span = series.rows or range(len(rows))
        options = {"name": series.name, **_look(chart, series, place, len(span))}
        for role, name in (("categories", chart.across), ("values", series.column)):
            column = sheet.table.columns.index(name)
            options[role] = [sheet.name, span.start + 1, column, span.stop, column]
            # Previews do not calculate, and show only the values that are stored with the chart.
            options[f"{role}_data"] = [_stored(rows[row][column]) for row in span]
        drawn.add_series(options)
    quiet = {"color": "#55606E", "bold": False}
    across: dict[str, Any] = {
        "name": chart.across_title,
        "name_font": quiet,
        "label_position": "low",
    }
    if chart.across.endswith("_date"):
        across |= {"num_format": DATE_FORMAT, "text_axis": True}
    drawn.set_x_axis(across)
    drawn.set_y_axis(
        {
            "num_format": number_format(chart.series[0].column),
            "label_position": "low",
            "line": {"none": True},
            "major_gridlines": {"visible": True, "line": {"color": "#E3E7EC"}},
        }
    )
    drawn.set_title({"name": chart.title, "name_font": {"size": 12, "color": "#1F3A5F"}})
    drawn.set_legend({"position": "bottom", "none": len(chart.series) == 1})
    drawn.set_chartarea({"border": {"color": "#E3E7EC"}})
    drawn.set_size({"width": 760, "height": 360})
    return drawn


def _look(chart: Chart, series: Series, place: int, count: int) -> dict[str, Any]:
    """Series differ in pattern too, for a page printed in grey."""
    colour = _COLOURS[place % len(_COLOURS)]
    if series.is_limit:
        return {"line": {"color": "#B42318", "width": 1.25, "dash_type": "long_dash"}}
    if chart.form == "column":
        striped = {"pattern": "wide_upward_diagonal", "fg_color": colour, "bg_color": "#FFFFFF"}
        return {"pattern": striped} if place else {"fill": {"color": colour}}
    marker = {"type": _MARKERS[place % len(_MARKERS)], "size": 6}
    marker |= {"fill": {"color": colour}, "border": {"color": colour}}
    if chart.form == "scatter":
        return {"marker": marker}
    line = {"color": colour, "width": 1.75, "dash_type": _DASHES[place % len(_DASHES)]}
    return {"line": line, "marker": marker if count <= _MOST_MARKED else {"type": "none"}}


def _stored(cell: Cell) -> float | str | None:
    if isinstance(cell, date):
        return (cell - EPOCH).days
    return float(cell) if isinstance(cell, Decimal) else cell
