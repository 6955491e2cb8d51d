"""The store's atomic steps, on a real server with no worker to race."""

import time

import pytest
from msgspec.structs import replace

from schemas.limits import Limits
from schemas.problems import ProblemError, ProblemType
from schemas.run import Kind, State
from tests.support.orders import booked, three_jobs
from tests.support.processes import eventually
from worker.runtime.queues import Queue
from worker.store import Store
from worker.store.connection import FORMAT
from worker.store.runs import Idempotency, RunFilter, Split, Submission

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
    submitted(store)
    claim = store.work.claim(Queue.INTERACTIVE)
    assert store.work.claim(Queue.INTERACTIVE) is None
    store.work.finish(claim, State.SUCCEEDED, b"1")
    assert store.work.claim(Queue.INTERACTIVE) is None


def test_a_worker_that_lost_its_lease_cannot_store_a_result(settings):
    store = Store(replace(settings, lease_seconds=0))
    task = submitted(store)
    stale = store.work.claim(Queue.INTERACTIVE)
    assert store.work.sweep() == []  # After a silence, a lease gets time to be renewed.
    assert len(eventually(store.work.sweep)) == 1
    fresh = store.work.claim(Queue.INTERACTIVE)
    assert (stale.attempt, fresh.attempt) == (1, 2)
    assert not store.work.renew(stale)
    assert store.work.finish(stale, State.SUCCEEDED, b"1") is None
    assert store.work.finish(fresh, State.SUCCEEDED, b"2") is not None
    assert bytes(store.runs.get(task[0]).result) == b"2"


def test_handing_work_back_is_not_an_attempt(store):
    submitted(store)
    assert store.work.hand_back(store.work.claim(Queue.INTERACTIVE))
    assert store.work.claim(Queue.INTERACTIVE).attempt == 1


def test_the_sweep_makes_up_for_each_lost_message_once(store):
    for _ in range(3):
        submitted(store)
    store.redis.lpush("interactive", "the one message that arrived")
    assert store.work.sweep() == []
    time.sleep(3.1)
    assert len(store.work.sweep()) == 2
    assert store.work.sweep() == []


def queued(store, subsidiary, kind=Kind.SCHEDULE, parts=0):
    split = Split(parts, {f"part-{at}": b"{}" for at in range(parts)}, b"{}") if parts else None
    return store.runs.submit(Submission(kind, b"{}", None, [subsidiary], split))[0].id


def test_a_backlog_delays_only_its_own_subsidiary(store):
    press = [queued(store, "press") for _ in range(5)]
    assert store.work.claim(Queue.INTERACTIVE).task.run_id == press[0]
    paint = queued(store, "paint")
    served = [store.work.claim(Queue.INTERACTIVE).task.run_id for _ in range(5)]
    assert served == [paint, *press[1:]]


def test_the_night_gets_most_turns_beside_earlier_batches(store):
    for name in "ab":
        queued(store, name, Kind.BATCH, parts=100)
    night = queued(store, "c", Kind.NIGHTLY, parts=20)
    served = [store.work.claim(Queue.BULK).task.run_id for _ in range(26)]
    assert served.count(night) == 20


def test_a_guest_stays_only_if_its_subsidiary_has_nothing_running(store):
    _, own, other = (queued(store, name) for name in ("press", "press", "paint"))
    hosts = [store.work.claim(Queue.INTERACTIVE) for _ in range(2)]
    store.work.hand_back(next(each for each in hosts if each.task.run_id == other))
    host = next(each for each in hosts if each.task.run_id != other)
    time.sleep(0.25)
    guests = [store.work.claim_guest(host, may_stay=True) for _ in range(2)]
    assert [(each.task.run_id, each.is_trial) for each in guests] == [(other, False), (own, True)]
    store.work.hand_back(guests[1])
    time.sleep(0.25)
    assert store.runs.get(own).state is State.QUEUED
    assert store.work.claim_guest(host, may_stay=True) is None


def test_nothing_stays_of_a_subsidiary_that_sends_no_more(settings):
    store = Store(replace(settings, retention_days=1))
    store.runs.cancel(submitted(store)[0])
    store.books.put("press", [])
    store.books.delete("press")
    eventually(lambda: store.work.tidy() or store.redis.keys() == [b"cashline:last_created_at"])


def test_a_book_is_refused_if_its_night_could_never_fit(store):
    store.redis.config_set("maxmemory", 12 * 2**20)
    book = booked(*[three_jobs(reference="x" * 200)] * 9000)
    store.books.put("press", book)
    with pytest.raises(ProblemError, match="would not fit even into an empty Redis"):
        store.books.put("paint", book)
    assert store.books.put("press", book).version == 2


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
    run_id, *_ = submitted(store, Idempotency("key", b"{}"))
    store.work.claim(Queue.INTERACTIVE)
    store.runs.delete(run_id)
    assert set(store.redis.keys()) == {b"cashline:last_created_at", b"cashline:turn_served"}


def test_data_of_a_newer_format_is_refused_and_left_alone(store):
    run_id, *_ = submitted(store)
    store.redis.hset(f"cashline:run:{run_id}", "format", FORMAT + 1)
    before = store.redis.hgetall(f"cashline:run:{run_id}")
    assert problem_type(lambda: store.runs.get(run_id)) is ProblemType.NEWER_FORMAT
    assert store.work.claim(Queue.INTERACTIVE) is None
    store.runs.cancel(run_id)
    store.runs.delete(run_id)
    assert store.redis.hgetall(f"cashline:run:{run_id}") == before
