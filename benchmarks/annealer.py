"""Runs the yardstick for plans with terms: a simulated annealer that is not part of the project.

It takes whole days, and knows no calendar or instalments. docs/benchmarks.md gives its format.
"""

import subprocess
from pathlib import Path

from schemas.numbers import UNIT
from schemas.order import Order
from schemas.schedule import Plan
from schemas.timeline import horizon
from worker.solver.evaluator import evaluate

_NEVER = 10**8


def annealed_line(program: Path, order: Order, seconds: float) -> Plan | None:
    """Its plan for one line, scored exactly, or None if it found no valid one."""
    slack = _NEVER if order.cash_floor is None else (order.opening_cash - order.cash_floor) / UNIT
    tail = 365 * UNIT / order.annual_rate if order.annual_rate else 0
    work = sum(job.duration for job in order.jobs) // UNIT
    rows = [[len(order.jobs), 1, work, horizon(order) // UNIT, slack, tail, seconds, 1]]
    rows += [
        [len(order.cash_events)],
        *([each.at // UNIT, each.amount / UNIT] for each in order.cash_events),
    ]
    rows += [[1], [0, 0]]
    for job in order.jobs:
        due = _NEVER if job.due is None else job.due // UNIT
        fee = -1 if job.late_fee is None else job.late_fee / UNIT
        money = (
            job.deposit - job.upfront_cost,
            job.cost - job.upfront_cost,
            job.price - job.deposit,
        )
        rows.append([job.release // UNIT, due, fee, 0, *(each / UNIT for each in money)])
        rows.append([job.payment_delay // UNIT, 1, 1, 0, job.duration // UNIT, 0])
    places = run_annealer(program, rows)
    if places is None:
        return None
    starts = dict(zip((job.id for job in order.jobs), places, strict=True))
    return evaluate(order, sorted(order.jobs, key=lambda job: starts[job.id]))


def run_annealer(program: Path, rows: list[list[float]]) -> list[tuple[int, int]] | None:
    """Gives each operation's machine and start."""
    text = "\n".join(" ".join(map(str, row)) for row in rows)
    verdict, *numbers = subprocess.check_output([program], input=text, text=True).split()
    places = list(zip(map(int, numbers[::2]), map(int, numbers[1::2]), strict=True))
    return places if verdict == "valid" else None
