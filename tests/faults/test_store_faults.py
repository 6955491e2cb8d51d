import socket
import threading
from contextlib import ExitStack, suppress
from urllib.parse import urlsplit

import pytest

from schemas import json_text
from schemas.run import Kind
from tests.support.faults import ended, events, frozen, kill
from tests.support.orders import hard_order, three_jobs
from tests.support.processes import alive, eventually, role, separate_api, serving, system_redis
from worker.runtime.broker import create_celery, publish
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.runs import Submission

SUBMISSION = Submission(Kind.SCHEDULE, json_text.encode(three_jobs()), None, [None])


def check_outage(service):
    """Each must answer before its client gives up at 3 s."""
    refusal = service.post("/v1/schedules", json=three_jobs(), timeout=3)
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "5")
    assert service.get("/readyz", timeout=3).status_code == 503
    assert service.get("/healthz", timeout=3).status_code == 200
    assert "cashline_redis_up 0.0" in service.get("/metrics", timeout=3).text


def test_redis_dies_mid_task_and_the_same_workers_carry_on(service):
    """A worker of Celery 5.7.0 dies here, which is why the version is pinned."""
    workers = [service.process.role(queue) for queue in ("interactive", "bulk")]
    runs = [service.started(hard_order(time_limit=1))]
    runs.append(service.started({"orders": [hard_order(time_limit=0.3)] * 6}, "batches"))
    with frozen(service.process.family()[0]):  # So that `serve` does not restart it yet.
        kill(service.process.role("valkey"))
        check_outage(service)
    assert [ended(service, run)["state"] for run in runs] == ["succeeded"] * 2
    assert service.result(three_jobs())["status"] == "optimal"
    assert alive(workers) == workers


def test_a_redis_that_hangs_gets_503_too(service):
    with frozen(service.process.role("valkey")):
        check_outage(service)
    eventually(service.answers)
    assert service.result(three_jobs())["status"] == "optimal"


@pytest.mark.parametrize("deliveries", [0, 3])
def test_a_run_ends_once_however_many_messages_it_gets(service, deliveries):
    """With none, it is as if the API had died between storing and publishing."""
    settings = Settings(redis_url=service.redis_url)
    stored, tasks = Store(settings).runs.submit(SUBMISSION)
    publish(create_celery(settings), tasks * deliveries)
    run = ended(service, {"id": stored.id})
    service.result(three_jobs())  # By now the other messages have been served.
    assert len(eventually(lambda: events(service, run, "run ended"))) == 1


def test_a_nearly_full_redis_refuses_new_runs_and_finishes_the_rest(tmp_path):
    with serving(tmp_path, embedded_memory_mb=8) as service:
        body = {"orders": [hard_order(1000, policy="spt")] * 4}
        runs = []
        while (answer := service.post("/v1/batches", json=body)).status_code == 202:
            runs.append(answer.json())
            assert len(runs) < 500
        assert answer.json()["type"] == "urn:cashline:problem:store_full"
        assert answer.headers["Retry-After"]
        assert {ended(service, run)["result"]["succeeded"] for run in runs} == {4}
        for run in runs:
            service.delete(f"/v1/runs/{run['id']}")
        eventually(lambda: service.post("/v1/batches", json=body).status_code == 202)


def test_a_full_queue_gets_429_and_its_runs_still_end(settings, tmp_path):
    with separate_api(tmp_path, settings.redis_url, max_waiting_runs=2) as api:
        runs = [api.submit(three_jobs()) for _ in range(2)]
        refusal = api.post("/v1/schedules", json=three_jobs())
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (429, "5")
        assert api.run(runs[0])["state"] == "queued"
        with role(tmp_path, settings.redis_url, "worker", "--queue", "interactive"):
            assert [ended(api, run)["state"] for run in runs] == ["succeeded"] * 2


class Relay:
    """Passes connections on to Redis, and can drop them without a word, as a firewall may."""

    def __init__(self, target_port):
        self.listener, self.target_port = socket.create_server(("127.0.0.1", 0)), target_port
        self.generation = 0
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with suppress(OSError):
            while True:
                ends = (
                    self.listener.accept()[0],
                    socket.create_connection(("127.0.0.1", self.target_port)),
                )
                for pair in (ends, ends[::-1]):
                    threading.Thread(
                        target=self.copy, args=(*pair, self.generation), daemon=True
                    ).start()

    def copy(self, source, target, generation):
        with suppress(OSError):
            while piece := source.recv(65536):
                if generation == self.generation:
                    target.sendall(piece)


def test_a_worker_whose_connection_dies_silently_consumes_again(tmp_path):
    with ExitStack() as running:
        url = running.enter_context(system_redis(tmp_path))
        relay = Relay(urlsplit(url).port)
        running.enter_context(relay.listener)
        relayed = url.replace(str(relay.target_port), str(relay.listener.getsockname()[1]))
        running.enter_context(role(tmp_path, relayed, "worker", "--queue", "interactive"))
        api = running.enter_context(separate_api(tmp_path, url))
        api.result(three_jobs())
        relay.generation += 1
        assert ended(api, api.submit(three_jobs()))["state"] == "succeeded"
