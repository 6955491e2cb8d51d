"""Orders with late fees and a cost of money."""

import json
from pathlib import Path
from random import Random
from time import perf_counter
from typing import Any

from benchmarks.annealer import annealed_line
from benchmarks.books import book_with_all_terms, order_book, weighted_tardiness
from benchmarks.families import with_terms
from benchmarks.report import duration, header, row, share
from benchmarks.search import CASES
from schemas.numbers import UNIT, read_millionths
from schemas.order import Order
from schemas.order_schema import load_order
from schemas.run import Kind
from schemas.schedule import Schedule, Status
from worker.solver import findings
from worker.solver.evaluator import evaluate, plan_as_given
from worker.solver.policies import aim_of, solve
from worker.solver.stop import Budget
from worker.tasks.kinds import ANSWERS

_TARDINESS_SECONDS = 2
_SAMPLED_MOVES = 60


def known_cases(name: str) -> list[dict[str, Any]]:
    cases: list[dict[str, Any]] = json.loads((CASES / f"{name}.json").read_text())["cases"]
    return cases


def order_books(annealer: Path | None) -> None:
    books = [case for case in known_cases("best-known") if _is_a_book(case)]
    books += [
        {"order": order_book(size, 0) | {"reference": f"generated, {size}"}}
        for size in (30, 80, 300)
    ]
    header("Book", "Gain", "Of the best known", "Of the annealer's", "Gap to the bound", "Time")
    for case in books:
        order = load_order(case["order"])
        best, given = solve(order, Budget(order.time_limit)), plan_as_given(order).value
        gain = best.plan.value - given
        known = case.get("best_known") and read_millionths(case["best_known"]) - given
        rival = annealer and annealed_line(annealer, order, order.time_limit)
        row(
            order.reference,
            f"{round(gain / UNIT):,}",
            f"{float(gain / known):.2%}" if known else "",
            f"{float(gain / (rival.value - given)):.2%}"
            if rival
            else "none valid"
            if annealer
            else "",
            f"{float((best.bound - best.plan.value) / gain):.2%}" if best.bound else "no plan",
            duration(best.solve_seconds),
        )


def _is_a_book(case: dict[str, Any]) -> bool:
    return "order" in case and "machines" not in case["order"]


def tardiness() -> None:
    header("Jobs", "No worse than dynasearch", "Better", "Proved")
    cases = known_cases("tardiness")
    for size in sorted({case["size"] for case in cases}):
        outcomes = [
            (
                solve(
                    load_order(weighted_tardiness(size, case["seed"])), Budget(_TARDINESS_SECONDS)
                ),
                case["lowest"] * UNIT,
            )
            for case in cases
            if case["size"] == size
        ]
        row(
            size,
            share(best.plan.late_fees <= lowest for best, lowest in outcomes),
            sum(best.plan.late_fees < lowest for best, lowest in outcomes),
            share(best.status is Status.OPTIMAL for best, _ in outcomes),
        )


def small_and_large() -> None:
    tolerance = {"cash_floor": None, "floor_tolerance": "0.05"}
    small = [
        solve(load_order(family(10, seed) | tolerance), Budget(10))
        for family in (order_book, book_with_all_terms)
        for seed in range(50)
    ]
    print(f"10 jobs: {share(each.status is Status.OPTIMAL for each in small)} proved,", end=" ")
    print(f"the slowest in {duration(max(each.solve_seconds for each in small))}.\n")
    header(
        "2,000 jobs", "Valid", "Sampled moves that gain", "Time", "A comparison with a limit of 5 s"
    )
    for family in (order_book, book_with_all_terms, with_terms):
        document = family(2000, 0)
        order, started = load_order(document), perf_counter()
        best = solve(order, Budget(order.time_limit))
        seconds, started = perf_counter() - started, perf_counter()
        ANSWERS[Kind.COMPARISON](document | {"time_limit": 5}, Budget())
        compared = duration(perf_counter() - started)
        row(
            f"`{family.__name__}`",
            not best.violations,
            _gaining_moves(order, best),
            duration(seconds),
            compared,
        )


def _gaining_moves(order: Order, best: Schedule) -> str:
    """Scores random insertions exactly, most of them short, as those are likeliest to gain."""
    draw, figure, gains = Random(0), aim_of(order.policy).of, []
    for _ in range(_SAMPLED_MOVES):
        moved, source = [each.job for each in best.plan.jobs], draw.randrange(len(order.jobs))
        moved.insert(
            max(0, source + draw.choice([-200, -9, -2, -1, 1, 2, 9, 200])), moved.pop(source)
        )
        plan = evaluate(order, moved)
        broken = findings.violations(order, plan, best.cash_floor, best.settled_dues)
        gains.append(not broken and figure(plan) > figure(best.plan))
    return share(gains)
