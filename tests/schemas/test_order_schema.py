import pytest
from hypothesis import given
from hypothesis import strategies as st
from marshmallow import ValidationError

from schemas.field_table import JobSchema
from schemas.limits import Limits
from schemas.order import Job
from schemas.order_schema import OrderSchema, load_order
from schemas.problems import ProblemError
from tests.support.orders import order_of, three_jobs


def faults(document):
    with pytest.raises(ProblemError) as raised:
        load_order(document, Limits())
    return raised.value.faults


def with_job(**fields):
    return order_of((1, 1, 2), (1, 1, 2, fields))


@pytest.mark.parametrize(
    ("document", "code", "pointer", "words"),
    [
        ([], "invalid", "", "JSON object"),
        ({}, "required", "/jobs", "list of at least one job"),
        ({"jobs": []}, "invalid", "/jobs", "at least one job"),
        ({"jobs": [7]}, "invalid", "/jobs/0", "JSON object"),
        ({"jobs": [None]}, "invalid", "/jobs/0", "JSON object"),
        (with_job(cost=None), "required", "/jobs/1/cost", "a number"),
        (with_job(cost=-1), "invalid", "/jobs/1/cost", "at least 0"),
        (with_job(price=True), "invalid", "/jobs/1/price", "a number"),
        (with_job(price="1e999999"), "over_limit", "/jobs/1/price", "too large"),
        (with_job(duration="0.0000001"), "invalid", "/jobs/1/duration", "at least 0.000001"),
        (with_job(id="A"), "duplicate_id", "/jobs/1/id", "/jobs/0"),
        (with_job(id=" "), "invalid", "/jobs/1/id", "string of 1 to 200"),
        (with_job(prize=1), "unknown_field", "/jobs/1/prize", "Did you mean price?"),
        (with_job(**{"a/b": 1}), "unknown_field", "/jobs/1/a~1b", "not known"),
        (with_job(duration=10**9), "over_limit", "/jobs", "10^9 days"),
        (with_job(price=10**18 - 4), "over_limit", "/jobs", "10^18"),
        (three_jobs(cash_flor=None), "unknown_field", "/cash_flor", "Did you mean cash_floor?"),
        (three_jobs(floor_tolerance=0), "conflict", "/floor_tolerance", "only one"),
        (three_jobs(policy="gredy"), "invalid", "/policy", "Did you mean greedy?"),
        (three_jobs(time_limit=0), "invalid", "/time_limit", "above 0"),
        (three_jobs(time_limit=601), "over_limit", "/time_limit", "at most 600"),
        ({"jobs": [{}] * 100_001}, "over_limit", "/jobs", "100,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_order_is_refused_at_its_field_with_the_remedy(document, code, pointer, words):
    (fault,) = faults(document)
    assert (fault.code, fault.pointer) == (code, pointer)
    assert words in fault.detail


def test_an_integer_id_and_its_digits_are_the_same_id():
    (fault,) = faults(order_of((1, 1, 2, {"id": 7}), (1, 1, 2, {"id": "7"})))
    assert fault.code == "duplicate_id"


def test_only_the_first_hundred_errors_are_listed():
    assert len(faults({"jobs": [{}] * 5000})) == 100


def test_null_means_not_given():
    nulls = order_of((1, 1, 2, {"name": None}), cash_floor=None, policy=None, time_limit=None)
    assert load_order(nulls) == load_order(order_of((1, 1, 2)))


def test_rials_with_computed_decimals_are_rounded_to_the_finest_place_that_fits():
    order = load_order(order_of((1, "400000000000000.123456", "500000000000000.987654")))
    assert order.jobs[0].cost == 400000000000000_123000
    assert order.jobs[0].price == 500000000000000_988000
    assert [warning.code for warning in order.warnings] == ["amounts_rounded"]


def test_large_whole_amounts_are_not_rounded():
    order = load_order(order_of((1, 4 * 10**17 + 1, 5 * 10**17)))
    assert (order.jobs[0].cost, order.warnings) == ((4 * 10**17 + 1) * 10**6, ())


VALUES = st.sampled_from([1, 2, "2.5", "7", 0, -1, None, True, "", "x", []])


@given(
    st.fixed_dictionaries(
        dict.fromkeys(("id", "duration", "cost"), st.just(1) | VALUES),
        optional=dict.fromkeys(("price", "name", "odd"), VALUES),
    )
)
def test_the_direct_way_through_a_list_accepts_just_what_the_schema_does(job):
    def outcome(load):
        try:
            return load()
        except ValidationError:
            return None

    assert outcome(lambda: OrderSchema().load({"jobs": [job]})["jobs"][0]) == outcome(
        lambda: Job(**JobSchema().load(job))
    )
