"""A batch: the group curve, from its periods."""

from schemas.results import Document
from service.charts import shapes, wording
from service.charts.canvas import Canvas, Key
from service.charts.plot import CashPlot, as_floats

_TITLE = "Group cash"


def batch_chart(batch: Document | None, width: int) -> bytes:
    if batch is None:
        return _without_a_curve("The batch has not run to its end, so it has no curve.", width)
    if (group := batch["group"]) is None:
        return _without_a_curve("No order could be scheduled, so there is no curve.", width)
    orders, closing = wording.counted(batch["succeeded"], "order"), group["closing_cash"]
    canvas = Canvas(
        width,
        f"The summed cash of {orders}. "
        f"Lowest {wording.lowest(group)}, closing at {wording.money(closing)}.",
    )
    failed = f" · {batch['failed']:,} failed and left out" if batch["failed"] else ""
    canvas.heading(_TITLE, f"The sum of {orders}{failed}")
    periods = group["periods"]
    closes = as_floats((period["end"], period["close"]) for period in periods)
    lows = as_floats((each[edge], each["low"]) for each in periods for edge in ("start", "end"))
    plot = CashPlot(canvas, [closes, lows], group["start_date"])
    plot.draw_axes()
    canvas.line("lows", *plot.spots(lows))
    plot.draw_cash(closes)
    canvas.marks("point", shapes.circle, plot.spots(closes[-1:]))
    length = periods[0]["end"]
    span = "day" if length <= 1 else f"{wording.days(length)} days"
    keys = [
        Key("cash", f"Close of each {span}"),
        Key("lows", f"Low of each {span}"),
        plot.draw_low_point(group),
        Key("point", f"Closing {wording.money(closing)}", shapes.circle),
    ]
    canvas.legend(keys)
    return canvas.finish()


def _without_a_curve(why: str, width: int) -> bytes:
    canvas = Canvas(width, why)
    canvas.heading(_TITLE, why)
    return canvas.finish()
