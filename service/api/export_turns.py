"""Bounds the exports that one process writes at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore

from schemas.problems import ProblemError, ProblemType

LARGE_BYTES = 2 * 2**20  # Of the JSON that an export is made from. That takes about a second.


class ExportLane:
    """Lets so many in at once, and has the others wait so long."""

    def __init__(self, places: int, wait_seconds: float) -> None:
        self._places = BoundedSemaphore(places)
        self._wait_seconds = wait_seconds

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Holds a place, or refuses the request."""
        if not self._places.acquire(timeout=self._wait_seconds):
            detail = "Other exports are being written. Ask again shortly; the run is kept."
            raise ProblemError(ProblemType.EXPORTS_BUSY, detail)
        try:
            yield
        finally:
            self._places.release()


class ExportLanes:
    """Small exports have places of their own, so that they never wait behind a large one."""

    def __init__(self) -> None:
        self.small = ExportLane(places=3, wait_seconds=30)
        # Threads share one core, so a second place would only make both take twice as long.
        self.large = ExportLane(places=1, wait_seconds=5)
