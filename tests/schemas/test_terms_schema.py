import pytest

from schemas.limits import Limits
from schemas.order_schema import load_order
from schemas.problems import ProblemError
from tests.support.orders import order_of

DATED = {"start_date": "2027-03-01"}


def two(first=None, second=None, **fields):
    return order_of((1, 5, 6, first or {}), (1, 5, 6, second or {}), **fields)


@pytest.mark.parametrize(
    ("order", "code", "pointer", "named"),
    [
        (two({"after": ["B"]}, {"after": ["A"]}), "cycle", "/jobs/0/after", "'A', 'B'"),
        (two({"after": ["A"]}), "cycle", "/jobs/0/after", "'A'"),
        (two({"after": ["Z"]}), "unknown_id", "/jobs/0/after/0", "'Z'"),
        (two(pinned=["A", "Z"]), "unknown_id", "/pinned/1", "'Z'"),
        (two(pinned=["A", "A"]), "duplicate_id", "/pinned/1", "'A'"),
        (two({"after": ["B"]}, pinned=["A"]), "conflict", "/pinned/0", "'B'"),
        (two({"deposit": 7}), "conflict", "/jobs/0/deposit", "price"),
        (two({}, {"upfront_cost": 6}), "conflict", "/jobs/1/upfront_cost", "'B'"),
        (two({"late_fee": 0}), "incomplete", "/jobs/0/late_fee", "due"),
        (two({"release": "2027-03-01"}), "incomplete", "/jobs/0/release", "start_date"),
        (two(calendar={}), "incomplete", "/calendar", "start_date"),
        (
            two(cash_events=[{"at": "2027-03-01", "amount": 1}]),
            "incomplete",
            "/cash_events/0/at",
            "start_date",
        ),
        (two({"due": "2027-02-30"}, **DATED), "invalid", "/jobs/0/due", "date"),
        (two(calendar={"workdays": []}, **DATED), "invalid", "/calendar/workdays", "mon"),
        (two(calendar={"holiday": []}, **DATED), "unknown_field", "/calendar/holiday", "holidays"),
        (two(calendar=[], **DATED), "invalid", "/calendar", "object"),
        (two({"release": "2127-03-01"}, **DATED), "over_limit", "/jobs", "100 years"),
        (two({"duration": 30_000}, calendar={}, **DATED), "over_limit", "/jobs", "100 years"),
        (two({"due": 10**8}, **DATED), "over_limit", "/jobs/0/due", "9999"),
        (two(start_date="9999-12-31"), "over_limit", "/start_date", "9999"),
        (two({"payment_delay": 10**9}), "over_limit", "/jobs", "10^9"),
        (two(hours_per_day=25), "over_limit", "/hours_per_day", "24"),
    ],
)
def test_a_contradiction_is_refused_by_name(order, code, pointer, named):
    with pytest.raises(ProblemError) as refused:
        load_order(order)
    (fault,) = refused.value.faults
    assert (fault.code, fault.pointer) == (code, pointer)
    assert named in fault.detail


def test_only_real_terms_lower_the_limit_on_jobs():
    limits = Limits(jobs_with_terms=1)
    assert not load_order(two(duration_unit="hours", **DATED), limits).has_terms
    with pytest.raises(ProblemError, match="terms may have 1 jobs"):
        load_order(two({"due": 3}), limits)
