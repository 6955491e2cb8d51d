"""The search with terms, held to brute force."""

import random
from fractions import Fraction
from itertools import permutations

import pytest

from benchmarks.books import book_with_all_terms, order_book
from benchmarks.families import thin, with_terms
from schemas.order import Policy
from schemas.order_schema import load_order
from tests.support import terms_oracle
from tests.support.brute_force import check_every_answer, check_known_case, frontier_of
from tests.support.orders import TERMS, case_name, cases, exactly, order_of, order_with, solved
from worker.solver import findings
from worker.solver.evaluator import evaluate
from worker.solver.policies import Solver, aim_of
from worker.solver.rules import RULES
from worker.solver.stop import Budget
from worker.solver.terms import lagrangian, local_search, passes, tables

MIXES = [
    *((term,) for term in TERMS if term not in ("annual_rate", "overdue", "due_buffer")),
    ("due", "release"),
    ("pinned", "deposit"),
    ("late_fee", "payment_delay", "cash_events"),
    ("release", "upfront_cost", "calendar"),
    *(tuple(random.Random(seed).sample(TERMS, 5)) for seed in range(4)),
    ("late_fee", "annual_rate"),
    ("late_fee", "annual_rate", "payments", "purchases", "month_end"),
    ("late_fee", "annual_rate", "release", "calendar", "month_end"),
    ("due", "overdue", "cash_events"),
    ("due", "overdue", "release", "after", "pinned"),
    ("due", "due_buffer", "release"),
    ("due", "overdue", "due_buffer", "calendar", "after"),
    TERMS,
]
SEEDS = range(6)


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


@pytest.mark.parametrize("case", cases("money"), ids=case_name)
def test_known_cases_with_money(case):
    check_known_case(case)


def take_another_way(monkeypatch, seed):
    """Small orders are settled by the first passes. This lets every other part have its turn."""
    monkeypatch.undo()
    if seed % 3:
        for module in ("optimiser", "floors"):
            monkeypatch.setattr(f"worker.solver.terms.{module}.PROBE_WORK", 1)
        monkeypatch.setattr(tables, "MOST_JOBS_BY_SET", 21 if seed % 3 == 1 else 0)
    if seed % 2:
        monkeypatch.setattr(passes, "_WIDEST_BEFORE_DEPTH", 1)


@pytest.mark.parametrize("terms", MIXES, ids="+".join)
def test_every_answer_matches_brute_force(terms, monkeypatch):
    for seed in SEEDS:
        take_another_way(monkeypatch, seed)
        check_against_brute_force(order_with(terms, seed))


def check_against_brute_force(order):
    given = solved(order | {"policy": "as_given"}).plan
    expected = terms_oracle.figures(order, order["jobs"])
    assert (exactly(given.low_point.minimum_cash), exactly(given.average_cash)) == expected[:2]
    check_every_answer(order, terms_oracle.everything(order))


@pytest.mark.parametrize("seed", range(8))
def test_a_tiny_order_is_proved_though_its_profits_are_specks_beside_its_amounts(seed):
    draw = random.Random(seed)
    costs = [draw.randint(1, 9) * 10**14 + draw.randint(0, 999) for _ in range(5)]
    jobs = [
        (draw.choice([3, 7, "1.000001"]), cost, cost + draw.randint(0, 9), {"payment_delay": 2})
        for cost in costs
    ]
    check_against_brute_force(order_of(*jobs, cash_events=[{"at": "1.5", "amount": -1}]))


@pytest.mark.parametrize("seed", range(24))
def test_a_search_cut_short_has_a_true_bound_and_no_move_that_helps(seed, monkeypatch):
    document = (with_terms, book_with_all_terms, order_book)[seed % 3](12, seed)
    best = solved(document)
    assert best.status == "optimal"
    monkeypatch.setattr(passes, "_MOST_JOBS", 0)  # No passes, so the bound is the Lagrangian one.
    monkeypatch.setattr(tables, "MOST_JOBS_BY_SET", 0)
    monkeypatch.setattr(local_search, "_TURNS_WITHOUT_A_LIMIT", 1)
    monkeypatch.setattr(local_search, "_STEPS_FOR_A_JOB", 300 * (seed % 2))
    if seed % 4 > 1:  # Several ticks to a cell, to a checkpoint and to a group of starts.
        monkeypatch.setattr(lagrangian, "_MOST_TUNED", 200)
        monkeypatch.setattr(lagrangian, "_MOST_CERTIFIED", 400)
        monkeypatch.setattr("worker.solver.native.multipliers.MOST_CHECKPOINTS", 25)
    cut, order = solved(document), load_order(document)
    if cut.violations:
        assert cut.status == "unknown"
        return
    figure = aim_of(order.policy).of
    assert figure(cut.plan) <= figure(best.plan) <= cut.bound
    sequence = [each.job for each in cut.plan.jobs]
    for source, target in permutations(range(len(sequence)), 2):
        moved = list(sequence)
        moved.insert(target, moved.pop(source))
        plan = evaluate(order, moved)
        broken = findings.violations(order, plan, order.cash_floor, cut.settled_dues)
        assert broken or figure(plan) <= figure(cut.plan)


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
    assert solved(idle).plan.curve == solved(order).plan.curve


def test_pins_alone_keep_proofs_within_reach_of_large_orders():
    order = thin(200, 0) | {"cash_floor": None, "floor_tolerance": "0.1", "pinned": ["J7"]}
    best = solved(order, Budget(60))
    assert (best.status, best.plan.jobs[0].job.id) == ("optimal", "J7")
