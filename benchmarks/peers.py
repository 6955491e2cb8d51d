"""Solvers of the same problem: the highest sum of duration × profit earned before the job."""

import subprocess
from collections.abc import Iterable
from itertools import combinations
from pathlib import Path
from statistics import median

from msgspec import Struct

from schemas.numbers import UNIT
from schemas.order import Job, Order
from schemas.schedule import Status
from worker.solver.policies import solve
from worker.solver.stop import Budget

SECONDS = 10
_CENT = UNIT // 100


class Outcome(Struct, frozen=True):
    value: int | None  # In cents × days. None if no sequence was found.
    proved: bool
    seconds: float


def _whole(jobs: Iterable[Job]) -> list[tuple[int, int, int]]:
    """Duration, cost and profit, in days and cents."""
    return [
        (job.duration // UNIT, job.cost // _CENT, (job.price - job.cost) // _CENT) for job in jobs
    ]


def _slack(order: Order) -> int:
    return (order.opening_cash - (order.cash_floor or 0)) // _CENT


def cashline(order: Order) -> Outcome:
    """A solve too short to time once is repeated, and its median taken."""
    schedule = solve(order, Budget(SECONDS))
    times = [schedule.solve_seconds]
    if schedule.solve_seconds < 0.01:
        times += [solve(order, Budget(SECONDS)).solve_seconds for _ in range(4)]
    value = earned = 0
    for duration, _, profit in _whole(scheduled.job for scheduled in schedule.plan.jobs):
        value += duration * earned
        earned += profit
    return Outcome(value, schedule.status is Status.OPTIMAL, median(times))


def cp_sat(order: Order) -> Outcome:
    """A Boolean for the order of each pair. Building the model is not timed."""
    from ortools.sat.python import cp_model

    jobs, model = _whole(order.jobs), cp_model.CpModel()
    everyone = range(len(jobs))
    before = {}
    for one, other in combinations(everyone, 2):
        before[one, other] = model.new_bool_var("")
        before[other, one] = ~before[one, other]
    for first, second, third in combinations(everyone, 3):
        model.add_bool_or(before[second, first], before[third, second], before[first, third])
        model.add_bool_or(before[first, second], before[second, third], before[third, first])
    value = 0
    for job, (duration, cost, _) in enumerate(jobs):
        earned = sum(jobs[other][2] * before[other, job] for other in everyone if other != job)
        model.add(earned >= cost - _slack(order))
        value += duration * earned
    model.maximize(value)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, SECONDS
    status = solver.solve(model)
    found = solver.value(value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return Outcome(found, status == cp_model.OPTIMAL, solver.wall_time)


def yardstick(program: Path, order: Order) -> Outcome:
    """docs/benchmarks.md says what the program reads and writes."""
    lines = [(len(order.jobs), _slack(order), SECONDS), *_whole(order.jobs)]
    text = "\n".join(" ".join(map(str, line)) for line in lines)
    answer = subprocess.check_output([program.resolve()], input=text, text=True)
    value, _, proved, seconds = answer.split()[:4]
    return Outcome(int(value), proved == "1", float(seconds))
