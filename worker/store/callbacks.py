"""The callbacks that ended runs still owe."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from msgspec import Struct

from worker.store.connection import PREFIX, Redis, script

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

    def claim(self, most: int) -> list[Callback]:
        """Takes callbacks that are due, under a lease."""
        claimed = self._claim(most, _LEASE_SECONDS * 10**6)
        return [
            Callback(run_id.decode(), url.decode(), attempt) for run_id, url, attempt in claimed
        ]

    def put_off(self, callback: Callback, seconds: int) -> None:
        """Has a callback tried again later."""
        now, microseconds = self._redis.time()
        due = (now + seconds) * 10**6 + microseconds
        self._redis.zadd(_CALLBACKS, {callback.run_id: due}, xx=True)

    def settle(self, callback: Callback) -> None:
        """Takes a callback off the queue for good."""
        self._redis.zrem(_CALLBACKS, callback.run_id)

    @contextmanager
    def news(self) -> Iterator[Callable[[float], object]]:
        """Yields a function that waits for a new callback, for at most so many seconds."""
        with self._redis.pubsub() as channel:
            channel.subscribe(_CALLBACKS)
            yield lambda seconds: channel.get_message(timeout=seconds)
