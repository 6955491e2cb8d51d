import pytest

from tests.support.orders import answered, order_of, three_jobs


def sequence(document):
    return "".join(answered(document)["sequence"])


@pytest.mark.parametrize(
    ("policy", "expected", "status"),
    [
        ("mprf", "BAC", "violated"),
        ("lcf_mpf", "CAB", "feasible"),
        ("greedy", "ABC", "feasible"),
        ("spt", "BCA", "violated"),
        ("as_given", "ABC", "feasible"),
    ],
)
def test_each_rule_orders_by_its_key(policy, expected, status):
    result = answered(three_jobs(policy=policy))
    assert ("".join(result["sequence"]), result["status"], result["bound"]) == (
        expected,
        status,
        None,
    )


def test_a_rule_lists_the_floor_that_it_breaks():
    (violation,) = answered(three_jobs(policy="mprf"))["violations"]
    assert (violation["constraint"], violation["job"], violation["shortfall"]) == (
        "cash_floor",
        "B",
        "1",
    )


def test_ties_stay_in_the_given_order():
    assert sequence(order_of((2, 9, 11), (1, 1, 2), (3, 0, 3), policy="mprf")) == "ABC"


def test_ratios_that_floats_cannot_tell_apart_are_compared_exactly():
    assert sequence(order_of((3, 0, 3 * 10**16), (3, 0, 3 * 10**16 + 1), policy="mprf")) == "BA"


def test_equal_costs_go_by_falling_price():
    assert sequence(order_of((1, 5, 6), (1, 5, 9), (1, 4, 0), policy="lcf_mpf")) == "CBA"


def test_greedy_takes_the_cheapest_when_no_job_keeps_the_floor():
    assert (
        sequence(order_of((1, 9, 99), (1, 5, 6), (1, 5, 7), policy="greedy", cash_floor=0)) == "BCA"
    )


def test_greedy_looks_again_at_what_a_loss_put_out_of_reach():
    # A takes cash from 10 to 8. B has the better ratio, but only C still keeps the floor.
    order = order_of((9, 2, 0), (1, 9, 8), (1, 1, 0, {"duration": "0.5"}), opening_cash=10)
    assert sequence(order | {"policy": "greedy", "cash_floor": 0}) == "ACB"
