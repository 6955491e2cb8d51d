"""What passes between a client and the running search of a single order."""

from collections.abc import Sequence

from worker.store.blobs import pack, unpack
from worker.store.connection import Redis, run_key, script
from worker.store.work import Claim

# Like all of a run's scratch, these are removed by the script that ends it.
_STOP, _BEST, _MERIT = "scratch:stop", "scratch:best", "scratch:merit"


class Searches:
    """Requests to stop, and the best plans so far."""

    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._stop = script(redis, "stop")
        self._show_best = script(redis, "show_best")

    def stop(self, run_id: str) -> None:
        """Asks a run's search to answer now, or as soon as it has begun."""
        self._stop(run_id, _STOP)

    def is_stopped(self, run_id: str) -> bool:
        """Tells whether a client has asked for the answer now."""
        return bool(self._redis.hexists(run_key(run_id), _STOP))

    def show_best(self, claim: Claim, schedule: bytes, merit: Sequence[float]) -> None:
        """Stores a plan, unless one of more merit is stored. Earlier figures count first."""
        lease = claim.task.run_id, claim.task.part, claim.token
        self._show_best(*lease, _BEST, _MERIT, pack(schedule), *merit)

    def best(self, run_id: str) -> bytes | None:
        """Reads a run's result, or else its best plan so far, as JSON."""
        result, so_far = self._redis.hmget(run_key(run_id), "result", _BEST)
        return unpack(result or so_far) if result or so_far else None
