"""Rates plans, and improves or mends them by simulated annealing."""

from math import inf

import numpy as np
from msgspec import Struct

from worker.solver.native.compiler import new_progress
from worker.solver.native.ledger import new_ledger
from worker.solver.native.records import Array
from worker.solver.shop.kernel.annealing import anneal
from worker.solver.shop.kernel.drafting import EXACTLY, WITH_ITS_WAITS, in_sequence, start_from
from worker.solver.shop.kernel.records import SCORE, SLOT, STAGE, STATE, Draft
from worker.solver.shop.model import ShopModel
from worker.solver.stop import Budget

_STAGES, _LONGEST_STAGE = 40, 4000
# Heats, and the doubt about an estimate, as shares of what it changes to put a job off.
MOLTEN, HOT, WARM, _MENDING_HEAT, _COLD, _DOUBT = 0.8, 0.3, 0.08, 0.1, 0.002, 0.3
_FIRM, _QUENCH = 0.06, 0.1  # From molten, all but the last of the steps are spent above this heat.
_ODDS = (30, 10, 15, 25, 15, 10)  # Of each kind of move.
_PATIENCE = 60  # Moves for each operation that a plan may stay invalid.
_DEARER, _STUCK = 3, 1e6


class _Manner(Struct, frozen=True):
    """How hard an annealing presses for a valid plan."""

    first_prices: float  # In multiples of the least.
    rise: float
    fall: float
    focus: float
    most_relief: float


_IMPROVING = _Manner(first_prices=1000, rise=1.05, fall=0.98, focus=0.3, most_relief=3)
_MENDING = _Manner(first_prices=300, rise=1.04, fall=0.97, focus=0.8, most_relief=100)


class Rated(Struct, frozen=True, eq=False):
    """A plan with its figures in the kernel's units."""

    plan: Array
    late: float
    lowest: float
    value: float

    def keeps(self, level: float) -> bool:
        """Tells whether it is on time and stays at or above this level."""
        return not self.late and self.lowest >= level


