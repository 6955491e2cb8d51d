"""Connections to Redis, and the Lua scripts that make each step atomic."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from importlib.resources import files
from typing import Any

import redis

from schemas.problems import ProblemError, ProblemType
from worker.runtime.pools import connection_pool
from worker.runtime.redis_url import parse_redis_url

PREFIX = "cashline:"
FORMAT = 2
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

# redis-py types each answer as "a value or an awaitable", which no caller can use.
Redis = Any


def connect(url: str) -> Redis:
    """Makes a client that fails quickly when Redis is away."""
    return redis.Redis(connection_pool=connection_pool(parse_redis_url(url)))


def unconfirmed(client: Redis) -> Redis:
    """Makes a client on the same connections that waits for no replica."""
    return redis.Redis(connection_pool=client.connection_pool)


def run_key(run_id: str) -> str:
    """The key of a run's hash."""
    return f"{PREFIX}run:{run_id}"


def script(client: Redis, name: str) -> Callable[..., Any]:
    """A function that runs lua/<name>.lua, with its arguments as ARGV."""
    folder = files(__package__) / "lua"
    # Accepted runs must be able to end in a full Redis; submit.lua keeps new ones out.
    head = f"#!lua flags=allow-oom\nlocal PREFIX, FORMAT = '{PREFIX}', {FORMAT}\n"
    source = head + (folder / "prelude.lua").read_text() + (folder / f"{name}.lua").read_text()
    registered = client.register_script(source)
    return lambda *arguments: registered(args=arguments)


def moment(microseconds: int | bytes) -> datetime:
    """Converts a stored time."""
    return EPOCH + timedelta(microseconds=int(microseconds))


def store_full() -> ProblemError:
    """Makes the answer for when Redis has no room."""
    detail = "Redis has no room for new data. Try later, delete old runs, or give it more memory."
    return ProblemError(ProblemType.STORE_FULL, detail)


def refuse_newer(stored_format: int | bytes) -> None:
    """Refuses data that a later release has stored."""
    if int(stored_format) > FORMAT:
        detail = f"This data is in format {int(stored_format)}, and this version reads {FORMAT}."
        raise ProblemError(ProblemType.NEWER_FORMAT, f"{detail} Upgrade Cashline.")
