"""Answers with sequences and exact amounts what the engine finds in floats."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import inf

from msgspec.structs import replace

from schemas.numbers import Exact
from schemas.order import Job, Order, Policy
from worker.solver.evaluator import evaluate
from worker.solver.rules import RULES, lcf_mpf, mprf, within_links
from worker.solver.search import Dates, Minimum, Proposal
from worker.solver.stop import Budget
from worker.solver.terms.dates import settle_dates
from worker.solver.terms.engine import Candidate, Engine
from worker.solver.terms.windows import Windows


class TermsSearch:
    def __init__(self, order: Order) -> None:
        self._order = order
        self._windows = Windows(order)
        self._engine = Engine(order, self._windows)
        self._model = self._engine.model
        self._dates: Dates | None = None
        self._safest: tuple[Minimum, Candidate] | None = None
        # Cash cannot stay above where it opens, or where it would close without a fee.
        gain = sum(job.price - job.cost for job in order.jobs)
        gain += sum(event.amount for event in order.cash_events)
        self._ceiling: Exact = order.opening_cash + min(0, gain)

    def dates(self, budget: Budget) -> Dates:
        if self._dates is None:
            order = self._order
            self._dates = settle_dates(order, self._windows, self._engine, budget.share(0.5))
            # The first is for equal ratios, which it arranges for the higher minimum.
            starts: list[Sequence[Job]] = [
                mprf(replace(order, jobs=tuple(lcf_mpf(order, None))), None)
            ]
            starts += [RULES[rule](order, None) for rule in RULES if rule is not Policy.GREEDY]
            earlier, self._engine.known = self._engine.known, []
            for start in starts:
                self._engine.learn(
                    [self._windows.ranks[job.id] for job in within_links(order, start)]
                )
            self._engine.known += earlier
        return self._dates

    def greedy(self, floor: int) -> list[Job]:
        return self._jobs(self._engine.greedy(self._model.floor(floor)))

    def just_above(self, minimum: Exact) -> int:
        return (minimum + self._model.money(4 * self._model.cash_noise)) // 1 + 1

    def best_minimum(self, budget: Budget) -> Minimum:
        if self._safest is None:
            self.dates(budget)
            best, proved = self._raise_minimum(budget)
            cash = self._exact_minimum(best)
            self._safest = Minimum(cash, cash if proved else max(cash, self._ceiling)), best
        return self._safest[0]

    def best_average(self, floor: Exact | None, budget: Budget) -> Proposal | None:
        self.dates(budget)
        lenient = self._model.floor(floor)
        if floor is not None:
            self._engine.learn(self._engine.greedy(lenient))
        start = self._find(floor, budget.share(0.5), patient=True)
        if start is None:
            return None
        best, gap = self._engine.optimise(start, lenient, budget)
        if floor is not None and not self._keeps(best, floor):
            # It misses the floor by less than floats can tell, so it only serves as a bound.
            bound, substitute = (
                best.value + gap + self._model.value_noise,
                self._surely(floor, budget),
            )
            if substitute is None:
                return None
            best, gap = substitute, bound - substitute.value
        return Proposal(self._jobs(best.ranks), self._model.average(gap))

    def _find(self, floor: Exact | None, budget: Budget, patient: bool) -> Candidate | None:
        if floor is not None and floor > self._ceiling:
            return None
        outcome = self._engine.find(self._model.floor(floor), budget, patient)
        if floor is not None and outcome.best is None and outcome.bound == -inf:
            self._ceiling = min(self._ceiling, floor - Fraction(1, 10**6))
        return outcome.best

    def _raise_minimum(self, budget: Budget) -> tuple[Candidate, bool]:
        """Asks in turns for just more, which ends in a proof, and for a leap, which is quicker."""
        reach = self._ceiling
        while True:
            valid = (each for each in self._engine.known if not each.late)
            best = max(valid, key=lambda each: each.lowest)
            reached = self._model.cash(best.lowest)
            floor = self.just_above(reached)
            if budget() or not self._find(floor, budget, patient=True):
                return best, floor > self._ceiling
            reach = min(reach, self._ceiling) if reach > floor else self._ceiling
            leap = (floor + reach) // 2
            if not self._find(leap, budget.share(0.2), patient=False):
                reach = leap

    def _keeps(self, candidate: Candidate, floor: Exact) -> bool:
        clear = candidate.lowest >= self._model.floor(floor) + 2 * self._model.cash_noise
        return clear or self._exact_minimum(candidate) >= floor

    def _surely(self, floor: Exact, budget: Budget) -> Candidate | None:
        strict = self._model.floor(floor) + 2 * self._model.cash_noise
        if start := self._engine.find(strict, budget.share(0.5)).best:
            return self._engine.optimise(start, strict, budget)[0]
        return self._safest[1] if self._safest and self._safest[0].cash >= floor else None

    def _exact_minimum(self, candidate: Candidate) -> Exact:
        if not self._model.cash_noise:
            return self._model.cash(candidate.lowest)
        return evaluate(self._order, self._jobs(candidate.ranks)).minimum_cash

    def _jobs(self, ranks: Iterable[int]) -> list[Job]:
        return [self._windows.jobs[rank] for rank in ranks]
