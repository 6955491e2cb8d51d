"""Each shop term, worked by hand."""

import pytest

from tests.support.orders import answered, order_of

WEEKDAYS = {"start_date": "2027-03-04", "calendar": {"holidays": ["2027-03-08"]}}  # A Thursday.


def given(*jobs, **fields):
    return answered(order_of(*jobs, policy="as_given", **fields))


def test_work_and_spending_pause_over_a_weekend_and_a_holiday():
    result = given((3, 30, 50), **WEEKDAYS)
    assert result["curve"] == [[0, "0"], [2, "-20"], [5, "-20"], [6, "-30"], [6, "20"]]
    assert result["average_cash"] == "-17.5"  # (−20 − 60 − 25) / 6
    (job,) = result["jobs"]
    assert (job["start_date"], job["end_date"]) == ("2027-03-04", "2027-03-09")
    assert result["minimum_date"] == "2027-03-09"


def test_a_job_that_fills_a_friday_ends_that_night_and_meets_that_due_date():
    result = given((2, 0, 1, {"due": "2027-03-05"}), (1, 0, 1, {"due": "2027-03-08"}), **WEEKDAYS)
    first, second = result["jobs"]
    assert (first["end"], first["due"], first["days_late"]) == (2, 2, 0)
    assert (first["end_date"], first["due_date"]) == ("2027-03-05", "2027-03-05")
    assert (second["start"], second["start_date"]) == (5, "2027-03-09")
    assert [(each["job"], each["days_late"]) for each in result["violations"]] == [("B", 1)]


def test_payments_at_one_instant_are_netted():
    payroll = [{"at": 2, "amount": -25}]
    result = given((2, 4, 30), (1, 12, 20, {"upfront_cost": 10, "deposit": 3}), cash_events=payroll)
    # At day 2: +30 − 25 − 10 + 3. Taken one by one, they could have reached −39.
    assert result["curve"] == [[0, "0"], [2, "-4"], [2, "-6"], [3, "-8"], [3, "9"]]
    cash = [(job["cash_before"], job["cash_low"], job["cash_after"]) for job in result["jobs"]]
    assert cash == [("0", "-4", "1"), ("1", "-8", "9")]


def test_a_late_fee_comes_off_a_delayed_payment_even_below_zero():
    result = given((4, 0, 5, {"due": "1.5", "late_fee": 4, "payment_delay": 30}))
    assert (result["status"], result["closing_cash"], result["minimum_at"]) == (
        "feasible",
        "-5",
        34,
    )


def test_all_sequences_share_the_horizon_of_the_latest_release():
    result = answered(order_of((1, 0, 8, {"release": 3}), (2, 0, 4)))
    assert (result["sequence"], result["horizon"]) == (["B", "A"], 6)
    assert result["average_cash"] == "5.333333"  # (4 × 4 + 8 × 2) / 6


def test_three_jobs_of_320_minutes_are_two_days():
    result = given(*[(320, 1, 2, {"due": 2})] * 3, duration_unit="minutes")
    assert (result["status"], result["horizon"]) == ("feasible", 2)


def test_events_outside_the_plan_are_left_out_with_a_warning():
    events = [{"at": at, "amount": 100} for at in (-1, 0, 2, "2.1")]
    result = given((2, 1, 1), cash_events=events)
    assert result["closing_cash"] == "200"
    codes = [warning["code"] for warning in result["warnings"]]
    assert codes == ["event_before_start", "event_past_horizon"]


def test_as_given_lists_each_broken_constraint():
    result = given((1, 9, 9, {"after": ["B"]}), (1, 0, 0, {"due": 1}), pinned=["B"], cash_floor=-2)
    broken = [(each["constraint"], each["job"], each["shortfall"]) for each in result["violations"]]
    assert broken == [
        ("cash_floor", "A", "7"),
        ("due", "B", None),
        ("after", "A", None),
        ("pinned", "B", None),
    ]


@pytest.mark.parametrize(("policy", "sequence"), [("edd", "DCBA"), ("spt", "DACB")])
def test_rules_keep_to_pins_and_links(policy, sequence):
    jobs = (1, 0, 1), (2, 0, 1, {"due": 1, "after": ["C"]}), (3, 0, 1, {"due": 9}), (9, 0, 1)
    assert "".join(answered(order_of(*jobs, pinned=["D"], policy=policy))["sequence"]) == sequence


def test_greedy_counts_a_payment_that_arrives_while_a_job_runs():
    jobs = (2, 10, 30), (1, 1, 2)
    order = order_of(*jobs, cash_floor=-5, policy="greedy")
    assert answered(order | {"cash_events": [{"at": 1, "amount": 5}]})["sequence"] == ["A", "B"]
    assert answered(order | {"cash_events": [{"at": "1.1", "amount": 5}]})["sequence"] == ["B", "A"]


def test_one_overdue_job_does_not_spoil_the_rest():
    result = answered(order_of((5, 0, 1, {"due": 20}), (1, 0, 9), (2, 0, 1, {"due": -3})))
    assert (result["status"], result["sequence"]) == ("infeasible", ["C", "B", "A"])
    assert result["explanation"]["jobs"] == ["C"]
    assert [each["days_late"] for each in result["violations"]] == [5]


def test_a_clash_names_only_the_jobs_that_cause_it():
    dues = [1, 7, 7, 50, 7]
    durations = [1, 4, "0.5", 9, 4]
    jobs = [(duration, 0, 1, {"due": due}) for duration, due in zip(durations, dues, strict=True)]
    assert answered(order_of(*jobs))["explanation"]["jobs"] == ["B", "E"]


def test_a_clash_that_only_interrupting_a_job_would_mend_is_found():
    result = answered(
        order_of((4, 0, 1, {"due": 5}), (1, 0, 1, {"release": 2, "due": 3}), (1, 0, 1, {"due": 9}))
    )
    assert (result["status"], sorted(result["explanation"]["jobs"])) == ("infeasible", ["A", "B"])


def test_a_shortage_says_how_much_and_when():
    result = answered(order_of((3, 30, 50), cash_floor=-10, **WEEKDAYS))
    assert "-30, on 2027-03-09. Add 20 to the opening cash" in result["explanation"]["detail"]


def test_a_minimum_just_under_a_whole_millionth_is_reached():
    # When the event arrives, 1 / 1.000001 is spent: a hair over 0.999999.
    order = order_of(("1.000001", 1, 9), cash_events=[{"at": 1, "amount": 5}], policy="max_minimum")
    result = answered(order)
    assert (result["status"], result["minimum_cash"]) == ("optimal", "-1")


def test_a_floor_that_floats_cannot_tell_from_the_minimum_is_never_called_impossible():
    order = order_of((1, 5, 6), (1, 3, 9), cash_events=[{"at": "1.5", "amount": 10**17}])
    assert answered(order | {"cash_floor": -3})["status"] != "infeasible"  # B, A keeps it.
