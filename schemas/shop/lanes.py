"""One machine's bookings, in whole grains of working time."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from math import inf
from operator import itemgetter
from typing import NamedTuple

from schemas.shop.spans import joined_spans

Gap = tuple[int, float]  # Free from one time until another, which may be infinite.
SetupTime = Callable[[str | None, str | None], int]


class Booking(NamedTuple):
    """An operation on a machine."""

    begin: int
    end: int
    family: str | None
    is_begun: bool = False


class Lane:
    """Finds the first place at which an operation fits, with its set-up and that of the next."""

    def __init__(
        self,
        family: str | None,
        setup_time: SetupTime | None,
        down: Iterable[tuple[int, int]],
        step: int,
        shortest: int,
    ) -> None:
        """No operation is shorter than `shortest`, so smaller gaps are not kept."""
        self._family, self._setup_time = family, setup_time
        self._step, self._shortest = step, shortest
        self._down = joined_spans(down)
        self._bookings: list[Booking] = []
        self._gaps: list[Gap] = [(0, inf)]

    def earliest(self, ready: int, duration: int, family: str | None) -> int:
        """The first begin from `ready` on."""
        gaps = self._gaps
        for place in range(bisect_left(gaps, ready + duration, key=itemgetter(1)), len(gaps)):
            free, until = gaps[place]
            if until - free >= duration:
                begin = self._begin_in(gaps[place], ready, duration, family)
                if begin is not None:
                    return begin
        raise AssertionError("the last gap has no end")

    def book(self, booking: Booking) -> Callable[[], None]:
        """Takes up a span, even if it is not free. Returns a function that frees it again."""
        gaps, at = self._gaps, bisect_right(self._bookings, booking.begin, key=itemgetter(0))
        self._bookings.insert(at, booking)
        first = bisect_right(gaps, booking.begin, key=itemgetter(1))
        taken = gaps[first : bisect_left(gaps, booking.end, key=itemgetter(0))]
        sides = [(taken[0][0], booking.begin), (booking.end, taken[-1][1])] if taken else []
        left: list[Gap] = [(free, until) for free, until in sides if until - free >= self._shortest]
        gaps[first : first + len(taken)] = left

        def cancel() -> None:
            del self._bookings[at]
            gaps[first : first + len(left)] = taken

        return cancel

    def family_at(self, time: int) -> str | None:
        """What the machine is set up for by the operations that begin before this time."""
        return self._family_before(bisect_left(self._bookings, time, key=itemgetter(0)))

    def _begin_in(self, gap: Gap, ready: int, duration: int, family: str | None) -> int | None:
        (free, until), setup = gap, 0
        if self._setup_time:
            at = bisect_left(self._bookings, free, key=itemgetter(0))
            before = self._family_before(at)
            setup = self._setup_time(before, family)
        begin = self._past_downtime(max(ready, free + setup), setup, duration)
        if begin + duration > until:
            return None
        if self._setup_time and not self._next_has_room(at, family or before, begin + duration):
            return None
        return begin

    def _family_before(self, at: int) -> str | None:
        earlier = (self._bookings[place].family for place in range(at - 1, -1, -1))
        return next(filter(None, earlier), self._family)

    def _next_has_room(self, at: int, family: str | None, free: int) -> bool:
        assert self._setup_time
        for place in range(at, len(self._bookings)):
            booking = self._bookings[place]
            if booking.family:
                setup = 0 if booking.is_begun else self._setup_time(family, booking.family)
                begin = booking.begin - setup
                return not setup or (begin >= free and self._obstacle(begin, booking.end) is None)
            free = booking.end
        return True

    def _past_downtime(self, begin: int, setup: int, duration: int) -> int:
        begin += -begin % self._step
        while (until := self._obstacle(begin - setup, begin + duration)) is not None:
            begin = until + setup
        return begin

    def _obstacle(self, begin: int, end: int) -> int | None:
        """The end of the first downtime that this span overlaps."""
        place = bisect_right(self._down, begin, key=itemgetter(1))
        if place < len(self._down) and self._down[place][0] < end:
            return self._down[place][1]
        return None
