import psutil
import pytest

from tests.support.orders import hard_order, three_jobs
from tests.support.processes import alive, eventually, serving


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("faults"), lease_seconds=2) as running:
        yield running


def busy_solver(service):
    """The pool process that is using the processor."""

    def look():
        children = alive(service.process.role("interactive").children())
        return next((child for child in children if child.cpu_percent(0.1) > 20), None)

    return eventually(look)


def test_a_run_outlives_the_process_that_solves_it(service):
    run = service.started(hard_order(time_limit=2))
    busy_solver(service).kill()
    assert service.run(run, wait=60)["state"] == "succeeded"
    assert service.metric("redeliveries_total") >= 1


def test_an_order_that_kills_three_processes_fails_with_a_clear_error(service):
    run = service.started(hard_order())
    for _ in range(3):
        solver = busy_solver(service)
        solver.kill()
        psutil.wait_procs([solver], 5)
    error = service.run(run, wait=60)["error"]
    assert error["type"] == "urn:cashline:problem:attempts_exhausted"


def test_a_worker_survives_a_restart_of_redis_mid_task(service):
    """Celery 5.7.0 does not, which is why its version is pinned."""
    worker = service.process.role("interactive")
    run = service.started(hard_order(time_limit=1))
    store = service.process.role("valkey")
    store.kill()
    eventually(lambda: not alive([store]) and service.answers())
    eventually(lambda: service.run(run, wait=5).get("state") == "succeeded")
    assert service.result(three_jobs())["status"] == "optimal"
    assert alive([worker])
