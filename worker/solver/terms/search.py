"""The search for one line with terms: it answers in placements and exact amounts."""

from collections.abc import Iterable, Sequence
from math import ceil
from typing import ClassVar

import numpy as np
from msgspec.structs import replace

from schemas.numbers import Exact
from schemas.order import Job, Order, Policy
from schemas.schedule import Placement
from schemas.shop.dispatching import within_links
from worker.solver.evaluator import score
from worker.solver.native.compiler import new_progress
from worker.solver.native.records import Array
from worker.solver.placing import line_up
from worker.solver.rules import RULES, lcf_mpf, mprf
from worker.solver.search import Aim, Dates, Incumbent, Minimum, Proposal
from worker.solver.settling import settle_dates
from worker.solver.stop import Budget, Stop
from worker.solver.terms.dates import LineDeadlines
from worker.solver.terms.floors import Floors
from worker.solver.terms.kernel.replay import greedy_sequence
from worker.solver.terms.local_search import LocalSearch
from worker.solver.terms.model import Model
from worker.solver.terms.optimiser import Optimiser
from worker.solver.terms.passes import MOST_JOBS_IN_DEPTH, MOST_JOBS_UNDER_STRESS, SMALL, Passes
from worker.solver.terms.pool import Candidate, Pool
from worker.solver.terms.tables import MOST_JOBS_BY_SET
from worker.solver.terms.windows import Windows


