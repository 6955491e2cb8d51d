"""When a search must give its answer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

Stop = Callable[[], bool]


class SearchClock:
    """Seconds that stand still while a search is paused for other work."""

    def __init__(self) -> None:
        self._paused_seconds = 0.0

    def __call__(self) -> float:
        return monotonic() - self._paused_seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Time passes within, for the other work. Afterwards it is as it was before."""
        before = self()
        try:
            yield
        finally:
            self._paused_seconds = monotonic() - before


search_clock = SearchClock()


def never() -> bool:
    """A Stop that never says so."""
    return False


class UnwantedError(Exception):
    """Nobody waits for the answer any more."""


class Onlooker:
    """Whoever waits for a search. This one neither looks at it nor hurries it."""

    def has_had_enough(self) -> bool:
        """Tells whether the answer is wanted now. Once true, it stays so."""
        return False

    def look(self) -> None:
        """Is called whenever the search asks whether to stop."""


_NOBODY = Onlooker()


class Budget:
    """A Stop that runs out with time, and that several searches can share."""

    def __init__(self, seconds: float = inf, interrupted: Stop = never) -> None:
        self._deadline = search_clock() + seconds
        self._interrupted = interrupted
        self.onlooker = _NOBODY  # Every budget that is cut from this one has the same.

    def __call__(self) -> bool:
        if self.seconds_left <= 0 or self._interrupted():
            return True
        self.onlooker.look()
        return False

    @property
    def seconds_left(self) -> float:
        """Zero or less once time is up, or the onlooker has had enough."""
        left = self._deadline - search_clock()
        return min(left, 0) if self.onlooker.has_had_enough() else left

    def share(self, fraction: float) -> "Budget":
        """This part of the time that is left."""
        return self._cut(self.seconds_left * fraction)

    def at_most(self, seconds: float) -> "Budget":
        """The time that is left, up to this many seconds."""
        return self._cut(min(seconds, self.seconds_left))

    def less(self, seconds: float) -> "Budget":
        """The time that is left, with this much kept back."""
        return self._cut(self.seconds_left - seconds)

    def leave_if_interrupted(self) -> None:
        """Raises UnwantedError if nobody waits for the answer any more."""
        if self._interrupted():
            raise UnwantedError

    def _cut(self, seconds: float) -> "Budget":
        part = Budget(seconds, self._interrupted)
        part.onlooker = self.onlooker
        return part
