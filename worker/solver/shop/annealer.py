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

_STAGES, _LONGEST_STAGE = 40, 10_000
HOT, WARM, COOL, _COLD = 0.3, 0.08, 0.02, 0.002  # As shares of what it changes to put a job off.
_DOUBT = 0.3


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
            ledger=new_ledger(model.flow_count, model.cash_noise / 10, self._duration / 4),
        )
        self._typical_price = max(
            1.0, float(np.maximum(0, shop.flows["amount"]).sum(dtype=float)) / jobs
        )
        self._typical_cost = max(1.0, self._typical_price - float(shop.jobs["profit"].mean()))
        self._margin = 4 * self._typical_cost

    def rate(self, plan: Array) -> Rated:
        """Works out a plan's figures as it stands."""
        lowest = self._start_from(plan, EXACTLY, -inf)
        return Rated(
            plan, float(self.draft.state["late"][0]), lowest, float(self.draft.state["value"][0])
        )

    def anneal(
        self,
        plan: Array,
        level: float,
        steps: float,
        heat: float,
        budget: Budget,
        how: int = WITH_ITS_WAITS,
        mends: bool = False,
    ) -> Rated:
        """Cools from a heat, over so many steps or over the budget if that ends sooner.

        It gives the best valid plan that it met, or else the one that it ended on. If it `mends`,
        the first valid one will do.
        """
        shop, draft, scale, seconds = (
            self._model.shop,
            self.draft,
            self._scale(),
            budget.seconds_left,
        )
        stage = np.zeros(1, STAGE)
        stage["steps"], stage["mends"] = min(steps / _STAGES + 1, _LONGEST_STAGE), mends
        stage["least_late_price"] = 0.1 * scale / self._duration
        stage["least_shortfall_price"] = 0.01 * scale / (self._typical_cost * self._duration)
        stage["doubt"] = _DOUBT * scale
        draft.state["late_price"] = stage["least_late_price"] * (300 if mends else 20)
        draft.state["shortfall_price"] = stage["least_shortfall_price"] * (300 if mends else 20)
        self._start_from(plan, how, level)
        taken, best = 0, None
        with new_progress(budget) as progress:
            while taken < steps and not budget() and not (mends and best):
                done = max(taken / steps, 1 - budget.seconds_left / seconds if seconds < inf else 0)
                stage["heat"] = scale * heat * (_COLD / heat) ** done
                anneal(shop, draft, stage, self._odds(), progress)
                taken += int(stage["steps"][0])
                best = (
                    self._checked(best, level)
                    if mends or taken % (8 * int(stage["steps"][0])) == 0
                    else best
                )
        return self._checked(best, level) or self.rate(self._current())

    def _checked(self, best: Rated | None, level: float) -> Rated | None:
        """Rates the draft's best plan in full, and goes on from where the draft stands.

        That also moves the end of the watch, and clears the ledger of its rounding.
        """
        current = self._current()
        if self.draft.state["best"][0] > (best.value if best else -inf):
            rated = self.rate(self.draft.best.copy())
            if rated.keeps(level):
                best = rated
            else:
                self._margin *= 3
        self._start_from(current, WITH_ITS_WAITS, level)
        return best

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
            [
                30,
                10 * has_choice,
                15,
                25 if has_routings else 10,
                15 * has_routings,
                10 if waits else 2,
            ]
        )
        return odds / odds[-1]
