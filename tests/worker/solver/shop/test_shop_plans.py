"""Shops worked out by hand: what a plan comes to, what the rules do, and what is refused."""

import copy

import pytest

from schemas.numbers import UNIT
from schemas.order import Policy
from schemas.order_schema import load_order
from schemas.problems import ProblemError
from schemas.run import Kind
from tests.support.orders import answered, solved
from worker.solver.comparison import compare
from worker.solver.stop import Budget
from worker.tasks.kinds import ANSWERS

SMALL = {
    "cash_floor": -60,
    "finish_by": 12,
    "machines": [{"id": "saw"}, {"id": "mill-1", "family": "steel"}, {"id": "mill-2"}],
    "setups": [{"to": "brass", "duration": 1, "cost": 4}],
    "jobs": [
        {
            **{"id": "A", "cost": 30, "upfront_cost": 30, "price": 70, "family": "brass"},
            "operations": [
                {"name": "Cut", "machine": "saw", "duration": 1, "cost": 2, "external_id": 7},
                {"name": "Mill", "machines": ["mill-1", "mill-2"], "duration": 3, "cost": 9}
                | {"durations": {"mill-2": 4}},
            ],
        },
        {"id": "B", "duration": 2, "cost": 40, "price": 55, "machines": ["mill-1", "mill-2"]},
    ],
}


def changed(*edits, **fields):
    """Each edit is a path and a value."""
    order = copy.deepcopy(SMALL) | fields
    for *path, name, value in edits:
        place = order
        for step in path:
            place = place[step]
        place[name] = value
    return order


CUT, MILL, B = ("jobs", 0, "operations", 0), ("jobs", 0, "operations", 1), ("jobs", 1)


def spots(result):
    return {
        job["id"]: [(each["machine"], each["start"]) for each in job["operations"]]
        for job in result["jobs"]
    }


def test_a_rule_places_each_operation_on_the_machine_that_ends_it_first():
    result = answered(SMALL | {"policy": "as_given"})
    assert spots(result) == {"A": [("saw", 0), ("mill-1", 1)], "B": [("mill-2", 0)]}
    # 30 up front; on day 1 the cut, the set-up and half of B; then B's other half and 3 a day.
    corners = [
        [0, "0"],
        [0, "-30"],
        [1, "-56"],
        [2, "-79"],
        [2, "-24"],
        [4, "-30"],
        [4, "40"],
        [12, "40"],
    ]
    assert result["curve"] == corners
    cut, mill = result["jobs"][0]["operations"]
    assert (cut["external_id"], cut["setup"], mill["setup"]) == (7, None, {"start": 0, "cost": "4"})
    assert (result["jobs"][0]["cost"], result["setup_costs"], result["work_ends"]) == ("41", "4", 4)
    assert result["machines"][1] == {
        "id": "mill-1",
        "operations": [{"job": "A", "index": 1}],
        "busy_share": 1,
    }
    assert [each["constraint"] for each in result["violations"]] == ["cash_floor"]


def test_greedy_holds_a_job_back_until_it_keeps_the_floor():
    """B has the better ratio. A's 30 up front must wait until B is paid on day 2."""
    result = answered(SMALL | {"policy": "greedy"})
    assert (result["status"], spots(result)["A"][0]) == ("feasible", ("saw", 2))


def test_finish_by_defaults_to_a_quarter_more_than_as_given():
    assert (
        answered(changed((*MILL, "wait_after", 1), finish_by=None))["finish_by"] == 7
    )  # 5 × 1.25.


def test_a_second_shift_shortens_the_days_and_sets_the_step():
    order = changed(("machines", 0, "hours_per_day", 12), duration_unit="hours", policy="spt")
    result = answered(order)
    assert (result["time_step"], result["jobs"][0]["operations"][0]["end"]) == (0.041667, 0.083333)


@pytest.mark.parametrize(
    ("edits", "broken"),
    [
        ([(*B, "machine", "mill-1"), (*B, "start", 3)], ("machine", "B", "overlaps job 'A'")),
        ([("machines", 1, "down", [{"from": 3, "to": 4}])], ("machine", "A", "downtime")),
        ([(*MILL, "start", "1.5"), ("setups", 0, "duration", 2)], ("machine", "A", "set-up")),
        ([(*CUT, "start", "0.5")], ("routing", "A", "0.5 days too early")),
        ([(*CUT, "wait_after", 1)], ("routing", "A", "1 day too early")),
        ([("jobs", 0, "release", 1)], ("release", "A", "before its release")),
        ([(*MILL, "start", 10)], ("finish_by", "A", "1 day after")),
    ],
)
def test_as_given_lists_what_a_plan_breaks(edits, broken):
    sent = [(*CUT, "start", 0), (*MILL, "machine", "mill-1"), (*MILL, "start", 1)]
    result = answered(changed(*sent, *edits, policy="as_given", cash_floor=None))
    ((constraint, job, detail),) = (
        (each["constraint"], each["job"], each["detail"]) for each in result["violations"]
    )
    assert (constraint, job, broken[2] in detail) == (*broken[:2], True)
    assert result["curve"][-1][0] == 12


def test_a_plan_and_a_frontiers_point_can_be_sent_back():
    order = changed(duration_unit="hours", hours_per_day=3, finish_by=4)
    best = answered(order)
    point = ANSWERS[Kind.FRONTIER](order, Budget()).result.points[0]
    for plan in (
        spots(best),
        {job.id: [(each.machine, each.start) for each in job.operations] for job in point.jobs},
    ):
        again = copy.deepcopy(order) | {"policy": "as_given"}
        steps = [*again["jobs"][0]["operations"], again["jobs"][1]]
        for step, (machine, start) in zip(steps, plan["A"] + plan["B"], strict=True):
            step |= {"machine": machine, "start": str(start)}
        scored = answered(again)
        assert (scored["status"], scored["average_cash"]) == ("feasible", best["average_cash"])


