"""Groups, held to brute force and to sums of their items' curves."""

import random
from fractions import Fraction
from itertools import permutations, product

import pytest

from benchmarks.group_families import group_of_lines
from benchmarks.shop_families import job_shop
from tests.support.groups import planned
from tests.support.oracle import around
from tests.support.orders import cases, fault
from worker.solver.group import annealer, setting

MILLIONTH = Fraction(1, 10**6)


def near(text, exact):
    return abs(Fraction(text) - exact) <= MILLIONTH


def lowest_and_average(curves, end):
    times = sorted({0, end, *(time for curve in curves for time, _ in curve if time < end)})
    sides = [
        [sum(around(curve, time)[side] for curve in curves) for side in (0, 1)] for time in times
    ]
    spans = zip(times, times[1:], sides, sides[1:], strict=False)
    area = sum((later - time) * (first[1] + second[0]) for time, later, first, second in spans)
    return min(map(min, sides)), Fraction(area) / (2 * end)


def curves_of(order, shift, rate):
    for jobs in permutations(order["jobs"]):
        time, cash, curve = shift, 0, [(0, 0), (shift, 0)]
        for job in jobs:
            time, cash = time + Fraction(job["duration"]), cash + job["price"] - job["cost"]
            curve += [(time, cash - job["price"]), (time, cash)]
        if min(cash for _, cash in curve) >= order.get("cash_floor", -(10**9)):
            yield [(time, cash * rate) for time, cash in curve]


def tiny_group(seed):
    """The second line starts two days later, counts in dollars, and has a floor of its own."""
    batch = group_of_lines(3, 3, seed) | {"currency": "EUR", "exchange_rates": {"USD": "0.92"}}
    first, second, third = (order | {"start_date": "2027-03-01"} for order in batch["orders"])
    second |= {"start_date": "2027-03-03", "currency": "USD"}
    second["cash_floor"] = 1 - max(job["cost"] for job in second["jobs"])
    third["jobs"][0]["duration"] = "2.5"
    curves = [[*curves_of(first, 0, 1)], [*curves_of(second, 2, Fraction("0.92"))]]
    curves.append([*curves_of(third, 0, 1)])
    end = max(own[0][-1][0] for own in curves)
    outcomes = [lowest_and_average(each, end) for each in product(*curves)]
    return batch | {"orders": [first, second, third]}, outcomes


@pytest.mark.parametrize("case", cases("groups"))
def test_known_cases(case):
    best = planned(case["batch"])["group"]
    safest = planned(case["batch"] | {"group_policy": "max_minimum"})["group"]
    assert (best["status"], safest["status"]) == ("optimal", "optimal")
    assert near(best["average_cash"], Fraction(case["average_cash"]))
    assert Fraction(safest["minimum_cash"]) == Fraction(case["best_minimum"])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("in_rounds", [False, True])
