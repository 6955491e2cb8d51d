"""The search for an order whose only term is `pinned`: the rest is an order without terms."""

from msgspec.structs import replace

from schemas.numbers import Exact
from schemas.order import Job, Order
from schemas.terms import has_terms
from worker.solver.evaluator import evaluate
from worker.solver.line.search import LineSearch
from worker.solver.search import Dates, Minimum, Proposal
from worker.solver.stop import Budget


def only_pins(order: Order) -> bool:
    others = order.cash_events or order.workdays or has_terms({"jobs": order.jobs})
    return 0 < len(order.pinned) < len(order.jobs) and not others


class PinnedSearch:
    def __init__(self, order: Order) -> None:
        open_jobs = {job.id: job for job in order.jobs}
        self._first = [open_jobs.pop(job_id) for job_id in order.pinned]
        plain = replace(order, has_terms=False, pinned=())
        begun = evaluate(plain, self._first)
        self._lowest = begun.minimum_cash
        rest = replace(plain, jobs=tuple(open_jobs.values()), opening_cash=int(begun.closing_cash))
        self._rest = LineSearch(rest)

    def dates(self, budget: Budget) -> Dates:
        return Dates()

    def best_minimum(self, budget: Budget) -> Minimum:
        cash = min(self._lowest, self._rest.best_minimum(budget).cash)
        return Minimum(cash, self.just_above(cash))

    def best_average(self, floor: Exact | None, budget: Budget) -> Proposal | None:
        if floor is not None and floor > self._lowest:
            return None
        rest = self._rest.best_average(floor, budget)
        # The rest's gap is an average over less time, so it holds for the whole too.
        return rest and Proposal(self._first + rest.sequence, rest.gap)

    def just_above(self, minimum: Exact) -> int:
        return self._rest.just_above(minimum)

    def greedy(self, floor: int) -> list[Job]:
        return self._first + self._rest.greedy(floor)
