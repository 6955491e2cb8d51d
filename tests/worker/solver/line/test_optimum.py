from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import oracle
from tests.support.orders import (
    answered,
    biting_orders,
    case_name,
    cases,
    core_orders,
    exactly,
    order_of,
    solved,
    three_jobs,
)


@pytest.mark.parametrize("case", cases("core"), ids=case_name)
def test_small_cases_have_their_known_figures(case):
    as_given = solved(case["order"] | {"policy": "as_given"}).plan
    for name, expected in case["as_given"].items():
        assert exactly(getattr(as_given, name)) == Fraction(expected)
    assert exactly(as_given.horizon) == Fraction(case["horizon"])
    best = solved(case["order"])
    if case["best_average_cash"] is None:
        assert best.status == "infeasible"
    else:
        assert best.status == "optimal"
        assert exactly(best.plan.average_cash) == Fraction(case["best_average_cash"])


@pytest.mark.parametrize("case", cases("search"), ids=case_name)
def test_large_cases_are_proved_at_another_solvers_optimum(case):
    best = solved(case["order"])
    assert (best.status, best.violations) == ("optimal", [])
    assert exactly(best.plan.average_cash) == Fraction(case["best_average_cash"])
    greedy = solved(case["order"] | {"policy": "greedy"})
    assert exactly(greedy.plan.average_cash) == Fraction(case["greedy_average_cash"])


@settings(max_examples=300)
@given(core_orders(), st.data())
def test_the_best_average_is_that_of_brute_force(order, data):
    outcomes = oracle.outcomes(order)
    minima = sorted({int(minimum) for minimum, _ in outcomes}, reverse=True)
    floor = data.draw(st.sampled_from(minima)) + data.draw(st.sampled_from([0, 0, 1]))
    expected = oracle.best_average(outcomes, floor)
    schedule = solved(order | {"cash_floor": floor})
    assert sorted(job.job.id for job in schedule.plan.jobs) == [job["id"] for job in order["jobs"]]
    if expected is None:
        assert schedule.status == "infeasible"
        assert exactly(schedule.explanation.best_minimum_cash) == minima[0]
    else:
        assert schedule.status == "optimal"
        assert exactly(schedule.plan.minimum_cash) >= floor
        assert 0 <= expected - exactly(schedule.plan.average_cash) <= oracle.tolerance(order)


@settings(max_examples=150)
@given(core_orders())
def test_max_minimum_has_the_best_minimum_and_then_the_best_average(order):
    minimum, average = max(oracle.outcomes(order))
    schedule = solved(order | {"policy": "max_minimum"})
    assert exactly(schedule.plan.minimum_cash) == exactly(schedule.bound) == minimum
    assert 0 <= average - exactly(schedule.plan.average_cash) <= oracle.tolerance(order)


@settings(max_examples=100)
@given(core_orders())
def test_without_a_floor_equal_ratios_favour_the_higher_minimum(order):
    plan = solved(order).plan
    best = max((average, minimum) for minimum, average in oracle.outcomes(order))
    assert (exactly(plan.average_cash), exactly(plan.minimum_cash)) == best


@pytest.mark.parametrize("seed", range(6))
def test_no_dominance_rule_cuts_the_optimum_of_a_full_programme(seed):
    for order in biting_orders(seed, 50):
        assert exactly(solved(order).plan.average_cash) == oracle.best_average_by_sets(order, 0)


def test_an_impossible_floor_gets_the_closest_sequence_and_the_shortfall():
    result = answered(three_jobs(cash_floor="-0.25"))
    assert (result["status"], result["sequence"]) == ("infeasible", ["C", "A", "B"])
    assert result["explanation"]["best_minimum_cash"] == "-1"
    assert result["explanation"]["shortfall"] == result["violations"][0]["shortfall"] == "0.75"


@pytest.mark.parametrize(
    ("opening_cash", "tolerance", "floor"),
    [(0, "0.5", "-1.5"), (11, "0.1", "9"), (0, 0, "-1"), ("0.999999", "0.5", "-0.000002")],
)
def test_a_tolerance_puts_the_floor_below_the_best_minimum(opening_cash, tolerance, floor):
    order = three_jobs(cash_floor=None, opening_cash=opening_cash, floor_tolerance=tolerance)
    assert answered(order)["cash_floor"] == floor


def test_a_loss_is_scheduled_last_with_a_warning():
    result = answered(order_of((1, 5, 0), (1, 0, 0), (1, 1, 2)))
    assert result["sequence"] == ["C", "B", "A"]
    assert [warning["code"] for warning in result["warnings"]] == ["loss_making_job"]
    assert result["curve"] == [[0, "0"], [1, "-1"], [1, "1"], [2, "1"], [3, "-4"]]
