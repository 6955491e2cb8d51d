from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from uuid import uuid4

from tests.support.orders import hard_order, three_jobs


def test_a_run_is_accepted_and_then_read_at_its_location(service):
    order = three_jobs(reference="SO-1041", subsidiary="press")
    response = service.post("/v1/schedules", json=order)
    assert (response.status_code, response.json()["state"]) == (202, "queued")
    run = service.get(response.headers["Location"], params={"wait": 30}).json()
    assert (run["kind"], run["state"], run["error"]) == ("schedule", "succeeded", None)
    assert (run["reference"], run["subsidiaries"]) == ("SO-1041", ["press"])
    assert run["progress"] == {"done": 1, "total": 1}
    created, started, finished, expires = (
        datetime.fromisoformat(run[f"{name}_at"])
        for name in ("created", "started", "finished", "expires")
    )
    assert created <= started <= finished == expires - timedelta(days=14)
    assert service.get(f"/v1/runs/{run['id']}/request").json() == order


def test_a_wait_that_runs_out_answers_202(service):
    response = service.post("/v1/schedules?wait=0.2", json=hard_order())
    assert (response.status_code, response.json()["result"]) == (202, None)
    service.delete(response.headers["Location"])


def test_a_cancel_frees_the_workers_and_wakes_those_who_wait(service):
    runs = [service.started(hard_order()) for _ in range(2)]
    behind = service.submit(three_jobs())
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(service.run, runs[0], wait=60)
        for run in runs:
            assert service.post(f"/v1/runs/{run['id']}/cancel").json()["state"] == "cancelled"
        assert waiting.result(20)["state"] == "cancelled"
    assert service.run(behind, wait=20)["state"] == "succeeded"
    assert service.run(runs[0])["result"] is None


def test_cancelling_an_ended_run_keeps_its_result(service):
    run = service.submit(three_jobs(), wait=30)
    assert service.post(f"/v1/runs/{run['id']}/cancel").json() == run


def test_a_deleted_run_is_gone(service):
    path = f"/v1/runs/{service.started(hard_order())['id']}"
    assert service.delete(path).status_code == 204
    for response in (service.get(path), service.get(f"{path}/request"), service.delete(path)):
        assert response.status_code == 404


def test_runs_are_listed_newest_first_page_by_page(service):
    subsidiary = str(uuid4())
    ids = [service.submit(three_jobs(subsidiary=subsidiary), wait=30)["id"] for _ in range(5)]
    query = {"subsidiary": subsidiary, "kind": "schedule", "state": "succeeded", "limit": 3}
    first = service.get("/v1/runs", params=query).json()
    second = service.get("/v1/runs", params=query | {"cursor": first["next_cursor"]}).json()
    assert [run["id"] for run in first["items"] + second["items"]] == ids[::-1]
    assert (second["next_cursor"], first["items"][0]["result"]) == (None, None)
    assert service.get("/v1/runs", params=query | {"state": "cancelled"}).json()["items"] == []


def test_simultaneous_repeats_with_one_key_make_one_run(service):
    headers = {"Idempotency-Key": str(uuid4())}
    order = three_jobs()
    reordered = dict(reversed(order.items()))
    with ThreadPoolExecutor(8) as pool:
        responses = list(
            pool.map(
                lambda body: service.post("/v1/schedules?wait=30", json=body, headers=headers),
                [order, reordered] * 4,
            )
        )
    assert len({response.json()["id"] for response in responses}) == 1
    conflict = service.post("/v1/schedules", json=three_jobs(cash_floor=-4), headers=headers)
    assert conflict.status_code == 422
    assert conflict.json()["type"] == "urn:cashline:problem:idempotency_conflict"
