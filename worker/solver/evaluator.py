"""The exact evaluator. Searches only propose placements; every figure comes from here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from schemas.numbers import Exact
from schemas.order import Job, Order
from schemas.schedule import Placement, Plan, ScheduledJob
from schemas.timeline import horizon
from worker.solver.cash_flows import JobFlows, cash_flows, share_of
from worker.solver.placing import line_up


def evaluate(order: Order, sequence: Sequence[Job]) -> Plan:
    """Works out the figures of an order whose jobs run in this sequence."""
    if not order.has_terms:
        return _without_terms(order, sequence)
    return _with_terms(order, line_up(order, sequence))


def score(order: Order, placements: Sequence[Placement]) -> Plan:
    """Works out the figures of an order whose jobs are placed so."""
    if not order.has_terms:
        return _without_terms(order, [placed.job for placed in placements])
    return _with_terms(order, placements)


def _without_terms(order: Order, sequence: Sequence[Job]) -> Plan:
    """The same figures as `_with_terms` gives, in one quick pass."""
    time: Exact = 0
    minimum_at: Exact = 0
    twice_area: Exact = 0
    total_completion_time: Exact = 0
    cash = minimum = order.opening_cash
    curve: list[tuple[Exact, Exact]] = [(time, cash)]
    scheduled = []
    for job in sequence:
        end = time + job.duration
        low = cash - job.cost
        after = low + job.price
        scheduled.append(ScheduledJob(job, time, end, cash, low, after))
        curve.append((end, low))
        if job.price:
            curve.append((end, after))
        if low < minimum:
            minimum, minimum_at = low, end
        twice_area += job.duration * (cash + low)
        total_completion_time += end
        time, cash = end, after
    average = Fraction(twice_area, 2 * time)
    return Plan(
        scheduled,
        curve,
        average,
        minimum,
        minimum_at,
        cash,
        time,
        total_completion_time,
        order.start_date,
    )


def _with_terms(order: Order, placements: Sequence[Placement]) -> Plan:
    end, slots = horizon(order), list(cash_flows(order, placements))
    curve = _curve(order.opening_cash, _payments(order, slots), list(_spending(slots)), end)
    minimum_at, minimum = min(curve, key=lambda corner: corner[1])
    return Plan(
        jobs=list(_scheduled(slots, curve)),
        curve=curve,
        average_cash=_area(curve) / end,
        minimum_cash=minimum,
        minimum_at=minimum_at,
        closing_cash=curve[-1][1],
        horizon=end,
        total_completion_time=sum(slot.end for slot in slots),
        start_date=order.start_date,
    )


def _payments(order: Order, slots: list[JobFlows]) -> dict[Exact, Exact]:
    """What arrives at each instant, netted."""
    payments: defaultdict[Exact, Exact] = defaultdict(int)
    for event in order.cash_events:
        payments[event.at] += event.amount
    for flows in slots:
        for payment in flows.payments:
            payments[payment.at] += payment.amount
        for purchase in flows.purchases:
            payments[purchase.at] -= purchase.amount
    return {time: amount for time, amount in payments.items() if amount}


def _spending(slots: list[JobFlows]) -> Iterator[tuple[Exact, Exact]]:
    """The corners of the curve of all that is paid evenly."""
    spent: Exact = 0
    yield 0, spent
    for flows in slots:
        for stretch in flows.spending:
            yield stretch.start, spent
            spent = share_of(1, spent + stretch.amount, 1)
            yield stretch.end, spent


def _curve(
    cash: Exact, payments: dict[Exact, Exact], spending: list[tuple[Exact, Exact]], end: Exact
) -> list[tuple[Exact, Exact]]:
    spending = [*spending, (end, spending[-1][1])]
    curve, at = [], 0
    for time in sorted({*payments, *(time for time, _ in spending)}):
        while spending[at][0] < time:
            at += 1
        until, spent = spending[at]
        if time < until:
            since, earlier = spending[at - 1]
            spent -= share_of(spent - earlier, until - time, until - since)
        curve.append((time, cash - spent))
        if time in payments:
            cash += payments[time]
            curve.append((time, cash - spent))
    return curve


def _area(curve: list[tuple[Exact, Exact]]) -> Fraction:
    by_denominator: defaultdict[int, int] = defaultdict(int)
    for (start, first), (end, last) in pairwise(curve):
        twice = (end - start) * (first + last)
        by_denominator[twice.denominator] += twice.numerator
    parts = [Fraction(top, 2 * bottom) for bottom, top in by_denominator.items()]
    while len(parts) > 1:  # In pairs, since a running total's denominator would soon be huge.
        parts = [sum(parts[at : at + 2], Fraction()) for at in range(0, len(parts), 2)]
    return parts[0]


def _scheduled(slots: list[JobFlows], curve: list[tuple[Exact, Exact]]) -> Iterator[ScheduledJob]:
    after = {time: position for position, (time, _) in enumerate(curve)}
    starting = {slot.start: _paid_at_start(slot) for slot in slots}
    for slot in slots:
        first, last = after[slot.start], after[slot.end]
        jumps_at_end = curve[last - 1][0] == slot.end
        yield ScheduledJob(
            job=slot.job,
            start=slot.start,
            end=slot.end,
            cash_before=curve[first][1] - starting[slot.start],
            cash_low=min(cash for _, cash in curve[first : last + 1 - jumps_at_end]),
            cash_after=curve[last][1] - starting.get(slot.end, 0),
        )


def _paid_at_start(flows: JobFlows) -> Exact:
    """What a job's own start brings in at that instant, less what it costs."""
    lumps = ((1, flows.payments), (-1, flows.purchases))
    return sum(
        sign * lump.amount for sign, each in lumps for lump in each if lump.at == flows.start
    )
