"""What is acknowledged while a replica, or the sentinels, cannot vouch for it."""

import pytest
from redis import RedisError

from schemas import json_text
from schemas.run import Kind, State
from service.api.app import create_app
from tests.support.faults import frozen
from tests.support.orders import three_jobs
from tests.support.sentinels import NAME, PASSWORD, SENTINEL_PASSWORD, replicated, until
from worker import store as store_module
from worker.runtime.queues import Queue
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.replication import UnconfirmedError
from worker.store.runs import Submission

SUBMISSION = Submission(Kind.SCHEDULE, json_text.encode(three_jobs()), None, [None])


@pytest.fixture(scope="module")
def group(tmp_path_factory):
    with replicated(tmp_path_factory.mktemp("redis")) as group:
        yield group


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    monkeypatch.setattr(store_module, "_ANSWER_SECONDS", 0.1)
    monkeypatch.setattr(store_module, "_ENDING_SECONDS", 0.1)


def without_sentinels(group):
    """The replica is then always waited for."""
    return Settings(f"redis://:{PASSWORD}@127.0.0.1:{group.primary.port}/2", redis_replicas=1)


def test_no_change_is_acknowledged_until_the_replica_has_it(group):
    api = create_app(without_sentinels(group)).test_client()

    def submit():
        return api.post("/v1/schedules", json=three_jobs(), headers={"Idempotency-Key": "once"})

    run = until(lambda: api.post("/v1/schedules", json=three_jobs()).headers.get("Location"))
    with frozen(group.replica.process):
        refusals = [
            submit(),
            submit(),
            api.put("/v1/order-books/north", json={"orders": [three_jobs()]}),
            api.get("/v1/order-books/north"),
            api.put("/v1/group", json={}),
            api.post(f"{run}/cancel"),
            api.get(run),
            api.delete(run),
        ]
        assert "cashline_redis_up 1.0" in api.get("/metrics").text
    assert [each.status_code for each in refusals] == [503] * len(refusals)
    assert all("may have been stored" in each.json["detail"] for each in refusals)
    until(lambda: submit().status_code == 202)
    runs = until(lambda: api.get("/v1/runs").json.get("items"))
    assert [each["state"] for each in runs] == ["queued", "cancelled"]


def test_no_ending_is_shown_until_the_replica_has_it(group):
    settings = without_sentinels(group)
    worker, reader = Store(settings), Store(settings)
    until(lambda: worker.runs.submit(SUBMISSION))
    claim = worker.work.claim(Queue.INTERACTIVE)
    with frozen(group.replica.process):
        with pytest.raises(UnconfirmedError):
            worker.work.finish(claim, State.SUCCEEDED, b"{}")
        with pytest.raises(UnconfirmedError):
            reader.runs.get(claim.task.run_id)
    assert until(lambda: reader.runs.get(claim.task.run_id)).state is State.SUCCEEDED


def test_a_primary_serves_alone_only_while_most_sentinels_vouch_for_it(group):
    store = Store(Settings(group.url))

    def is_refused():
        try:
            store.runs.submit(SUBMISSION)
        except UnconfirmedError:
            return True
        return False

    with frozen(group.replica.process):
        until(lambda: store.runs.submit(SUBMISSION))
        with frozen(*(each.process for each in group.sentinels[1:])):
            until(is_refused)


def test_a_primary_whose_replica_has_left_it_unnoticed_acknowledges_nothing(tmp_path):
    """So it is for the first moments of a planned failover, and in a split network."""
    with replicated(tmp_path, down_after_ms=60_000) as group:
        store, primary, replica = Store(Settings(group.url)), group.primary, group.replica
        until(lambda: store.runs.submit(SUBMISSION))
        with frozen(replica.process):
            primary.client.client_kill_filter(_type="slave")
            assert store.vitals.replicas() == 0
            with pytest.raises(UnconfirmedError):
                store.runs.submit(SUBMISSION)


@pytest.mark.parametrize(("right", "wrong"), [(SENTINEL_PASSWORD, "secret"), (NAME, "other")])
def test_a_wrong_name_or_password_is_explained(group, right, wrong):
    with pytest.raises(RedisError, match="Check that name, the hosts and sentinel_pass") as raised:
        Store(Settings(group.url.replace(right, wrong))).redis.ping()
    assert "secret" not in str(raised.value)