class Annealer:
    """Works on one draft."""

    def __init__(self, model: ShopModel) -> None:
        self._model, shop = model, model.shop
        count, jobs = len(shop.operations), len(shop.jobs)
        slots = count + len(shop.machines) + 1
        self._duration = float(shop.facts["typical_duration"][0])
        self.draft = Draft(
            state=np.zeros(1, STATE),
            slots=np.zeros(slots, SLOT),
            sequence=np.zeros(count, np.int64),
            kept_sequence=np.zeros(count, np.int64),
            positions=np.zeros(count, np.int64),
            marks=np.zeros((count, 2), np.int64),
            journal=np.zeros(slots, SLOT),
            scores=np.zeros(jobs, SCORE),
            changed=np.zeros(jobs, np.int64),
            best=np.zeros((count, 2), np.int64),
            ledger=new_ledger(
                model.flow_count, model.cash_noise / 10, self._duration / 4, model.lateness()
            ),
        )
        self._typical_price = max(
            1.0, float(np.maximum(0, shop.flows["amount"]).sum(dtype=float)) / jobs
        )
        self._typical_cost = max(1.0, self._typical_price - float(shop.jobs["profit"].mean()))
        self._margin = 4 * self._typical_cost
        self.leader: Rated | None = None  # The best plan of the annealing that is running.

    def rate(self, plan: Array) -> Rated:
        """Works out a plan's figures as it stands."""
        lowest = self._start_from(plan, EXACTLY, -inf)
        return Rated(
            plan, float(self.draft.state["late"][0]), lowest, float(self.draft.state["value"][0])
        )

    def packed_from(self, plan: Array, tick: float) -> Rated:
        """The same running orders, with no waiting from this tick on, and spending put off."""
        shop, loosened = self._model.shop, plan.copy()
        loosened[plan[:, 1] >= tick, 1] = 0
        start_from(shop, self.draft, loosened, in_sequence(shop, plan), WITH_ITS_WAITS, -inf, 0.0)
        return self.rate(self._current())

    def mend(
        self, plan: Array, level: float, steps: float, budget: Budget, how: int = WITH_ITS_WAITS
    ) -> Rated:
        """Looks for any valid plan near this one. Failing that, it gives its last."""
        stage = self._stage(steps, _MENDING, plan, how, level)
        stage["heat"], stage["mends"], taken = _MENDING_HEAT * self._scale(), True, 0
        with new_progress(budget) as progress:
            while taken < steps and not budget():
                anneal(self._model.shop, self.draft, stage, self._odds(), progress)
                taken += int(stage["steps"][0])
                if found := self._checked(None, level):
                    return found
                if (
                    self.draft.state["shortfall_price"][0]
                    > _STUCK * stage["least_shortfall_price"][0]
                ):
                    self._reset_prices(stage, 1)  # Letting go for a while may open another way.
        return self.rate(self._current())

    def anneal(
        self, start: Rated, level: float, steps: float, heat: float, budget: Budget
    ) -> Rated:
        """Improves a valid plan, cooling from a heat over so many steps, or over the budget."""
        state, scale, seconds = self.draft.state, self._scale(), budget.seconds_left
        stage = self._stage(steps, _IMPROVING, start.plan, WITH_ITS_WAITS, level)
        stage["doubt"] *= 1 if heat < MOLTEN else 5
        patience = _PATIENCE * (len(start.plan) + 100)
        taken, best, valid = 0, start, start.plan
        with new_progress(budget) as progress:
            while taken < steps and not budget():
                done = max(taken / steps, 1 - budget.seconds_left / seconds if seconds < inf else 0)
                stage["heat"] = scale * _cooled(heat, done)
                anneal(self._model.shop, self.draft, stage, self._odds(), progress)
                taken += int(stage["steps"][0])
                if state["best"][0] > -inf:
                    valid = self.draft.best.copy()
                best = self.leader = self._checked(best, level) or best
                if state["move"][0] - state["last_valid"][0] > patience:
                    # It has strayed where no single move leads back, so the prices were too low.
                    stage["least_shortfall_price"] *= _DEARER
                    stage["least_late_price"] *= _DEARER**0.5
                    self._start_from(valid, WITH_ITS_WAITS, level)
                    state["last_valid"] = state["move"]
        self.leader = None
        return best

    def _stage(self, steps: float, manner: _Manner, plan: Array, how: int, level: float) -> Array:
        """Loads a plan, and sets up the stages that follow."""
        stage, scale = np.zeros(1, STAGE), self._scale()
        stage["steps"] = min(steps / _STAGES + 1, _LONGEST_STAGE + 2 * len(plan))
        stage["least_late_price"] = 0.1 * scale / self._duration
        stage["least_shortfall_price"] = 0.01 * scale / (self._typical_cost * self._duration)
        stage["doubt"], stage["most_relief"] = _DOUBT * scale, manner.most_relief * scale
        stage["price_rise"], stage["price_fall"], stage["focus"] = (
            manner.rise,
            manner.fall,
            manner.focus,
        )
        self._reset_prices(stage, manner.first_prices)
        self._start_from(plan, how, level)
        self.draft.state["last_valid"] = self.draft.state["move"]
        return stage

    def _reset_prices(self, stage: Array, times: float) -> None:
        self.draft.state["late_price"] = stage["least_late_price"] * times**0.7
        self.draft.state["shortfall_price"] = stage["least_shortfall_price"] * times

    def _checked(self, best: Rated | None, level: float) -> Rated | None:
        """Rates the draft's best plan in full, and gives it if it is valid and better than `best`.

        Loading the draft again also moves the end of the watch, and clears the ledger's rounding.
        """
        current, found = self._current(), None
        if self.draft.state["best"][0] > (best.value if best else -inf):
            found = self.rate(self.draft.best.copy())
            if not found.keeps(level):
                found, self._margin = None, self._margin * 2
        self._start_from(current, WITH_ITS_WAITS, level)
        return found

    def _current(self) -> Array:
        slots = self.draft.slots[: len(self.draft.sequence)]
        return np.column_stack((slots["mode"], slots["start"]))

    def _start_from(self, plan: Array, how: int, level: float) -> float:
        shop = self._model.shop
        return start_from(shop, self.draft, plan, in_sequence(shop, plan), how, level, self._margin)

    def _scale(self) -> float:
        """About what it changes to put a job off by one operation."""
        shop = self._model.shop
        facts, setup_costs = shop.facts[0], shop.setups["cost"]
        by_time = facts["area_weight"] * self._typical_price
        by_time += facts["first_weight"] * shop.jobs["fee_rate"].mean() / 2
        choices = np.ptp(
            shop.modes["cost"][: shop.operations["last_mode"][0]]
        ) + setup_costs.sum() / max(1, len(setup_costs))
        return max(float(by_time * self._duration + facts["first_weight"] * choices / 4), 1.0)

    def _odds(self) -> Array:
        shop = self._model.shop
        has_choice, has_routings = (
            len(shop.modes) > len(shop.operations),
            len(shop.operations) > len(shop.jobs),
        )
        waits = self.draft.state["watched_work"][0] >= 0
        odds = np.cumsum(
            np.multiply(
                _ODDS,
                [1, has_choice, 1, 1 if has_routings else 0.4, has_routings, 1 if waits else 0.2],
            )
        )
        return odds / odds[-1]


def _cooled(heat: float, done: float) -> float:
    if heat < MOLTEN:
        return float(heat * (_COLD / heat) ** done)
    heats = np.log((heat, _FIRM, _COLD))
    return float(np.exp(np.interp(done, (0, 1 - _QUENCH, 1), heats)))