def test_begun_work_needs_no_set_up_and_pinned_jobs_go_first():
    begun = [
        (*B, "fixed", True),
        (*B, "machine", "mill-1"),
        (*B, "start", 0),
        (*B, "family", "brass"),
    ]
    result = answered(changed(*begun, pinned=["A"], cash_floor=None))
    assert spots(result) == {"A": [("saw", 0), ("mill-1", 2)], "B": [("mill-1", 0)]}
    assert (result["status"], result["setup_costs"]) == ("optimal", "0")


def test_an_impossible_shop_names_the_machine_and_the_jobs():
    crowded = [(*MILL, "machines", ["mill-1"]), (*B, "machines", ["mill-1"])]
    for order in (
        changed(*crowded, finish_by=4),
        changed(*crowded, (*B, "due", 4), ("jobs", 0, "due", 4)),
    ):
        result = answered(order)
        why = result["explanation"]
        assert (result["status"], sorted(why["jobs"]), why["machines"]) == (
            "infeasible",
            ["A", "B"],
            ["mill-1"],
        )


@pytest.mark.parametrize(
    ("edits", "code", "pointer"),
    [
        ([(*CUT, "machine", "lathe")], "unknown_id", "/jobs/0/operations/0/machine"),
        ([(*B, "machines", ["lathe"])], "unknown_id", "/jobs/1/machines/0"),
        ([(*MILL, "durations", {"lathe": 1})], "unknown_id", "/jobs/0/operations/1/durations"),
        ([("setups", 0, "machine", "lathe")], "unknown_id", "/setups/0/machine"),
        ([("machines", [*SMALL["machines"], {"id": "saw"}])], "duplicate_id", "/machines/3/id"),
        ([("setups", SMALL["setups"] * 2)], "duplicate_id", "/setups/1"),
        ([(*MILL, "machines", [])], "invalid", "/jobs/0/operations/1/machines"),
        ([("jobs", 0, "duration", 1)], "conflict", "/jobs/0/duration"),
        (
            [("machines", None), ("setups", None), ("finish_by", None)],
            "incomplete",
            "/jobs/0/operations",
        ),
        ([(*CUT, "fixed", True)], "incomplete", "/jobs/0/operations/0/fixed"),
        ([(*B, "duration", None)], "required", "/jobs/1/duration"),
        ([("machines", 0, "down", [{"from": 2, "to": 2}])], "conflict", "/machines/0/down/0/to"),
        ([("machines", [{"id": number} for number in range(201)])], "over_limit", "/machines"),
        ([("jobs", 0, "operations", [{"duration": 1}] * 20_000)], "over_limit", "/jobs"),
        ([("setups", [{"to": number} for number in range(10_001)])], "over_limit", "/setups"),
        (
            [
                (*step, name, value)
                for step in (MILL, B)
                for name, value in (("machine", "mill-1"), ("start", 2), ("fixed", True))
            ],
            "conflict",
            "/jobs/0/operations/1/start",
        ),
    ],
)
def test_a_bad_shop_is_refused_at_its_place(edits, code, pointer):
    with pytest.raises(ProblemError) as raised:
        load_order(changed(*edits))
    fault = raised.value.faults[0]
    assert (raised.value.type.status, fault.code, fault.pointer) == (422, code, pointer)


def two_jobs(**fields):
    jobs = [{"id": name, "duration": 2, "cost": 10, "price": 30, **fields} for name in "AB"]
    return {"machines": [{"id": "m"}], "jobs": jobs}


def codes(schedule):
    return [warning.code for warning in schedule.warnings]


def test_a_stale_plan_does_not_shorten_the_default_finish_by():
    best = solved(two_jobs(machine="m", start=-3))
    assert (best.status, best.plan.shop.finish_by) == ("optimal", 5 * UNIT)


def test_a_start_needs_no_machine_where_there_is_no_choice():
    order = two_jobs() | {"policy": "as_given"}
    order["jobs"][0]["start"] = 5
    assert solved(order).plan.jobs[1].start == 5 * UNIT
    wider = order | {"machines": [{"id": "m"}, {"id": "n", "hours_per_day": 16}]}
    assert codes(solved(wider)) == ["hours_ignored", "start_ignored"]


@pytest.mark.parametrize(
    ("down", "release", "cause"), [([{"from": 1, "to": 2}], 0, "downtime"), ([], 1, "release")]
)
def test_a_fixed_operation_that_cannot_stand_is_named(down, release, cause):
    order = two_jobs() | {"machines": [{"id": "m", "down": down}], "finish_by": 100}
    order["jobs"][0] |= {"machine": "m", "start": 0, "fixed": True, "release": release}
    why = solved(order).explanation
    assert (why.jobs, cause in why.detail) == (["A"], True)


def test_a_price_that_comes_after_the_horizon_is_not_counted_as_lost():
    order = two_jobs(machine="m") | {"finish_by": 4, "annual_rate": 0}
    order["jobs"][1]["start"] = 7
    schedules = compare(load_order(order), [Policy.AS_GIVEN, Policy.MAX_VALUE], Budget())
    given, best = schedules.values()
    assert (best.plan.value - given.plan.value, best.plan.gain("value", given.plan)) == (
        20 * UNIT,
        0,
    )
    assert codes(best) == ["curve_cut"]
