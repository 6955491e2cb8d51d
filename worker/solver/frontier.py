"""The frontier: every pair of minimum and average cash that no sequence beats on both."""

from math import floor as round_down
from time import perf_counter

from schemas.order import Order
from schemas.schedule import Frontier, Point, Status
from worker.solver import findings
from worker.solver.evaluator import evaluate
from worker.solver.floors import applied_floor
from worker.solver.search import Proposal, Search
from worker.solver.stop import Budget

_EXACT_SHARE = 0.85  # The rest of the time is kept for sketching what the walk did not reach.
_SKETCH_POINTS = 24


def trace_frontier(order: Order, budget: Budget) -> Frontier:
    started = perf_counter()
    search = Search(order)
    floor = applied_floor(order, lambda: search.best_minimum)
    status, explanation = Status.OPTIMAL, None
    points: list[Point] = []
    if floor is not None and floor > search.best_minimum:
        safest = search.best_average(search.best_minimum, budget.at_most(0))
        status = Status.INFEASIBLE
        explanation = findings.cash_shortage(evaluate(order, safest.sequence), floor)
    else:
        points, complete = _walk(order, search, floor, budget.share(_EXACT_SHARE))
        if not complete:
            status = Status.FEASIBLE
            points += _sketch(order, search, round_down(points[-1].minimum_cash), budget)
    return Frontier(
        status=status,
        cash_floor=floor,
        points=_unbeaten(points),
        warnings=findings.warnings(order),
        explanation=explanation,
        solve_seconds=perf_counter() - started,
    )


def _walk(
    order: Order, search: Search, floor: int | None, budget: Budget
) -> tuple[list[Point], bool]:
    """Ask each time for just more than the minimum reached. Also tells if that ran to its end."""
    points = []
    while True:
        proposal = search.best_average(floor, budget)
        points.append(_point(order, proposal))
        floor = round_down(points[-1].minimum_cash) + 1
        if floor > search.best_minimum:
            return points, not proposal.gap
        if proposal.gap or budget():
            return points, False


def _sketch(order: Order, search: Search, reached: int, budget: Budget) -> list[Point]:
    """Points at even steps, from the best minimum down to what the walk reached."""
    span = search.best_minimum - reached
    points = []
    for steps_left in range(_SKETCH_POINTS, 0, -1):
        budget.leave_if_interrupted()
        floor = reached + span * steps_left // _SKETCH_POINTS
        points.append(_point(order, search.best_average(floor, budget.share(1 / steps_left))))
    return points


def _point(order: Order, proposal: Proposal) -> Point:
    plan = evaluate(order, proposal.sequence)
    return Point(plan.minimum_cash, plan.average_cash, proposal.sequence)


def _unbeaten(points: list[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points, key=lambda point: (-point.minimum_cash, -point.average_cash)):
        if not kept or point.average_cash > kept[-1].average_cash:
            kept.append(point)
    return kept[::-1]
