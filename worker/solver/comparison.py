"""Several policies on one order, within one time limit."""

from collections.abc import Iterable
from operator import attrgetter

from msgspec.structs import replace

from schemas.order import Order, Policy
from schemas.schedule import Schedule, Status
from worker.solver.policies import Solver
from worker.solver.stop import Budget

_AIMS = {
    Policy.MAX_MINIMUM: attrgetter("minimum_cash", "average_cash"),
    Policy.MAX_AVERAGE: attrgetter("average_cash"),
}


def compare(order: Order, policies: Iterable[Policy], budget: Budget) -> dict[Policy, Schedule]:
    """Schedules an order under each policy, sharing one budget and one search."""
    wanted = list(dict.fromkeys(policies))
    solver, schedules = Solver(order), {}
    # max_average goes last, so that it also gets the time that max_minimum leaves.
    for policy in sorted(wanted, key=lambda policy: policy is Policy.MAX_AVERAGE):
        budget.leave_if_interrupted()
        shares = policy is Policy.MAX_MINIMUM and Policy.MAX_AVERAGE in wanted
        schedules[policy] = solver.schedule(policy, budget.share(0.5 if shares else 1))
    for policy, aim in _AIMS.items():
        if (best := schedules.get(policy)) and best.status is Status.FEASIBLE:
            # Cut short, it may have missed a sequence that another policy found.
            valid = (schedule.plan for schedule in schedules.values() if not schedule.violations)
            schedules[policy] = replace(best, plan=max(valid, key=aim))
    return {policy: schedules[policy] for policy in wanted}
