"""Pools of connections to the primary. The store and Celery both take theirs from here."""

from collections.abc import Callable
from functools import cache
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from worker.runtime.redis_url import REDIS_TIMEOUT_SECONDS, RedisAddress
from worker.runtime.sentinels import Sentinels

_SENTINEL_TIMEOUT_SECONDS = 0.5  # Short, since there are others to ask.


def connection_pool(
    address: RedisAddress, on_disconnect: Callable[[Any], None] | None = None
) -> redis.ConnectionPool:
    """Makes a pool whose connections fail quickly, and follow the primary when it moves."""
    options = {name: value for name, value in address.options if not name.startswith("sentinel_")}
    options.setdefault("socket_timeout", REDIS_TIMEOUT_SECONDS)
    options.setdefault("socket_connect_timeout", REDIS_TIMEOUT_SECONDS)
    if address.socket_path:
        options["path"] = address.socket_path
    else:
        options["host"], options["port"] = address.hosts[0]
    return _pool(_to_the_primary(address, on_disconnect), options)


@cache
def sentinels_of(address: RedisAddress) -> Sentinels | None:
    """The address's sentinels, if it has any. All the pools of a process share them."""
    if address.primary_name is None:
        return None
    given = dict(address.options)
    options = {name: value for name, value in given.items() if name.startswith("ssl_")}
    options |= {name: given.get(f"sentinel_{name}") for name in ("username", "password")}
    for timeout in ("socket_timeout", "socket_connect_timeout"):
        options[timeout] = given.get(timeout, _SENTINEL_TIMEOUT_SECONDS)
    clients = {
        (host, port): redis.Redis(
            connection_pool=_pool(_transport(address), options | {"host": host, "port": port})
        )
        for host, port in address.hosts
    }
    return Sentinels(address.primary_name, clients)


def _pool(connection_class: Any, options: dict[str, Any]) -> redis.ConnectionPool:
    # No retries: a script whose answer was lost may have run, and only its caller knows what then.
    return redis.ConnectionPool(connection_class, retry=Retry(NoBackoff(), 0), **options)


def _transport(address: RedisAddress) -> Any:
    if address.socket_path:
        return redis.UnixDomainSocketConnection
    return redis.SSLConnection if address.tls else redis.Connection


def _to_the_primary(address: RedisAddress, on_disconnect: Callable[[Any], None] | None) -> Any:
    sentinels = sentinels_of(address)

    class PrimaryConnection(_transport(address)):  # type: ignore[misc]
        host: str
        port: int

        def connect(self) -> None:
            # The pool calls this before each use. A frozen primary closes no connection, so
            # otherwise each would have to time out by itself.
            if sentinels and self._sock and (self.host, self.port) != sentinels.primary():
                self.disconnect()
            super().connect()

        def _connect(self) -> Any:
            if sentinels:
                self.host, self.port = sentinels.primary()
            return super()._connect()

        def read_response(self, *arguments: Any, **options: Any) -> Any:
            try:
                return super().read_response(*arguments, **options)
            except redis.ReadOnlyError:
                self.disconnect()  # The next one may find the new primary, also by DNS.
                raise redis.ConnectionError("The server is a replica, not the primary.") from None

        def disconnect(self, *arguments: Any) -> None:
            super().disconnect(*arguments)
            if on_disconnect:
                on_disconnect(self)

    return PrimaryConnection
