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
        why = "Exchange rates are missing" if batch["succeeded"] else "No order could be scheduled"
        return _without_a_curve(f"{why}, so there is no curve.", width)
    if not group["periods"][-1]["end"]:
        return _without_a_curve("No order has a job, so there is no curve. Send an until.", width)
    orders, closing = wording.counted(batch["succeeded"], "order"), group["closing_cash"]
    canvas = Canvas(
        width,
        f"The summed cash of {orders}. "
        f"Lowest {wording.lowest(group)}, closing at {wording.money(closing)}.",
    )
    failed = f" · {batch['failed']:,} failed and left out" if batch["failed"] else ""
    unit = f", in {group['currency']}" if group.get("currency") else ""
    canvas.heading(_TITLE, f"The sum of {orders}{unit}{failed}")
    if "status" in group:
        canvas.paragraph(_together(group))
        canvas.y += 8
    periods = group["periods"]
    closes = as_floats((period["end"], period["close"]) for period in periods)
    lows = as_floats((each[edge], each["low"]) for each in periods for edge in ("start", "end"))
    plot = CashPlot(canvas, [closes, lows], group["start_date"], group.get("cash_floor"))
    plot.draw_axes()
    canvas.line("lows", *plot.spots(lows))
    plot.draw_cash(closes)
    canvas.marks("point", shapes.circle, plot.spots(closes[-1:]))
    length = periods[0]["end"]
    span = "day" if length <= 1 else f"{wording.days(length)} days"
    keys = [
        Key("cash", f"Close of each {span}"),
        Key("lows", f"Low of each {span}"),
        *plot.draw_floor(),
        *_draw_booked_until(plot, batch),
        plot.draw_low_point(group),
        Key("point", f"Closing {wording.money(closing)}", shapes.circle),
    ]
    canvas.legend(keys)
    return canvas.finish()


def _together(group: Document) -> str:
    alone = wording.money(group["alone"]["minimum_cash"])
    kept = {"infeasible": "The floor cannot be kept. ", "unknown": "The floor was not reached. "}
    return f"{kept.get(group['status'], '')}Planned together. Alone, the lowest would be {alone}."


def _draw_booked_until(plot: CashPlot, batch: Document) -> list[Key]:
    """From there on, a subsidiary still pays its wages but has no work to earn them."""
    ends = [float(each.get("booked_until", 0)) for each in batch["subsidiaries"]]
    first = min(filter(None, ends), default=0)
    if not 0 < first < plot.across.most:
        return []
    plot.draw_instant("due", first)
    return [Key("due", "A subsidiary's booked work ends")]


def _without_a_curve(why: str, width: int) -> bytes:
    canvas = Canvas(width, why)
    canvas.heading(_TITLE, why)
    return canvas.finish()
