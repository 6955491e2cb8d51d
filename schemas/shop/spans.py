"""Stretches of time, in a plan's units or as real instants."""

from collections.abc import Iterable
from datetime import datetime
from typing import TypeVar

_Time = TypeVar("_Time", int, datetime)


def joined_spans(spans: Iterable[tuple[_Time, _Time]]) -> list[tuple[_Time, _Time]]:
    """Sorts spans, and joins those that touch. One of no length stays: it may fall on days off."""
    joined: list[tuple[_Time, _Time]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined
