from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings

from schemas.order_schema import load_frontier
from tests.support import oracle
from tests.support.orders import case_name, cases, core_orders, exactly, hard_order, three_jobs
from worker.solver.frontier import trace_frontier
from worker.solver.stop import Budget


def traced(order, seconds=60):
    frontier = trace_frontier(load_frontier(order), Budget(seconds))
    points = [(exactly(at.minimum_cash), exactly(at.average_cash)) for at in frontier.points]
    return frontier.status, points


@pytest.mark.parametrize("case", cases("core"), ids=case_name)
def test_known_frontiers_match_point_for_point(case):
    expected = [tuple(map(Fraction, point)) for point in case["frontier_without_floor"]]
    status = "optimal" if expected else "infeasible"
    assert traced(case["order"] | {"cash_floor": None}) == (status, expected)


@settings(max_examples=100)
@given(core_orders())
def test_the_frontier_is_that_of_brute_force(order):
    assume(not oracle.tolerance(order))
    assert traced(order) == ("optimal", oracle.frontier(oracle.outcomes(order)))


def test_a_floor_cuts_off_the_points_below_it():
    assert [minimum for minimum, _ in traced(three_jobs(cash_floor=-4))[1]] == [-4, -3, -1]
    assert traced(three_jobs(cash_floor=0)) == ("infeasible", [])


def test_out_of_time_it_spans_the_whole_range_and_says_so(monkeypatch):
    monkeypatch.setattr("worker.solver.frontier._SKETCH_SECONDS", 60)  # However busy the machine.
    order = hard_order(500, cash_floor=None)
    status, points = traced(order, seconds=0)
    by_ratio = sorted(
        order["jobs"], key=lambda job: Fraction(job["cost"] - job["price"], job["duration"])
    )
    by_cost = sorted(order["jobs"], key=lambda job: job["cost"])
    assert status == "feasible"
    assert points[0][1] == oracle.figures(order, by_ratio)[1]
    assert points[-1][0] == oracle.figures(order, by_cost)[0]
    assert len(points) > 10
    assert all(low[0] < high[0] and low[1] > high[1] for low, high in pairwise(points))
