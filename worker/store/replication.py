"""A client that gives no answer until the replicas have everything that the answer rests on.

That holds for reads too. A result that a client has seen must not be lost in a failover, or its
run would end a second time, perhaps with another plan.
"""

import time
from typing import Any

import redis
from redis.client import Pipeline

from schemas.problems import ProblemError, ProblemType
from worker.runtime.pools import sentinels_of
from worker.runtime.redis_url import HostPort, parse_redis_url
from worker.runtime.sentinels import Sentinels
from worker.runtime.settings import Settings
from worker.store.connection import PREFIX, Redis

_LONGEST_WAIT_SECONDS = 0.25  # For one WAIT. Between them, the sentinels are heard.


class UnconfirmedError(ProblemError, redis.RedisError):
    """The primary has answered, but a failover could undo it.

    To a worker this is one more way for Redis to be away. To a client it is a 503.
    """

    def __init__(self) -> None:
        detail = (
            "No replica of Redis confirmed this in time. What the request changes may have been "
            "stored, and its run may start, but a failover could undo that. Send it again "
            "shortly, with the same Idempotency-Key if it had one."
        )
        super().__init__(ProblemType.STORE_UNAVAILABLE, detail)


def confirmed(client: Redis, settings: Settings, seconds: float) -> Redis:
    """Makes a client on the same connections that waits so long for the replicas, if any."""
    sentinels = sentinels_of(parse_redis_url(settings.redis_url))
    wanted = settings.redis_replicas
    if wanted is None:
        wanted = 1 if sentinels else 0
    if not wanted:
        return client
    return ConfirmedRedis(client.connection_pool, Replicas(wanted, sentinels), seconds)


class Replicas:
    """The replicas that must confirm.

    Under Sentinel, those that could not be promoted are not waited for: after a failover there may
    be none. The primary's own word is not enough for that, since one that has been replaced has
    no replicas either.
    """

    def __init__(self, wanted: int, sentinels: Sentinels | None) -> None:
        self._wanted = wanted
        self._sentinels = sentinels
        self._were_too_few = False

    def confirm(self, connection: Any, seconds: float) -> None:
        """Returns once they have all that this connection has written or read."""
        deadline = time.monotonic() + seconds
        try:
            needed = self._needed(connection) if self._were_too_few else self._wanted
            while needed and _confirmations(connection, needed) < needed:
                needed = self._needed(connection)
                if needed and time.monotonic() > deadline:
                    raise UnconfirmedError
        except redis.RedisError as error:
            connection.disconnect()  # An answer may be unread, or the server no longer the primary.
            raise UnconfirmedError from error

    def _needed(self, connection: Any) -> int:
        if self._sentinels is None:
            return self._wanted
        primary = connection.host, connection.port
        successors = self._sentinels.successors(primary, _attached(connection))
        if successors is None and self._sentinels.primary() != primary:
            raise redis.ConnectionError("The sentinels name another primary.")
        needed = self._wanted if successors is None else min(self._wanted, successors)
        self._were_too_few = needed < self._wanted
        return needed


def _confirmations(connection: Any, needed: int) -> int:
    # WAIT covers only its own connection's last write, and a read makes none. A PUBLISH counts as
    # one, and follows all earlier writes to the replicas, but costs no write to disk.
    seconds = min(_LONGEST_WAIT_SECONDS, connection.socket_timeout / 2)
    commands = ("PUBLISH", f"{PREFIX}fence", ""), ("WAIT", needed, max(1, int(seconds * 1000)))
    connection.send_packed_command(connection.pack_commands(commands))
    connection.read_response()
    return int(connection.read_response())


def _attached(connection: Any) -> set[HostPort]:
    """The replicas that the primary is feeding. A backup has no port, and is not one."""
    connection.send_command("INFO", "replication")
    lines = dict(line.partition(":")[::2] for line in connection.read_response().decode().split())
    if lines["role"] != "master":
        raise redis.ConnectionError("The server is a replica, not the primary.")
    replicas = (
        dict(pair.partition("=")[::2] for pair in lines[f"slave{number}"].split(","))
        for number in range(int(lines["connected_slaves"]))
        if f"slave{number}" in lines
    )
    return {
        (each["ip"], int(each["port"]))
        for each in replicas
        if each["state"] == "online" and each["port"] != "0"
    }


class ConfirmedRedis(redis.Redis):
    """A client that follows each command and pipeline with a WAIT, on the same connection."""

    def __init__(self, pool: redis.ConnectionPool, replicas: Replicas, seconds: float) -> None:
        super().__init__(connection_pool=pool)
        self._replicas = replicas
        self._seconds = seconds

    def execute_command(self, *arguments: Any, **options: Any) -> Any:
        """Runs a command, and has it confirmed."""
        connection: Any = self.connection_pool.get_connection()
        try:
            connection.send_command(*arguments)
            answer = self.parse_response(connection, arguments[0], **options)  # type: ignore[no-untyped-call]
            if arguments[0] != "SCRIPT LOAD":  # It shows nothing, and the script is yet to run.
                self._confirm(connection)
            return answer
        finally:
            self.connection_pool.release(connection)

    def pipeline(self, transaction: bool = True, shard_hint: Any = None) -> Pipeline:
        """Makes a pipeline that is confirmed as a whole."""
        pipeline = _ConfirmedPipeline(
            self.connection_pool, self.response_callbacks, transaction, shard_hint
        )
        pipeline.confirm = self._confirm
        return pipeline

    def _confirm(self, connection: Any) -> None:
        self._replicas.confirm(connection, self._seconds)


class _ConfirmedPipeline(Pipeline):
    """Hooks the two steps of `execute` during which it still holds its connection."""

    confirm: Any

    def _execute_transaction(self, connection: Any, commands: Any, raise_on_error: Any) -> Any:
        answers = super()._execute_transaction(connection, commands, raise_on_error)
        self.confirm(connection)
        return answers

    def _execute_pipeline(self, connection: Any, commands: Any, raise_on_error: Any) -> Any:
        answers = super()._execute_pipeline(connection, commands, raise_on_error)  # type: ignore[no-untyped-call]
        self.confirm(connection)
        return answers
