"""A schedule: its Gantt chart over its cash curve, on one time axis."""

from schemas.numbers import UNIT, amount_text
from schemas.order import Order
from schemas.results import Document
from schemas.schedule import Status
from service.charts import wording
from service.charts.canvas import Canvas, Key
from service.charts.gantt import draw_jobs, gutter_for_jobs
from service.charts.lanes import draw_lanes, gutter_for_lanes
from service.charts.plot import CashPlot, as_floats
from service.charts.shapes import Spot, clipped
from service.gains import Gains, gains_of


def schedule_chart(order: Order, schedule: Document, width: int) -> bytes:
    jobs, average = schedule["jobs"], wording.money(schedule["average_cash"])
    count = wording.counted(len(jobs), "job")
    canvas = Canvas(
        width,
        f"Gantt chart of {count} over the cash curve. "
        f"Average cash {average}, lowest {wording.lowest(schedule)}.",
    )
    policy, status = wording.POLICIES[schedule["policy"]], wording.STATUSES[schedule["status"]]
    if schedule["status"] == Status.FEASIBLE and schedule["bound"] is not None:
        status += ", but is not proved best"
    canvas.heading(wording.titled("Jobs and cash", order), f"{count} · {policy}: {status}")
    gains = gains_of(order, schedule)
    curve, given = as_floats(schedule["curve"]), _curve_as_given(gains)
    stress = schedule.get("stress")
    stressed = stress and as_floats(stress["curve"])
    if given and (gains.has_value or gains.has_dates):
        canvas.paragraph(_gain_and_price(gains))
        canvas.y += 8
    plot = CashPlot(
        canvas,
        [curve, _within_reach(given or curve, curve), stressed or curve],
        schedule.get("start_date"),
        schedule["cash_floor"],
        gutter_for_lanes(canvas, order) if order.machines else gutter_for_jobs(canvas, jobs),
    )
    job_keys = (
        draw_lanes(canvas, plot, order, schedule)
        if order.machines
        else draw_jobs(canvas, plot, jobs)
    )
    plot.draw_axes()
    keys = [Key("cash", "Cash")]
    job_keys += _draw_end_of_work(plot, jobs)
    if given:
        up = plot.up
        canvas.path("given", clipped(plot.spots(given), up.last_pixel, up.first_pixel))
        whole = all(up.holds(cash) for _, cash in given)
        keys.append(Key("given", "As given" if whole else "As given, partly off the scale"))
    if stress and stressed:
        canvas.line("lows", *plot.spots(stressed))
        keys.append(Key("lows", f"With late payers, lowest {wording.lowest(stress)}"))
    plot.draw_cash(curve)
    plot.draw_level("average", schedule["average_cash"])
    keys += [Key("average", f"Average {average}"), *plot.draw_floor()]
    low_point = plot.draw_low_point(schedule, stress)
    canvas.legend([*keys, low_point, *job_keys])
    return canvas.finish()


def _draw_end_of_work(plot: CashPlot, jobs: list[Document]) -> list[Key]:
    """Marks the last job's end, if the curve goes on after it."""
    last = max(jobs, key=lambda job: job["end"])
    if plot.across(float(last["end"])) > plot.across.last_pixel - 1:
        return []
    plot.draw_unbooked("work-ends", float(last["end"]))
    return [Key("work-ends", f"Booked work ends {wording.when(last['end'], last.get('end_date'))}")]


def _within_reach(given: list[Spot], curve: list[Spot]) -> list[Spot]:
    """The scale stretches only so far for a ruinous order, which would flatten the plan."""
    least, most = min(cash for _, cash in curve), max(cash for _, cash in curve)
    least, most = 2 * least - most, 2 * most - least
    return [(time, min(most, max(least, cash))) for time, cash in given]


def _curve_as_given(gains: Gains) -> list[Spot] | None:
    """None if nothing has moved."""
    if gains.plan.jobs == gains.given.jobs:
        return None
    return [(time / UNIT, cash / UNIT) for time, cash in as_floats(gains.given.curve)]


def _gain_and_price(gains: Gains) -> str:
    names = {"value": "value"} if gains.has_value else {"average cash": "average_cash"}
    names |= {"lowest cash": "minimum_cash"} | (
        {"late fees": "late_fees"} if gains.has_dates else {}
    )
    changes = [
        f"{words} {wording.signed(amount_text(gains.of(name)))}" for words, name in names.items()
    ]
    if gains.has_dates:
        changes.append(f"late jobs {gains.plan.late_jobs:,} instead of {gains.given.late_jobs:,}")
    return f"Against the order as given: {', '.join(changes)}."
