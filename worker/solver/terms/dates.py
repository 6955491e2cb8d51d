"""Whether an order's due dates can all be met, and if not, which of them clash."""

from collections.abc import Callable
from math import inf

from schemas.numbers import Exact
from schemas.order import Order, Policy
from worker.solver.evaluator import evaluate
from worker.solver.rules import rule_sequence, within_links
from worker.solver.search import Dates
from worker.solver.stop import Budget
from worker.solver.terms.engine import Engine
from worker.solver.terms.windows import Windows

Dues = dict[int, Exact]  # By rank.


def settle_dates(order: Order, windows: Windows, engine: Engine, budget: Budget) -> Dates:
    """Leaves the engine with deadlines that a sequence it knows can meet."""
    dues = {rank: job.hard_due for rank, job in enumerate(windows.jobs) if job.hard_due is not None}
    by_due = rule_sequence(order, Policy.EDD, None)
    by_due_ranks = [windows.ranks[job.id] for job in by_due]

    def overloaded(some: Dues) -> bool:
        return windows.overloaded(windows.deadlines(some))

    def refuted(some: Dues) -> bool:
        if overloaded(some):
            return True
        engine.set_deadlines(windows.deadlines(some))
        engine.learn(by_due_ranks)
        if all(each.late for each in engine.known):
            _learn_as_given(order, windows, engine)
        outcome = engine.find(-inf, budget)
        return outcome.best is None and outcome.bound == -inf

    clash = []
    if refuted(dues):
        kept = _fewest(dues, overloaded if overloaded(dues) else refuted, budget.share(0.5))
        clash = [windows.jobs[rank].id for rank in kept]
    elif any(not each.late for each in engine.known):
        return Dates()
    ends = {windows.ranks[each.job.id]: each.end for each in evaluate(order, by_due).jobs}
    engine.set_deadlines(windows.deadlines({rank: max(dues[rank], ends[rank]) for rank in dues}))
    engine.learn(by_due_ranks)
    return Dates(met=False, clash=clash)


def _learn_as_given(order: Order, windows: Windows, engine: Engine) -> None:
    engine.learn([windows.ranks[job.id] for job in within_links(order, order.jobs)])


def _fewest(dues: Dues, clashes: Callable[[Dues], bool], budget: Budget) -> list[int]:
    """Drop due dates, the latest first and in shrinking groups, while the rest still clash."""
    kept = sorted(dues, key=dues.__getitem__)
    size = len(kept)
    while size > 1 and not budget():
        size = -(-size // 2)
        for end in range(len(kept), 0, -size):
            fewer = kept[: max(0, end - size)] + kept[end:]
            if not budget() and fewer and clashes({rank: dues[rank] for rank in fewer}):
                kept = fewer
    return kept