class TermsSearch:
    """The search for one line with terms."""

    HONOURS: ClassVar[frozenset[str]] = frozenset(
        {"due", "late_fee", "release", "after", "calendar", "pinned", "cash_events"}
        | {"late_payers"}
        | {"upfront_cost", "deposit", "payment_delay", "payments", "purchases"}
    )

    def __init__(self, order: Order) -> None:
        self._order = order
        self._windows = Windows(order)
        self._model = model = Model(order, self._windows)
        self._pool = Pool(model)
        self._passes = Passes(model, self._windows.last_end)
        self._local = LocalSearch(model, self._pool)
        self._floors = Floors(model, self._pool, self._passes, self._local)
        self._dates: Dates | None = None
        self._timely: Array | None = None  # Meets the dates that are settled so far.
        self._safest: tuple[Minimum, Candidate] | None = None
        # Cash cannot stay above where it opens, or where it would close without a fee.
        gain = sum(job.price - job.cost for job in order.jobs)
        gain += sum(event.amount for event in order.cash_events)
        self._impossible_from = order.opening_cash + min(0, gain) + 1
        self._noise = model.money(2 * model.level_noise)

    def dates(self, budget: Budget) -> Dates:
        """Settles the hard due dates, and learns the first sequences."""
        if self._dates is None:
            deadlines = LineDeadlines(self._order, self._windows, self._model.line)
            self._timely = deadlines.sequence
            self._dates = settle_dates(self._order, deadlines, budget.share(0.5))
            ticks = self._windows.along_the_links(deadlines.ticks.tolist())
            self._model.set_deadlines(ticks)
            for start in self._starts(ticks):
                self._pool.learn(start)
            self._pool.learn(deadlines.sequence)
            if len(ticks) > SMALL:
                self._local.make_timely(budget.share(0.3))
        return self._dates

    def greedy(self, floor: int, stop: Stop) -> list[Placement]:
        """Applies the rule."""
        return self._placed(self._greedy(self._model.level(floor), Budget()))

    def incumbent(self, floor: Exact | None, for_safety: bool) -> Incumbent | None:
        """The pool's best sequence, once it has learned where local search has got to."""
        if self._dates is None:
            return None if self._timely is None else Incumbent(self._placed(self._timely), None)
        self._local.learn_best_so_far()
        best = None if for_safety else self._pool.best(self._model.level(floor))
        return Incumbent(self._placed((best or self._pool.safest()).ranks), self._dates)

    def just_above(self, minimum: Exact) -> int:
        """The lowest floor that rounding cannot confuse with this minimum."""
        return (minimum + 2 * self._noise) // 1 + 1

    def best_minimum(self, budget: Budget) -> Minimum:
        """Finds the highest floor that can be kept, once."""
        if self._safest is None:
            self.dates(budget)
            self._raise_minimum(budget)
            best = self._pool.safest()
            proved = self._next_floor() >= self._impossible_from
            # An exact evaluation of a large order takes long, and only a proof needs one.
            at_least = (self._model.cash(best.lowest) - self._noise) // 1
            cash = self._exact_minimum(best) if proved else at_least
            if proved and self._model.tells_minima_apart:
                self._impossible_from = cash // 1 + 1
            self._safest = Minimum(cash, self._impossible_from, proved), best
        return self._safest[0]

    def best(self, aim: Aim, floor: Exact | None, budget: Budget) -> Proposal | None:
        """Finds the best plan that keeps a floor."""
        self.dates(budget)
        self._aim_at(aim)
        level = self._model.level(floor)
        if floor is not None:
            self._pool.learn(self._greedy(level, budget.share(0.2)))
        if not self._can_keep(floor, budget.share(0.5), patient=True):
            return None
        best, gap = self._optimise(level, budget)
        if floor is not None and not self._keeps(best, floor):
            # It misses the floor by less than the kernel can tell, so it only serves as a bound.
            substitute = self._best_clear_of(floor, budget)
            if substitute is None:
                return None
            best, gap = substitute, best.value + gap + self._model.least_gain - substitute.value
        return Proposal(self._placed(best.ranks), self._model.worth(gap))

    def _starts(self, deadlines: list[int]) -> Iterable[list[int]]:
        """The rules, so that no valid one beats the answer, and two that mind the dates."""
        order, windows = self._order, self._windows
        # The first is for equal ratios, which it arranges for the higher minimum.
        sorts: list[Sequence[Job]] = [mprf(replace(order, jobs=tuple(lcf_mpf(order, None))), None)]
        sorts += [RULES[rule](order, None) for rule in RULES if rule is not Policy.GREEDY]
        for jobs in sorts:
            yield [windows.ranks[job.id] for job in within_links(order, jobs)]
        soft = [
            min(deadline, windows.tick_by(job.due or 0)) if job.late_fee else deadline
            for job, deadline in zip(windows.jobs, deadlines, strict=True)
        ]
        yield windows.by_urgency(deadlines)
        yield windows.by_urgency(windows.along_the_links(soft))

    def _aim_at(self, aim: Aim) -> None:
        if aim is not self._model.aim:
            self._model.aim_at(aim)
            self._passes.forget_bounds()
            self._pool.rate_again()

    def _greedy(self, level: int, budget: Budget) -> Array:
        windows = self._windows
        by_cost = [(job.cost, at) for job, at in zip(windows.jobs, windows.positions, strict=True)]
        cost_ranks = np.argsort(sorted(range(len(by_cost)), key=by_cost.__getitem__))
        self._model.set_floor(level)
        with new_progress(budget) as progress:
            return greedy_sequence(self._model.line, cost_ranks, progress)

    def _optimise(self, level: int, budget: Budget) -> tuple[Candidate, float]:
        return Optimiser(self._model, self._pool, self._passes, self._local, level).run(budget)

    def _can_keep(self, floor: Exact | None, budget: Budget, patient: bool) -> bool:
        if floor is not None and floor >= self._impossible_from:
            return False
        kept = self._floors.can_keep(self._model.level(floor), budget, patient)
        if floor is not None and kept is False:
            self._impossible_from = ceil(floor)
        return bool(kept)

    def _raise_minimum(self, budget: Budget) -> None:
        """Finds the highest minimum by raising the floor until no sequence keeps it.

        It asks in turns for just more, which ends in a proof, and for a leap, which is quicker.
        Where that gets hard, one pass can settle a small order.
        """
        line, reach = self._model.line, self._impossible_from
        by_set = line.facts["is_by_set"][0] and not line.facts["last_release"][0]
        most = MOST_JOBS_BY_SET if by_set else MOST_JOBS_IN_DEPTH
        is_small = len(line.jobs) <= (MOST_JOBS_UNDER_STRESS if self._model.is_stressed else most)
        while not budget() and self._can_keep(floor := self._next_floor(), budget, not is_small):
            reach = min(reach, self._impossible_from) if reach > floor else self._impossible_from
            leap = (floor + reach) // 2
            if not self._can_keep(leap, budget.share(0.2), patient=False):
                reach = leap
        for _ in range(3 * is_small):
            if (floor := self._next_floor()) >= self._impossible_from or budget():
                break
            if self._floors.look_for_the_safest(self._model.level(floor), budget):
                self._impossible_from = min(self._impossible_from, self._next_floor())

    def _next_floor(self) -> int:
        return self.just_above(self._model.cash(self._pool.safest().lowest))

    def _keeps(self, candidate: Candidate, floor: Exact) -> bool:
        clear = self._model.cash(candidate.lowest) - self._noise >= floor
        return clear or self._exact_minimum(candidate) >= floor

    def _best_clear_of(self, floor: Exact, budget: Budget) -> Candidate | None:
        strict = self._model.level(floor + 2 * self._noise)
        if self._floors.can_keep(strict, budget.share(0.5), patient=True):
            return self._optimise(strict, budget)[0]
        if self._safest and self._safest[0].cash >= floor:
            return self._pool.learn(self._safest[1].ranks)
        return None

    def _exact_minimum(self, candidate: Candidate) -> Exact:
        return score(self._order, self._placed(candidate.ranks)).low_point.minimum_cash

    def _placed(self, ranks: Iterable[int]) -> list[Placement]:
        return line_up(self._order, [self._windows.jobs[rank] for rank in ranks])
