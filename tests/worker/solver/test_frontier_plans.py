"""A frontier's point has all that it takes to get its plan, as docs/api.md tells how."""

import json
from copy import deepcopy

import pytest

from schemas import json_text
from schemas.run import Kind
from tests.support.orders import TERMS, fault, order_with
from tests.support.shops import FEATURES, shop_with
from worker.solver.stop import Budget
from worker.tasks.kinds import ANSWERS

FIGURES = ("average_cash", "value", "late_fees", "late_jobs")
ALWAYS_POSSIBLE = [each for each in FEATURES if each not in ("finish_by", "fixed", "start")]
ORDERS = [
    fault("late-fee-60"),
    fault("book60"),
    *(order_with(TERMS, seed) for seed in range(3)),
    *(shop_with(ALWAYS_POSSIBLE, seed) for seed in range(6)),
]


def result(kind, order):
    request = json_text.decode(json_text.encode(order))
    return json.loads(json_text.encode(ANSWERS[kind](request, Budget()).result))


def as_given(order, frontier, point):
    jobs = {str(job["id"]): deepcopy(job) for job in order["jobs"]}
    for routed in point.get("jobs", ()):
        job = jobs[routed["id"]]
        for operation, spot in zip(job.get("operations", [job]), routed["operations"], strict=True):
            operation.update(spot)
    listed = [jobs[name] for name in point["sequence"]]
    return order | {"policy": "as_given", "jobs": listed, "finish_by": frontier.get("finish_by")}


@pytest.mark.parametrize("order", ORDERS)
def test_a_point_sent_back_as_given_has_its_own_figures(order):
    order = order | {"overdue": "accept", "cash_floor": None, "time_limit": 0.2}
    frontier = result(Kind.FRONTIER, order)
    assert frontier["points"]
    for point in frontier["points"][:3]:
        plan = result(Kind.SCHEDULE, as_given(order, frontier, point))
        assert plan.get("stress", plan)["minimum_cash"] == point["minimum_cash"]
        assert [plan.get(name) for name in FIGURES] == [point.get(name) for name in FIGURES]
