"""Value, instalments, repeating events and overdue jobs, worked out by hand."""

import json
from datetime import date
from fractions import Fraction

import pytest

from schemas.limits import Limits
from schemas.order_schema import load_order
from schemas.run import Kind
from service.files.reading import read_file
from tests.support.orders import FAULTS, ROOT, answered, exactly, fault, order_of, solved
from worker.solver.evaluator import plan_as_given
from worker.solver.frontier import trace_frontier
from worker.solver.stop import Budget
from worker.tasks.kinds import ANSWERS


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def test_a_fee_is_not_worth_paying_for_a_little_interest():
    """B first holds 2,000 for ten days, but A then pays 5 × 40."""
    order = fault("fees-hidden")
    by_average, by_value = answered(order), answered(order | {"annual_rate": "0.12"})
    assert (by_average["sequence"], by_average["closing_cash"]) == (["B", "A"], "2300")
    assert (by_average["late_fees"], by_average["late_jobs"]) == ("200", 1)
    assert (by_average["jobs"][1]["fee_paid"], codes(by_average)) == ("200", ["fees_paid"])
    # The area is 10 × −500 + 5 × 250, which at 12% costs 1.232877.
    figures = [by_value[name] for name in ("policy", "status", "sequence", "interest", "value")]
    assert figures == ["max_value", "optimal", ["A", "B"], "-1.232877", "2498.767123"]
    assert (by_value["bound"], by_value["warnings"]) == (by_value["value"], [])


def test_a_comparison_with_a_rate_shows_the_loss():
    order = fault("fees-hidden") | {"annual_rate": "0.12"}
    schedules = ANSWERS[Kind.COMPARISON](order, Budget()).result.schedules
    assert (schedules[-1].policy, schedules[-1].value_gain) == ("max_value", "0")
    by_average = next(each for each in schedules if each.policy == "max_average")
    assert (by_average.interest_gain, by_average.value_gain) == ("5.753425", "-194.246575")


@pytest.mark.parametrize(
    ("start", "days", "terms", "paid_on"),
    [
        ("2027-02-01", 10, {"month_end": 0}, "2027-02-28"),
        ("2028-02-01", 10, {"month_end": 0}, "2028-02-29"),
        ("2027-01-22", 10, {"month_end": 1}, "2027-02-28"),  # It ends at midnight on the 31st.
        ("2027-01-22", 10, {"month_end": 0}, "2027-01-31"),
        ("2027-01-22", "10.000001", {"month_end": 0}, "2027-02-28"),
        ("2027-01-22", 10, {"month_end": 0, "then_days": 30}, "2027-03-02"),
        ("2027-01-01", 10, {"days": 45, "month_end": 0}, "2027-02-28"),
        ("2027-01-22", 3, {"on": "start", "days": 10, "month_end": 0}, "2027-02-28"),
        ("2027-12-01", 10, {"month_end": 2}, "2028-02-29"),
    ],
)
def test_a_month_ends_with_the_end_of_its_last_day(start, days, terms, paid_on):
    result = answered(order_of((days, 40, 100, {"payments": [terms]}), start_date=start))
    at = (date.fromisoformat(paid_on) - date.fromisoformat(start)).days + 1
    assert result["jobs"][0]["payments"] == [{"at": at, "date": paid_on, "amount": "100"}]
    assert (result["horizon"], result["curve"][-2:]) == (at, [[at, "-40"], [at, "60"]])


def test_instalments_fall_due_in_turn_and_the_fee_comes_off_the_last_listed():
    job = {
        "due": 3,
        "late_fee": 5,
        "payments": [{"days": 6}, {"share": "0.3", "on": "start"}],
        "purchases": [{"amount": 28, "days": 2}],
        "customer": "Acme",
        "external_id": 77,
    }
    result = answered(order_of((4, 40, 100, job)))
    assert result["curve"] == [
        *([0, "0"], [0, "25"], [2, "19"], [2, "-9"], [4, "-15"], [10, "-15"], [10, "55"])
    ]
    (job,) = result["jobs"]
    assert job["payments"] == [{"at": 10, "amount": "70"}, {"at": 0, "amount": "25"}]
    assert (job["purchases"], job["customer"]) == ([{"at": 2, "amount": "28"}], "Acme")
    assert job["external_id"] == 77


