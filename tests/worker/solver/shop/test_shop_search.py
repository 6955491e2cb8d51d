"""The search for shops, held to brute force and to the search for one line."""

import random
from fractions import Fraction

import pytest

from benchmarks.shop_families import job_shop, rich_shop
from schemas.numbers import UNIT
from schemas.order import Policy
from schemas.order_schema import load_order
from tests.support import shop_oracle
from tests.support.brute_force import check_every_answer, check_known_case
from tests.support.orders import TERMS, case_name, cases, exactly, order_with, solved
from tests.support.shops import FEATURES, shop_with
from worker.solver import findings
from worker.solver.evaluator import score
from worker.solver.policies import Solver, aim_of
from worker.solver.rules import RULES
from worker.solver.shop import lagrangian, planner
from worker.solver.shop.ceiling import cash_ceiling
from worker.solver.shop.greedy import paced_placements
from worker.solver.stop import Budget, never

MIXES = [
    *((feature,) for feature in FEATURES[2:-3] if feature not in ("start", "family")),
    ("late_fee", "annual_rate", "costs"),
    ("due", "overdue", "due_buffer", "wait_after"),
    ("setups", "down", "calendar", "fixed"),
    *(tuple(random.Random(seed).sample(FEATURES, 8)) for seed in range(5)),
    FEATURES,
]


@pytest.mark.parametrize("case", cases("shops"), ids=case_name)
def test_known_cases(case):
    check_known_case(case)


@pytest.mark.parametrize("features", MIXES, ids="+".join)
def test_every_answer_matches_brute_force(features):
    for seed in range(2):
        order = shop_with(features, seed)
        if everything := shop_oracle.everything(order):
            check_every_answer(order, everything)
            highest = max(each.minimum for each in everything)
            assert exactly(cash_ceiling(load_order(order))) >= highest
        else:
            closest = solved(order)
            assert (closest.status, bool(closest.explanation.jobs)) == ("infeasible", True)


@pytest.mark.parametrize("seed", range(12))
def test_a_shop_of_one_machine_equals_the_line_if_it_has_no_time_to_wait(seed):
    terms = random.Random(seed).sample([term for term in TERMS if term != "release"], 6)
    line = order_with(tuple(terms), seed, size=4) | {"floor_tolerance": "0.1"}
    on_a_line = solved(line)
    ends = max(each.end for each in on_a_line.plan.jobs)
    finish_by = f"{ends // 1 if ends % 1 == 0 else round(ends)}e-6"
    in_a_shop = solved(line | {"machines": [{"id": "line"}], "finish_by": finish_by}, Budget(20))
    assert (in_a_shop.status, in_a_shop.cash_floor) == (on_a_line.status, on_a_line.cash_floor)
    figure = aim_of(on_a_line.policy).of
    assert figure(in_a_shop.plan) == figure(on_a_line.plan)


@pytest.mark.parametrize("seed", range(16))
def test_a_search_cut_short_has_a_true_bound(seed, monkeypatch):
    order = shop_with(tuple(random.Random(seed).sample(FEATURES, 7)), seed) | {
        "floor_tolerance": "0.2"
    }
    best = solved(order)
    if best.violations:
        return
    monkeypatch.setattr(planner, "MOST_OPERATIONS_TO_TRY_ALL", 0)
    monkeypatch.setattr(planner, "_TINY", 0)
    monkeypatch.setattr(
        lagrangian, "_MOST_CELLS", 15 if seed % 2 else 10**6
    )  # Several steps to a cell.
    cut = solved(order | {"floor_tolerance": None, "cash_floor": f"{best.cash_floor}e-6"})
    figure = aim_of(best.policy).of
    assert cut.status == "unknown" or figure(cut.plan) <= figure(best.plan) <= cut.bound


@pytest.mark.parametrize("document", [job_shop(25, 0), rich_shop(25, 1)], ids=["plain", "rich"])
def test_a_larger_shop_gets_a_valid_plan_that_no_valid_rule_beats(document):
    order = load_order(document)
    solver, figure = Solver(order), aim_of(order.policy).of
    best = solver.schedule(order.policy, Budget(2))
    assert not best.violations
    assert best.bound >= figure(best.plan)
    for rule in RULES:
        rival = solver.schedule(rule, Budget())
        assert rival.violations or figure(rival.plan) <= figure(best.plan)
        assert {each.constraint for each in rival.violations} <= {"cash_floor", "due", "finish_by"}


def test_a_floor_out_of_reach_is_refuted_in_a_shop_too_large_to_try_every_plan():
    """The last job's material costs more than all the others can earn."""
    order = job_shop(15, 0)
    huge = {"id": "huge", "duration": 1, "cost": 10**6, "upfront_cost": 10**6, "price": 2 * 10**6}
    order |= {"jobs": [*order["jobs"], huge], "cash_floor": -500_000}
    closest = Solver(load_order(order)).schedule(Policy.MAX_AVERAGE, Budget(3))
    assert closest.status == "infeasible"
    assert Fraction(closest.explanation.shortfall, UNIT) > 400_000


def test_a_payday_that_comes_before_the_money_is_refuted_in_a_large_shop():
    """Nothing can be sold by day 1, though the jobs earn far more than the payroll in the end."""
    order = job_shop(15, 0) | {"cash_events": [{"at": 1, "amount": -2000}], "cash_floor": -1500}
    closest = Solver(load_order(order)).schedule(Policy.MAX_AVERAGE, Budget(3))
    assert cash_ceiling(load_order(order)) == 0
    assert (closest.status, closest.explanation.shortfall > 0) == ("infeasible", True)


def test_a_paced_start_keeps_the_floor_and_the_hard_dates_that_the_rules_break():
    order = load_order(job_shop(300, 0))
    plan = score(order, paced_placements(order, order.cash_floor, never))
    assert not findings.violations(order, plan, order.cash_floor)
    assert Solver(order).schedule(Policy.MPRF, Budget()).violations
