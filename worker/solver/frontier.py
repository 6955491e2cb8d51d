"""The frontier: every plan that no other beats on both its minimum and its aim."""

from collections.abc import Callable
from operator import attrgetter

from schemas.numbers import Exact
from schemas.order import Order, Overdue, Policy
from schemas.schedule import Frontier, Point, Status
from worker.solver import findings
from worker.solver.evaluator import score
from worker.solver.policies import Solver, aim_of
from worker.solver.search import Aim, Proposal
from worker.solver.stop import Budget, search_clock

_EXACT_SHARE = 0.85  # The rest of the time is kept for sketching what the walk did not reach.
_SHARE_WITH_TERMS = 0.4
_SKETCH_POINTS = 24
_SKETCH_SECONDS = 0.1  # It may take this long even when time is up.


def trace_frontier(order: Order, budget: Budget) -> Frontier:
    """Finds the best plan for every floor, or for as many as time allows."""
    started = search_clock()
    solver = Solver(order)
    tracer = _Tracer(order, solver)
    floor, dates = solver.floor(budget), solver.search.dates(budget)
    best = solver.search.best_minimum(budget.share(0.4))
    points: list[Point] = []
    explanation = None
    on_time = not dates.overrun and (not dates.moved or order.overdue is Overdue.ACCEPT)
    if on_time and (floor is None or floor <= best.cash):
        points, complete = tracer.walk(floor, best.cash, budget.share(_EXACT_SHARE))
        if not complete:
            points += tracer.sketch(points[-1].minimum_cash, best.cash, budget)
        status = Status.OPTIMAL if complete and best.proved and dates.proved else Status.FEASIBLE
    else:
        _, safest = solver.safest(tracer.aim, budget.at_most(0))
        explanation = solver.explain(score(order, safest.placements), best, budget)
        status = Status.INFEASIBLE if explanation else Status.UNKNOWN
    return Frontier(
        status=status,
        cash_floor=floor,
        policy=Policy.MAX_VALUE if tracer.aim is Aim.VALUE else Policy.MAX_AVERAGE,
        machines=[machine.id for machine in order.machines],
        settled_dues=dates.settled,
        points=_unbeaten(points, attrgetter(tracer.aim.value)),
        warnings=findings.warnings(order, dates),
        explanation=explanation,
        solve_seconds=search_clock() - started,
        finish_by=order.finish_by if order.machines else None,
    )


class _Tracer:
    def __init__(self, order: Order, solver: Solver) -> None:
        self._order = order
        self._solver = solver
        self.aim = aim_of(order.policy)

    def walk(
        self, floor: Exact | None, best_minimum: Exact, budget: Budget
    ) -> tuple[list[Point], bool]:
        """Asks each time for just more than the minimum reached. Also tells if that was all."""
        points = []
        while True:
            # With terms, a search that cannot prove its plan would use all the time for one point.
            share = _SHARE_WITH_TERMS if self._order.has_terms else 1
            proposal = self._solver.above(self.aim, floor, budget.share(share))
            points.append(self._point(proposal))
            floor = self._solver.search.just_above(points[-1].minimum_cash)
            if floor > best_minimum:
                return points, not proposal.gap
            if proposal.gap or budget():
                return points, False

    def sketch(self, reached: Exact, best_minimum: Exact, budget: Budget) -> list[Point]:
        """Finds points at even steps, from the best minimum down to what the walk reached."""
        points: list[Point] = []
        least_time = Budget(_SKETCH_SECONDS)
        for step in range(_SKETCH_POINTS):
            budget.leave_if_interrupted()
            if points and budget() and least_time():
                break
            floor = best_minimum - max(0, best_minimum - reached) * step // _SKETCH_POINTS
            share = budget.share(1 / (_SKETCH_POINTS - step))
            points.append(self._point(self._solver.above(self.aim, floor, share)))
        return points

    def _point(self, proposal: Proposal) -> Point:
        plan = score(self._order, proposal.placements)
        return Point(
            minimum_cash=plan.low_point.minimum_cash,
            average_cash=plan.average_cash,
            placements=proposal.placements,
            late_fees=plan.late_fees,
            late_jobs=plan.late_jobs,
            value=None if plan.annual_rate is None else plan.value,
        )


def _unbeaten(points: list[Point], figure: Callable[[Point], Exact]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points, key=lambda point: (-point.minimum_cash, -figure(point))):
        if not kept or figure(point) > figure(kept[-1]):
            kept.append(point)
    return kept[::-1]
