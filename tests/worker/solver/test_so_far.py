"""A search that is watched, and told when its onlooker has had enough."""

import pytest

from schemas.order_schema import load_order
from schemas.schedule import Status
from tests.support.orders import cases, fault, hard_order
from worker.solver.policies import Solver, aim_of
from worker.solver.so_far import Glimpses
from worker.solver.stop import Budget, Onlooker

KNOWN = [case["order"] for case in cases("best-known") if "order" in case]
FREE_JOB = next(job["id"] for job in hard_order(600)["jobs"] if not job["cost"])
SHOP = next(each for each in KNOWN if "machines" in each and len(each["jobs"]) == 20)


def with_losses(order):
    """Adds the mirror image of each job, so that the losses need a search of their own."""
    jobs = order["jobs"]
    losses = [
        job | {"id": f"-{job['id']}", "cost": job["price"], "price": job["cost"]} for job in jobs
    ]
    return order | {"jobs": jobs + losses}


ORDERS = {
    "bare": hard_order(600),
    "losses": with_losses(hard_order(600)),
    "pinned": hard_order(600, pinned=[FREE_JOB]),
    "terms": fault("late-fee-60"),
    "overdue": fault("book60") | {"overdue": "accept"},
    "shop": SHOP | {"cash_floor": None},
}


class Watcher(Onlooker):
    """Looks at every check, and has had enough once it has seen so many better plans."""

    def __init__(self, glimpses, wanted):
        self.glimpses, self.wanted, self.seen, self.looks = glimpses, wanted, [], 0

    def has_had_enough(self):
        return len(self.seen) >= self.wanted or self.looks > 400

    def look(self):
        self.looks += 1
        if found := self.glimpses.better():
            self.seen.append(found)


def watched(document, wanted):
    order, budget = load_order(document), Budget()
    solver = Solver(order)
    budget.onlooker = Watcher(Glimpses(order, solver), wanted)
    return solver.schedule(order.policy, budget), budget.onlooker.seen


def test_enough_ends_every_budget_that_was_cut_from_one():
    budget = Budget()
    budget.onlooker = watcher = Watcher(None, wanted=1)
    parts = budget, budget.share(0.5), budget.at_most(1000).less(1).share(0.9)
    assert all(part.seconds_left > 0 for part in parts)
    watcher.wanted = 0
    assert all(part() and part.seconds_left <= 0 for part in parts)
    budget.leave_if_interrupted()


@pytest.mark.parametrize("name", ORDERS)
def test_plans_so_far_improve_and_the_result_is_no_worse(name):
    result, seen = watched(ORDERS[name], wanted=3)
    assert len(seen) >= 2
    valid = [each.schedule for each in seen if each.schedule.status is Status.FEASIBLE]
    figures = [aim_of(result.policy).of(each.plan) for each in (*valid, result)]
    assert len(figures) > 1
    assert figures == sorted(figures)
    assert all(
        len({placed.job.id for placed in each.plan.jobs}) == len(result.plan.jobs) for each in valid
    )
    assert not result.violations
    assert result.bound >= figures[-1]


def test_a_floor_out_of_reach_shows_the_safest_plan_with_its_violations():
    result, seen = watched(fault("book60ok") | {"cash_floor": 0}, wanted=1)
    shown = [each.schedule for each in seen]
    assert {each.status for each in shown} == {Status.UNKNOWN}
    assert all(each.violations[0].constraint == "cash_floor" for each in shown)
    minima = [each.plan.minimum_cash for each in (*shown, result)]
    assert minima == sorted(minima)
