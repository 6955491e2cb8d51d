"""What a worker does for each kind of run."""

from collections.abc import Callable, Iterable
from typing import Any

from msgspec import Struct

from schemas.limits import Limits
from schemas.order_schema import load_comparison, load_frontier, load_order
from schemas.results import Document, comparison_document, frontier_document, schedule_document
from schemas.run import Kind
from schemas.schedule import Schedule
from worker.solver.comparison import compare
from worker.solver.frontier import trace_frontier
from worker.solver.policies import solve
from worker.solver.stop import Budget
from worker.store.work import Advance, Claim
from worker.tasks.bulk.chunks import solve_chunk
from worker.tasks.bulk.studies import solve_sample, summarise_study
from worker.tasks.bulk.summary import summarise_batch


class Answer(Struct, frozen=True):
    result: Document
    schedules: list[Schedule]  # For the metrics.


def _schedule(request: Any, budget: Budget) -> Answer:
    order = load_order(request)
    schedule = solve(order, budget.at_most(order.time_limit))
    budget.leave_if_interrupted()
    return Answer(schedule_document(schedule), [schedule])


def _comparison(request: Any, budget: Budget) -> Answer:
    asked = load_comparison(request)
    policies = (asked.baseline, *asked.policies)
    schedules = compare(asked.order, policies, budget.at_most(asked.order.time_limit))
    result = comparison_document(asked, schedules, budget.leave_if_interrupted)
    return Answer(result, list(schedules.values()))


def _frontier(request: Any, budget: Budget) -> Answer:
    order = load_frontier(request)
    return Answer(frontier_document(trace_frontier(order, budget.at_most(order.time_limit))), [])


class SplitKind(Struct, frozen=True):
    solve_part: Callable[[Claim, Limits, Budget], tuple[Advance, list[Schedule]]]
    summarise: Callable[[bytes, Iterable[bytes]], Document]


SPLIT_KINDS = {
    Kind.BATCH: SplitKind(solve_chunk, summarise_batch),
    Kind.NIGHTLY: SplitKind(solve_chunk, summarise_batch),
    Kind.STUDY: SplitKind(solve_sample, summarise_study),
}

ANSWERS: dict[Kind, Callable[[Any, Budget], Answer]] = {
    Kind.SCHEDULE: _schedule,
    Kind.COMPARISON: _comparison,
    Kind.FRONTIER: _frontier,
}
