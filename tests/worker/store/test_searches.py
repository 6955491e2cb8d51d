"""The best plan so far, in a real Redis."""

from schemas.run import Kind
from worker.runtime.queues import Queue
from worker.store import Store
from worker.store.runs import Submission


def test_a_search_that_starts_again_shows_nothing_worse_and_the_one_before_nothing(settings):
    store = Store(settings)
    run, _ = store.runs.submit(Submission(Kind.SCHEDULE, b"{}", None, [None]))
    first = store.work.claim(Queue.INTERACTIVE)
    store.searches.show_best(first, b"good", (1, 5.5))
    store.searches.stop(run.id)
    store.work.hand_back(first)
    second = store.work.claim(Queue.INTERACTIVE)
    assert store.searches.is_stopped(run.id)

    for claim, merit in ((second, (1, 5.25)), (second, (0, 9e20)), (first, (2, 0))):
        store.searches.show_best(claim, b"not shown", merit)
    assert store.searches.best(run.id) == b"good"
    store.searches.show_best(second, b"better", (2, -1e-7))
    assert store.searches.best(run.id) == b"better"

    store.runs.delete(run.id)
    store.searches.stop(run.id)
    store.searches.show_best(second, b"too late", (3, 0))
    assert store.redis.keys(f"*{run.id}*") == []
