"""The search with shop terms, held to brute force."""

import random
from fractions import Fraction
from itertools import permutations
from math import floor

import pytest

from benchmarks.families import thin, with_terms
from schemas.numbers import UNIT
from schemas.order import Policy
from schemas.order_schema import load_order
from tests.support import oracle, terms_oracle
from tests.support.orders import TERMS, case_name, cases, exactly, order_with, solved
from worker.solver import findings
from worker.solver.evaluator import evaluate
from worker.solver.frontier import trace_frontier
from worker.solver.policies import Solver
from worker.solver.rules import RULES
from worker.solver.stop import Budget
from worker.solver.terms import engine, tables

MIXES = [
    *((term,) for term in TERMS),
    ("due", "release"),
    ("pinned", "deposit"),
    ("late_fee", "payment_delay", "cash_events"),
    ("release", "upfront_cost", "calendar"),
    *(tuple(random.Random(seed).sample(TERMS, 5)) for seed in range(4)),
    TERMS,
]
SEEDS = range(12)


def figures_of(plan):
    return exactly(plan.minimum_cash), exactly(plan.average_cash)


def frontier_of(document):
    frontier = trace_frontier(load_order(document), Budget())
    return frontier.status, [figures_of(point) for point in frontier.points]


def as_floor(cash):
    return f"{floor(cash * UNIT)}e-6"


@pytest.mark.parametrize("case", cases("terms"), ids=case_name)
def test_known_cases(case):
    plan = solved(case["order"] | {"policy": "as_given"}).plan
    assert exactly(plan.horizon) == Fraction(case["horizon"])
    for name, value in case["as_given"].items():
        assert exactly(getattr(plan, name)) == Fraction(value)
    best = solved(case["order"])
    if case["best_average_cash"] is None:
        assert best.status == "infeasible"
    else:
        assert best.status == "optimal"
        assert exactly(best.plan.average_cash) == Fraction(case["best_average_cash"])
    points = [tuple(map(Fraction, point)) for point in case["frontier_without_floor"] or ()]
    assert frontier_of(case["order"] | {"cash_floor": None})[1] == points


@pytest.mark.parametrize("terms", MIXES, ids="+".join)
def test_every_answer_matches_brute_force(terms, monkeypatch):
    for seed in SEEDS:
        monkeypatch.setattr(
            engine, "_TABLE_WORK", -1 if seed % 3 else 10**9
        )  # Each bound, in turn.
        monkeypatch.setattr(tables, "MOST_JOBS_BY_SET", 21 if seed % 3 == 1 else 0)
        monkeypatch.setattr(
            engine, "_PROBE_WORK", 0 if seed % 2 else 10**9
        )  # Each way to a minimum.
        order = order_with(terms, seed)
        given = solved(order | {"policy": "as_given"}).plan
        assert figures_of(given) == terms_oracle.figures(order, order["jobs"])[:2]
        everything, dues = terms_oracle.everything(order), terms_oracle.hard_dues(order)
        if outcomes := terms_oracle.on_time(everything, dues):
            check_optima(order, outcomes)
        else:
            check_clash(order, everything, dues)


def check_optima(order, outcomes):
    points = oracle.frontier(outcomes)
    assert frontier_of(order) == ("optimal", points)
    safest = solved(order | {"policy": "max_minimum"})
    assert (safest.status, figures_of(safest.plan)) == ("optimal", points[-1])
    minimum, average = points[len(points) // 2]
    best = solved(order | {"cash_floor": as_floor(minimum)})
    assert (best.status, exactly(best.plan.average_cash)) == ("optimal", average)
    closest = solved(order | {"cash_floor": floor(points[-1][0]) + 1})
    assert (closest.status, figures_of(closest.plan)) == ("infeasible", points[-1])
    assert exactly(closest.explanation.best_minimum_cash) == points[-1][0]


def check_clash(order, everything, dues):
    closest = solved(order)
    assert (closest.status, frontier_of(order)) == ("infeasible", ("infeasible", []))
    clash = {job_id: dues[job_id] for job_id in closest.explanation.jobs}
    assert not terms_oracle.on_time(everything, clash)
    ends = {each.job.id: exactly(each.end) for each in solved(order | {"policy": "edd"}).plan.jobs}
    moved = terms_oracle.on_time(everything, {key: max(dues[key], ends[key]) for key in dues})
    assert exactly(closest.plan.average_cash) == max(average for _, average in moved)


@pytest.mark.parametrize("seed", range(25))
def test_a_search_cut_short_has_a_true_bound_and_no_move_that_helps(seed, monkeypatch):
    document = with_terms(12, seed) if seed % 2 else order_with(TERMS[1:], seed, 9)
    best = solved(document)
    monkeypatch.setattr(engine, "MEMORY_BYTES", 1)  # Passes of width 1 only.
    monkeypatch.setattr(engine, "_PROBE_WORK", 0)
    cut = solved(document)
    if cut.violations:
        assert cut.status == "unknown"
        return
    assert cut.plan.average_cash <= best.plan.average_cash <= cut.bound
    order, sequence = load_order(document), [each.job for each in cut.plan.jobs]
    for source, target in permutations(range(len(sequence)), 2):
        moved = list(sequence)
        moved.insert(target, moved.pop(source))
        plan = evaluate(order, moved)
        broken = findings.violations(order, plan, order.cash_floor)
        assert broken or plan.average_cash <= cut.plan.average_cash


def test_a_large_order_gets_a_valid_plan_that_no_valid_rule_beats():
    solver = Solver(load_order(with_terms(200, 0)))
    best = solver.schedule(Policy.MAX_AVERAGE, Budget(3))
    assert not best.violations
    assert best.bound >= best.plan.average_cash
    for rival in (solver.schedule(rule, Budget()) for rule in RULES):
        assert rival.violations or rival.plan.average_cash <= best.plan.average_cash


@pytest.mark.parametrize("seed", range(30))
def test_greedy_with_a_term_that_changes_nothing_is_plain_greedy(seed):
    order = order_with((), seed, 8) | {"policy": "greedy", "cash_floor": -3}
    idle = order | {"cash_events": [{"at": 0, "amount": 0}]}
    assert solved(idle).plan == solved(order).plan


def test_pins_alone_keep_proofs_within_reach_of_large_orders():
    order = thin(200, 0) | {"cash_floor": None, "floor_tolerance": "0.1", "pinned": ["J7"]}
    best = solved(order, Budget(60))
    assert (best.status, best.plan.jobs[0].job.id) == ("optimal", "J7")
