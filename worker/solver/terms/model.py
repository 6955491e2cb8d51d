"""An order in the kernel's records and units."""

from fractions import Fraction
from itertools import accumulate, chain
from math import ceil
from math import floor as rounded_down

import numpy as np

from schemas.instalments import Sized, even_cost
from schemas.numbers import UNIT, Exact, common_unit, share_of
from schemas.order import Order
from schemas.timeline import horizon
from worker.solver.cash_flows import late_fee, signed_instalments
from worker.solver.native.ledger import Ledger, new_ledger
from worker.solver.native.records import NEVER, Array
from worker.solver.native.units import (
    MoneyUnit,
    flow_records,
    kernel_calendar,
    lateness_of,
    link_slices,
)
from worker.solver.search import Aim
from worker.solver.terms.kernel.records import FACTS, JOB, PARTS, PAYMENT, Line
from worker.solver.terms.kernel.tables import start_values
from worker.solver.terms.ratio_lines import fit_lines, longest_lags
from worker.solver.terms.windows import Windows

_ROUNDING = 4e-16  # What a few operations on floats can lose, as a share.
_MOST_VALUES = 4_000_000  # Jobs × ticks that are worth a table.
NO_FLOOR = -(2**62) * PARTS


class Model:
    """Converts an order to the kernel's records and units, and the kernel's figures back.

    A *level* is cash above the opening cash, as a whole number of the parts of a unit.
    """

    def __init__(self, order: Order, windows: Windows) -> None:
        self._order, self._windows = order, windows
        end = horizon(order)
        self._horizon = end // windows.tick
        instalments = [signed_instalments(job) for job in windows.jobs]
        fees = [late_fee(job, end) - late_fee(job, 0) for job in windows.jobs]
        spreads = [even_cost(job) for job in windows.jobs]
        amounts = [amount for each in instalments for amount, _ in each] + spreads
        amounts += [event.amount for event in order.cash_events]
        rates = {share_of(job.late_fee or 0, windows.tick, UNIT) for job in windows.jobs}
        turnover = sum(max(amount, -amount) for amount in amounts) + sum(fees)
        self._money = money = MoneyUnit({*amounts, *rates}, turnover, self._horizon)
        self._fee_step = float(common_unit(rates) / money.size)
        self.turnover = money.count(turnover)
        # How far a level may be off. It is all but nothing unless amounts had to be rounded.
        self.level_noise = 2 if money.is_whole else 2 * (len(amounts) + len(fees)) * PARTS
        self.line = self._line(instalments, fees, spreads, end)
        spans = self.line.jobs[["first_flow", "last_flow"]].tolist()
        own = (
            (job, first, self.line.flows[first:last])
            for job, (first, last) in zip(windows.jobs, spans, strict=True)
        )
        self._lateness = lateness_of(order, windows.tick, own)
        self.is_stressed = bool(self._lateness.most)
        if self.is_stressed:  # Only a ledger, which counts in floats, knows what is held back.
            steps = len(amounts) + len(spreads)
            self.level_noise += ceil(_ROUNDING / 2 * steps * self.turnover * PARTS)
        # Cash at any tick is a whole number of these grains over one job's duration.
        least_difference = Fraction(common_unit({*amounts, *rates}), max(windows.durations) ** 2)
        self.tells_minima_apart = self.money(8 * self.level_noise) < least_difference
        self.aim_at(Aim.AVERAGE)

    def ledger(self, noise: float = 0, least_span: float = 0) -> Ledger:
        """Makes an empty ledger for the line's flows."""
        flow_count = len(self.line.flows) + 2 * len(self.line.jobs) + len(self.line.events)
        return new_ledger(flow_count, noise, least_span, self._lateness)

    def aim_at(self, aim: Aim) -> None:
        """Makes the kernel's values stand for this aim."""
        self.aim, rate = aim, self._order.annual_rate or 0
        area_weight, fee_weight, self._worth = 1.0, 0.0, self._money.size / self._horizon
        if aim is Aim.VALUE and rate:
            year = Fraction(365 * UNIT * UNIT, rate * self._windows.tick)
            fee_weight, self._worth = float(year), self._money.size / year
        elif aim is Aim.VALUE:
            area_weight, fee_weight, self._worth = 0.0, 1.0, self._money.size
        facts, jobs = self.line.facts, self.line.jobs
        facts["area_weight"], facts["fee_weight"], jobs["row"] = area_weight, fee_weight, -1
        delays = self.line.flows["delay"][jobs["last_flow"] - 1]
        jobs["fee_weight"] = fee_weight + area_weight * (self._horizon - delays)
        swing = fit_lines(self.line)
        self.value_noise = _ROUNDING * (len(jobs) + 8) * swing
        if not self._money.is_whole:
            self.value_noise += (
                self.level_noise
                / PARTS
                * float(jobs["fee_weight"].max() + self._horizon * area_weight)
            )
        # Fees come in steps, so at a rate of 0 a better sequence is better by one of them.
        step = 0 if area_weight else self._fee_step
        self.least_gain = max(2 * self.value_noise, step - 2 * self.value_noise, 1e-9)

    def tabulate(self) -> None:
        """Works out in advance the values that days off and month ends make slow."""
        jobs, width = self.line.jobs, self._windows.last_end + 1
        if not jobs["is_plain"].all() and jobs["row"][0] < 0 and len(jobs) * width <= _MOST_VALUES:
            values = np.empty((len(jobs), width))
            windows = jobs[["release", "deadline"]].copy()
            jobs["release"], jobs["deadline"] = 0, width - 1
            start_values(self.line, values)
            jobs[["release", "deadline"]], jobs["row"] = windows, np.arange(len(jobs)) * width
            self.line = self.line._replace(values=values.ravel())

    def level(self, floor: Exact | None) -> int:
        """Converts a floor, less the noise, so that no sequence that keeps it is turned away."""
        if floor is None:
            return NO_FLOOR
        units = (floor - self._order.opening_cash) / self._money.size
        if units < -self.turnover:
            return NO_FLOOR
        return rounded_down(units * PARTS) - self.level_noise

    def money(self, level: int) -> Fraction:
        """Converts a difference of levels back to millionths."""
        return self._money.size * Fraction(level, PARTS)

    def cash(self, level: int) -> Fraction:
        """Converts a level back to millionths."""
        return self._order.opening_cash + self.money(level)

    def worth(self, value: float) -> Fraction:
        """Converts a difference of values to millionths of the aim."""
        return Fraction(value) * self._worth

    def set_floor(self, level: int, any_will_do: bool = False, safest: bool = False) -> None:
        """Tells the kernel what is asked of it next."""
        facts = self.line.facts
        facts["floor"], facts["floor_part"] = divmod(level, PARTS)
        facts["has_floor"] = level > NO_FLOOR
        facts["any_will_do"], facts["safest"] = any_will_do, safest

    def set_deadlines(self, deadlines: list[int]) -> None:
        """Gives the kernel these hard dates."""
        self.line.jobs["deadline"] = deadlines
        self.line.by_deadline[:] = np.argsort(deadlines, kind="stable")

    def split_bound(self) -> float:
        """Bounds all sequences: gains run by ratio and may interrupt, and losses run last."""
        jobs = self.line.jobs
        gains = np.flatnonzero(jobs["slope"] > 0).tolist()
        starts = (jobs["deadline"] - jobs["duration"]).astype(float)
        starts[gains] = -jobs["duration"][gains] / 2
        for rank, start, end in self._windows.pieces(gains, range(len(jobs)), interrupt=True):
            starts[rank] += (start + end) / 2 * (end - start) / self._windows.durations[rank]
        return float((jobs["intercept"] - jobs["slope"] * starts).sum())

    def _line(
        self, instalments: list[list[Sized]], fees: list[Exact], spreads: list[Exact], end: Exact
    ) -> Line:
        order, windows, money = self._order, self._windows, self._money
        flows = flow_records(chain(*instalments), windows.tick, money)
        calendar = kernel_calendar(order, windows.tick, end, flows)
        jobs, links = self._jobs(fees)
        edges = np.array([*accumulate(map(len, instalments), initial=0)])
        jobs["first_flow"], jobs["last_flow"] = edges[:-1], edges[1:]
        jobs["spread"] = list(map(money.count, spreads))
        by_month = np.maximum.reduceat(flows["month_end"], edges[:-1]) >= 0
        fee_at_start = ~flows["on_end"][edges[1:] - 1].astype(bool) & (jobs["most_fee"] > 0)
        jobs["is_plain"] = ~by_month & ~fee_at_start & (not order.workdays)
        facts = np.zeros(1, FACTS)
        facts["late_price"] = np.inf
        facts["horizon"], facts["last_release"] = self._horizon, max(windows.releases)
        facts["longest_delay"] = (flows["delay"] + longest_lags(flows, calendar.day)).max()
        facts["is_by_set"] = not (facts["longest_delay"][0] or jobs["most_fee"].any())
        events = [(each.at // windows.tick, money.count(each.amount)) for each in order.cash_events]
        may_be_out = flows["amount"] < 0
        may_be_out[edges[1:] - 1] |= flows["amount"][edges[1:] - 1] < jobs["most_fee"]
        lag = (flows["delay"] + longest_lags(flows, calendar.day))[may_be_out].max(initial=0)
        end_of_work = windows.time_of(windows.last_end) // windows.tick
        facts["last_fall"] = max(
            (end_of_work + lag, *(time for time, amount in events if amount < 0))
        )
        return Line(
            facts=facts,
            jobs=jobs,
            values=np.empty(0),
            flows=flows,
            links=links,
            pinned=np.array(windows.pinned, np.int64),
            by_deadline=np.arange(len(jobs)),
            events=np.array([*events, (NEVER, 0)], PAYMENT),
            calendar=calendar,
        )

    def _jobs(self, fees: list[Exact]) -> tuple[Array, Array]:
        windows, count = self._windows, self._money.count
        given, jobs = windows.jobs, np.zeros(len(windows.jobs), JOB)
        jobs["duration"], jobs["release"] = windows.durations, windows.releases
        jobs["deadline"] = windows.last_end
        jobs["profit"] = [count(job.price - job.cost - late_fee(job, 0)) for job in given]
        dues = [max(0, job.due or 0) if fee else 0 for job, fee in zip(given, fees, strict=True)]
        jobs["due"] = [due // windows.tick for due in dues]
        jobs["due_work"] = list(map(windows.tick_by, dues))
        jobs["most_fee"] = list(map(count, fees))
        jobs["fee_rate"] = jobs["most_fee"] / (self._horizon - jobs["due"])
        keys = np.arange(1, len(given) + 1) * 6364136223846793005  # Knuth's MMIX multiplier.
        jobs["key"] = (keys ^ keys >> 29) * 6364136223846793005 >> 24
        return jobs, link_slices(windows.predecessors, jobs)
