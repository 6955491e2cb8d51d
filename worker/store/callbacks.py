"""The callbacks that ended runs still owe."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from msgspec import Struct

from worker.store.connection import PREFIX, Redis, script, unconfirmed

_CALLBACKS = f"{PREFIX}callbacks"
_LEASE_SECONDS = 30


class Callback(Struct, frozen=True):
    """One attempt to post an ended run."""

    run_id: str
    url: str
    attempt: int


class Callbacks:
    """The queue of callbacks."""

    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._claim = script(redis, "claim_callbacks")
        self._report = script(redis, "report_callback")

    def claim(self, most: int) -> list[Callback]:
        """Takes callbacks that are due, under a lease."""
        claimed = self._claim(most, _LEASE_SECONDS * 10**6)
        return [
            Callback(run_id.decode(), url.decode(), attempt) for run_id, url, attempt in claimed
        ]

    def put_off(self, callback: Callback, failure: str, seconds: int) -> None:
        """Has a callback that failed tried again later."""
        self._report(callback.run_id, "pending", failure, seconds * 10**6)

    def settle(self, callback: Callback, failure: str | None) -> None:
        """Takes a callback off the queue for good: delivered, or given up."""
        self._report(callback.run_id, "failed" if failure else "delivered", failure or "", "")

    def owed(self) -> int:
        """Counts the callbacks that are still to be delivered."""
        return int(unconfirmed(self._redis).zcard(_CALLBACKS))

    @contextmanager
    def news(self) -> Iterator[Callable[[float], object]]:
        """Yields a function that waits for a new callback, for at most so many seconds."""
        with self._redis.pubsub() as channel:
            channel.subscribe(_CALLBACKS)
            yield lambda seconds: channel.get_message(timeout=seconds)
