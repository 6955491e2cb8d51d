import pytest

from schemas.order_schema import load_comparison, load_order
from schemas.problems import ProblemError
from tests.support.orders import order_of


def refusal(order, load=load_order):
    with pytest.raises(ProblemError) as raised:
        load(order)
    assert raised.value.type.status == 422
    return raised.value.faults[0]


@pytest.mark.parametrize(
    ("terms", "code", "place"),
    [
        ({"payments": [{"amount": 60}, {"share": "0.3"}]}, "conflict", "payments"),
        ({"payments": [{"amount": 101}, {}]}, "conflict", "payments"),
        ({"payments": [{}, {"days": 30}]}, "conflict", "payments/1"),
        ({"payments": [{}], "deposit": 1}, "conflict", "payments"),
        ({"payments": [{}], "payment_delay": 1}, "conflict", "payments"),
        ({"payments": [{"amount": 100, "share": 1}]}, "conflict", "payments/0/share"),
        ({"payments": [{"month_end": 0}]}, "incomplete", "payments/0/month_end"),
        ({"payments": [{"then_days": 3}]}, "incomplete", "payments/0/then_days"),
        ({"purchases": [{"amount": 21}, {"share": "0.5"}]}, "conflict", "purchases"),
        ({"purchases": [{"days": 5}]}, "incomplete", "purchases/0"),
        ({"purchases": [{"amount": 1}], "upfront_cost": 1}, "conflict", "purchases"),
    ],
)
def test_bad_instalments_are_refused_by_job_and_field(terms, code, place):
    fault = refusal(order_of((1, 1, 1), (4, 40, 100, terms)))
    assert (fault.code, fault.pointer) == (code, f"/jobs/1/{place}")
    assert "job 'B'" in fault.detail


@pytest.mark.parametrize(
    ("payments", "place"),
    [([{"day": 3}], "/0/day"), ([{"days": -1}], "/0/days"), ([7], "/0"), ([{}] * 13, "")],
)
def test_a_malformed_instalment_is_refused_at_its_place(payments, place):
    fault = refusal(order_of((4, 40, 100, {"payments": payments})))
    assert fault.pointer == f"/jobs/0/payments{place}"


@pytest.mark.parametrize(
    ("event", "code", "field"),
    [
        ({"every_days": "0.00001"}, "over_limit", "every_days"),
        ({"every_days": 1, "until": 100_000}, "over_limit", "every_days"),
        ({"every_months": 1}, "incomplete", "every_months"),
        ({"every_days": 1, "every_months": 1}, "conflict", "every_months"),
        ({"until": 9}, "incomplete", "until"),
        ({"every_days": 1, "until": -1}, "conflict", "until"),
    ],
)
def test_a_bad_repeat_is_refused(event, code, field):
    fault = refusal(order_of((4, 1, 1), cash_events=[{"at": 0, "amount": 1} | event]))
    assert (fault.code, fault.pointer) == (code, f"/cash_events/0/{field}")


@pytest.mark.parametrize(
    ("field", "value"),
    [("policy", "max_value"), ("baseline", "max_value"), ("policies", ["spt", "max_value"])],
)
def test_max_value_needs_a_rate(field, value):
    fault = refusal(order_of((1, 1, 1)) | {field: value}, load_comparison)
    assert (fault.pointer, "annual_rate" in fault.detail) == (f"/{field}", True)


def test_a_payment_past_the_calendars_reach_is_refused():
    job = (1, 1, 1, {"payments": [{"days": 10**8, "month_end": 1200}]})
    assert refusal(order_of(job, start_date="9999-01-01")).code == "over_limit"
