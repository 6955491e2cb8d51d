"""The search for shops: it answers in placements and exact amounts."""

from math import ceil, inf
from typing import ClassVar

from msgspec.structs import replace

from schemas.numbers import Exact
from schemas.order import Order, Policy
from schemas.schedule import Placement
from schemas.shop.dispatching import within_links
from worker.solver.evaluator import score
from worker.solver.placing import line_up
from worker.solver.rules import RULES, rule_placements
from worker.solver.search import Aim, Dates, Incumbent, Minimum, Proposal
from worker.solver.settling import settle_dates
from worker.solver.shop.annealer import Annealer, Rated
from worker.solver.shop.ceiling import cash_ceiling
from worker.solver.shop.dates import ShopDeadlines
from worker.solver.shop.fixed import fixed_clash
from worker.solver.shop.greedy import greedy_placements, paced_placements
from worker.solver.shop.model import ShopModel
from worker.solver.shop.planner import Planner
from worker.solver.stop import Budget, Stop

_FIRST = (Policy.AS_GIVEN, Policy.MPRF)  # If time is too short for every rule.
_ALWAYS_AFFORDABLE = 300  # Operations.


class ShopSearch:
    """The search for an order with machines."""

    HONOURS: ClassVar[frozenset[str]] = frozenset(
        {"due", "late_fee", "release", "after", "calendar", "pinned", "cash_events"}
        | {"late_payers"}
        | {"upfront_cost", "deposit", "payment_delay", "payments", "purchases"}
        | {"machines", "setups", "finish_by", "operations", "durations", "costs", "wait_after"}
        | {"family", "machine", "start", "fixed"}
    )

    def __init__(self, order: Order) -> None:
        self._order, self._model = order, ShopModel(order)
        self._annealer = Annealer(self._model)
        self._planner = Planner(self._model, self._annealer)
        self._dates: Dates | None = None
        self._deadlines: ShopDeadlines | None = None
        self._closest: Rated | None = None  # Stands in for every answer if no plan is on time.
        self._safest: tuple[Minimum, Rated] | None = None
        self._greedy: dict[int, list[Placement]] = {}
        self._noise = self._model.money(2 * self._model.cash_noise)
        self._impossible_from: int = cash_ceiling(order) // 1 + 1

    def dates(self, budget: Budget) -> Dates:
        """Finds a plan that keeps `finish_by`, and settles the hard due dates."""
        if self._dates is None:
            plans = [self._model.plan_of(each) for each in self._starts(budget)]
            deadlines = self._deadlines = ShopDeadlines(self._model, self._annealer, plans)
            self._dates = self._settled(deadlines, budget)
            self._model.set_deadlines(deadlines.ticks)
            for plan in (*plans, deadlines.closest.plan):
                self._planner.learn(plan)
            self._closest = deadlines.closest if self._dates.overrun else None
        return self._dates

    def greedy(self, floor: int, stop: Stop) -> list[Placement]:
        """Applies the rule. Once it must stop, it holds no more jobs back."""
        if floor not in self._greedy:
            self._greedy[floor] = greedy_placements(self._order, floor, stop)
        return self._greedy[floor]

    def incumbent(self, floor: Exact | None, for_safety: bool) -> Incumbent | None:
        """The planner's best plan, or the least late while none is known to be on time."""
        model, planner = self._model, self._planner
        if self._deadlines is None:
            return None
        if self._dates is None or self._closest:
            return Incumbent(model.placements(self._deadlines.closest.plan), self._dates)
        planner.learn_best_so_far()
        best = None if for_safety else planner.best(model.level(floor))
        return Incumbent(model.placements((best or planner.safest()).plan), self._dates)

    def just_above(self, minimum: Exact) -> int:
        """The lowest floor that rounding cannot confuse with this minimum."""
        return (minimum + 2 * self._noise) // 1 + 1

    def best_minimum(self, budget: Budget) -> Minimum:
        """Finds the highest floor that can be kept, once."""
        if self._safest is None:
            self.dates(budget)
            if not self._closest:
                self._raise_minimum(budget)
            best = self._closest or self._planner.safest()
            cash = self._exact_minimum(best)
            proved = not self._closest and self.just_above(cash) >= self._impossible_from
            self._safest = Minimum(cash, self._impossible_from, proved), best
        return self._safest[0]

    def best(self, aim: Aim, floor: Exact | None, budget: Budget) -> Proposal | None:
        """Finds the best plan that keeps a floor."""
        self.dates(budget)
        model, planner = self._model, self._planner
        if self._closest:
            return Proposal(model.placements(self._closest.plan), gap=1)
        if floor is not None and floor >= self._impossible_from:
            return None
        planner.aim_at(aim)
        level = model.level(floor)
        if floor is not None and level > -inf:
            self._learn_to_wait(ceil(floor), budget)
        found = planner.optimise(level, budget)
        if found is None:
            self._note_the_ceiling()
            return None
        best, gap = found
        if floor is not None and not self._keeps(best, floor):
            # It misses the floor by less than the kernel can tell, so it only serves as a bound.
            substitute = planner.best(level + 2 * model.cash_noise) or self._safest_if_it_keeps(
                floor
            )
            if substitute is None:
                return None
            best, gap = substitute, best.value + gap + model.value_noise - substitute.value
        return Proposal(model.placements(best.plan), model.worth(gap))

    def _starts(self, budget: Budget) -> list[list[Placement]]:
        """First the hard dates, earliest first, and then the rules, so that no valid one wins."""
        order = self._order
        by_date = sorted(
            order.jobs, key=lambda job: (job.hard_due is None, job.due is None, job.due)
        )
        starts = [line_up(order, within_links(order, by_date))]
        for rule in sorted(
            set(RULES) - {Policy.GREEDY}, key=lambda rule: (rule not in _FIRST, rule)
        ):
            if budget() and sum(len(job.operations) for job in order.jobs) > _ALWAYS_AFFORDABLE:
                break
            starts.append(rule_placements(order, rule, None))
        return starts

    def _learn_to_wait(self, floor: int, budget: Budget) -> None:
        """Adds the starts that hold jobs back for this floor."""
        order, model = self._order, self._model
        if not budget():
            paced = paced_placements(order, floor, budget.share(0.3))
            self._planner.learn_packed(model.plan_of(paced))
        if floor in self._greedy or not budget():
            rule = self._greedy.get(floor) or greedy_placements(order, floor, budget.share(0.2))
            self._planner.learn_packed(model.plan_of(rule))

    def _settled(self, deadlines: ShopDeadlines, budget: Budget) -> Dates:
        if deadlines.closest.late:
            if impossible := fixed_clash(self._order):
                return Dates(clash=impossible, overrun=True, proved=False)
            found = deadlines.try_with({}, budget.share(0.7), turns=6)
            if not found:
                clash = None if found is None else deadlines.why_not_finished()
                return Dates(clash=clash, overrun=True, proved=False)
        dates = settle_dates(self._order, deadlines, budget.share(0.3))
        return replace(dates, clash=deadlines.explained(dates.clash))

    def _raise_minimum(self, budget: Budget) -> None:
        self._planner.raise_minimum(self._model.level(self._impossible_from), budget)
        self._note_the_ceiling()

    def _note_the_ceiling(self) -> None:
        if self._planner.ceiling < inf:
            proved = (self._model.cash(self._planner.ceiling) + self._noise) // 1 + 1
            self._impossible_from = min(self._impossible_from, proved)

    def _safest_if_it_keeps(self, floor: Exact) -> Rated | None:
        if self._safest and self._safest[0].cash >= floor:
            return self._annealer.rate(self._safest[1].plan)
        return None

    def _keeps(self, rated: Rated, floor: Exact) -> bool:
        return (
            self._model.cash(rated.lowest) - self._noise >= floor
            or self._exact_minimum(rated) >= floor
        )

    def _exact_minimum(self, rated: Rated) -> Exact:
        return score(self._order, self._model.placements(rated.plan)).low_point.minimum_cash
