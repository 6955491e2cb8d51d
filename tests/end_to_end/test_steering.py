"""What-ifs, stopping a search, and its best plan so far."""

from decimal import Decimal

import pytest

from tests.support.orders import ROOT, hard_order, three_jobs
from tests.support.processes import eventually

LONG = {"time_limit": 600}  # Far longer than any test waits.


@pytest.mark.parametrize("route", ["schedules", "comparisons", "frontiers"])
def test_a_what_if_is_there_by_its_id_but_in_no_list(service, route):
    order = three_jobs(subsidiary="dreams")
    run = service.submit(order, route, what_if="true", wait=60)
    assert service.run(run)["state"] == "succeeded"
    for query in ("", f"kind={run['kind']}", "state=succeeded", "subsidiary=dreams"):
        assert run["id"] not in service.get(f"/v1/runs?{query}").text
    assert service.delete(f"/v1/runs/{run['id']}").status_code == 204
    assert service.submit(order, route, what_if="false")["id"] in service.get("/v1/runs").text


def test_a_what_if_is_not_listed_by_state_either(service):
    run = service.submit(hard_order(), what_if="true")
    service.post(f"/v1/runs/{run['id']}/cancel")
    assert run["id"] not in service.get("/v1/runs?state=cancelled").text


def test_a_file_can_be_a_what_if(service):
    content = (ROOT / "examples" / "three-jobs.csv").read_bytes()
    run = service.post("/v1/schedules?what_if=true&wait=60", content=content).json()
    assert run["state"] == "succeeded"
    assert run["id"] not in service.get("/v1/runs").text


def test_an_idempotency_key_tells_a_what_if_from_a_listed_run(service):
    sent = {"json": three_jobs(), "headers": {"Idempotency-Key": "what if"}}
    assert service.post("/v1/schedules?what_if=true", **sent).status_code == 202
    assert service.post("/v1/schedules", **sent).json()["type"].endswith("idempotency_conflict")


@pytest.mark.parametrize("route", ["schedules", "comparisons", "frontiers"])
def test_a_stopped_search_succeeds_without_claiming_a_proof(service, route):
    run = service.started(hard_order(1000, **LONG), route)
    result = service.post(f"/v1/runs/{run['id']}/stop?wait=60").json()["result"]
    if route == "comparisons":
        (result,) = (each for each in result["schedules"] if each["policy"] == "max_average")
    assert result["status"] == "feasible"
    if route != "frontiers":
        assert Decimal(result["bound"]) > Decimal(result["average_cash"])


def test_stopping_a_batch_is_refused_in_favour_of_cancel(service):
    run = service.submit({"orders": [three_jobs()]}, "batches")
    answer = service.post(f"/v1/runs/{run['id']}/stop")
    assert (answer.status_code, "/cancel" in answer.json()["detail"]) == (422, True)
    assert service.get(f"/v1/runs/{run['id']}/best").status_code == 404


@pytest.mark.parametrize("ending", ["stop", "cancel"])
def test_the_best_plan_so_far_gives_way_to_the_result_and_leaves_nothing(service, ending):
    run = service.started(hard_order(**LONG))
    address = f"/v1/runs/{run['id']}"
    eventually(lambda: service.get(f"{address}/best").is_success)
    so_far = service.get(f"{address}/best").json()
    assert (so_far["status"], so_far["bound"], len(so_far["jobs"])) == ("feasible", None, 1500)

    service.post(f"{address}/{ending}")
    result, best = service.run(run, wait=60)["result"], service.get(f"{address}/best").json()
    if ending == "stop":
        assert best == result
        assert Decimal(result["average_cash"]) >= Decimal(so_far["average_cash"])
    else:
        assert best["type"].endswith("no_result")
    service.post(f"{address}/stop")  # An ended run stays as it is.
    assert not [name for name in service.redis().hkeys(f"cashline:run:{run['id']}") if b":" in name]
