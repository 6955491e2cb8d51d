from fractions import Fraction
from statistics import mean

import pytest

from schemas.numbers import UNIT
from schemas.study import Cell
from tests.support import oracle
from tests.support.orders import exactly, order_of
from worker.tasks.bulk.studies import random_order


def test_a_cells_rows_are_the_means_that_brute_force_finds(service):
    body = {"sizes": [5], "opening_cash": [100], "tolerances": [0.05], "instances": 9, "seed": 7}
    result = service.result(body, "studies")
    rows = {row["policy"]: row for row in result["rows"]}
    free, safest, floored = [], [], []
    for instance in range(9):
        jobs = random_order(7, Cell(5, 100 * UNIT, 50_000), instance).jobs
        terms = (map(exactly, (job.duration, job.cost, job.price)) for job in jobs)
        outcomes = oracle.outcomes(order_of(*map(tuple, terms), opening_cash=100))
        free.append(max(average for _, average in outcomes))
        safest.append(max(outcomes)[0])
        floored.append(oracle.best_average(outcomes, safest[-1] * Fraction(95, 100)))
    assert Fraction(rows["mprf"]["average_cash"]) == round(mean(free), 6)
    assert Fraction(rows["max_average"]["average_cash"]) == round(mean(floored), 6)
    assert float(rows["lcf_mpf"]["minimum_cash"]) == pytest.approx(mean(safest), abs=1e-6)
    distance = result["distances"]["max_average"]["by_tolerance"][0]["average_cash"]
    assert distance == pytest.approx(1 - mean(floored) / mean(free), abs=1e-6)


def test_a_seed_gives_a_cell_the_same_rows_in_any_grid(service):
    def rows(**grid):
        body = {"opening_cash": [0], "tolerances": [0.15], "instances": 60, **grid}
        return service.result(body, "studies")["rows"][-5:]

    assert rows(sizes=[100]) == rows(sizes=[3, 100]) != rows(sizes=[100], seed=1)


def test_random_orders_follow_the_papers_ranges():
    jobs = random_order(0, Cell(2000, 0, 0), 0).jobs
    for values, low, high in (
        ([job.duration / UNIT for job in jobs], 5, 20),
        ([job.cost / UNIT for job in jobs], 10, 50),
        ([job.price / job.cost for job in jobs], 1.01, 2),
    ):
        expected = pytest.approx([low, (low + high) / 2, high], abs=(high - low) / 50)
        assert [min(values), mean(values), max(values)] == expected
