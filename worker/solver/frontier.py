"""The frontier: every pair of minimum and average cash that no sequence beats on both."""

from time import perf_counter

from schemas.numbers import Exact
from schemas.order import Order
from schemas.schedule import Frontier, Point, Status
from worker.solver import findings
from worker.solver.evaluator import score
from worker.solver.policies import Solver
from worker.solver.search import Proposal
from worker.solver.stop import Budget

_EXACT_SHARE = 0.85  # The rest of the time is kept for sketching what the walk did not reach.
_SKETCH_POINTS = 24
_SKETCH_SECONDS = 0.1  # It may take this long even when time is up.


def trace_frontier(order: Order, budget: Budget) -> Frontier:
    """Finds the best plan for every floor, or for as many as time allows."""
    started = perf_counter()
    solver = Solver(order)
    floor = solver.floor(budget)
    best = solver.search.best_minimum(budget.share(0.4))
    points: list[Point] = []
    explanation = None
    if solver.search.dates(budget).met and (floor is None or floor <= best.cash):
        points, complete = _walk(order, solver, floor, best.cash, budget.share(_EXACT_SHARE))
        if not complete:
            points += _sketch(order, solver, points[-1].minimum_cash, best.cash, budget)
        status = Status.OPTIMAL if complete and best.proved else Status.FEASIBLE
    else:
        _, safest = solver.safest(budget.at_most(0))
        explanation = solver.explain(score(order, safest.placements), best, budget)
        status = Status.INFEASIBLE if explanation else Status.UNKNOWN
    return Frontier(
        status=status,
        cash_floor=floor,
        points=_unbeaten(points),
        warnings=findings.warnings(order),
        explanation=explanation,
        solve_seconds=perf_counter() - started,
    )


def _walk(
    order: Order, solver: Solver, floor: Exact | None, best_minimum: Exact, budget: Budget
) -> tuple[list[Point], bool]:
    """Ask each time for just more than the minimum reached. Also tells if that ran to its end."""
    points = []
    while True:
        proposal = solver.above(floor, budget)
        points.append(_point(order, proposal))
        floor = solver.search.just_above(points[-1].minimum_cash)
        if floor > best_minimum:
            return points, not proposal.gap
        if proposal.gap or budget():
            return points, False


def _sketch(
    order: Order, solver: Solver, reached: Exact, best_minimum: Exact, budget: Budget
) -> list[Point]:
    """Points at even steps, from the best minimum down to what the walk reached."""
    points: list[Point] = []
    least_time = Budget(_SKETCH_SECONDS)
    for step in range(_SKETCH_POINTS):
        budget.leave_if_interrupted()
        if points and budget() and least_time():
            break
        floor = best_minimum - max(0, best_minimum - reached) * step // _SKETCH_POINTS
        points.append(_point(order, solver.above(floor, budget.share(1 / (_SKETCH_POINTS - step)))))
    return points


def _point(order: Order, proposal: Proposal) -> Point:
    plan = score(order, proposal.placements)
    return Point(plan.minimum_cash, plan.average_cash, proposal.placements)


def _unbeaten(points: list[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points, key=lambda point: (-point.minimum_cash, -point.average_cash)):
        if not kept or point.average_cash > kept[-1].average_cash:
            kept.append(point)
    return kept[::-1]