def test_a_monthly_event_keeps_its_day_or_takes_the_months_last():
    event = {"at": "2026-10-31", "amount": -1, "every_months": 1, "until": "2027-04-30"}
    order = load_order(order_of((200, 0, 0), start_date="2027-01-01", cash_events=[event]))
    assert [exactly(each.at) for each in order.cash_events] == [30, 58, 89, 119]
    assert order.warnings == ()


def test_overdue_money_out_is_still_owed_and_overdue_money_in_is_left_out():
    events = [{"at": -3, "amount": -70}, {"at": -1, "amount": -5}, {"at": -2, "amount": 31}]
    result = answered(order_of((1, 0, 10), cash_events=events, overdue="accept"))
    assert (result["minimum_cash"], result["closing_cash"]) == ("-75", "-65")
    money_out, money_in = (warning["detail"] for warning in result["warnings"])
    assert ("out of 75 " in money_out, "in of 31 " in money_in) == (True, True)


def test_the_closest_plan_makes_no_job_late_that_need_not_be():
    result = answered(fault("closest-plan"))
    assert (result["status"], result["sequence"]) == ("infeasible", ["late", "sub", "top", "big"])
    assert [(each["job"], each["days_late"]) for each in result["violations"]] == [("late", 0.5)]
    assert (result["explanation"]["jobs"], result["warnings"]) == (["late"], [])


def test_overdue_jobs_that_are_accepted_run_first_and_stay_late():
    fields = {"start_date": "2026-12-21", "overdue": "accept"}
    content = (FAULTS / "overdue-3.csv").read_bytes()
    (order,) = read_file(content, {}, fields, many=False, limits=Limits()).orders
    result = answered(order)
    assert (result["status"], result["sequence"]) == ("optimal", ["A", "B", "C"])
    assert [job["days_late"] for job in result["jobs"]] == [10, 6, 0]
    assert (result["late_jobs"], result["settled_dues"]) == (2, {"A": 1, "B": 3})
    assert codes(result) == ["due_moved"]
    assert answered(order | {"policy": "as_given"})["status"] == "feasible"
    assert answered(order | {"overdue": None})["status"] == "infeasible"


def test_a_book_with_overdue_jobs_has_a_plan_and_a_frontier():
    order = fault("book60") | {"overdue": "accept", "cash_floor": None}
    best = solved(order, Budget(1))
    overdue = [job["id"] for job in order["jobs"] if job.get("due", "9") < order["start_date"]]
    late = [each.job.id for each in best.plan.jobs if each.job.due and each.end > each.job.due]
    assert (best.violations, best.plan.late_jobs) == ([], len(late))
    assert set(overdue) <= set(late)
    assert trace_frontier(load_order(order), Budget(1)).points


def test_with_a_rate_a_book_avoids_its_fees_and_without_one_it_shows_them():
    order = fault("late-fee-60")
    given = plan_as_given(load_order(order | {"annual_rate": "0.12"}))
    by_average = solved(order, Budget(1))
    by_value = solved(order | {"annual_rate": "0.12"}, Budget(1)).plan
    assert "fees_paid" in [warning.code for warning in by_average.warnings]
    assert by_value.late_fees < by_average.plan.late_fees / 5
    assert by_value.value > given.value


def test_a_buffer_is_hard_and_is_named_when_it_costs_the_floor():
    """A must go first to end two days early, and then cash falls to −10 instead of −5."""
    order = order_of((1, 10, 20, {"due": 3}), (1, 0, 5), cash_floor=-5, due_buffer=2)
    result = answered(order)
    assert (result["status"], result["settled_dues"]) == ("infeasible", {"A": 1})
    assert "due_buffer of 2 days" in result["explanation"]["detail"]
    assert answered(order | {"due_buffer": 1})["sequence"] == ["B", "A"]
    (broken,) = answered(order | {"policy": "lcf_mpf"})["violations"]
    assert (broken["days_late"], broken["detail"]) == (0, "Job 'A' ends 1 day into its due_buffer.")


def test_without_fees_the_best_value_is_the_best_average():
    order = json.loads((ROOT / "examples" / "press-shop.json").read_text(), parse_float=str)
    by_value = solved(order | {"annual_rate": "0.12"})
    assert (by_value.status, by_value.plan.curve) == ("optimal", solved(order).plan.curve)
    plan = by_value.plan
    assert plan.interest == plan.average_cash * Fraction(12, 100) * exactly(plan.horizon) / 365
