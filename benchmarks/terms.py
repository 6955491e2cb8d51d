"""Orders with terms, each within the default time limit."""

import json
from statistics import median

from benchmarks.families import TERMS, with_terms
from benchmarks.report import duration, header, require, row, share
from benchmarks.search import CASES
from schemas.order import Policy
from schemas.order_schema import load_order
from schemas.results import Document
from schemas.schedule import Schedule, Status
from worker.solver.policies import Solver
from worker.solver.rules import RULES
from worker.solver.stop import Budget

_TOLERANCE = {"cash_floor": None, "floor_tolerance": "0.15"}


def shop_terms() -> None:
    cases = json.loads((CASES / "terms-20.json").read_text())["cases"]
    mixes = [TERMS[:7], *([term] for term in TERMS[:7])]
    groups = {
        "10 jobs, all terms": [with_terms(10, seed) | _TOLERANCE for seed in range(50)],
        "20 jobs, no fee, release or delay": [
            with_terms(20, seed, mix) | _TOLERANCE for seed in range(5) for mix in mixes
        ],
        "`tests/cases/terms-20.json`": [case["order"] for case in cases],
        "200 jobs, all terms": [with_terms(200, seed) for seed in range(3)],
    }
    header("Orders", "Valid", "Proved", "Median time", "Longest", "Widest gap to the bound")
    for name, documents in groups.items():
        schedules = [_solve(document) for document in documents]
        times = [schedule.solve_seconds for schedule in schedules]
        gaps = [1 - each.plan.average_cash / each.bound for each in schedules if each.bound]
        row(
            name,
            share(not schedule.violations for schedule in schedules),
            share(schedule.status is Status.OPTIMAL for schedule in schedules),
            duration(median(times)),
            duration(max(times)),
            f"{float(max(map(abs, gaps), default=0)):.2%}",
        )


def _solve(document: Document) -> Schedule:
    order = load_order(document)
    solver = Solver(order)
    best = solver.schedule(Policy.MAX_AVERAGE, Budget(order.time_limit))
    for rule in RULES:
        rival = solver.schedule(rule, Budget())
        no_worse = not best.violations and best.plan.average_cash >= rival.plan.average_cash
        require(no_worse or bool(rival.violations), f"{rule} beats max_average")
    return best
