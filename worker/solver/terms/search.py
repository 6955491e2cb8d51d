"""Answers with sequences and exact amounts what the engine finds in floats."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil, inf
from typing import ClassVar

from msgspec.structs import replace

from schemas.numbers import Exact
from schemas.order import Job, Order, Policy
from schemas.schedule import Placement
from worker.solver.evaluator import score
from worker.solver.placing import line_up
from worker.solver.rules import RULES, lcf_mpf, mprf, within_links
from worker.solver.search import Dates, Minimum, Proposal
from worker.solver.stop import Budget
from worker.solver.terms.dates import settle_dates
from worker.solver.terms.engine import Candidate, Engine
from worker.solver.terms.tables import MOST_JOBS_BY_SET
from worker.solver.terms.windows import Windows


class TermsSearch:
    """The search for one line with terms."""

    HONOURS: ClassVar[frozenset[str]] = frozenset(
        {"due", "late_fee", "release", "after", "upfront_cost", "deposit", "payment_delay"}
        | {"calendar", "pinned", "cash_events"}
    )

    def __init__(self, order: Order) -> None:
        self._order = order
        self._windows = Windows(order)
        self._engine = Engine(order, self._windows)
        self._model = self._engine.model
        self._dates: Dates | None = None
        self._safest: tuple[Minimum, Candidate] | None = None
        self._exact_minima: dict[Candidate, Exact] = {}
        # Cash cannot stay above where it opens, or where it would close without a fee.
        profits = [job.price - job.cost for job in order.jobs]
        gain = sum(profits) + sum(event.amount for event in order.cash_events)
        self._impossible_from = order.opening_cash + min(0, gain) + 1
        # What `optimal` may leave open. Less than a millionth would not show in any figure.
        self._tolerance = max(Fraction(sum(map(abs, profits)), 10**10), Fraction(1, 2))

    def dates(self, budget: Budget) -> Dates:
        """Settles the hard due dates, and learns the rules' sequences."""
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

    def greedy(self, floor: int) -> list[Placement]:
        """Applies the rule."""
        return self._placed(self._engine.greedy(self._model.floor(floor), Budget()))

    def just_above(self, minimum: Exact) -> int:
        """The lowest floor that rounding cannot confuse with this minimum."""
        return (minimum + self._model.money(4 * self._model.cash_noise)) // 1 + 1

    def best_minimum(self, budget: Budget) -> Minimum:
        """Finds the highest floor that can be kept, once."""
        if self._safest is None:
            self.dates(budget)
            self._raise_minimum(budget)
            best = self._engine.safest_known()
            proved = self._next_floor() >= self._impossible_from
            proved &= self._model.money(5 * self._model.cash_noise) <= self._tolerance
            # An exact evaluation of a large order takes long, and only a proof needs one.
            at_least = self._model.cash(best.lowest - 2 * self._model.cash_noise) // 1
            cash = self._exact_minimum(best) if proved else at_least
            self._safest = Minimum(cash, self._impossible_from, proved), best
        return self._safest[0]

    def best_average(self, floor: Exact | None, budget: Budget) -> Proposal | None:
        """Finds the best plan that keeps a floor."""
        self.dates(budget)
        lenient = self._model.floor(floor)
        if floor is not None:
            self._engine.learn(self._engine.greedy(lenient, budget.share(0.2)))
        start = self._find(floor, budget.share(0.5), patient=True)
        if start is None:
            return None
        start = self._engine.best_start(start, lenient, budget.share(0.85))
        best, gap = self._engine.optimise(start, lenient, budget)
        if self._model.average(3 * self._model.value_noise) > self._tolerance:
            gap = max(gap, 3 * self._model.value_noise)
        if floor is not None and not self._keeps(best, floor):
            # It misses the floor by less than floats can tell, so it only serves as a bound.
            bound, substitute = (
                best.value + gap + self._model.value_noise,
                self._best_clear_of(floor, budget),
            )
            if substitute is None:
                return None
            best, gap = substitute, bound - substitute.value
        return Proposal(self._placed(best.ranks), self._model.average(gap))

    def _find(self, floor: Exact | None, budget: Budget, patient: bool) -> Candidate | None:
        if floor is not None and floor >= self._impossible_from:
            return None
        outcome = self._engine.find(self._model.floor(floor), budget, patient)
        if floor is not None and outcome.best is None and outcome.bound == -inf:
            self._impossible_from = min(self._impossible_from, ceil(floor))
        return outcome.best

    def _raise_minimum(self, budget: Budget) -> None:
        """Asks in turns for just more, which ends in a proof, and for a leap, which is quicker.

        Where that gets hard, one pass over all sets settles a small order with one prefix a set.
        """
        jobs, reach = self._order.jobs, self._impossible_from
        by_set_alone = not any(job.late_fee or job.release or job.payment_delay for job in jobs)
        small = by_set_alone and len(jobs) <= MOST_JOBS_BY_SET
        while not budget() and self._find(floor := self._next_floor(), budget, patient=not small):
            reach = min(reach, self._impossible_from) if reach > floor else self._impossible_from
            leap = (floor + reach) // 2
            if not self._find(leap, budget.share(0.2), patient=False):
                reach = leap
        floor = self._next_floor()
        if small and floor < self._impossible_from and not budget():
            complete = self._engine.safest_above(self._model.floor(floor), budget)
            if complete:
                self._impossible_from = min(self._impossible_from, self._next_floor())

    def _next_floor(self) -> int:
        return self.just_above(self._model.cash(self._engine.safest_known().lowest))

    def _keeps(self, candidate: Candidate, floor: Exact) -> bool:
        clear = candidate.lowest >= self._model.floor(floor) + 2 * self._model.cash_noise
        return clear or self._exact_minimum(candidate) >= floor

    def _best_clear_of(self, floor: Exact, budget: Budget) -> Candidate | None:
        strict = self._model.floor(floor) + 2 * self._model.cash_noise
        if start := self._engine.find(strict, budget.share(0.5)).best:
            return self._engine.optimise(start, strict, budget)[0]
        return self._safest[1] if self._safest and self._safest[0].cash >= floor else None

    def _exact_minimum(self, candidate: Candidate) -> Exact:
        if not self._model.cash_noise:
            return self._model.cash(candidate.lowest)
        if candidate not in self._exact_minima:
            plan = score(self._order, self._placed(candidate.ranks))
            self._exact_minima[candidate] = plan.minimum_cash
        return self._exact_minima[candidate]

    def _placed(self, ranks: Iterable[int]) -> list[Placement]:
        return line_up(self._order, [self._windows.jobs[rank] for rank in ranks])
