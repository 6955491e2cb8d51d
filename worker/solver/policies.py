"""Schedules an order under its policy."""

from time import perf_counter

from schemas.order import Order, Policy
from schemas.schedule import Schedule, Status
from worker.solver import findings
from worker.solver.evaluator import evaluate
from worker.solver.floors import applied_floor
from worker.solver.rules import RULES
from worker.solver.search import Search
from worker.solver.stop import Stop


def solve(order: Order, stop: Stop) -> Schedule:
    return _apply_rule(order) if order.policy in RULES else _optimise(order, stop)


def _apply_rule(order: Order) -> Schedule:
    started = perf_counter()
    floor = applied_floor(order, lambda: Search(order).best_minimum)
    sequence = RULES[order.policy](order, floor)
    seconds = perf_counter() - started
    plan = evaluate(order, sequence)
    violations = findings.violations(plan, floor)
    return Schedule(
        status=Status.VIOLATED if violations else Status.FEASIBLE,
        policy=order.policy,
        cash_floor=floor,
        plan=plan,
        bound=None,
        violations=violations,
        warnings=findings.warnings(order),
        explanation=None,
        solve_seconds=seconds,
    )


def _optimise(order: Order, stop: Stop) -> Schedule:
    started = perf_counter()
    search = Search(order)
    floor = applied_floor(order, lambda: search.best_minimum)
    impossible = floor is not None and floor > search.best_minimum
    safest = impossible or order.policy is Policy.MAX_MINIMUM
    proposal = search.best_average(search.best_minimum if safest else floor, stop)
    seconds = perf_counter() - started
    plan = evaluate(order, proposal.sequence)
    status = Status.FEASIBLE if proposal.gap else Status.OPTIMAL
    bound = plan.minimum_cash if safest else plan.average_cash + proposal.gap
    return Schedule(
        status=Status.INFEASIBLE if impossible else status,
        policy=order.policy,
        cash_floor=floor,
        plan=plan,
        bound=None if impossible else bound,
        violations=findings.violations(plan, floor),
        warnings=findings.warnings(order),
        explanation=findings.cash_shortage(plan, floor)
        if impossible and floor is not None
        else None,
        solve_seconds=seconds,
        cut_short=bool(proposal.gap),
    )
