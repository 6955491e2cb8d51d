"""Lets a long search pause for work that waits, and then go on where it was.

The waiting work runs inside the search's own check of whether to stop. So the search keeps all
that it has found, and no further process is needed.
"""

from collections.abc import Callable
from time import monotonic

from redis import RedisError

from worker.solver.stop import search_clock
from worker.store.work import Claim, Work

_GLANCE_SECONDS = 0.2  # The search gets at least this long between pauses.
_TRIAL_SECONDS = 1.0
_BLIND_SECONDS = 5.0  # After a look that found Redis away.
_CREDIT_SECONDS = 1.0


class Host:
    """Decides, for one claim, when to pause for a *guest*."""

    def __init__(
        self, work: Work, claim: Claim, depth: int, receive: Callable[[Claim], None]
    ) -> None:
        self._work, self._claim, self._depth, self._receive = work, claim, depth, receive
        self._began = search_clock()
        self._next_glance = monotonic() + _GLANCE_SECONDS
        self._given_seconds = 0.0

    def must_leave(self) -> bool:
        """Serves any guests that are due. True only for a trial whose time is up."""
        if self._claim.is_trial:
            return search_clock() - self._began > _TRIAL_SECONDS
        if monotonic() >= self._next_glance:
            try:
                self._serve_guests()
                self._next_glance = monotonic() + _GLANCE_SECONDS
            except RedisError:
                self._next_glance = monotonic() + _BLIND_SECONDS
        return False

    def _serve_guests(self) -> None:
        until = monotonic() + _TRIAL_SECONDS
        while monotonic() < until:
            # Guests that stay get no more time than the host has had, so that it too ends.
            is_owed_nothing = self._given_seconds < search_clock() - self._began + _CREDIT_SECONDS
            guest = self._work.claim_guest(self._claim, is_owed_nothing and not self._depth)
            if guest is None:
                return
            began = monotonic()
            with search_clock.paused():
                self._receive(guest)
            self._given_seconds += 0 if guest.is_trial else monotonic() - began
