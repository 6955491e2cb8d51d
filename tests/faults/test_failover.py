"""One service on a primary, a replica and three sentinels, through one failover after another."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import pytest

from tests.support.faults import frozen
from tests.support.orders import three_jobs
from tests.support.processes import cashline, eventually, serving
from tests.support.receiver import CALLBACK_SETTINGS, receiving
from tests.support.sentinels import PASSWORD, SENTINEL_PASSWORD, replicated, until
from tests.support.traffic import Traffic

KEYS = count()


@pytest.fixture(scope="module")
def group(tmp_path_factory):
    with replicated(tmp_path_factory.mktemp("redis")) as group:
        yield group


@pytest.fixture(scope="module")
def traffic(group, tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    with serving(folder, redis_url=group.url, **CALLBACK_SETTINGS) as service:
        yield Traffic(service)


def more_runs_end(traffic):
    enough = len(traffic.endings) + 20
    eventually(lambda: len(traffic.endings) > enough, 120)


@contextmanager
def under_load(traffic):
    over = threading.Event()

    def client(route, body):
        while not over.is_set():
            traffic.send(next(KEYS), route, body)

    requests = [("schedules", three_jobs())] * 3 + [("batches", {"orders": [three_jobs()] * 4})]
    with ThreadPoolExecutor(len(requests)) as pool:
        clients = [pool.submit(client, *request) for request in requests]
        try:
            more_runs_end(traffic)
            yield
            more_runs_end(traffic)
        finally:
            over.set()
    assert not any(each.exception() for each in clients)
    stored = traffic.stored()
    assert (traffic.unanswered, traffic.lost(stored), traffic.doubled(stored)) == ([], set(), set())
    assert {run["state"] for run in stored.values()} == {"succeeded"}
    assert "process died" not in traffic.service.process.output


def test_a_frozen_primary_is_replaced_and_loses_nothing_when_it_wakes(group, traffic):
    old = group.primary
    with under_load(traffic), frozen(old.process):
        until(lambda: group.primary is not old)
        more_runs_end(traffic)
    old.client.replicaof("127.0.0.1", group.primary.port)  # As a sentinel would, 8 s later.


def test_a_primary_that_is_demoted_while_it_serves_loses_nothing(group, traffic):
    group.await_readiness()
    old = group.primary
    with under_load(traffic):
        until(lambda: group.sentinels[0].ask("FAILOVER"))
        until(lambda: group.primary is not old)
        # Unlike a sentinel, this closes no connection. So each is told READONLY.
        old.client.replicaof("127.0.0.1", group.primary.port)


def test_a_killed_primary_loses_nothing_and_its_successor_serves_alone(group, traffic):
    group.await_readiness()
    assert until(lambda: traffic.service.metric("redis_replicas")) == 1
    with under_load(traffic):
        group.primary.kill()
    assert traffic.service.metric("redis_replicas") == 0


def test_every_other_role_finds_the_primary(group, traffic, tmp_path):
    with receiving() as receiver:
        run = traffic.service.submit(three_jobs(), callback_url=receiver.url)
        assert json.loads(eventually(lambda: receiver.calls)[0][2])["id"] == run["id"]
    assert cashline("health", "worker", redis_url=group.url).returncode == 0
    assert cashline("backup", tmp_path / "backup.rdb", redis_url=group.url).returncode == 0
    assert run["id"][:8].encode() in (tmp_path / "backup.rdb").read_bytes()
    output = traffic.service.process.output
    assert PASSWORD not in output
    assert SENTINEL_PASSWORD not in output
