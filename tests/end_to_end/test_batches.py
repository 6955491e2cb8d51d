import csv
import json
import os
import pty
import subprocess
from contextlib import ExitStack, suppress

import pytest

from tests.support.orders import hard_order, order_of, three_jobs
from tests.support.processes import CASHLINE, cashline, environment, eventually, role, separate_api

PRESS = three_jobs(reference="SO-1", subsidiary="press")
PAINT = order_of((4, 8, 10), opening_cash=5, reference="SO-2", subsidiary="paint")
BAD = order_of((1, "abc", 2), reference="SO-3", subsidiary="paint")


def test_a_bad_or_infeasible_order_sinks_nothing(service):
    orders = [PRESS, BAD, three_jobs(cash_floor=0), "nonsense", PAINT]
    run = service.submit({"orders": orders, "compare": ["greedy"]}, "batches", wait=60)
    assert (run["state"], run["progress"]) == ("succeeded", {"done": 5, "total": 5})
    assert run["subsidiaries"] == ["paint", "press"]
    result, items = run["result"], service.items(run)
    assert (result["succeeded"], result["failed"]) == (3, 2)
    assert result["statuses"] == {"optimal": 2, "infeasible": 1}
    assert [row["subsidiary"] for row in result["subsidiaries"]] == ["paint", "press", None]
    assert [item["reference"] for item in items] == ["SO-1", "SO-3", None, None, "SO-2"]
    assert items[0]["result"]["sequence"] == ["C", "B", "A"]
    greedy = {"status": "feasible", "average_cash": "2.875", "minimum_cash": "-3"}
    assert items[0]["comparison"] == {"greedy": greedy | {"late_fees": "0", "late_jobs": 0}}
    assert items[1]["error"]["errors"][0]["pointer"] == "/orders/1/jobs/0/cost"
    assert [item["index"] for item in service.items(run, state="failed", limit=1)] == [1, 3]
    assert [item["index"] for item in service.items(run, status="infeasible")] == [2]
    # 2.875 for press, 1.041667 for the infeasible order's C, A, B, and 1 for paint.
    assert result["policies"]["greedy"]["average_cash"] == "4.916667"


def test_the_groups_minimum_is_that_of_the_summed_curve(service):
    result = service.result({"orders": [PRESS, PAINT]}, "batches")
    # press is lowest on day 3, at −4, when paint has 5 − 6. paint is lowest on day 4, at −3.
    assert [row["minimum_cash"] for row in result["subsidiaries"]] == ["-3", "-4"]
    group = result["group"]
    assert (group["minimum_cash"], group["minimum_at"], group["closing_cash"]) == ("-5", 3, "30")
    assert len(group["periods"]) == 12
    assert group["periods"][:4] == [
        {"start": 0, "end": 1, "low": "2.5", "close": "2.5", "cash_in": "0", "cash_out": "2.5"},
        {"start": 1, "end": 2, "low": "0", "close": "3", "cash_in": "3", "cash_out": "2.5"},
        {"start": 2, "end": 3, "low": "-5", "close": "12", "cash_in": "17", "cash_out": "8"},
        {
            "start": 3,
            "end": 4,
            "low": "9.666666",
            "close": "19.666667",
            "cash_in": "10",
            "cash_out": "2.333333",
        },
    ]


def test_orders_align_by_date_and_later_events_count_until_the_last_horizon(service):
    events = [{"at": "2027-03-05", "amount": -20}, {"at": "2027-03-09", "amount": -999}]
    early = order_of((1, 1, 4), start_date="2027-03-01", cash_events=events)
    late = order_of((3, 6, 7), start_date="2027-03-03", opening_cash=10)
    group = service.result({"orders": [late, early]}, "batches")["group"]
    assert [period["close"] for period in group["periods"]] == ["13", "13", "11", "-11", "-6"]
    assert (group["start_date"], group["minimum_date"]) == ("2027-03-01", "2027-03-05")
    assert (group["minimum_cash"], group["minimum_at"]) == ("-13", 5)


def test_a_batch_of_bad_orders_has_no_group(service):
    result = service.result({"orders": [BAD]}, "batches")
    assert (result["group"], result["subsidiaries"][0]["minimum_cash"]) == (None, None)


