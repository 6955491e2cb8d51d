"""Groups that are planned together, on the running service."""

from decimal import Decimal
from time import perf_counter

from benchmarks.books import order_book
from benchmarks.group_families import group_of_lines
from benchmarks.money import known_cases
from benchmarks.report import duration, header, row, share
from benchmarks.service import warm_service
from benchmarks.shop_families import job_shop
from schemas.numbers import UNIT
from schemas.order_schema import load_order
from schemas.results import Document
from tests.support.processes import Service
from worker.solver.evaluator import plan_as_given
from worker.solver.policies import aim_of, solve
from worker.solver.stop import Budget


def _planned(service: Service, batch: Document) -> tuple[Document, float]:
    started = perf_counter()
    return service.result(batch, "batches")["group"], perf_counter() - started


def groups() -> None:
    with warm_service(2) as two, warm_service(1) as one:
        statuses = [_planned(two, case["batch"])[0]["status"] for case in known_cases("groups")]
        print(f"tests/cases/groups.json: {share(each == 'optimal' for each in statuses)} proved.\n")
        header("Lines × jobs", "Status", "Of the best known gain", "Gap to the bound", "Time")
        for case in (case for case in known_cases("best-known") if "batch" in case):
            orders, (group, seconds) = case["batch"]["orders"], _planned(two, case["batch"])
            gain = Decimal(group["average_cash"]) - Decimal(case["baseline"])
            row(
                f"{len(orders)} × {len(orders[0]['jobs'])}",
                group["status"],
                f"{gain / (Decimal(case['best_known']) - Decimal(case['baseline'])):.2%}",
                f"{(Decimal(group['bound']) - Decimal(group['average_cash'])) / gain:.2%}"
                if group["bound"]
                else "",
                duration(seconds),
            )
        print()
        large = group_of_lines(100, 50, 0)
        alone = Decimal(_planned(two, large)[0]["minimum_cash"])
        header("100 × 50, with half the borrowing", "Status", "Lowest", "Average cash", "Time")
        for name, service in (("Two worker processes", two), ("One", one)):
            group, seconds = _planned(service, large | {"group_floor": int(alone / 2)})
            figures = (f"{Decimal(group[each]):,.0f}" for each in ("minimum_cash", "average_cash"))
            row(name, group["status"], *figures, duration(seconds))


def late_payers() -> None:
    cases = known_cases("late-payers")
    proved = share(
        solve(load_order(each["order"]), Budget(10)).status == "optimal" for each in cases
    )
    print(f"tests/cases/late-payers.json: {proved} proved.\n")
    header("Two customers, 30 days late", "Status", "Gap to the bound, of the gain", "Time")
    for name, document in (
        ("A line of 200 jobs", order_book(200, 0)),
        ("A shop of 50", job_shop(50, 0)),
    ):
        late = {"cash_floor": None, "late_payers": {"count": 2, "days": 30}}
        given = plan_as_given(load_order(document | late))
        order = load_order(
            document | late | {"cash_floor": given.low_point.minimum_cash * 4 // (5 * UNIT)}
        )
        best, aim = solve(order, Budget(order.time_limit)), aim_of(order.policy)
        gap = best.bound and (best.bound - aim.of(best.plan)) / (aim.of(best.plan) - aim.of(given))
        row(name, best.status, f"{float(gap):.1%}" if gap else "", duration(best.solve_seconds))
