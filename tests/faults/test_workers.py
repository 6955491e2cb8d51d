import pytest

from benchmarks.group_families import group_of_lines
from tests.support.faults import busy_solver, ended, events, frozen, kill
from tests.support.orders import hard_order, three_jobs
from tests.support.processes import eventually

VICTIMS = {
    "child": lambda service, queue: [busy_solver(service, queue)],
    "whole worker": lambda service, queue: [
        worker := service.process.role(queue),
        *worker.children(),
    ],
}


@pytest.mark.parametrize("victim", VICTIMS)
def test_an_order_outlives_its_solver(service, victim):
    run = service.started(hard_order(time_limit=2))
    kill(*VICTIMS[victim](service, "interactive"))
    assert ended(service, run)["state"] == "succeeded"
    (end,) = eventually(lambda: events(service, run, "run ended"))
    assert end["attempt"] == 2


@pytest.mark.parametrize("victim", VICTIMS)
def test_a_batch_outlives_its_solver_and_solves_no_finished_chunk_again(service, victim):
    # Each is just too quick to be passed on, so the kill meets a chunk of many.
    orders = [hard_order(300, time_limit=0.04, reference=index) for index in range(120)]
    run = service.submit({"orders": orders}, "batches")
    eventually(lambda: service.run(run)["progress"]["done"] >= 10)
    finished = service.items(run, state="succeeded")
    kill(*VICTIMS[victim](service, "bulk"))
    assert sum(ended(service, run)["result"]["statuses"].values()) == 120
    items = service.items(run)
    assert [item["reference"] for item in items] == [str(index) for index in range(120)]
    assert all(item == items[item["index"]] for item in finished)  # To their solve_seconds.
    assert events(service, run, "task queued again")


def test_a_worker_frozen_past_its_lease_cannot_overwrite_the_result(service):
    run = service.started(hard_order(time_limit=2))
    with frozen(busy_solver(service)):
        first = ended(service, run)
    eventually(
        lambda: (
            events(service, run, "task interrupted")
            or events(service, run, "result dropped, as the lease is gone")
        )
    )
    assert service.run(run) == first
    assert len(events(service, run, "run ended")) == 1


def kill_each_attempt(service, run, queue):
    for attempt in range(3):
        eventually(lambda: len(events(service, run, "task queued again")) == attempt)  # noqa: B023
        kill(busy_solver(service, queue))


def test_an_order_that_kills_three_processes_fails_with_a_clear_error(service):
    run = service.started(hard_order())
    kill_each_attempt(service, run, "interactive")
    assert ended(service, run)["error"]["type"] == "urn:cashline:problem:attempts_exhausted"


def test_in_a_batch_such_an_order_fails_alone(service):
    run = service.submit({"orders": [three_jobs(), hard_order(), three_jobs()]}, "batches")
    eventually(lambda: service.run(run)["progress"]["done"] == 2)
    kill_each_attempt(service, run, "bulk")
    assert ended(service, run)["result"]["failed"] == 1
    (item,) = service.items(run, state="failed")
    assert (item["index"], item["error"]["type"]) == (1, "urn:cashline:problem:attempts_exhausted")


def test_a_group_outlives_a_worker_that_is_killed_in_mid_round(service):
    batch = group_of_lines(16, 10, 0)
    floor = int(float(service.result(batch, "batches")["group"]["minimum_cash"]) * 0.6)
    run = service.submit(batch | {"group_floor": floor, "group_time_limit": 8}, "batches")
    eventually(lambda: service.redis().hexists(f"cashline:run:{run['id']}", "draft:team-0"))
    assert {item["state"] for item in service.items(run)} == {"queued"}
    kill(*VICTIMS["whole worker"](service, "bulk"))
    result = ended(service, run)["result"]
    assert float(result["group"]["minimum_cash"]) >= floor
    assert [item["state"] for item in service.items(run)] == ["succeeded"] * 16
    assert events(service, run, "task queued again")
    assert len(eventually(lambda: events(service, run, "run ended"))) == 1
