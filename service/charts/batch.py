"""A batch: the group's curve or a subsidiary's, from its periods."""

from collections.abc import Sequence
from datetime import date, timedelta
from math import ceil
from operator import itemgetter

from schemas.results import Document
from service.charts import shapes, wording
from service.charts.canvas import Canvas, Key
from service.charts.plot import CashPlot, as_floats

_TITLE = "Group cash"


def batch_chart(batch: Document | None, width: int) -> bytes:
    """Draws the summed curve of all the orders."""
    if batch is None:
        return _without_a_curve("The batch has not run to its end, so it has no curve.", width)
    if (group := batch["group"]) is None:
        why = "Exchange rates are missing" if batch["succeeded"] else "No order could be scheduled"
        return _without_a_curve(f"{why}, so there is no curve.", width)
    if not group["periods"][-1]["end"]:
        return _without_a_curve("No order has a job, so there is no curve. Send an until.", width)
    canvas = _titled_canvas(_TITLE, batch, group, width)
    if "status" in group:
        canvas.paragraph(_together(group))
        canvas.y += 8
    _draw_curve(canvas, group, group["start_date"], batch["subsidiaries"])
    return canvas.finish()


def subsidiary_chart(totals: Document, start_date: str | None, width: int) -> bytes:
    """Draws the summed curve of one subsidiary, from its entry in a batch's result."""
    title = f"Cash · {totals['subsidiary']}"
    if not (periods := totals.get("periods")) or not periods[-1]["end"]:
        return _without_a_curve(_why_no_curve(totals), width, title)
    canvas = _titled_canvas(title, totals, totals, width)
    _draw_curve(canvas, totals, start_date or _first_day(totals), [totals])
    return canvas.finish()


def _why_no_curve(totals: Document) -> str:
    if not totals["succeeded"]:
        return "No order could be scheduled, so there is no curve."
    if totals["closing_cash"] is None:
        return "Exchange rates are missing, so there is no curve."
    if "periods" not in totals:
        return "An earlier release stored this run without the curve. Run it again."
    return "No order has a job, so there is no curve. Send an until."


def _first_day(totals: Document) -> str | None:
    """Works the calendar out backwards, for a batch whose currencies leave it without a group."""
    if "booked_until_date" not in totals:
        return None
    days = max(0, ceil(totals["booked_until"]) - 1)
    last = date.fromisoformat(totals["booked_until_date"])
    return str(last - timedelta(days)) if date.max > last and days < last.toordinal() else None


def _titled_canvas(title: str, counts: Document, curve: Document, width: int) -> Canvas:
    orders = wording.counted(counts["succeeded"], "order")
    canvas = Canvas(
        width,
        f"The summed cash of {orders}. "
        f"Lowest {wording.lowest(curve)}, closing at {wording.money(curve['closing_cash'])}.",
    )
    failed = f" · {counts['failed']:,} failed and left out" if counts["failed"] else ""
    unit = f", in {curve['currency']}" if curve.get("currency") else ""
    canvas.heading(title, f"The sum of {orders}{unit}{failed}")
    return canvas


def _draw_curve(
    canvas: Canvas, curve: Document, start_date: str | None, subsidiaries: Sequence[Document]
) -> None:
    periods = curve["periods"]
    closes = as_floats((period["end"], period["close"]) for period in periods)
    if "opening_cash" in curve:
        closes.insert(0, (0, float(curve["opening_cash"])))
    lows = as_floats((each[edge], each["low"]) for each in periods for edge in ("start", "end"))
    plot = CashPlot(canvas, [closes, lows], start_date, curve.get("cash_floor"))
    plot.draw_axes()
    booked = _draw_booked_until(plot, subsidiaries)
    canvas.line("lows", *plot.spots(lows))
    plot.draw_cash(closes)
    canvas.marks("point", shapes.circle, plot.spots(closes[-1:]))
    length = max(each["end"] - each["start"] for each in periods)
    span = "day" if length <= 1 else f"{wording.days(length)} days"
    keys = [
        Key("cash", f"Close of each {span}"),
        Key("lows", f"Low of each {span}"),
        *plot.draw_floor(),
        *booked,
        plot.draw_low_point(curve),
        Key("point", f"Closing {wording.money(curve['closing_cash'])}", shapes.circle),
    ]
    canvas.legend(keys)


def _together(group: Document) -> str:
    alone = wording.money(group["alone"]["minimum_cash"])
    kept = {"infeasible": "The floor cannot be kept. ", "unknown": "The floor was not reached. "}
    return f"{kept.get(group['status'], '')}Planned together. Alone, the lowest would be {alone}."


def _draw_booked_until(plot: CashPlot, subsidiaries: Sequence[Document]) -> list[Key]:
    """Marks where the first and the last work ends. Wages go on, with no work to earn them."""
    booked = [each for each in subsidiaries if each.get("booked_until")]
    if not booked:
        return []
    first, last = (pick(booked, key=itemgetter("booked_until")) for pick in (min, max))
    plot.draw_unbooked("due", float(last["booked_until"]))
    if first["booked_until"] == last["booked_until"]:
        return [Key("due", f"Booked work ends {_work_ends(last)}")]
    plot.draw_instant("work-ends", min(plot.across.most, float(first["booked_until"])))
    return [
        Key("work-ends", f"First subsidiary's work ends {_work_ends(first)}"),
        Key("due", f"All booked work ends {_work_ends(last)}"),
    ]


def _work_ends(totals: Document) -> str:
    return wording.when(totals["booked_until"], totals.get("booked_until_date"))


def _without_a_curve(why: str, width: int, title: str = _TITLE) -> bytes:
    canvas = Canvas(width, why)
    canvas.heading(title, why)
    return canvas.finish()
