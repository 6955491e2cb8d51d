"""The search for an order whose only term is `pinned`: the rest is an order without terms."""

from typing import ClassVar

from msgspec.structs import replace

from schemas.numbers import Exact
from schemas.order import Order
from schemas.schedule import Placement
from worker.solver.evaluator import evaluate
from worker.solver.line.search import LineSearch
from worker.solver.placing import line_up
from worker.solver.search import Aim, Dates, Incumbent, Minimum, Proposal
from worker.solver.stop import Budget, Stop


class PinnedSearch:
    """Runs the pinned jobs first, and leaves the others to the search for the bare model."""

    HONOURS: ClassVar[frozenset[str]] = frozenset({"pinned"})

    def __init__(self, order: Order) -> None:
        open_jobs = {job.id: job for job in order.jobs}
        # Some job must be left for the other search, and a last pin has no choice anyway.
        self._first = [open_jobs.pop(job_id) for job_id in order.pinned[: len(order.jobs) - 1]]
        self._bare = replace(order, terms=frozenset(), pinned=())
        self._lowest: Exact = order.opening_cash
        cash = order.opening_cash
        if self._first:
            begun = evaluate(self._bare, self._first)
            self._lowest, cash = begun.minimum_cash, int(begun.closing_cash)
        self._rest = LineSearch(replace(self._bare, jobs=(*open_jobs.values(),), opening_cash=cash))

    def dates(self, budget: Budget) -> Dates:
        """There are no dates to meet."""
        return Dates()

    def best_minimum(self, budget: Budget) -> Minimum:
        """The lower of the pinned jobs' minimum and the best of the rest."""
        cash = min(self._lowest, self._rest.best_minimum(budget).cash)
        return Minimum(cash, self.just_above(cash))

    def best(self, aim: Aim, floor: Exact | None, budget: Budget) -> Proposal | None:
        """Finds the best plan that keeps a floor, if the pinned jobs keep it."""
        if floor is not None and floor > self._lowest:
            return None
        rest = self._rest.best(aim, floor, budget)
        # The rest's gap in the average is one over less time, so it holds for the whole too.
        return rest and Proposal(self._behind_the_pins(rest.placements), rest.gap)

    def incumbent(self, floor: Exact | None, for_safety: bool) -> Incumbent | None:
        """The pinned jobs, and then the best order so far of the rest."""
        rest = self._rest.incumbent(floor, for_safety)
        return rest and Incumbent(self._behind_the_pins(rest.placements), rest.dates)

    def just_above(self, minimum: Exact) -> int:
        """The next millionth."""
        return self._rest.just_above(minimum)

    def greedy(self, floor: int, stop: Stop) -> list[Placement]:
        """Applies the rule to the jobs that are not pinned."""
        return self._behind_the_pins(self._rest.greedy(floor, stop))

    def _behind_the_pins(self, rest: list[Placement]) -> list[Placement]:
        return line_up(self._bare, self._first + [placed.job for placed in rest])
