"""One subsidiary's long searches hold nobody else up."""

from contextlib import contextmanager

import pytest

from tests.support.faults import ended, events
from tests.support.orders import hard_order, three_jobs
from tests.support.processes import eventually


@contextmanager
def kept_busy(service, route, body):
    """More long work of one subsidiary than there are processes. It must outlast the test."""
    runs = [service.submit(body, route) for _ in range(5)]
    eventually(lambda: any(service.run(run)["state"] == "running" for run in runs))
    try:
        yield runs
        assert {service.run(run)["state"] for run in runs} <= {"queued", "running"}
    finally:
        for run in runs:
            service.post(f"/v1/runs/{run['id']}/cancel")


LONG = hard_order(time_limit=600, subsidiary="press")


@pytest.mark.parametrize("order", [three_jobs(), hard_order(time_limit=2)], ids=["small", "longer"])
def test_another_subsidiary_is_answered_meanwhile(service, order):
    with kept_busy(service, "schedules", LONG):
        eventually(lambda: service.metric("gave_way_total", queue="interactive"))
        assert service.result(order | {"subsidiary": "paint"})["sequence"]


def test_the_night_runs_beside_anothers_batches(service):
    service.put("/v1/order-books/paint", json={"orders": [three_jobs()]})
    with kept_busy(service, "batches", {"orders": [LONG] * 2}):
        assert ended(service, service.post("/v1/nightly").json())["result"]["succeeded"] == 1


def test_a_search_that_gave_way_goes_on_and_gets_all_its_time(service):
    runs = [service.started(hard_order(time_limit=4, subsidiary="press")) for _ in range(2)]
    guest = service.submit(hard_order(time_limit=2, subsidiary="paint"), wait=60)
    for run in runs:
        finished = ended(service, run)
        assert guest["started_at"] < finished["finished_at"]
        assert finished["result"]["solve_seconds"] > 3
        assert [
            each["attempt"]
            for each in eventually(lambda run=run: events(service, run, "run ended"))
        ] == [1]
        assert events(service, run, "task interrupted") == []