def test_a_tiny_group_matches_brute_force(seed, in_rounds, monkeypatch):
    if in_rounds:
        monkeypatch.setattr(setting, "is_tiny", lambda _: False)
        monkeypatch.setattr(annealer, "_MOST_STEPS", 40_000)
    batch, outcomes = tiny_group(seed)
    highest, richest = max(outcomes)[0], max(outcomes, key=lambda each: each[::-1])
    floor = (highest + richest[0]) // 2
    group = planned(batch | {"group_floor": floor})["group"]
    best = max(average for lowest, average in outcomes if lowest >= floor)
    assert near(group["average_cash"], best)
    assert Fraction(group["minimum_cash"]) >= floor
    assert Fraction(group["bound"]) >= best - MILLIONTH
    assert in_rounds or group["status"] == "optimal"
    closest = planned(batch | {"group_floor": highest // 1 + 1})["group"]
    assert closest["status"] in (("infeasible", "unknown") if in_rounds else ("infeasible",))
    assert near(closest["minimum_cash"], highest)


def summed_items(result):
    curves = [
        [(Fraction(time), Fraction(cash)) for time, cash in item["result"]["curve"]]
        for item in result["items"]
    ]
    return lowest_and_average(curves, max(curve[-1][0] for curve in curves))


def test_lines_with_terms_and_shops_give_way_and_keep_their_own_terms():
    shop = job_shop(5, 0) | {"cash_floor": None}
    lines = group_of_lines(3, 8, 1)["orders"]
    for line in lines[1:]:
        line["jobs"] = [job | {"payment_delay": 3} for job in line["jobs"]]
    lines[2] |= {"pinned": ["J3"]}
    ruled = group_of_lines(1, 4, 2)["orders"][0] | {"policy": "spt"}
    orders = [each | {"time_limit": 0.3} for each in (*lines, shop, ruled)]
    alone = planned({"orders": orders})
    floor = Fraction(alone["group"]["minimum_cash"]) * 3 // 4
    result = planned({"orders": orders, "group_floor": floor, "group_time_limit": 6})
    lowest, average = summed_items(result)
    assert lowest >= floor
    assert abs(Fraction(result["group"]["average_cash"]) - average) < 10 * MILLIONTH
    plans = [item["result"] for item in result["items"]]
    assert [plan["violations"] for plan in plans] == [[]] * 5
    assert plans[4]["sequence"] == alone["items"][4]["result"]["sequence"]
    assert any("group_cost" in plan for plan in plans[1:4])
    for plan, own in zip(plans[:3], alone["items"], strict=False):
        lost = Fraction(own["result"]["average_cash"]) - Fraction(plan["average_cash"])
        assert abs(Fraction(plan.get("group_cost", 0)) - lost) <= 2 * MILLIONTH
        codes = [warning["code"] for warning in plan["warnings"]]
        assert ("changed_for_group" in codes) == ("group_cost" in plan)


def test_a_floor_is_kept_where_the_times_are_too_fine_for_an_exact_grid(monkeypatch):
    monkeypatch.setattr(annealer, "_MOST_STEPS", 60_000)
    batch, draw = group_of_lines(18, 8, 3), random.Random(0)
    for job in (job for order in batch["orders"] for job in order["jobs"]):
        job["duration"] = f"{job['duration']}.{draw.randrange(1000):03}"
    floor = Fraction(planned(batch)["group"]["minimum_cash"]) * 2 // 3
    result = planned(batch | {"group_floor": floor})
    assert summed_items(result)[0] >= floor
    lows = [Fraction(point["minimum_cash"]) for point in result["group"]["trade_off"]]
    assert lows == sorted(lows)
    assert [lows[0], lows[-1]] == [
        Fraction(each["minimum_cash"]) for each in (result["group"]["alone"], result["group"])
    ]


def test_a_floor_that_the_plans_made_alone_keep_changes_nothing():
    result = planned(group_of_lines(4, 12, 0) | {"group_floor": -(10**6)})
    group = result["group"]
    assert (group["status"], group["bound"]) == ("optimal", group["alone"]["average_cash"])
    assert result["statuses"] == {"optimal": 4}


def test_later_events_reconcile_a_subsidiary_with_its_order():
    result = planned(fault("subsidiary-low"))
    short = result["subsidiaries"][1]
    assert (short["minimum_cash"], short["later_events"]) == ("-8000", "-9000")
    assert (short["booked_until"], short["booked_until_date"]) == (5, "2026-12-25")
    assert result["warnings"] == ["event_past_horizon"]


def one_job(**fields):
    return {"jobs": [{"id": "A", "duration": 2, "cost": 10, "price": 30}], **fields}


def test_periods_have_gross_flows_that_add_up_from_subsidiary_to_group():
    """On day 2, a price of 30 meets a payroll of 12. The idle company pays 1 a day from day 1."""
    payroll = one_job(subsidiary="a", cash_events=[{"at": 2, "amount": -12}])
    rent = [{"at": 1, "amount": -1, "every_days": 1}]
    idle = {"subsidiary": "b", "jobs": [], "opening_cash": 100, "cash_events": rent}
    result = planned({"orders": [payroll, idle], "until": 4, "annual_rate": "0.365"})
    flows = [
        [(each["cash_in"], each["cash_out"], each["close"]) for each in part["periods"]]
        for part in (*result["subsidiaries"], result["group"])
    ]
    assert flows == [
        [("0", "5", "-5"), ("30", "17", "8"), ("0", "0", "8"), ("0", "0", "8")],
        [("0", "1", "99"), ("0", "1", "98"), ("0", "1", "97"), ("0", "1", "96")],
        [("0", "6", "94"), ("30", "18", "106"), ("0", "1", "105"), ("0", "1", "104")],
    ]
    # The days average 97.5, 91.5, 106 and 105, and earn 0.1% each.
    assert (result["group"]["average_cash"], result["group"]["value"]) == ("100", "104.4")
    assert result["items"][1]["result"]["horizon"] == 0


def test_currencies_are_converted_or_else_never_added():
    orders = [one_job(subsidiary="a"), one_job(subsidiary="b", currency="USD")]
    batch = {"orders": orders, "currency": "EUR", "compare": ["spt"]}
    mixed = planned(batch)
    assert (mixed["group"], mixed["policies"]["spt"]["average_cash"]) == (None, None)
    assert mixed["warnings"] == ["mixed_currencies"]
    totals = [(each["currency"], each["closing_cash"]) for each in mixed["subsidiaries"]]
    assert totals == [("EUR", "20"), ("USD", "20")]
    converted = planned(batch | {"exchange_rates": {"USD": "0.9"}})
    assert (converted["group"]["closing_cash"], converted["group"]["minimum_cash"]) == ("38", "-19")
    plan = converted["items"][1]["result"]
    assert (plan["currency"], plan["closing_cash"]) == ("USD", "20")


def test_nothing_is_proved_of_a_figure_that_until_cuts_short():
    group = planned(group_of_lines(2, 3, 0) | {"group_floor": -(10**6), "until": 5})["group"]
    assert (group["status"], group["bound"]) == ("feasible", None)


def test_a_far_until_does_not_blur_the_days_that_matter():
    batch = cases("groups")[0]["batch"] | {"until": 36_000}
    assert planned(batch)["group"]["status"] == "optimal"


def test_the_bound_allows_for_a_cheaper_machine_that_pays_off_later():
    """On B the job ends on day 3 and leaves 90: the group's average would be 87.15."""
    step = {"duration": 1, "durations": {"B": 3}, "costs": {"A": 50, "B": 10}}
    shop = {"machines": [{"id": "A"}, {"id": "B"}], "finish_by": 3}
    shop["jobs"] = [{"id": "j", "price": 100, "operations": [step]}]
    group = planned({"group_floor": -1000, "until": 100, "orders": [shop]})["group"]
    assert Fraction(group["bound"]) >= Fraction("87.15")


def test_the_plans_made_alone_outlive_a_failure_of_planning_together(monkeypatch):
    monkeypatch.setattr(setting, "is_tiny", lambda _: 1 / 0)
    result = planned(cases("groups")[0]["batch"])
    assert (result["group"]["status"], result["warnings"]) == ("unknown", ["group_not_applied"])
    assert result["statuses"] == {"optimal": 3}


def test_many_subsidiaries_get_periods_from_monday_to_sunday():
    orders = [one_job(subsidiary=name, start_date="2027-03-03") for name in range(100)]
    periods = planned({"orders": orders, "until": 500})["subsidiaries"][0]["periods"]
    assert [(each["start"], each["end"]) for each in periods[:2]] == [(0, 5), (5, 12)]
