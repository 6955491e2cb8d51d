"""The one table of what a worker does for each kind of run."""

from collections.abc import Callable
from typing import Any

from msgspec import Struct

from schemas.limits import Limits
from schemas.order_schema import load_comparison, load_frontier, load_order
from schemas.results import written_comparison, written_frontier, written_schedule
from schemas.run import Kind
from schemas.schedule import Schedule
from worker.solver.comparison import compare
from worker.solver.frontier import trace_frontier
from worker.solver.policies import Solver
from worker.solver.stop import Budget
from worker.solver.warming import started_clock
from worker.store.work import Advance, Claim, Outputs
from worker.tasks.answer import Answer
from worker.tasks.audience import showing_plans
from worker.tasks.bulk.chunks import solve_part
from worker.tasks.bulk.studies import solve_sample, summarise_study
from worker.tasks.bulk.summary import summarise_batch


def _schedule(request: Any, budget: Budget) -> Answer:
    order = load_order(request)
    solver, clock = Solver(order), started_clock(order, budget)
    with showing_plans(order, solver, budget):
        schedule = solver.schedule(order.policy, clock)
    budget.leave_if_interrupted()
    return Answer(written_schedule(schedule), [schedule])


def _comparison(request: Any, budget: Budget) -> Answer:
    asked = load_comparison(request)
    policies = (asked.baseline, *asked.policies)
    schedules = compare(asked.order, policies, started_clock(asked.order, budget))
    result = written_comparison(asked, schedules, budget.leave_if_interrupted)
    return Answer(result, list(schedules.values()))


def _frontier(request: Any, budget: Budget) -> Answer:
    order = load_frontier(request)
    return Answer(written_frontier(trace_frontier(order, started_clock(order, budget))), [])


class WholeWork(Struct, frozen=True):
    """A kind of run that one worker answers in one go."""

    answer: Callable[[Any, Budget], Answer]


class SplitWork(Struct, frozen=True):
    """A kind of run that is solved in parts, by any workers, and then summed up."""

    solve_part: Callable[[Claim, Outputs, Limits, Budget], tuple[Advance, list[Schedule]]]
    summarise: Callable[[bytes, Outputs], Answer]


WORK: dict[Kind, WholeWork | SplitWork] = {
    Kind.SCHEDULE: WholeWork(_schedule),
    Kind.COMPARISON: WholeWork(_comparison),
    Kind.FRONTIER: WholeWork(_frontier),
    Kind.BATCH: SplitWork(solve_part, summarise_batch),
    Kind.NIGHTLY: SplitWork(solve_part, summarise_batch),
    Kind.STUDY: SplitWork(solve_sample, summarise_study),
}
ANSWERS = {kind: work.answer for kind, work in WORK.items() if isinstance(work, WholeWork)}
SPLIT_KINDS = {kind: work for kind, work in WORK.items() if isinstance(work, SplitWork)}
