"""Bounds each job's value by a line in its start, so that sorting by ratio bounds a sequence."""

import numpy as np

from worker.solver.native.records import Array
from worker.solver.terms.kernel.records import Line

_SHORTEST_MONTH, _LONGEST_MONTH = 28, 31


def longest_lags(flows: Array, day: int) -> Array:
    """The most that a month end can add to each instalment's delay."""
    return (flows["month_end"].astype(np.int64) + 1) * _LONGEST_MONTH * day + flows["then"]


def fit_lines(line: Line) -> float:
    """Writes each job's intercept and slope. Returns the size of the terms that values sum.

    Calendar time lies in a band around pace × work, and a month end adds between two lags.
    """
    facts, jobs, flows, day = line.facts[0], line.jobs, line.flows, line.calendar.day
    time_off = line.calendar.workdays["off"]
    pace, earliest, latest = 1.0, 0.0, 0.0
    if len(time_off):
        mornings = np.arange(len(time_off)) * float(day)
        pace = 1 + time_off[-1] / (mornings[-1] + day)
        ahead = time_off - (pace - 1) * mornings
        earliest, latest = ahead.min() - (pace - 1) * day, ahead.max()
    amounts, lags = flows["amount"].astype(float), longest_lags(flows, day)
    least_lags = np.maximum(0, flows["month_end"]) * float(_SHORTEST_MONTH * day) + flows["then"]
    durations = jobs["duration"].repeat(jobs["last_flow"] - jobs["first_flow"])
    added = (pace - 1) * durations * flows["on_end"]
    added += np.where(amounts > 0, earliest + least_lags, latest + lags)
    intercepts = jobs["spread"] * ((pace - 1) * jobs["duration"] / 2 + latest)
    intercepts -= np.add.reduceat(amounts * added, jobs["first_flow"])
    jobs["intercept"] = facts["area_weight"] * intercepts
    jobs["slope"] = facts["area_weight"] * jobs["profit"] * pace
    most_off = float(time_off.max(initial=0))
    moved = abs(amounts) @ (lags + most_off) + jobs["spread"].sum(dtype=float) * most_off
    area = abs(jobs["profit"]).sum() * facts["horizon"] + moved
    return float(facts["area_weight"] * area + jobs["most_fee"] @ abs(jobs["fee_weight"]))
