"""Wakes those who wait for a run, from one subscription for the whole process."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from redis import ConnectionError, RedisError

from schemas.run import Run
from worker.store import Store
from worker.store.connection import PREFIX

_RECONNECT_SECONDS = 0.5
_PING_SECONDS = 2  # Of silence before a ping, and then for its answer.
_LOOK_SECONDS = 1  # An announcement can be missed, so each waiter also looks for itself.


class Endings:
    """Lets requests wait for the end of a run."""

    def __init__(self, store: Store, most_waiters: int) -> None:
        self._store = store
        self._seats = threading.Semaphore(most_waiters)
        self._lock = threading.Lock()
        self._waiters: defaultdict[str, set[threading.Event]] = defaultdict(set)
        self._listener: threading.Thread | None = None
        self._closed = False

    def wait(self, run_id: str, seconds: float) -> Run:
        """The run once it has ended, or as it is when time is up.

        A waiter holds a thread. So past the cap it answers at once, and health checks still pass.
        """
        if not seconds or not self._seats.acquire(blocking=False):
            return self._store.runs.get(run_id)
        deadline = time.monotonic() + seconds
        with self._seated(run_id) as woken:
            while True:
                woken.clear()
                run = self._store.runs.get(run_id)
                left = deadline - time.monotonic()
                if run.state.ended or left <= 0 or self._closed:
                    return run
                woken.wait(min(left, _LOOK_SECONDS))

    def close(self) -> None:
        """Answer everyone now, because the process is about to stop."""
        self._closed = True
        self._wake(None)

    @contextmanager
    def _seated(self, run_id: str) -> Iterator[threading.Event]:
        woken = threading.Event()
        with self._lock:
            self._waiters[run_id].add(woken)
            if self._listener is None:
                self._listener = threading.Thread(target=self._listen, daemon=True)
                self._listener.start()
        try:
            yield woken
        finally:
            with self._lock:
                self._waiters[run_id].discard(woken)
                if not self._waiters[run_id]:
                    del self._waiters[run_id]
            self._seats.release()

    def _listen(self) -> None:
        while not self._closed:
            try:
                self._follow_channel()
            except (RedisError, OSError):
                self._wake(None)
                time.sleep(_RECONNECT_SECONDS)

    def _follow_channel(self) -> None:
        with self._store.redis.pubsub() as channel:
            channel.subscribe(f"{PREFIX}ended")
            answer_due = True
            while not self._closed:
                message = channel.get_message(timeout=_PING_SECONDS)
                if message is None and answer_due:
                    raise ConnectionError("the subscription has gone silent")
                answer_due = message is None
                if message is None:
                    channel.ping()
                elif message["type"] == "message":
                    self._wake(message["data"].decode())
                elif message["type"] == "subscribe":
                    self._wake(None)  # Any run may have ended while nobody listened.

    def _wake(self, run_id: str | None) -> None:
        with self._lock:
            groups = (
                self._waiters.values() if run_id is None else [self._waiters.get(run_id, set())]
            )
            for group in groups:
                for woken in group:
                    woken.set()
