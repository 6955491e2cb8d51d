"""Finds the best sequence above one floor, by turns of passes, local search and bounds."""

from collections.abc import Iterator
from functools import partial

from worker.solver.stop import Budget, search_clock
from worker.solver.terms.kernel.descent import NEARBY, THOROUGH
from worker.solver.terms.kernel.records import PARTS
from worker.solver.terms.local_search import LocalSearch, Method, efforts
from worker.solver.terms.model import NO_FLOOR, Model
from worker.solver.terms.passes import PROBE_WORK, SMALL, Passes
from worker.solver.terms.pool import Candidate, Pool


class Optimiser:
    """One search, from the best sequence of the pool that keeps the floor."""

    def __init__(
        self, model: Model, pool: Pool, passes: Passes, local: LocalSearch, level: int
    ) -> None:
        self._model, self._pool, self._passes, self._local = model, pool, passes, local
        self._level = level
        model.set_floor(level)
        self._bound = model.split_bound()
        self._widths = passes.widths()

    def run(self, budget: Budget) -> tuple[Candidate, float]:
        """Returns the best found, and how much more another might be worth: 0 is a proof."""
        for _ in self._steps(budget):
            best = self._best
            if self._bound < best.value + self._model.least_gain:
                return best, 0
        return best, self._bound - best.value + 2 * self._model.value_noise

    @property
    def _best(self) -> Candidate:
        best = self._pool.best(self._level)
        assert best is not None
        return best

    def _steps(self, budget: Budget) -> Iterator[None]:
        """Yields after each step that may have ended in a proof."""
        local, is_small = self._local, len(self._best.ranks) <= SMALL
        yield
        yield from self._widen(PROBE_WORK, budget)
        self._model.tabulate()
        started = search_clock()
        self._improve(partial(local.descend, scope=THOROUGH), budget)
        polishing_seconds = search_clock() - started
        yield
        if not budget() and not self._passes.solve_the_sets():
            self._price_the_time(budget.share(0.1))
            yield
        # Time is kept back for a last descent, and for the bound under the floor.
        searching = budget.less(min(polishing_seconds, 0.4 * budget.seconds_left))
        searching = searching.share(0.85 if local.watches_cash else 0.97)
        for effort in efforts(searching, lambda: bool(self._widths)):
            yield from self._widen(PROBE_WORK * effort * (30 if is_small else 3), searching)
            self._improve(partial(local.anneal, effort=effort), searching.share(0.8))
            self._improve(partial(local.descend, scope=NEARBY), searching)
            self._improve(partial(local.kick, effort=effort), searching)
            yield
        self._improve(partial(local.descend, scope=THOROUGH), budget)
        yield
        if self._level > NO_FLOOR and local.watches_cash and not budget():
            self._price_the_time(budget.share(0.3))
            floor, share = self._level / PARTS, budget.share(0.9)
            self._bound = min(
                self._bound, self._passes.price_the_cash(floor, self._best.value, share)
            )
            yield

    def _widen(self, work: int, budget: Budget) -> Iterator[None]:
        for width in self._passes.in_turn(self._widths, work, budget):
            outcome = self._passes.run(width, self._best.value, budget)
            if outcome.better is not None:
                self._pool.learn(outcome.better)
            self._bound = min(self._bound, outcome.bound)
            yield

    def _price_the_time(self, budget: Budget) -> None:
        best = self._best
        self._bound = min(self._bound, self._passes.price_the_time(best.ranks, best.value, budget))

    def _improve(self, method: Method, budget: Budget) -> None:
        if not budget():
            self._local.apply(method, self._best, self._level, budget)
