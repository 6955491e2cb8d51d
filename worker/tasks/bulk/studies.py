"""The paper's experiment: random orders, each under five policies."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from random import Random
from statistics import fmean

import msgspec
from msgspec import Struct, field

from schemas import json_text
from schemas.documents.figures import minimum_text
from schemas.documents.studies import DistancesDocument, StudyResultDocument, StudyRowDocument
from schemas.limits import Limits
from schemas.numbers import PLACES, UNIT, amount_text, time_number
from schemas.order import Job, Order, Policy
from schemas.schedule import Schedule
from schemas.study import Cell, Study
from worker.solver.comparison import compare
from worker.solver.group.fixed_point import exact, fixed
from worker.solver.stop import Budget
from worker.store.work import Advance, Claim, OutputKind, Outputs
from worker.tasks.answer import Answer
from worker.tasks.bulk.splitting import Sample
from worker.tasks.failures import refuse_exhausted

_FLOORED = (Policy.GREEDY, Policy.MAX_AVERAGE)
_POLICIES = (Policy.MPRF, Policy.LCF_MPF, Policy.SPT, *_FLOORED)
_FIGURES = ("average_cash", "minimum_cash", "total_completion_time")
_BEST = {"average_cash": Policy.MPRF, "minimum_cash": Policy.LCF_MPF}
_HUNDREDTH = UNIT // 100

Means = Mapping[Policy, Mapping[str, Fraction]]


class Sums(Struct):
    """In fixed point, so that they come out the same however the work is split."""

    cell: Cell
    figures: dict[Policy, dict[str, int]] = field(
        default_factory=lambda: {policy: dict.fromkeys(_FIGURES, 0) for policy in _POLICIES}
    )
    greedy_beaten: int = 0
    unproved: int = 0


def random_order(seed: int, cell: Cell, instance: int) -> Order:
    """Depends on its arguments alone, so a cell has the same orders in any grid."""
    # Of Random's methods, only random() is promised to stay the same between versions of Python.
    draw = Random(f"{seed} {cell.size} {cell.opening_cash} {cell.tolerance} {instance}").random

    def uniform(low: float, high: float) -> int:
        return round(100 * (low + (high - low) * draw())) * _HUNDREDTH

    jobs = []
    for number in range(cell.size):
        duration, cost = uniform(5, 20), uniform(10, 50)
        jobs.append(Job(str(number), duration, cost, uniform(1.01 * cost / UNIT, 2 * cost / UNIT)))
    return Order(tuple(jobs), opening_cash=cell.opening_cash, floor_tolerance=cell.tolerance)


def solve_sample(
    claim: Claim, outputs: Outputs, limits: Limits, budget: Budget
) -> tuple[Advance, list[Schedule]]:
    refuse_exhausted(claim.attempt)
    sample = msgspec.json.decode(claim.input, type=Sample)
    sums, solved = Sums(sample.cell), []
    for instance in range(sample.start, sample.end):
        order = random_order(sample.seed, sample.cell, instance)
        schedules = compare(order, _POLICIES, budget.at_most(order.time_limit))
        for policy, schedule in schedules.items():
            for name in _FIGURES:
                sums.figures[policy][name] += fixed(getattr(schedule.plan, name))
        greedy, best = (schedules[policy] for policy in _FLOORED)
        sums.greedy_beaten += best.plan.average_cash > greedy.plan.average_cash
        sums.unproved += best.cut_short
        solved.append(best)
    return Advance(len(solved), {OutputKind.SCRATCH: json_text.encode(sums)}), solved


def summarise_study(brief: bytes, outputs: Outputs) -> Answer:
    study = msgspec.json.decode(brief, type=Study)
    samples = [
        msgspec.json.decode(json, type=Sums) for json in outputs(OutputKind.SCRATCH).values()
    ]
    by_cell = defaultdict(list)
    for sums in samples:
        by_cell[sums.cell].append(sums)
    means = {cell: _means(by_cell[cell], study.instances) for cell in study.cells()}
    beaten = sum(sums.greedy_beaten for sums in samples)
    result = StudyResultDocument(
        rows=[_row(cell, policy, means[cell][policy]) for cell in means for policy in _POLICIES],
        distances={policy: _distances(policy, means) for policy in _POLICIES},
        greedy_suboptimal_share=round(beaten / (len(means) * study.instances), PLACES),
        unproved_orders=sum(sums.unproved for sums in samples),
    )
    return Answer(result)


def _means(samples: list[Sums], count: int) -> Means:
    return {
        policy: {
            name: exact(sum(sums.figures[policy][name] for sums in samples)) / count
            for name in _FIGURES
        }
        for policy in _POLICIES
    }


def _row(cell: Cell, policy: Policy, means: Mapping[str, Fraction]) -> StudyRowDocument:
    return StudyRowDocument(
        size=cell.size,
        opening_cash=amount_text(cell.opening_cash),
        tolerance=time_number(cell.tolerance),
        policy=policy,
        average_cash=amount_text(means["average_cash"]),
        minimum_cash=minimum_text(means["minimum_cash"]),
        total_completion_time=time_number(means["total_completion_time"]),
    )


def _distances(policy: Policy, means: Mapping[Cell, Means]) -> DistancesDocument:
    distances = DistancesDocument(*_mean_distances(policy, list(means.values())))
    if policy in _FLOORED:
        by_tolerance = defaultdict(list)
        for cell, of_cell in means.items():
            by_tolerance[cell.tolerance].append(of_cell)
        distances.by_tolerance = [
            DistancesDocument(*_mean_distances(policy, cells), time_number(tolerance))
            for tolerance, cells in by_tolerance.items()
        ]
    return distances


def _mean_distances(policy: Policy, cells: list[Means]) -> tuple[float | None, float | None]:
    """In the average and in the minimum. A cell whose best is 0 has no distance."""
    distances = {}
    for name, best in _BEST.items():
        shares = [
            (means[best][name] - means[policy][name]) / abs(means[best][name])
            for means in cells
            if means[best][name]
        ]
        distances[name] = round(fmean(shares), PLACES) if shares else None
    return distances["average_cash"], distances["minimum_cash"]
