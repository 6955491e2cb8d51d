"""Schedules an order under a policy."""

from functools import cached_property

from schemas.numbers import UNIT, Exact
from schemas.order import Order, Overdue, Policy
from schemas.problems import Notice
from schemas.schedule import Explanation, Plan, Schedule, Status
from worker.solver import findings
from worker.solver.cash_flows import cash_flows
from worker.solver.evaluator import score
from worker.solver.line.pinned import PinnedSearch
from worker.solver.line.search import LineSearch
from worker.solver.placing import as_sent
from worker.solver.rules import RULES, rule_placements
from worker.solver.search import Aim, Dates, Minimum, Proposal, Search
from worker.solver.shop.search import ShopSearch
from worker.solver.stop import Budget, search_clock
from worker.solver.terms import TermsSearch

SEARCHES: tuple[type[Search], ...] = (LineSearch, PinnedSearch, TermsSearch, ShopSearch)
_GREEDY_SHARE = 0.4  # In a large shop, the rule could otherwise take a comparison's whole time.


def solve(order: Order, budget: Budget) -> Schedule:
    """Schedules an order under its own policy, within the budget."""
    return Solver(order).schedule(order.policy, budget)


def search_for(order: Order) -> type[Search]:
    """Picks the quickest search that honours every term that the order uses."""
    return next(search for search in SEARCHES if order.terms <= search.HONOURS)


def aim_of(policy: Policy) -> Aim:
    """What a policy maximises: for `max_minimum`, once the minimum is settled."""
    return Aim.VALUE if policy is Policy.MAX_VALUE else Aim.AVERAGE


class Solver:
    """One order under any number of policies, which share its dates, its floor and its search."""

    def __init__(self, order: Order) -> None:
        self._order = order
        self._floor = order.cash_floor
        self._floor_is_proved = True

    @cached_property
    def search(self) -> Search:
        """The search that serves this order, made when it is first needed."""
        return search_for(self._order)(self._order)

    @property
    def known_floor(self) -> int | None:
        """The order's floor, unless it is still to be derived from its tolerance."""
        return self._floor

    def floor(self, budget: Budget) -> int | None:
        """The order's floor: as given, or derived from its tolerance in part of the time."""
        tolerance = self._order.floor_tolerance
        if tolerance is not None and self._floor is None:
            best = self.search.best_minimum(budget.share(0.6))
            self._floor = (best.cash * UNIT - tolerance * max(best.cash, -best.cash)) // UNIT
            self._floor_is_proved = best.proved and self.search.dates(budget).proved
        return self._floor

    def schedule(self, policy: Policy, budget: Budget) -> Schedule:
        """Schedules the order under one policy."""
        return (self._apply_rule if policy in RULES else self._optimise)(policy, budget)

    def safest(self, aim: Aim, budget: Budget) -> tuple[Minimum, Proposal]:
        """Finds the highest minimum, and the best plan that keeps it."""
        minimum = self.search.best_minimum(budget.share(0.7))
        return minimum, self.above(aim, minimum.cash, budget)

    def above(self, aim: Aim, floor: Exact | None, budget: Budget) -> Proposal:
        """Finds the best plan above a floor that some plan is known to keep."""
        proposal = self.search.best(aim, floor, budget)
        assert proposal is not None
        return proposal

    def explain(self, closest: Plan, minimum: Minimum | None, budget: Budget) -> Explanation | None:
        """Says why every plan breaks a constraint, if that is proved."""
        dates, floor = self.search.dates(budget), self._floor
        if dates.clash:
            return dates.clash
        if minimum and dates.proved and floor is not None and floor >= minimum.impossible_from:
            buffered = dates.settled.keys() - set(dates.moved)
            buffer = self._order.due_buffer if buffered else 0
            return findings.cash_shortage(closest, floor, minimum.proved, buffer)
        return None

    def warnings(self, policy: Policy, plan: Plan, dates: Dates) -> list[Notice]:
        """Lists what a planner must know of the order, and of this policy's plan."""
        notices = findings.warnings(self._order, dates)
        if plan.late_fees and policy in (Policy.MAX_AVERAGE, Policy.MAX_MINIMUM):
            notices += findings.fee_warnings(self._order, plan, self._fees_as_given)
        return notices

    @cached_property
    def _fees_as_given(self) -> Exact:
        order = self._order
        return sum(flows.fee for flows in cash_flows(order, as_sent(order)))

    def _apply_rule(self, policy: Policy, budget: Budget) -> Schedule:
        started = search_clock()
        order, floor = self._order, self.floor(budget)
        # A rule is held to the settled dates, which mostly are the ones that were sent.
        settles = "due" in order.terms and (order.overdue is Overdue.ACCEPT or order.due_buffer)
        dates = self.search.dates(budget) if settles else Dates()
        if policy is Policy.GREEDY and floor is not None and order.has_terms:
            placements = self.search.greedy(floor, budget.share(_GREEDY_SHARE))
        else:
            placements = rule_placements(order, policy, floor)
        seconds = search_clock() - started
        plan = score(order, placements)
        violations = findings.violations(order, plan, floor, dates.settled)
        return Schedule(
            status=Status.VIOLATED if violations else Status.FEASIBLE,
            policy=policy,
            cash_floor=floor,
            plan=plan,
            bound=None,
            violations=violations,
            warnings=self.warnings(policy, plan, dates),
            explanation=None,
            solve_seconds=seconds,
            cut_short=not (self._floor_is_proved and dates.proved),
            settled_dues=dates.settled,
        )

    def _optimise(self, policy: Policy, budget: Budget) -> Schedule:
        started = search_clock()
        order, floor, dates = self._order, self.floor(budget), self.search.dates(budget)
        minimum, proposal = self._propose(policy, floor, budget)
        seconds = search_clock() - started
        plan = score(order, proposal.placements)
        violations = findings.violations(order, plan, floor, dates.settled)
        explanation = self.explain(plan, minimum, budget) if violations else None
        proved = (
            not proposal.gap
            and self._floor_is_proved
            and (minimum is None or minimum.proved)
            and dates.proved
        )
        bound: Exact | None = aim_of(policy).of(plan) + proposal.gap
        if minimum and policy is Policy.MAX_MINIMUM:
            bound = plan.low_point.minimum_cash if minimum.proved else minimum.impossible_from
        if violations:
            status, bound = Status.INFEASIBLE if explanation else Status.UNKNOWN, None
        else:
            status = Status.OPTIMAL if proved else Status.FEASIBLE
        return Schedule(
            status=status,
            policy=policy,
            cash_floor=floor,
            plan=plan,
            bound=bound,
            violations=violations,
            warnings=self.warnings(policy, plan, dates),
            explanation=explanation,
            solve_seconds=seconds,
            cut_short=not proved,
            settled_dues=dates.settled,
        )

    def _propose(
        self, policy: Policy, floor: int | None, budget: Budget
    ) -> tuple[Minimum | None, Proposal]:
        """Finds the best plan that keeps the floor; failing that, the safest, with its minimum."""
        aim = aim_of(policy)
        if policy is not Policy.MAX_MINIMUM:
            if proposal := self.search.best(aim, floor, budget):
                return None, proposal
            # Raising the minimum step by step may reach a floor that a direct search did not.
            if floor is not None and self.search.best_minimum(budget.share(0.7)).cash >= floor:
                return None, self.above(aim, floor, budget)
        return self.safest(aim, budget)
