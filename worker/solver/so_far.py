"""The best plan so far of a search that still runs, scored like a result."""

from msgspec import Struct

from schemas.order import Order, Policy
from schemas.schedule import Plan, Schedule, Status, Violation
from worker.solver import findings
from worker.solver.evaluator import score
from worker.solver.policies import Solver, aim_of
from worker.solver.search import Dates, Incumbent
from worker.solver.stop import search_clock

# About what it takes to place, score and write one operation.
_BARE_SECONDS, _SECONDS_WITH_TERMS = 30e-6, 150e-6


class Glimpse(Struct, frozen=True):
    """A plan so far. Of two, the one with the greater merit is the better answer."""

    schedule: Schedule
    merit: tuple[float, ...]


class Glimpses:
    """Looks at one solver's search under the order's own policy, from within its checks to stop."""

    def __init__(self, order: Order, solver: Solver) -> None:
        self._order, self._solver, self._began = order, solver, search_clock()
        self._seen: tuple[Incumbent, int | None] | None = None
        self._merit: tuple[float, ...] = ()

    @property
    def expected_seconds(self) -> float:
        """About how long one look takes."""
        order = self._order
        operations = sum(len(job.operations) or 1 for job in order.jobs)
        return operations * (_SECONDS_WITH_TERMS if order.has_terms else _BARE_SECONDS)

    def better(self) -> Glimpse | None:
        """Scores the search's incumbent, if that is better than the last one given."""
        order, floor = self._order, self._solver.known_floor
        seeks_floor = floor is None and order.floor_tolerance is not None
        for_safety = seeks_floor or order.policy is Policy.MAX_MINIMUM
        incumbent = self._solver.search.incumbent(floor, for_safety)
        if incumbent is None or (incumbent, floor) == self._seen:
            return None
        self._seen = incumbent, floor
        plan, dates = score(order, incumbent.placements), incumbent.dates or Dates()
        violations = findings.violations(order, plan, floor, dates.settled)
        # Plans can only be compared under the same dates and floor, which are settled first.
        stage = (incumbent.dates is not None) + (not seeks_floor)
        merit = (stage, *self._figures(plan, violations, for_safety))
        if merit <= self._merit:
            return None
        self._merit = merit
        schedule = Schedule(
            status=Status.UNKNOWN if violations else Status.FEASIBLE,
            policy=order.policy,
            cash_floor=floor,
            plan=plan,
            bound=None,
            violations=violations,
            warnings=self._solver.warnings(order.policy, plan, dates),
            explanation=None,
            solve_seconds=search_clock() - self._began,
            cut_short=True,
            settled_dues=dates.settled,
        )
        return Glimpse(schedule, merit)

    def forget(self) -> None:
        """Has the next look give the incumbent even if it is no better."""
        self._seen, self._merit = None, ()

    def _figures(
        self, plan: Plan, violations: list[Violation], for_safety: bool
    ) -> tuple[float, ...]:
        """What the search itself goes by: the dates, then the floor, then the policy's aim."""
        days_late = sum(each.days_late or 0 for each in violations)
        safety = plan.low_point.minimum_cash if violations or for_safety else 0
        figures = not violations, -days_late, safety, aim_of(self._order.policy).of(plan)
        return tuple(map(float, figures))
