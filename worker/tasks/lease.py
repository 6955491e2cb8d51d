"""Keeps a claim's lease while its work goes on."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from redis import RedisError

from worker.solver.stop import Stop
from worker.store.work import Claim, Work

_RENEW_SECONDS = 0.5  # Also how soon a cancel is noticed.


@contextmanager
def keep_lease(work: Work, claim: Claim) -> Iterator[Stop]:
    """Yields a function that tells whether the lease is lost."""
    done, lost = threading.Event(), threading.Event()

    def renew() -> None:
        while not done.wait(_RENEW_SECONDS) and not lost.is_set():
            with suppress(RedisError):  # Work goes on while Redis is away.
                if not work.renew(claim):
                    lost.set()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield lost.is_set
    finally:
        done.set()
