"""Comparisons and frontiers, through the service and the command line."""

import pytest

from tests.support.orders import ROOT, hard_order, three_jobs
from tests.support.processes import cashline

THREE_JOBS = ROOT / "examples" / "three-jobs.json"


def test_a_comparison_gives_each_gain_in_money_and_in_interest(service):
    result = service.result(three_jobs(annual_rate="0.73"), "comparisons")
    schedules = {schedule["policy"]: schedule for schedule in result["schedules"]}
    assert result["baseline"] == result["schedules"][0]["policy"] == "as_given"
    assert len(schedules) == len(result["schedules"]) == 8
    best = schedules["max_average"]
    # 203/24 − 69/24 = 67/12, and 12 days at 73% a year are 2.4%.
    assert (best["average_gain"], best["minimum_gain"]) == ("5.583333", "-1")
    assert best["interest_gain"] == "0.134"
    assert schedules["mprf"]["status"] == "violated"


def test_a_comparison_takes_its_own_policies_and_baseline(service):
    body = three_jobs(policies=["mprf", "mprf"], baseline="lcf_mpf")
    baseline, mprf = service.result(body, "comparisons")["schedules"]
    assert (baseline["policy"], baseline["average_gain"]) == ("lcf_mpf", "0")
    assert mprf["minimum_gain"] == "-5"
    assert "interest_gain" not in mprf


def test_greedy_is_left_out_where_there_is_no_floor(service):
    schedules = service.result(three_jobs(cash_floor=None), "comparisons")["schedules"]
    assert "greedy" not in {schedule["policy"] for schedule in schedules}


def test_a_frontier_lists_its_points_by_rising_minimum(service):
    result = service.result(three_jobs(), "frontiers")
    assert result["status"] == "optimal"
    assert {(each.pop("late_fees"), each.pop("late_jobs")) for each in result["points"]} == {
        ("0", 0)
    }
    assert result["points"] == [
        {"minimum_cash": "-4", "average_cash": "8.458333", "sequence": ["C", "B", "A"]},
        {"minimum_cash": "-3", "average_cash": "2.875", "sequence": ["A", "B", "C"]},
        {"minimum_cash": "-1", "average_cash": "1.041667", "sequence": ["C", "A", "B"]},
    ]


@pytest.mark.parametrize(
    ("route", "body", "code", "pointer"),
    [
        ("frontiers", hard_order(1001), "over_limit", "/jobs"),
        ("frontiers", three_jobs(baseline="spt"), "unknown_field", "/baseline"),
        ("comparisons", three_jobs(policies=["spt", "best"]), "invalid", "/policies/1"),
        ("comparisons", three_jobs(policies=[]), "invalid", "/policies"),
        ("comparisons", three_jobs(annual_rate=-1), "invalid", "/annual_rate"),
    ],
)
def test_a_bad_request_is_pointed_at(service, route, body, code, pointer):
    (fault,) = service.post(f"/v1/{route}", json=body).json()["errors"]
    assert (fault["code"], fault["pointer"]) == (code, pointer)


def test_the_commands_print_tables(service):
    flags = ["--policies", "max_average,spt", "--annual-rate", "0.73"]
    compared = cashline("compare", THREE_JOBS, *flags, url=service.url)
    row = ["max_average", "optimal", "23.20", "0.13", "8.46", "5.58", "-4.00", "-1.00", "0.13"]
    assert (compared.returncode, compared.stdout.splitlines()[3].split()) == (0, row)
    traced = cashline("frontier", THREE_JOBS, url=service.url)
    assert traced.stdout.splitlines()[2].split() == ["-4", "8.46", "3", "7.42", "C,", "B,", "A"]
    assert cashline("frontier", THREE_JOBS, "--cash-floor", 0, url=service.url).returncode == 3
