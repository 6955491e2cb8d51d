"""Shops, beside an annealer and CP-SAT."""

import os
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

from benchmarks.annealer import annealed_shop
from benchmarks.money import known_cases
from benchmarks.report import duration, header, peak_megabytes, row, share
from benchmarks.shop_families import SHOPS, job_shop, total_completion_time
from benchmarks.shop_peer import cp_sat_plan
from schemas.numbers import UNIT, Exact, read_millionths
from schemas.order import Order
from schemas.order_schema import load_order
from schemas.schedule import Plan, Schedule, Status
from worker.solver import findings
from worker.solver.evaluator import plan_as_given
from worker.solver.policies import Solver, aim_of, solve
from worker.solver.rules import RULES
from worker.solver.stop import Budget

_SECONDS = 10


def _known_shops() -> list[dict[str, object]]:
    return [case for case in known_cases("best-known") if "machines" in case.get("order", ())]


def _share_of(gain: Exact, other: Exact) -> str:
    return f"{float(gain / other):.1%}"


def _gain(order: Order, plan: Plan, baseline: Exact) -> Exact:
    return aim_of(order.policy).of(plan) - baseline


def _gap(order: Order, best: Schedule, baseline: Exact) -> str:
    if best.bound is None:
        return "no valid plan"
    gain = _gain(order, best.plan, baseline)
    return _share_of(best.bound - baseline - gain, gain)


def known_shops() -> None:
    tiny = [
        (solve(load_order(case["order"]), Budget(_SECONDS)), case) for case in known_cases("shops")
    ]
    proved = share(best.status is Status(case["status"]) for best, case in tiny)
    slowest = duration(max(best.solve_seconds for best, _ in tiny))
    print(f"tests/cases/shops.json: {proved} proved, the slowest in {slowest}.\n")
    header("Shop", "Operations", "Status", "Of the best known gain", "Gap to the bound")
    for case in _known_shops():
        order, baseline = load_order(case["order"]), read_millionths(case["baseline"])
        best = solve(order, Budget(_SECONDS))
        of_known = _share_of(
            _gain(order, best.plan, baseline), read_millionths(case["best_known"]) - baseline
        )
        row(
            order.reference,
            sum(len(job.operations) for job in order.jobs),
            best.status,
            of_known,
            _gap(order, best, baseline),
        )


def generated_shops(annealer: Path | None) -> None:
    header("Shop", "Of the annealer's gain", "Gap to the bound")
    ratios = []
    for name, family in SHOPS.items():
        order = load_order(family(0))
        baseline, best = (
            aim_of(order.policy).of(plan_as_given(order)),
            solve(order, Budget(_SECONDS)),
        )
        rival = annealer and annealed_shop(annealer, order, _SECONDS)
        if rival and not best.violations:
            ratios.append(float(_gain(order, best.plan, baseline) / _gain(order, rival, baseline)))
        row(
            name,
            f"{ratios[-1]:.1%}"
            if rival and not best.violations
            else "no valid plan"
            if annealer
            else "",
            _gap(order, best, baseline),
        )
    if ratios:
        print(f"\nAs a geometric mean: {geometric_mean(ratios):.1%}.")


def against_cp_sat() -> None:
    header("Shop", f"Cashline's gain in 1 s, of CP-SAT's in {_SECONDS} s")
    for case in _known_shops():
        order, baseline = load_order(case["order"]), read_millionths(case["baseline"])
        if 50 <= sum(len(job.operations) for job in order.jobs) <= 180 and not order.setups:
            best, rival = solve(order, Budget(1)), cp_sat_plan(order, _SECONDS)
            if best.violations or not rival or findings.violations(order, rival, order.cash_floor):
                row(
                    order.reference,
                    f"Cashline {best.status}; CP-SAT {'invalid' if rival else 'found none'}",
                )
            else:
                row(
                    order.reference,
                    _share_of(_gain(order, best.plan, baseline), _gain(order, rival, baseline)),
                )


def completion_times() -> None:
    cases = known_cases("completion")
    plans = [
        solve(load_order(total_completion_time(case["seed"])), Budget(_SECONDS)).plan
        for case in cases
    ]
    margins = [
        case["lowest"] * UNIT - plan.total_completion_time
        for case, plan in zip(cases, plans, strict=True)
    ]
    print(f"No worse than CP-SAT: {share(margin >= 0 for margin in margins)}.", end=" ")
    print(f"Better: {sum(margin > 0 for margin in margins)}.")


def large_shop() -> None:
    document, started = job_shop(1500, 0, scale=3), perf_counter()
    order = load_order(document)
    solver = Solver(order)
    best = solver.schedule(order.policy, Budget(25))
    seconds, rules = perf_counter() - started, [solver.schedule(rule, Budget()) for rule in RULES]
    header(
        "Jobs",
        "Status",
        "Average cash",
        "Best rule's, valid or not",
        "Valid rules",
        "Time",
        "Peak memory",
    )
    averages = best.plan.average_cash, max(each.plan.average_cash for each in rules)
    valid, memory = (
        share(not each.violations for each in rules),
        f"{peak_megabytes(os.getpid())} MB",
    )
    row(
        "1,500",
        best.status,
        *(f"{round(each / UNIT):,}" for each in averages),
        valid,
        duration(seconds),
        memory,
    )
