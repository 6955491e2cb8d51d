"""The time to a proof, beside other solvers."""

import json
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean, median

from msgspec.structs import replace

from benchmarks import peers
from benchmarks.families import FAMILIES
from benchmarks.peers import Outcome
from benchmarks.report import duration, header, require, row, share
from schemas.numbers import UNIT
from schemas.order import Order, Policy
from schemas.order_schema import load_order
from schemas.schedule import Status
from worker.solver.policies import solve
from worker.solver.stop import Budget

CASES = Path(__file__).parents[1] / "tests" / "cases"

_SIZES = {"paper": (20, 50, 1000), "thin": (20, 50, 100, 200), "tight": (40, 100, 200, 300)}
_SEEDS = range(5)
_LARGEST_FOR_CP_SAT = 50  # Its model grows with the cube of the size.
_LONG_ENOUGH_SECONDS = 0.02

Trial = dict[str, Outcome]


def against_peers(yardstick: Path | None) -> None:
    header("Orders", "Cashline", "CP-SAT", "Yardstick", "`greedy` finds the best")
    trials: list[Trial] = []
    for family, sizes in _SIZES.items():
        for size in sizes:
            orders = [load_order(FAMILIES[family](size, seed)) for seed in _SEEDS]
            cell = [_try_all(order, yardstick) for order in orders]
            trials += cell
            row(
                f"{family}, {size:,} jobs",
                *(_summary(cell, solver) for solver in ("cashline", "cp_sat", "yardstick")),
                share(trial["greedy"].value == trial["cashline"].value for trial in cell),
            )
    proved = [trial for trial in trials if "cp_sat" in trial and trial["cp_sat"].proved]
    print(f"\nOn the {len(proved)} orders that CP-SAT proves: {_speed(proved, 'cp_sat')}.")
    if yardstick:
        long = [
            trial
            for trial in trials
            if trial["yardstick"].proved and trial["yardstick"].seconds > _LONG_ENOUGH_SECONDS
        ]
        print(f"On the {len(long)} that the yardstick proves in over 20 ms: ", end="")
        print(f"{_speed(long, 'yardstick')}.")


def _try_all(order: Order, yardstick: Path | None) -> Trial:
    trial = {
        "cashline": peers.cashline(order),
        "greedy": peers.cashline(replace(order, policy=Policy.GREEDY)),
    }
    if len(order.jobs) <= _LARGEST_FOR_CP_SAT:
        trial["cp_sat"] = peers.cp_sat(order)
    if yardstick:
        trial["yardstick"] = peers.yardstick(yardstick, order)
    best = max(outcome.value or 0 for outcome in trial.values())
    agree = all(outcome.value == best for outcome in trial.values() if outcome.proved)
    require(agree, f"a proved optimum was beaten: {trial}")
    return trial


def _summary(cell: list[Trial], solver: str) -> str:
    if solver not in cell[0]:
        return "not run"
    proved = sum(trial[solver].proved for trial in cell)
    middle = duration(median(trial[solver].seconds for trial in cell))
    return f"{proved}, {middle}" if 2 * proved > len(cell) else str(proved)


def _speed(trials: list[Trial], peer: str) -> str:
    ratio = geometric_mean(trial[peer].seconds / trial["cashline"].seconds for trial in trials)
    return f"Cashline is {ratio:,.1f} times as fast, as a geometric mean"


def known_cases() -> None:
    schedules = []
    for case in json.loads((CASES / "search.json").read_text())["cases"]:
        schedule = solve(load_order(case["order"]), Budget(peers.SECONDS))
        right = schedule.plan.average_cash == Fraction(case["best_average_cash"]) * UNIT
        require(right or schedule.status is not Status.OPTIMAL, case["order"]["reference"])
        schedules.append(schedule)
    proved = share(schedule.status is Status.OPTIMAL for schedule in schedules)
    slowest = duration(max(schedule.solve_seconds for schedule in schedules))
    print(f"tests/cases/search.json: {proved} proved, the slowest in {slowest}.")
