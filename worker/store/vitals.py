"""What operators watch: the queues' backlogs, and the workers that consume them."""

import socket
from contextlib import suppress
from datetime import UTC, datetime

from msgspec import Struct
from redis import ResponseError

from worker.runtime.queues import Queue
from worker.store.connection import PREFIX, Redis

_WORKERS = f"{PREFIX}workers"
_SILENCE_SECONDS = 10


class Backlog(Struct, frozen=True):
    """The work that waits on one queue."""

    queue: Queue
    depth: int
    oldest_seconds: float


def worker_name(queue: Queue, process_id: int) -> str:
    """The name under which a worker reports."""
    return f"{queue}-{process_id}@{socket.gethostname()}"


class Vitals:
    """The service's signs of life."""

    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def backlogs(self) -> list[Backlog]:
        """Measures each queue."""
        now = self._now()
        backlogs = []
        for queue in Queue:
            key = f"{PREFIX}waiting:{queue}"
            depth, oldest = (
                self._redis.pipeline().zcard(key).zrange(key, 0, 0, withscores=True).execute()
            )
            backlogs.append(
                Backlog(queue, depth, max(0, now - oldest[0][1] / 10**6) if depth else 0)
            )
        return backlogs

    def memory(self) -> tuple[int, int]:
        """The bytes in use, and the limit, or 0."""
        memory = self._redis.info("memory")
        return memory["used_memory"], memory["maxmemory"]

    def replicas(self) -> int:
        """Counts the replicas that are connected to the primary."""
        return int(self._redis.info("replication").get("connected_slaves", 0))

    def risks(self) -> list[str]:
        """How this server's settings could lose a run."""
        server = self._redis.info()
        risks = []
        if int(str(server["redis_version"]).partition(".")[0]) < 7:
            risks.append("Redis is too old to run Cashline's scripts. Use version 7 or later.")
        if server.get("maxmemory_policy") != "noeviction":
            risks.append("Redis may evict runs and order books. Set maxmemory-policy noeviction.")
        if not server.get("aof_enabled"):
            risks.append("Redis does not persist each change. Set appendonly yes.")
        with suppress(ResponseError):  # Hosted servers often hide their settings.
            if self._redis.config_get("appendfsync").get("appendfsync", "always") != "always":
                risks.append("A power cut could lose the latest runs. Set appendfsync always.")
        return risks

    def messages_waiting(self, queue: Queue) -> bool:
        """Tells whether Celery has messages that no worker has taken."""
        return bool(self._redis.llen(queue))

    def report_alive(self, worker: str) -> None:
        """Records that a worker consumes."""
        now = self._now()
        self._redis.zremrangebyscore(_WORKERS, "-inf", now - _SILENCE_SECONDS)
        self._redis.zadd(_WORKERS, {worker: now})

    def report_gone(self, worker: str) -> None:
        """Records that a worker has left."""
        self._redis.zrem(_WORKERS, worker)

    def workers(self) -> list[str]:
        """Names the workers that reported lately."""
        names = self._redis.zrangebyscore(_WORKERS, self._now() - _SILENCE_SECONDS, "+inf")
        return [name.decode() for name in names]

    def consumed_here(self) -> bool:
        """Tells whether one of them runs on this machine."""
        return any(name.endswith(f"@{socket.gethostname()}") for name in self.workers())

    def moment(self) -> datetime:
        """Now, by Redis's clock: the one that every process shares."""
        return datetime.fromtimestamp(self._now(), UTC)

    def _now(self) -> float:
        seconds, microseconds = self._redis.time()
        return float(seconds + microseconds / 10**6)
