"""The sample files, against the results in expected.json."""

import json
from pathlib import Path

import pytest

from schemas.numbers import UNIT
from schemas.order_schema import load_order
from schemas.problems import ProblemError

FILES = Path(__file__).parents[3] / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"), parse_float=str)
SAME_JOBS = [name for name, case in EXPECTED["files"].items() if "expect" not in case]
REFUSED = {
    "refused-ambiguous-number.csv": ("ambiguous_number", 2, "cost", "decimal"),
    "refused-ambiguous-date.csv": ("ambiguous_date", 2, "due", "date_order"),
    "refused-no-price.csv": ("missing_column", 1, None, "column.price"),
    "refused-empty-cost.csv": ("required", 3, "cost", None),
    "refused-repeated-id.csv": ("duplicate_id", 4, "id", None),
    "refused-mixed-currency.csv": ("mixed_currencies", 3, "cost", None),
}


@pytest.fixture
def sample(read):
    def read_sample(name, many=False):
        return read((FILES / name).read_bytes(), EXPECTED["files"][name].get("query"), many=many)

    return read_sample


@pytest.fixture
def first_fault(sample):
    def fault_of(name):
        reading = None
        try:
            reading = sample(name)
            load_order(reading.orders[0])
        except ProblemError as problem:
            status, fault = problem.type.status, problem.faults[0]
        assert status == 422
        return reading.located(fault) if reading else fault

    return fault_of


def test_every_sample_is_covered():
    assert {*SAME_JOBS, *REFUSED, "group.csv", "odd-names.csv"} == EXPECTED["files"].keys()


@pytest.mark.parametrize("name", SAME_JOBS)
def test_each_export_reads_as_the_same_jobs(sample, name):
    reading = sample(name)
    assert reading.faults == ()
    [order] = reading.orders
    expected = load_order({"jobs": EXPECTED["jobs"], "start_date": "2027-03-01"})
    assert load_order(order) == expected


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_cell_and_the_parameter(first_fault, name):
    fault = first_fault(name)
    assert (fault.code, fault.row, fault.column, fault.parameter) == REFUSED[name]


def test_a_missing_column_lists_the_headers(first_fault):
    fault = first_fault("refused-no-price.csv")
    assert fault.choices == ("id", "duration", "cost", "Quantity")
    assert "'Quantity'" in fault.detail
    assert "column.price" in fault.detail


def test_a_repeated_id_names_both_rows(first_fault):
    assert "row 2 and row 4" in first_fault("refused-repeated-id.csv").detail


def test_rows_group_into_orders(sample):
    orders = sample("group.csv", many=True).orders
    assert [
        (each.subsidiary, each.reference, each.opening_cash / UNIT, *(job.id for job in each.jobs))
        for each in map(load_order, orders)
    ] == [
        ("press", "SO-1", 100, "A", "B"),
        ("paint", "SO-7", 0, "A", "B"),
        ("press", "SO-2", 5, "A"),
    ]


def test_text_that_looks_like_a_formula_stays_text(sample):
    order = load_order(sample("odd-names.csv").orders[0])
    assert [(job.id, job.name) for job in order.jobs] == [
        ("=1+1", "<b>Die</b> & jig"),
        ("@job", "+49 tooling"),
        ("-3", "=SUM(A1:A2)"),
    ]
