"""When a search must give its answer."""

from collections.abc import Callable
from time import monotonic

Stop = Callable[[], bool]


def never() -> bool:
    return False


def after(seconds: float, or_when: Stop = never) -> Stop:
    deadline = monotonic() + seconds
    return lambda: monotonic() >= deadline or or_when()
