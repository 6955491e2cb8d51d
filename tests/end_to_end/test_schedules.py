import gzip
import json
from fractions import Fraction

import pytest

from tests.support.orders import cases, hard_order, order_of, three_jobs
from tests.support.processes import eventually

JSON = {"Content-Type": "application/json"}


def test_the_three_job_order_comes_back_proved(service):
    result = service.result(three_jobs())
    assert result.pop("solve_seconds") > 0
    assert result.pop("jobs")[1] == {
        **{"id": "B", "name": None, "duration": 1, "cost": "6", "price": "17"},
        **{"start": 2, "end": 3, "cash_before": "2", "cash_low": "-4", "cash_after": "13"},
        **{"payments": [{"at": 3, "amount": "17"}], "purchases": []},
    }
    assert result == {
        "status": "optimal",
        "policy": "max_average",
        "cash_floor": "-5",
        "sequence": ["C", "B", "A"],
        "average_cash": "8.458333",
        "bound": "8.458333",
        "minimum_cash": "-4",
        "minimum_at": 3,
        "closing_cash": "23",
        "late_fees": "0",
        "late_jobs": 0,
        "horizon": 12,
        "total_completion_time": 17,
        "curve": [[0, "0"], [2, "-1"], [2, "2"], [3, "-4"], [3, "13"], [12, "10"], [12, "23"]],
        "violations": [],
        "warnings": [],
        "explanation": None,
    }


def test_greedy_misses_it(service):
    result = service.result(three_jobs(policy="greedy"))
    assert (result["sequence"], result["average_cash"]) == (["A", "B", "C"], "2.875")


def test_orders_of_up_to_a_hundred_jobs_come_back_optimal(service):
    for case in cases("search"):
        if len(case["order"]["jobs"]) <= 100:
            result = service.result(case["order"])
            assert result["status"] == "optimal"
            assert Fraction(result["average_cash"]) == round(Fraction(case["best_average_cash"]), 6)


def test_an_infeasible_order_is_a_run_that_succeeded(service):
    assert service.result(three_jobs(cash_floor=0))["status"] == "infeasible"


def test_out_of_time_gives_a_valid_sequence_below_its_bound(service):
    result = service.result(hard_order(time_limit=0.2))
    assert (result["status"], result["violations"]) == ("feasible", [])
    assert Fraction(result["average_cash"]) < Fraction(result["bound"])


def test_json_numbers_never_pass_through_a_float(service):
    body = '{"jobs": [{"id": 1, "duration": 1, "cost": 0.1, "price": 90071992547409.93}]}'
    run = service.post("/v1/schedules?wait=30", content=body, headers=JSON).json()
    assert run["result"]["closing_cash"] == "90071992547409.83"
    assert service.get(f"/v1/runs/{run['id']}/request").text == body


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_gzip_body_is_read_in_any_unicode_encoding(service, encoding):
    order = order_of((1, 1, 2, {"name": "Türblech"}))
    body = gzip.compress(json.dumps(order, ensure_ascii=False).encode(encoding))
    headers = JSON | {"Content-Encoding": "gzip"}
    run = service.post("/v1/schedules?wait=30", content=body, headers=headers).json()
    assert run["result"]["jobs"][0]["name"] == "Türblech"


def test_metrics_cover_the_api_and_the_workers(service):
    series = [
        ("http_requests_total", {"route": "/v1/schedules", "method": "POST", "status": "200"}, 1),
        ("http_request_duration_seconds_count", {"route": "/v1/schedules"}, 1),
        ("runs_total", {"kind": "schedule", "state": "succeeded"}, 1),
        ("queue_wait_seconds_count", {"kind": "schedule"}, 1),
        ("run_duration_seconds_count", {"kind": "schedule"}, 1),
        ("orders_solved_total", {"policy": "spt", "status": "violated"}, 1),
        ("solve_duration_seconds_count", {"policy": "spt"}, 1),
        ("jobs_scheduled_total", {}, 3),
    ]

    def read():
        return [service.metric(name, **labels) for name, labels, _ in series]

    service.get("/v1/runs/a-users-text")
    expected = [value + step for value, (_, _, step) in zip(read(), series, strict=True)]
    service.result(three_jobs(policy="spt"))
    eventually(lambda: read() == expected, 10)
    assert service.metric("redis_up") == 1
    assert service.metric("workers") >= 1
    assert service.metric("http_requests_total", route="/v1/runs/{id}", status="404") >= 1
    assert "a-users-text" not in service.get("/metrics").text


def test_the_api_and_the_worker_both_log_the_runs_id(service):
    run = service.submit(three_jobs(), wait=30)

    def events():
        return {line["event"] for line in service.log if line.get("run_id") == run["id"]}

    eventually(lambda: events() == {"request", "run ended"}, 10)
