"""A search that lacks time or memory still tells the truth."""

from fractions import Fraction
from functools import partial
from itertools import count

import pytest

from tests.support import oracle
from tests.support.orders import biting_orders, cases, exactly, solved
from worker.solver.line import kernel, search


def assert_honest(schedule, best):
    average = exactly(schedule.plan.average_cash)
    assert schedule.violations == []
    assert average <= best <= exactly(schedule.bound)
    assert schedule.status == "feasible" or (schedule.status, average) == ("optimal", best)


@pytest.mark.parametrize("memory_bytes", [1, 3000])
def test_with_no_room_the_bound_is_never_below_the_optimum(monkeypatch, memory_bytes):
    cramped = partial(kernel.best_sequence, memory_bytes=memory_bytes)
    monkeypatch.setattr(search, "best_sequence", cramped)
    statuses = set()
    for order in biting_orders(memory_bytes, 150, size=10):
        schedule = solved(order)
        assert_honest(schedule, oracle.best_average_by_sets(order, 0))
        statuses.add(schedule.status)
    assert statuses == {"optimal", "feasible"}


@pytest.mark.parametrize("questions", [0, 1, 5, 25])
def test_a_search_stopped_early_never_claims_optimal_falsely(questions):
    statuses = set()
    for case in cases("search"):
        asked = count()
        schedule = solved(case["order"], lambda asked=asked: next(asked) >= questions)
        assert_honest(schedule, Fraction(case["best_average_cash"]))
        statuses.add(schedule.status)
    assert statuses == {"optimal", "feasible"}
