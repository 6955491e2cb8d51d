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


class Budget:
    """A Stop that runs out with time, and that several searches can share."""

    def __init__(self, seconds: float = inf, interrupted: Stop = never) -> None:
        self._deadline = search_clock() + seconds
        self._interrupted = interrupted

    def __call__(self) -> bool:
        return search_clock() >= self._deadline or self._interrupted()

    @property
    def seconds_left(self) -> float:
        """Below zero once time is up."""
        return self._deadline - search_clock()

    def share(self, fraction: float) -> "Budget":
        """This part of the time that is left."""
        return Budget(self.seconds_left * fraction, self._interrupted)

    def at_most(self, seconds: float) -> "Budget":
        """The time that is left, up to this many seconds."""
        return Budget(min(seconds, self.seconds_left), self._interrupted)

    def less(self, seconds: float) -> "Budget":
        """The time that is left, with this much kept back."""
        return Budget(self.seconds_left - seconds, self._interrupted)

    def leave_if_interrupted(self) -> None:
        """Raises UnwantedError if nobody waits for the answer any more."""
        if self._interrupted():
            raise UnwantedError
