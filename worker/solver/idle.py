"""An order without jobs, which stands for a company that only has its cash."""

from collections.abc import Iterable

from schemas.order import Order, Policy
from schemas.schedule import Schedule, Status
from worker.solver import findings
from worker.solver.evaluator import score
from worker.solver.rules import RULES


def idle_schedules(order: Order, policies: Iterable[Policy]) -> dict[Policy, Schedule]:
    """Its one plan, under each policy."""
    plan, floor = score(order, []), order.cash_floor
    violations = findings.violations(order, plan, floor)
    shortage = findings.cash_shortage(plan, floor or 0, True, 0) if violations else None

    def under(policy: Policy) -> Schedule:
        if policy in RULES:
            status, bound, why = Status.VIOLATED if violations else Status.FEASIBLE, None, None
        else:
            figure = plan.minimum_cash if policy is Policy.MAX_MINIMUM else plan.closing_cash
            status = Status.INFEASIBLE if violations else Status.OPTIMAL
            bound, why = None if violations else figure, shortage
        return Schedule(status, policy, floor, plan, bound, violations, [*order.warnings], why, 0)

    return {policy: under(policy) for policy in policies}
