"""The units in which kernels count an order's time and money, and its calendar in them."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import accumulate, chain, count, takewhile
from math import floor

import numpy as np

from schemas.instalments import Sized
from schemas.numbers import UNIT, Exact, common_unit
from schemas.order import Anchor, Job, Order
from schemas.timeline import month_start
from worker.solver.native.arithmetic import MOST_PRODUCT
from worker.solver.native.calendar import DAY, FLOW, WORKDAY, Calendar
from worker.solver.native.ledger import Lateness
from worker.solver.native.records import Array
from worker.solver.stress import Payer, payer_of

_MOST_UNITS = 2**60


class MoneyUnit:
    """The finest unit in which 64 bits hold all of an order's money.

    Every amount is a whole number of it, unless they need more than 18 digits between them.
    """

    def __init__(self, amounts: Collection[Exact], turnover: Exact, horizon_ticks: int) -> None:
        room = min(_MOST_UNITS, MOST_PRODUCT // horizon_ticks)
        common = common_unit(amounts)
        steps = Fraction(room * common, max(turnover, common))
        self.is_whole = steps >= 1
        self.size = common / Fraction(
            1 << floor(steps).bit_length() - 1 if self.is_whole else steps
        )
        self._top, self._bottom = self.size.numerator, self.size.denominator

    def count(self, amount: Exact) -> int:
        """Converts millionths to units, rounding down."""
        return amount.numerator * self._bottom // (amount.denominator * self._top)


def payment_times(order: Order) -> set[Exact]:
    """The spans that a tick must divide for every payment and day off to fall on one."""
    instalments = {each for job in order.jobs for each in job.payments + job.purchases}
    times: set[Exact] = {time for each in instalments for time in (each.days, each.then_days)}
    times |= {job.payment_delay for job in order.jobs} | {each.at for each in order.cash_events}
    times |= {order.late_payers.days} if order.late_payers else set()
    has_days = order.workdays or any(each.month_end is not None for each in instalments)
    return times | {UNIT} if has_days else times


def lateness_of(order: Order, tick: Exact, flows: Iterable[tuple[Job, int, Array]]) -> Lateness:
    """Finds the flows that may come late. Each job comes with its first id and its flows."""
    if not (late := order.late_payers) or not (late.count and late.days):
        return Lateness()
    numbers: dict[Payer, int] = {}
    payers = {
        first_id + int(place): numbers.setdefault(payer_of(job), len(numbers))
        for job, first_id, own in flows
        for place in np.flatnonzero(own["on_end"])
    }
    return Lateness(late.count, late.days // tick, payers)


def flow_records(instalments: Iterable[Sized], tick: Exact, money: MoneyUnit) -> Array:
    """Writes instalments, with money out negative, as the kernel's records."""
    rows = [
        (
            money.count(amount),
            each.days // tick,
            each.then_days // tick,
            -1 if each.month_end is None else each.month_end,
            each.on is Anchor.END,
        )
        for amount, each in instalments
    ]
    return np.array(rows, FLOW)


def kernel_calendar(order: Order, tick: Exact, horizon: Exact, flows: Array) -> Calendar:
    """Tabulates an order's days off and month ends, as far as its horizon."""
    months_on = int(flows["month_end"].max(initial=-1))
    if not order.workdays and months_on < 0:
        return Calendar(1, 1.0, np.empty(0, WORKDAY), np.empty(0, DAY), np.empty(0, np.int64))
    day, day_count = UNIT // tick, max(horizon // UNIT, *order.workdays[-1:], 0) + 3
    given = np.array(order.workdays, np.int64)
    workdays, days = np.zeros(len(given), WORKDAY), np.zeros(day_count, DAY)
    workdays["off"] = (given - np.arange(len(given))) * day
    workdays["off_sum"] = workdays["off"].cumsum(dtype=float) - workdays["off"]
    past_the_last = np.maximum(0, np.arange(day_count) - given.max(initial=0) - 1)
    days["worked"] = given.searchsorted(np.arange(day_count)) + past_the_last
    month_ends = np.empty(0, np.int64)
    if order.start_date and months_on >= 0:
        ends = (month_start(order.start_date, 0, months) for months in count(1))
        beyond = day_count + 31 * (months_on + 2)
        month_ends = np.fromiter(takewhile(beyond.__gt__, ends), np.int64)
        days["month"] = month_ends.searchsorted(np.arange(day_count), "right")
    return Calendar(day, 1 / day, workdays, days, month_ends * day)


def working_ticks(calendar: Calendar, times: Array) -> Array:
    """The working time that has passed by each of these calendar times."""
    if not len(calendar.workdays):
        return times
    worked = calendar.days["worked"]
    today = np.minimum(times // calendar.day, len(worked) - 2)
    is_workday = worked[today + 1] - worked[today]
    return worked[today] * calendar.day + is_workday * (times - today * calendar.day)


def link_slices(leaders: list[list[int]], jobs: Array) -> Array:
    """Lists each job's leaders and then its followers, and writes their slices to its record."""
    followers: list[list[int]] = [[] for _ in leaders]
    for job, own in enumerate(leaders):
        for leader in own:
            followers[leader].append(job)
    slices = list(chain(*zip(leaders, followers, strict=True)))
    edges = list(accumulate(map(len, slices), initial=0))
    jobs["first_link"], jobs["first_follower"], jobs["last_link"] = (
        edges[:-1:2],
        edges[1::2],
        edges[2::2],
    )
    return np.array([*chain(*slices)], np.int64)
