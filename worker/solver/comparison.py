"""Several policies on one order, within one time limit."""

from collections.abc import Iterable
from operator import attrgetter

from msgspec.structs import replace

from schemas.order import Order, Policy
from schemas.schedule import Schedule, Status
from worker.solver import findings
from worker.solver.idle import idle_schedules
from worker.solver.policies import Solver
from worker.solver.rules import RULES
from worker.solver.stop import Budget, search_clock

# In the order in which they run, so that each gets the time that those before it leave.
_AIMS = {
    Policy.MAX_MINIMUM: attrgetter("low_point.minimum_cash", "average_cash"),
    Policy.MAX_AVERAGE: attrgetter("average_cash"),
    Policy.MAX_VALUE: attrgetter("value"),
}
_GRACE_SECONDS = 0.25  # Work besides the searches may overrun the limit by this, and a twentieth.


def compare(order: Order, policies: Iterable[Policy], budget: Budget) -> dict[Policy, Schedule]:
    """Schedules an order under each policy, sharing one budget and one search."""
    wanted = list(dict.fromkeys(policies))
    if not order.jobs:
        return idle_schedules(order, wanted)
    rules = [policy for policy in wanted if policy in RULES]
    searches = [policy for policy in _AIMS if policy in wanted]
    solver, schedules = Solver(order), {}
    grace = _GRACE_SECONDS + order.time_limit / 20
    seconds = []
    for policy in rules:
        budget.leave_if_interrupted()
        started = search_clock()
        schedules[policy] = solver.schedule(policy, budget)
        seconds.append(search_clock() - started)
    # Writing a plan takes about as long as a rule does, and so does scoring the last search's.
    budget = budget.less(max(0, min(seconds, default=0) * (len(wanted) + 1) - grace))
    for done, policy in enumerate(searches):
        budget.leave_if_interrupted()
        schedules[policy] = solver.schedule(policy, budget.share(1 / (len(searches) - done)))
    for policy in searches:
        if (best := schedules[policy]).status is Status.FEASIBLE:
            # Cut short, it may have missed a plan that another policy found.
            valid = (schedule.plan for schedule in schedules.values() if not schedule.violations)
            plan = max(valid, key=_AIMS[policy])
            warnings = solver.warnings(policy, plan, solver.search.dates(budget))
            schedules[policy] = replace(best, plan=plan, warnings=warnings)
    cut = findings.cut_curves({policy: schedules[policy].plan for policy in wanted})
    if cut:
        return {
            each: replace(schedules[each], warnings=[*schedules[each].warnings, cut])
            for each in wanted
        }
    return {policy: schedules[policy] for policy in wanted}
