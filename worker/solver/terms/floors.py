"""Finds a sequence that keeps a floor, or proves that none does."""

from functools import partial
from math import inf

from worker.solver.stop import Budget
from worker.solver.terms.local_search import LocalSearch, efforts
from worker.solver.terms.model import Model
from worker.solver.terms.passes import NONE_YET, PROBE_WORK, Passes
from worker.solver.terms.pool import Pool


class Floors:
    """Whatever it finds goes into the pool."""

    def __init__(self, model: Model, pool: Pool, passes: Passes, local: LocalSearch) -> None:
        self._model, self._pool, self._passes, self._local = model, pool, passes, local

    def can_keep(self, level: int, budget: Budget, patient: bool) -> bool | None:
        """Tells whether some sequence keeps this level, or None if that stays open.

        Unless it is patient, it tries only the quick ways.
        """
        if self._pool.best(level):
            return True
        if level > 0:
            return False
        self._model.set_floor(level, any_will_do=True)
        widths = self._passes.widths()
        for effort in efforts(budget, lambda: bool(widths)):
            for width in self._passes.in_turn(widths, PROBE_WORK * effort**2, budget):
                outcome = self._passes.run(width, NONE_YET, budget)
                if outcome.better is not None:
                    self._pool.learn(outcome.better)
                    if self._pool.best(level):
                        return True
                elif outcome.bound == -inf:
                    return False
            mend = partial(self._local.anneal, effort=effort)
            if self._local.apply(mend, self._pool.safest(), level, budget):
                return True
            if not patient:
                break
        return None

    def look_for_the_safest(self, level: int, budget: Budget) -> bool:
        """Learns the highest minimum from this level up, in one pass. Tells if that is proved."""
        self._model.set_floor(level, safest=True)
        if not (widths := self._passes.widths()):
            return False
        widest = widths[-1]
        outcome = self._passes.run(widest, NONE_YET, budget)
        if outcome.better is not None:
            self._pool.learn(outcome.better)
        # A beam compares lows as floats, so it proves nothing about the last digit of one it found.
        return outcome.bound == -inf and (not widest or outcome.better is None)
