"""An order in the kernel's records and units."""

from fractions import Fraction
from itertools import accumulate, chain
from math import ceil, inf

import numpy as np

from schemas.numbers import UNIT, Exact
from schemas.order import Job, Order
from schemas.timeline import horizon
from worker.solver.cash_flows import even_cost, payments_of, purchases_of
from worker.solver.native.records import NEVER, Array
from worker.solver.terms.kernel.records import FACTS, JOB, PAYMENT, Line
from worker.solver.terms.windows import Windows, common_unit

_FLOAT_EXACT = 2**53
_ROUNDING = 4e-16  # What a few operations on floats can lose, as a share.


class Model:
    """Converts an order to the kernel's records and units, and the kernel's figures back."""

    def __init__(self, order: Order, windows: Windows) -> None:
        self._opening_cash, self._windows = order.opening_cash, windows
        self._horizon = horizon(order) // windows.tick
        self._unit = _money_unit(order, windows.tick)
        self.line = self._line(order)
        jobs, events = self.line.jobs, self.line.events
        most_fees = jobs["fee"] * np.maximum(0, self._horizon - jobs["due"])
        flows = abs(jobs["first_payment"]) + jobs["spread"] + jobs["last_payment"] + most_fees
        turnover = float(flows.sum() + abs(events["amount"]).sum())
        self.value_noise = _ROUNDING * (len(jobs) + 8) * float(flows.sum() or 1) * self._horizon
        # Sums of whole numbers are exact. Only a payment in the middle of a job sees a fraction.
        self.cash_noise = 0.0
        if turnover >= _FLOAT_EXACT:
            self.cash_noise = _ROUNDING * (len(jobs) + len(events) + 8) * turnover
        elif order.cash_events or jobs["delay"].any():
            self.cash_noise = _ROUNDING * turnover
        self._most_cash = 2 * turnover + 1

    def floor(self, floor: Exact | None) -> float:
        """Lowered by the noise, so that no sequence that keeps the floor is turned away."""
        if floor is None:
            return -inf
        above_opening = Fraction(floor - self._opening_cash) / self._unit
        if above_opening < -self._most_cash:
            return -inf
        return float(above_opening) - self.cash_noise if self.cash_noise else ceil(above_opening)

    def cash(self, units: float) -> Fraction:
        """Converts a cash level back to millionths."""
        return self._opening_cash + Fraction(units) * self._unit

    def money(self, units: float) -> Fraction:
        """Converts an amount back to millionths."""
        return Fraction(units) * self._unit

    def average(self, value: float) -> Fraction:
        """Converts an area under the curve to an average."""
        return self.money(value) / self._horizon

    def set_deadlines(self, deadlines: list[int]) -> None:
        """Gives the kernel these hard dates."""
        self.line.jobs["deadline"] = deadlines
        self.line.by_deadline[:] = np.argsort(deadlines, kind="stable")

    def split_bound(self) -> float:
        """Gains by ratio once released, interrupting each other, and each loss at its latest."""
        jobs = self.line.jobs
        gains = np.flatnonzero(jobs["slope"] > 0).tolist()
        starts = (jobs["deadline"] - jobs["duration"]).astype(float)
        starts[gains] = -jobs["duration"][gains] / 2
        for rank, start, end in self._windows.pieces(gains, range(len(jobs)), interrupt=True):
            starts[rank] += (start + end) / 2 * (end - start) / self._windows.durations[rank]
        return float((jobs["intercept"] - jobs["slope"] * starts).sum())

    def _line(self, order: Order) -> Line:
        windows, tick = self._windows, self._windows.tick
        workdays = np.array(order.workdays or [0], np.int64)
        days_off = workdays - np.arange(len(workdays))
        day = UNIT // tick if order.workdays else 0
        jobs = self._jobs()
        _fit_lines(jobs, self._horizon, days_off * day, day)
        facts = (day, self._horizon, max(windows.releases), jobs["delay"].max(), -inf, False, False)
        events = [(each.at // tick, each.amount / self._unit) for each in order.cash_events]
        return Line(
            facts=np.array([facts], FACTS),
            jobs=jobs,
            links=np.array([*chain(*windows.predecessors)], np.int64),
            pinned=np.array(windows.pinned, np.int64),
            by_deadline=np.arange(len(jobs)),
            events=np.array([*events, (NEVER, 0)], PAYMENT),
            days_off=days_off,
            days_off_sums=np.concatenate(([0], days_off.cumsum())),
            days_worked=workdays.searchsorted(np.arange(workdays[-1] + 2)),
        )

    def _jobs(self) -> Array:
        windows, tick, unit = self._windows, self._windows.tick, self._unit
        given, jobs = windows.jobs, np.zeros(len(windows.jobs), JOB)
        jobs["duration"], jobs["release"] = windows.durations, windows.releases
        jobs["deadline"] = windows.last_end
        jobs["delay"] = [payments_of(job)[-1].days // tick for job in given]
        jobs["due"] = [job.due / tick if job.due and job.late_fee else 0 for job in given]
        jobs["fee"] = [(job.late_fee or 0) * tick / (UNIT * unit) for job in given]
        jobs["first_payment"] = [_net_at_start(job) / unit for job in given]
        jobs["spread"] = [even_cost(job) / unit for job in given]
        jobs["last_payment"] = [payments_of(job)[-1].amount / unit for job in given]
        jobs["slope"] = [(job.price - job.cost) / unit for job in given]
        keys = np.arange(1, len(given) + 1) * 6364136223846793005  # Knuth's MMIX multiplier.
        jobs["key"] = (keys ^ keys >> 29) * 6364136223846793005 >> 24
        ends = list(accumulate(map(len, windows.predecessors), initial=0))
        jobs["first_link"], jobs["last_link"] = ends[:-1], ends[1:]
        return jobs


def _net_at_start(job: Job) -> Exact:
    received = sum(each.amount for each in payments_of(job) if not each.on_end)
    return received - sum(each.amount for each in purchases_of(job))


def _money_unit(order: Order, tick: Exact) -> Exact:
    amounts: set[Exact] = {event.amount for event in order.cash_events}
    for job in order.jobs:
        amounts |= {job.cost, *(each.amount for each in payments_of(job) + purchases_of(job))}
        if job.late_fee:
            amounts.add(Fraction(job.late_fee * tick, UNIT))
    return common_unit(amounts)


def _fit_lines(jobs: Array, horizon: int, time_off: Array, day: int) -> None:
    """Bound each job's value by a line, with calendar time in a band around pace × work."""
    pace, earliest, latest = 1.0, 0.0, 0.0
    if day:
        mornings = np.arange(len(time_off)) * float(day)
        pace = 1 + time_off[-1] / (mornings[-1] + day)
        ahead = time_off - (pace - 1) * mornings
        earliest, latest = ahead.min() - (pace - 1) * day, ahead.max()
    first, duration = jobs["first_payment"], jobs["duration"]
    jobs["intercept"] = (
        first * (horizon - np.where(first > 0, earliest, latest))
        - jobs["spread"] * (horizon - pace * duration / 2 - latest)
        + jobs["last_payment"] * (horizon - pace * duration - jobs["delay"] - earliest)
    )
    jobs["slope"] *= pace
