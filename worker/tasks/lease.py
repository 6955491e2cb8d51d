"""Keeps a claim's lease while its work goes on."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from msgspec import Struct
from redis import RedisError

from worker.solver.stop import Stop
from worker.store import Store
from worker.store.work import WHOLE, Claim

_RENEW_SECONDS = 0.5  # Also how soon a cancel or a stop is noticed.


class Lease(Struct, frozen=True):
    """What the renewals have learned."""

    is_lost: Stop
    is_stopped: Stop  # The client wants the answer now.


@contextmanager
def keep_lease(store: Store, claim: Claim) -> Iterator[Lease]:
    """Renews the lease in a thread of its own."""
    done, lost, stopped = threading.Event(), threading.Event(), threading.Event()

    def renew() -> None:
        while not done.wait(_RENEW_SECONDS) and not lost.is_set():
            with suppress(RedisError):  # Work goes on while Redis is away.
                if not store.work.renew(claim):
                    lost.set()
                elif claim.task.part == WHOLE and store.searches.is_stopped(claim.task.run_id):
                    stopped.set()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield Lease(lost.is_set, stopped.is_set)
    finally:
        done.set()