def test_a_hard_order_holds_up_no_other_and_a_cancel_keeps_them(service):
    run = service.submit({"orders": [hard_order(300), *[PRESS] * 99]}, "batches")
    eventually(lambda: service.run(run)["progress"]["done"] == 99)
    assert [item["state"] for item in service.items(run)] == ["queued", *["succeeded"] * 99]
    assert service.result(three_jobs())["status"] == "optimal"
    assert service.post(f"/v1/runs/{run['id']}/cancel").json()["state"] == "cancelled"
    items = service.items(run, limit=7)
    assert [item["state"] for item in items] == ["cancelled", *["succeeded"] * 99]
    assert [item["index"] for item in items] == list(range(100))
    assert not list(service.redis().hscan_iter(f"cashline:run:{run['id']}", "scratch:*"))


def test_past_its_time_limit_a_batch_takes_first_answers(service):
    result = service.result({"orders": [hard_order()] * 30, "time_limit": 0.2}, "batches")
    assert result["statuses"] == {"feasible": 30}


@pytest.mark.parametrize(
    ("route", "body", "code", "pointer"),
    [
        ("batches", {"orders": []}, "invalid", "/orders"),
        ("batches", {"orders": {"a": 1}}, "invalid", "/orders"),
        ("batches", [PRESS], "invalid", ""),
        ("batches", {"orders": [{}], "compar": []}, "unknown_field", "/compar"),
        ("batches", {"orders": [{}], "compare": ["best"]}, "invalid", "/compare/0"),
        ("batches", {"orders": [{}] * 10_001}, "over_limit", "/orders"),
        ("batches", {"orders": [{"jobs": [0] * 100_000}] * 6}, "over_limit", "/orders"),
        ("studies", {"instances": 400}, "over_limit", "/instances"),
        ("studies", {"sizes": [0]}, "invalid", "/sizes/0"),
    ],
)
def test_a_bad_envelope_is_refused(service, route, body, code, pointer):
    (fault,) = service.post(f"/v1/{route}", json=body).json()["errors"]
    assert (fault["code"], fault["pointer"]) == (code, pointer)


def test_separate_workers_share_one_batch(settings, tmp_path):
    with ExitStack() as running:
        api = running.enter_context(separate_api(tmp_path, settings.redis_url))
        flags = ["worker", "--queue", "bulk", "--workers", 1]
        workers = [running.enter_context(role(tmp_path, settings.redis_url, *flags)) for _ in "ab"]
        eventually(lambda: api.metric("workers") == 2)
        orders = [hard_order(300, time_limit=0.1), *[PRESS] * 30] * 8
        assert api.result({"orders": orders}, "batches")["succeeded"] == 248
        done = [sum(line.get("orders", 0) for line in worker.log) for worker in workers]
    assert min(done) > 0
    assert sum(done) == 248


def files_of(folder, *documents):
    paths = [folder / f"{number}.json" for number in range(len(documents))]
    for path, document in zip(paths, documents, strict=True):
        path.write_text(json.dumps(document))
    return paths


def test_the_command_writes_csv_and_fails_for_a_failed_order(service, tmp_path):
    files = files_of(tmp_path, {"orders": [PRESS | {"reference": "=1+1"}]}, BAD)
    done = cashline("batch", *files, "--output", tmp_path / "plans.csv", url=service.url)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("Order paint SO-3 failed: /orders/1/jobs/0/cost: Send a number")
    rows = list(csv.DictReader((tmp_path / "plans.csv").read_text("utf-8-sig").splitlines()))
    assert [row["id"] for row in rows] == ["C", "B", "A", ""]
    assert (rows[1]["reference"], rows[1]["cash_low"]) == ("'=1+1", "-4")


def test_the_command_is_silent_in_cron_with_a_service_of_its_own(tmp_path):
    done = cashline("batch", *files_of(tmp_path, PRESS, PAINT), "-o", tmp_path / "plans.json")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    written = json.loads((tmp_path / "plans.json").read_text())
    assert (written["group"]["minimum_cash"], len(written["items"])) == ("-5", 2)


def test_the_command_shows_progress_on_a_terminal(service):
    ours, theirs = pty.openpty()
    command = [CASHLINE, "study", "--sizes", "5", "--instances", "2", "--url", service.url]
    subprocess.run(command, stdout=theirs, stderr=theirs, env=environment() | {"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:  # noqa: PTH123
        while piece := terminal.read(4096):
            shown += piece
    assert b"18/18" in shown
    assert b"max_average beats greedy" in shown
