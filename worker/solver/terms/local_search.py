"""Improves a sequence by local search, and mends one that breaks the floor."""

from collections.abc import Callable, Iterator
from itertools import count
from math import inf

import numpy as np

from worker.solver.native.compiler import new_progress
from worker.solver.native.records import Array
from worker.solver.stop import Budget
from worker.solver.terms.kernel.annealing import anneal
from worker.solver.terms.kernel.descent import ANYWHERE, NEARBY, THOROUGH, descend, kick_and_descend
from worker.solver.terms.kernel.moves import SLOT, WALK, Walk, begin_walk
from worker.solver.terms.kernel.records import PARTS
from worker.solver.terms.model import NO_FLOOR, Model
from worker.solver.terms.pool import Candidate, Pool

_LEDGER_ROUNDING = 1e-13  # As a share of the turnover.
_LATE_PRICE_STEPS, _LATE_PRICE_RISE = 5, 20.0
_STAGES, _LONGEST_STAGE = 30, 20_000
_STEPS_FOR_A_JOB, _KICKS = 300, 40  # For each unit of effort.
_GROWTH, _TURNS_WITHOUT_A_LIMIT = 3, 3
_HOTTEST, _COLDEST, _KICK_HEAT = 0.3, 0.002, 0.01  # As shares of what a small move changes.


Method = Callable[[Budget], None]


def efforts(budget: Budget, has_hope: Callable[[], bool]) -> Iterator[int]:
    """Yields a growing effort for each turn. Without a time limit, only while a proof may come."""
    for turn in count():
        if budget() or (
            budget.seconds_left == inf and turn >= _TURNS_WITHOUT_A_LIMIT and not has_hope()
        ):
            return
        yield _GROWTH ** min(turn, 20)


class LocalSearch:
    """Three methods of local search, on one working sequence."""

    def __init__(self, model: Model, pool: Pool) -> None:
        self._model, self._pool, jobs = model, pool, model.line.jobs
        self._noise = _LEDGER_ROUNDING * model.turnover + model.level_noise / PARTS
        self._duration = duration = float(jobs["duration"].mean())
        self._walk = Walk(
            state=np.zeros(1, WALK),
            slots=np.zeros(len(jobs) + 1, SLOT),
            positions=np.zeros(len(jobs), np.int64),
            trial=np.zeros(len(jobs) + 1, np.int64),
            best=np.zeros(len(jobs) + 1, np.int64),
            ledger=model.ledger(self._noise / 100, duration / 4),
        )
        outgoings = np.add.reduceat(-np.minimum(0, model.line.flows["amount"]), jobs["first_flow"])
        costs = np.sort(outgoings + jobs["spread"]).astype(float)
        self._margin = float(costs[-2:].sum()) + self._noise
        self._typical_dip = max(1.0, costs.mean() * duration)
        self._leniency = self._noise
        self._is_running = False

    def apply(
        self, method: Method, start: Candidate, level: int, budget: Budget
    ) -> Candidate | None:
        """Runs a method, and learns its result. It runs again if that breaks the floor."""
        while True:
            self._begin(start.ranks, level)
            self._is_running = True
            method(budget)
            self._is_running = False
            if not self._has_found_one:
                return None
            found = self._pool.learn(self._walk.best[1:].copy())
            if found and found.lowest >= level:
                return found
            if budget() or self._leniency < 0:
                return None
            if self._margin > self._model.turnover:  # All was watched, so rounding is to blame.
                self._leniency = -self._noise
            self._margin *= 4

    def learn_best_so_far(self) -> None:
        """Has the pool learn the best sequence of the method that is running, if one is."""
        if self._is_running and self._has_found_one:
            self._pool.learn(self._walk.best[1:].copy())

    @property
    def watches_cash(self) -> bool:
        """Tells whether cash came near the floor in the last start."""
        return bool(self._walk.state["watched_work"][0] >= 0)

    def make_timely(self, budget: Budget) -> None:
        """Mends the best of the late sequences, if it is worth more than those on time.

        Lateness is cheap at first, since a dear way to be on time is hard to undo.
        """
        start = max(self._pool.late, key=lambda each: each.value, default=None)
        if start is None or start.value <= self._pool.best_value:
            return
        facts, ranks = self._model.line.facts, start.ranks
        for step in range(_LATE_PRICE_STEPS):
            facts["late_price"] = self._scale() / self._duration * _LATE_PRICE_RISE ** (step + 1)
            self._begin(ranks, NO_FLOOR)
            self.descend(budget, NEARBY if step < 2 else ANYWHERE)
            ranks = self._walk.best[1:].copy()
            if self._pool.learn(ranks) or budget():
                break
        facts["late_price"] = inf

    def descend(self, budget: Budget, scope: int) -> None:
        """Makes moves that gain, until there is none within the scope."""
        with new_progress(budget) as progress:
            for each in (ANYWHERE, scope) if scope == THOROUGH else (scope,):
                descend(self._model.line, self._walk, each, progress)

    def kick(self, budget: Budget, effort: int) -> None:
        """Runs an iterated local search."""
        heat = _KICK_HEAT * self._scale()
        with new_progress(budget) as progress:
            kick_and_descend(self._model.line, self._walk, _KICKS * effort, heat, progress)

    def anneal(self, budget: Budget, effort: int) -> None:
        """Cools over a number of steps, or over the budget if that ends sooner."""
        line, walk, scale = self._model.line, self._walk, self._scale()
        mending, seconds = bool(line.facts["any_will_do"][0]), budget.seconds_left
        steps = _STEPS_FOR_A_JOB * effort * min(len(walk.positions), 100 if mending else 10**6)
        stage = min(steps // _STAGES + 1, _LONGEST_STAGE)
        walk.state["shortfall_price"] = 1
        with new_progress(budget) as progress:
            for taken in range(0, steps, stage):
                if budget() or (mending and self._has_found_one):
                    break
                done = max(taken / steps, 1 - budget.seconds_left / seconds if seconds < inf else 0)
                heat = scale * _HOTTEST * (_COLDEST / _HOTTEST) ** done
                anneal(line, walk, stage, heat, scale / self._typical_dip, progress)

    def _begin(self, ranks: Array, level: int) -> None:
        floor = level / PARTS - self._leniency if level > NO_FLOOR else -inf
        self._walk.state["least_gain"] = self._model.least_gain
        self._walk.state["scale"] = self._scale()
        begin_walk(self._model.line, self._walk, ranks, floor, self._margin)

    @property
    def _has_found_one(self) -> bool:
        return bool(self._walk.state["best"][0] > -inf)

    def _scale(self) -> float:
        """About what it changes to let one job pass another."""
        jobs = self._model.line.jobs
        urgency = abs(jobs["slope"]) + jobs["fee_rate"] * abs(jobs["fee_weight"]) / 2
        return max(float(urgency.mean() * self._duration), 1e-9)
