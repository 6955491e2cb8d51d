"""Late payers, held to brute force over every plan and every choice of customers."""

import random

import pytest

from benchmarks.books import order_book
from benchmarks.shop_families import job_shop
from schemas.results import schedule_document
from tests.support import shop_oracle, terms_oracle
from tests.support.brute_force import check_every_answer, check_known_case
from tests.support.orders import TERMS, case_name, cases, order_with, solved
from tests.support.shops import FEATURES, shop_with
from worker.solver.stop import Budget


def with_late_payers(order, seed):
    draw = random.Random(seed)
    jobs = [job | {"customer": draw.choice(["x", "y", None])} for job in order["jobs"]]
    late = {"count": draw.randint(1, 2), "days": draw.choice(["1.5", 3, 7, 30])}
    return order | {"jobs": jobs, "late_payers": late}


@pytest.mark.parametrize("case", cases("late-payers"), ids=case_name)
def test_known_cases(case):
    check_known_case(case)


@pytest.mark.parametrize("seed", range(12))
def test_a_line_matches_brute_force(seed):
    terms = tuple(random.Random(seed).sample(list(TERMS), seed % 7))
    order = with_late_payers(order_with(terms, seed, size=4), seed)
    check_every_answer(order, terms_oracle.everything(order))


@pytest.mark.parametrize("seed", range(4))
def test_a_shop_matches_brute_force(seed):
    order = with_late_payers(shop_with(tuple(random.Random(seed).sample(FEATURES, 3)), seed), seed)
    check_every_answer(order, shop_oracle.everything(order))


def test_the_result_names_who_is_late_and_keeps_its_punctual_figures():
    """A's 30 is due on day 1 and may come on day 3, by when B has spent its 8."""
    jobs = [
        {"id": "A", "duration": 1, "cost": 10, "price": 30, "customer": "Acme"},
        {"id": "B", "duration": 4, "cost": 16, "price": 20},
    ]
    order = {"jobs": jobs, "late_payers": {"count": 1, "days": 2}, "cash_floor": -15}
    result = schedule_document(solved(order | {"policy": "as_given"}))
    assert (result["status"], result["minimum_cash"]) == ("violated", "-10")
    assert result["stress"] == {
        "minimum_cash": "-18",
        "minimum_at": 3,
        "customers": ["Acme"],
        "curve": [(0, "0"), (1, "-10"), (3, "-18"), (3, "12"), (5, "4")],
    }
    assert "if 'Acme' pays late" in result["violations"][0]["detail"]


@pytest.mark.parametrize("order", [order_book(40, 0), job_shop(15, 0)], ids=["line", "shop"])
def test_a_larger_order_is_planned_for_the_stressed_floor(order):
    order = order | {"cash_floor": None, "late_payers": {"count": 2, "days": 30}}
    free = solved(order, Budget(0.3)).plan.stress.minimum_cash
    safest = solved(order | {"policy": "max_minimum"}, Budget(1.5)).plan.stress.minimum_cash
    floor = (free + safest) // 2
    best = solved(order | {"cash_floor": f"{floor}e-6"}, Budget(1.5))
    assert free < floor <= best.plan.stress.minimum_cash
    assert (best.violations, best.bound is None) == ([], False)
