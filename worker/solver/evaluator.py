"""The exact evaluator. Searches only propose sequences; every figure comes from here."""

from collections.abc import Sequence
from fractions import Fraction

from schemas.numbers import Exact
from schemas.order import Job, Order
from schemas.schedule import Plan, ScheduledJob


def evaluate(order: Order, sequence: Sequence[Job]) -> Plan:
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
    return Plan(scheduled, curve, average, minimum, minimum_at, cash, time, total_completion_time)
