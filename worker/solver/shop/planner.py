"""Shares a shop's time between annealing, the bound and the proof, and remembers what they find."""

from math import inf

from worker.solver.native.records import Array
from worker.solver.search import Aim
from worker.solver.shop.annealer import HOT, MOLTEN, WARM, Annealer, Rated
from worker.solver.shop.dates import MOST_OPERATIONS_TO_TRY_ALL
from worker.solver.shop.kernel.drafting import PACKED
from worker.solver.shop.kernel.enumeration import ANY, BEST, SAFEST
from worker.solver.shop.lagrangian import ShopLagrangian
from worker.solver.shop.model import ShopModel
from worker.solver.stop import Budget

_NONE_YET = -1e300
_TINY = 12  # Up to this many operations, trying every plan gets most of the time.
_QUICK_STEPS = 150  # For each operation.
_FULL_STEPS = 400  # For each pair of operations. More is better spent on another run.
_SHORT_STEPS, _MANY = 50, 2
_TURNS = _HALVINGS = 8
_BOUND_SHARE = 0.22
_MOVES_IN_A_SECOND, _MOVES_TO_COOL = 150_000, 400  # The second for each operation, from hot.


class Planner:
    """Each plan that it meets is a start for later floors and aims."""

    def __init__(self, model: ShopModel, annealer: Annealer) -> None:
        self._model, self._annealer = model, annealer
        self._count = len(model.shop.operations)
        self._known: list[Rated] = []
        self._relaxation: ShopLagrangian | None = None
        self.ceiling = inf  # No plan's lowest cash is above this level.

    def learn(self, plan: Array) -> None:
        """Rates a plan, and remembers it."""
        self._known.append(self._annealer.rate(plan))

    def learn_packed(self, plan: Array) -> None:
        """Learns a plan that waits for cash, and the same with ever more of its waits removed."""
        self.learn(plan)
        for halvings in range(_HALVINGS):
            self._known.append(self._annealer.packed_from(plan, plan[:, 1].max() / 2**halvings))

    def aim_at(self, aim: Aim) -> None:
        """Changes what is maximised, and rates the known plans again."""
        if aim is not self._model.aim:
            self._model.aim_at(aim)
            self._known, self._relaxation = (
                [self._annealer.rate(each.plan) for each in self._known],
                None,
            )

    def best(self, level: float) -> Rated | None:
        """The most valuable plan that keeps this level."""
        return max(
            (each for each in self._known if each.keeps(level)),
            key=lambda each: each.value,
            default=None,
        )

    def safest(self) -> Rated:
        """The plan on time with the highest minimum."""
        return max(self._known, key=lambda each: (not each.late, each.lowest, each.value))

    def learn_best_so_far(self) -> None:
        """Remembers the best plan of the annealing that is running, if one is."""
        if (leader := self._annealer.leader) and leader is not self._known[-1]:
            self._known.append(leader)

    def reach(self, level: float, budget: Budget, turns: int = _TURNS) -> bool:
        """Looks for any valid plan at this level. A proof that there is none lowers the ceiling."""
        for turn in range(turns):
            if self.best(level) or level > self.ceiling or budget():
                break
            start = self._closest(level, is_on_time=turn % 2 == 0)
            steps = _QUICK_STEPS * min(self._count, 500) * 2**turn
            self._known.append(self._annealer.mend(start.plan, level, steps, budget.share(0.6)))
            if turn == 0 and turns > 1 and not self.best(level):
                self._refute(level, budget)
        return self.best(level) is not None

    def raise_minimum(self, beyond_reach: float, budget: Budget) -> None:
        """Asks for ever higher floors, in leaps that shrink after a failure."""
        noise = self._model.cash_noise
        for turns in (1, 3, 5, _TURNS):
            leap = (min(self.ceiling, beyond_reach) - self.safest().lowest) / 2
            for _ in range(4 if self._count <= _TINY else 12):
                if leap > 4 * noise and not self.reach(
                    self.safest().lowest + leap, budget.share(0.15), turns
                ):
                    leap /= 3
            lowest = self.safest().lowest
            if turns == 1 and self._try_every_plan(SAFEST, lowest - noise, lowest, budget):
                self.ceiling = self.safest().lowest
            if budget() or min(self.ceiling, beyond_reach) <= self.safest().lowest + noise:
                return

    def optimise(self, level: float, budget: Budget) -> tuple[Rated, float] | None:
        """Returns the best found, and how much more another might be worth: 0 is a proof."""
        noise, count = self._model.value_noise, self._count
        if not self.reach(level, budget.share(0.7)):
            return None
        self._improve(self._start(level), level, _QUICK_STEPS * count, WARM, budget.share(0.03))
        bound = self._relaxed().bound(
            self._start(level).value,
            level,
            60 if count <= _TINY else 2000,
            budget.share(_BOUND_SHARE),
        )
        best = self._start(level)
        if bound < best.value + 2 * noise or self._try_every_plan(BEST, level, best.value, budget):
            return self._start(level), 0
        # The relaxation knows which jobs should go first, which annealing is slow to find out.
        guided = self._annealer.mend(
            self._relaxed().mean_plan, level, 4 * _QUICK_STEPS * count, budget.share(0.1), PACKED
        )
        self._known.append(guided)
        start = guided if guided.keeps(level) else best
        short_run = _SHORT_STEPS * count**2
        # Where there is time for many runs, short ones from molten beat a few long ones.
        has_many = _MOVES_IN_A_SECOND * budget.seconds_left > _MANY * short_run
        for turn in range(1000 if budget.seconds_left < inf else 2):
            if has_many and turn:
                self._improve(start, level, short_run, MOLTEN if turn % 4 else HOT, budget)
            else:
                share = budget.share(0.25 if has_many else 1)
                self._improve(start, level, _FULL_STEPS * count**2, self._heat(share), share)
            start = best = self._start(level)
            if bound < best.value + 2 * noise:
                return best, 0
            if budget():
                break
        return best, bound - best.value + 2 * noise

    def _heat(self, budget: Budget) -> float:
        """With few moves for each operation, there is no time to cool from hot."""
        moves = _MOVES_IN_A_SECOND * budget.seconds_left / self._count
        return max(WARM / 8, HOT * min(1, moves / _MOVES_TO_COOL))

    def _start(self, level: float) -> Rated:
        return self.best(level) or self.safest()

    def _closest(self, level: float, is_on_time: bool) -> Rated:
        if is_on_time:
            return self.safest()
        return max(self._known, key=lambda each: (min(level, each.lowest), -each.late))

    def _improve(
        self, start: Rated, level: float, steps: float, heat: float, budget: Budget
    ) -> None:
        if not budget():
            self._known.append(self._annealer.anneal(start, level, steps, heat, budget))

    def _relaxed(self) -> ShopLagrangian:
        if self._relaxation is None:
            shop = self._model.shop
            self._relaxation = ShopLagrangian(shop, int(shop.operations["latest_end"].max()))
            self._relaxation.guess_rents(self._start(-inf).plan)
        return self._relaxation

    def _try_every_plan(self, wanted: int, level: float, to_beat: float, budget: Budget) -> bool:
        """Tells whether it got to the end."""
        if self._count > MOST_OPERATIONS_TO_TRY_ALL or not self._relaxed().is_exact or budget():
            return False
        share = budget.share(0.7 if self._count <= _TINY else 0.2)
        least_gain = 2 * self._model.value_noise
        plan, is_complete = self._relaxed().try_every_plan(
            self._annealer.draft, wanted, level, to_beat, least_gain, share
        )
        if plan is not None:
            self.learn(plan)
        return is_complete

    def _refute(self, level: float, budget: Budget) -> None:
        """With no aim at all, prices whose bound is below 0 prove that no plan keeps the level."""
        if self._try_every_plan(ANY, level, _NONE_YET, budget):
            self.ceiling = (
                self.ceiling
                if self.best(level)
                else min(self.ceiling, level - self._model.cash_noise)
            )
            return
        shop = self._model.shop
        aimless = shop._replace(facts=shop.facts.copy())
        aimless.facts["first_weight"] = aimless.facts["area_weight"] = 0
        relaxation = ShopLagrangian(aimless, int(shop.operations["latest_end"].max()))
        bound = relaxation.refute(level, budget.share(0.25))
        if bound < 0 < relaxation.cash_price:
            self.ceiling = min(self.ceiling, level + bound / relaxation.cash_price)
        self.learn(relaxation.mean_plan)
