"""Very large orders, and whole frontiers."""

import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median

from benchmarks.families import FAMILIES, thin
from benchmarks.report import duration, header, peak_megabytes, require, row, share
from schemas.order_schema import load_order
from schemas.schedule import Status
from worker.solver.frontier import trace_frontier
from worker.solver.policies import solve
from worker.solver.rules import RULES
from worker.solver.stop import Budget
from worker.solver.warming import warm_up

_LARGE = (("thin", 10_000, 5), ("thin", 100_000, 5), ("tight", 100_000, 1), ("tight", 1000, 60))


def large_orders() -> None:
    header("Order", "`time_limit`", "Time taken", "Status", "Below its bound", "Peak memory")
    for family, size, seconds in _LARGE:
        # A process for each, so that its peak memory is its own.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            row(*pool.submit(_solve_large, family, size, seconds).result())
    print()
    header("Rule", "10,000 jobs", "100,000 jobs", "Ratio")
    documents = thin(10_000, 0), thin(100_000, 0)
    for rule in RULES:
        orders = [load_order(document | {"policy": rule.value}) for document in documents]
        # In turns, so that a change in the machine's speed meets both sizes.
        turns = [[solve(order, Budget()).solve_seconds for order in orders] for _ in range(9)]
        small, large = map(median, zip(*turns, strict=True))
        row(f"`{rule}`", duration(small), duration(large), f"{large / small:.1f}")


def _solve_large(family: str, size: int, seconds: int) -> tuple[str, ...]:
    warm_up()
    schedule = solve(load_order(FAMILIES[family](size, 0)), Budget(seconds))
    require(not schedule.violations, f"the sequence of {family} {size} breaks its floor")
    gap = 1 - schedule.plan.average_cash / (schedule.bound or 1)
    return (
        f"{family}, {size:,} jobs",
        f"{seconds} s",
        duration(schedule.solve_seconds),
        schedule.status,
        f"{float(gap):.5%}",
        f"{peak_megabytes(os.getpid())} MB",
    )


def frontiers() -> None:
    header("Orders", "Complete", "Median points", "Median time", "Longest")
    for family, size in (
        ("paper", 20),
        ("paper", 100),
        ("paper", 1000),
        ("thin", 20),
        ("thin", 50),
    ):
        orders = [
            load_order(FAMILIES[family](size, seed) | {"cash_floor": None}) for seed in range(5)
        ]
        traced = [trace_frontier(order, Budget(order.time_limit)) for order in orders]
        times = [frontier.solve_seconds for frontier in traced]
        row(
            f"{family}, {size:,} jobs",
            share(frontier.status is Status.OPTIMAL for frontier in traced),
            median(len(frontier.points) for frontier in traced),
            duration(median(times)),
            duration(max(times)),
        )
