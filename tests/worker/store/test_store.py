"""The store's atomic steps, on a real server with no worker to race."""

import time

import pytest
from msgspec.structs import replace

from schemas.limits import Limits
from schemas.problems import ProblemError, ProblemType
from schemas.run import Kind, State
from tests.support.processes import eventually
from worker.store import Store
from worker.store.connection import FORMAT
from worker.store.runs import Idempotency, RunFilter, Submission

SUBMISSION = Submission(Kind.SCHEDULE, b"{}", None, ["press"])


@pytest.fixture
def store(settings):
    return Store(settings)


def submitted(store, idempotency=None):
    run, (task,) = store.runs.submit(SUBMISSION, idempotency)
    return run.id, task.part, task.queued_at


def problem_type(action):
    with pytest.raises(ProblemError) as raised:
        action()
    return raised.value.type


def test_a_second_delivery_gets_no_claim(store):
    task = submitted(store)
    claim = store.work.claim(*task)
    assert store.work.claim(*task) is None
    store.work.finish(claim, State.SUCCEEDED, b"1")
    assert store.work.claim(*task) is None


def test_a_worker_that_lost_its_lease_cannot_store_a_result(settings):
    store = Store(replace(settings, lease_seconds=0))
    task = submitted(store)
    stale = store.work.claim(*task)
    assert len(store.work.sweep()) == 1
    fresh = store.work.claim(*task)
    assert (stale.attempt, fresh.attempt) == (1, 2)
    assert not store.work.renew(stale)
    assert store.work.finish(stale, State.SUCCEEDED, b"1") is None
    assert store.work.finish(fresh, State.SUCCEEDED, b"2") is not None
    assert bytes(store.runs.get(task[0]).result) == b"2"


def test_handing_work_back_is_not_an_attempt(store):
    task = submitted(store)
    assert store.work.hand_back(store.work.claim(*task))
    assert store.work.claim(*task).attempt == 1


def test_the_sweep_finds_a_lost_message_and_leaves_a_waiting_one(store):
    lost = submitted(store)
    time.sleep(3.1)
    served, waiting = submitted(store), submitted(store)
    store.work.claim(*served)
    store.redis.lpush("interactive", "the message of the third")
    time.sleep(3.1)
    assert [task.run_id for task in store.work.sweep()] == [lost[0]]
    store.work.claim(*lost)  # A late message must not make those behind it look lost.
    assert store.work.sweep() == []
    store.redis.delete("interactive")
    assert [task.run_id for task in store.work.sweep()] == [waiting[0]]


def test_a_full_queue_refuses_new_runs_but_answers_a_repeat(settings):
    store = Store(replace(settings, limits=Limits(waiting_runs=1)))
    run_id, *_ = submitted(store, Idempotency("key", b"{}"))
    assert problem_type(lambda: submitted(store)) is ProblemType.QUEUE_FULL
    assert store.runs.submit(SUBMISSION, Idempotency("key", b"{}"))[0].id == run_id


def test_only_an_ended_run_expires_and_takes_its_key_along(settings):
    store = Store(replace(settings, retention_days=1))
    ended, *_ = submitted(store, Idempotency("key", b"{}"))
    waiting, *_ = submitted(store)
    store.runs.cancel(ended)
    eventually(lambda: not store.redis.keys(f"*{ended}*") + store.redis.keys("*idempotency*"))
    assert [run.id for run in store.runs.page(RunFilter(), None, 10)[0]] == [waiting]
    submitted(store)
    assert store.redis.zscore("cashline:runs", ended) is None


def test_a_deleted_run_leaves_nothing(store):
    run_id, *part = submitted(store, Idempotency("key", b"{}"))
    store.work.claim(run_id, *part)
    store.runs.delete(run_id)
    assert set(store.redis.keys()) == {b"cashline:last_created_at", b"cashline:served_up_to"}


def test_data_of_a_newer_format_is_refused_and_left_alone(store):
    run_id, *part = submitted(store)
    store.redis.hset(f"cashline:run:{run_id}", "format", FORMAT + 1)
    before = store.redis.hgetall(f"cashline:run:{run_id}")
    assert problem_type(lambda: store.runs.get(run_id)) is ProblemType.NEWER_FORMAT
    assert store.work.claim(run_id, *part) is None
    store.runs.cancel(run_id)
    store.runs.delete(run_id)
    assert store.redis.hgetall(f"cashline:run:{run_id}") == before
