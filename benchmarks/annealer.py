"""Runs the yardstick for plans with terms: a simulated annealer that is not part of the project.

It takes whole days, and knows no calendar or instalments. docs/benchmarks.md gives its format.
"""

import subprocess
from pathlib import Path

from schemas.numbers import UNIT
from schemas.order import Job, Order
from schemas.schedule import Placement, Plan
from schemas.shop.parts import setup_between
from schemas.timeline import horizon
from worker.solver.evaluator import evaluate, score

_NEVER = 10**8


def annealed_line(program: Path, order: Order, seconds: float) -> Plan | None:
    """Its plan for one line, scored exactly, or None if it found no valid one."""
    rows = _head(order, 1, sum(job.duration for job in order.jobs) // UNIT, seconds)
    rows += [[1], [0, 0]]
    for job in order.jobs:
        rows += [_terms(job, 0), [1, 1, 0, job.duration // UNIT, 0]]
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


def annealed_shop(program: Path, order: Order, seconds: float) -> Plan | None:
    """Its plan for a shop, scored exactly, or None if it found no valid one."""
    families = sorted({job.family or "" for job in order.jobs})
    rows = _head(order, len(order.machines), order.finish_by // UNIT, seconds)
    rows.append([len(families)])
    for source in families:
        setups = (setup_between(order.setups, order.machines[0], source, to) for to in families)
        rows += ([each.duration // UNIT, each.cost / UNIT] if each else [0, 0] for each in setups)
    for job in order.jobs:
        rows += [_terms(job, families.index(job.family or "")), [len(job.operations)]]
        for step in job.operations:
            rows.append([len(step.eligible)])
            for position in step.eligible:
                machine = order.machines[position]
                rows.append([position, step.days_on(machine) // UNIT, step.cost_on(machine) / UNIT])
    places = run_annealer(program, rows)
    if places is None:
        return None
    steps = [(job, index) for job in order.jobs for index in range(len(job.operations))]
    placed = zip(steps, places, strict=True)
    return score(
        order,
        [Placement(job, start * UNIT, index, machine) for (job, index), (machine, start) in placed],
    )


def _head(order: Order, machines: int, finish_by: int, seconds: float) -> list[list[float]]:
    slack = _NEVER if order.cash_floor is None else (order.opening_cash - order.cash_floor) / UNIT
    tail = 365 * UNIT / order.annual_rate if order.annual_rate else 0
    first = [len(order.jobs), machines, finish_by, horizon(order) // UNIT, slack, tail, seconds, 1]
    events = [[each.at // UNIT, each.amount / UNIT] for each in order.cash_events]
    return [first, [len(events)], *events]


def _terms(job: Job, family: int) -> list[float]:
    due = _NEVER if job.due is None else job.due // UNIT
    fee = -1 if job.late_fee is None else job.late_fee / UNIT
    money = (job.deposit - job.upfront_cost, job.cost - job.upfront_cost, job.price - job.deposit)
    return [
        job.release // UNIT,
        due,
        fee,
        family,
        *(each / UNIT for each in money),
        job.payment_delay // UNIT,
    ]
