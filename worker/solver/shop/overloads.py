"""Proves from the operations' windows that a shop cannot be on time, and says why."""

from collections import defaultdict
from heapq import heappop, heappush

import numpy as np
from msgspec import Struct

from worker.solver.native.records import Array
from worker.solver.shop.kernel.records import Shop

_MOST_GROUPS = 200
_Window = tuple[int, int, int, int]  # An operation's head, latest end, duration and job.


class Overload(Struct, frozen=True):
    """Jobs that cannot all be on time, and the machines that they need for it."""

    jobs: list[int]
    machines: list[int]  # Empty if a job is too long even with every machine to itself.


def shortest_durations(shop: Shop) -> Array:
    """Each operation's duration on its quickest machine."""
    return np.minimum.reduceat(shop.modes["duration"], shop.operations["first_mode"])


def overload(shop: Shop) -> Overload | None:
    """Looks for a job that its windows cannot hold, and for machines with more work than time."""
    operations, durations = shop.operations, shortest_durations(shop)
    too_long = np.flatnonzero(operations["head"] + durations > operations["latest_end"])
    if len(too_long):
        return Overload([int(operations["job"][too_long[-1]])], [])
    machines = shop.modes["machine"].tolist()
    groups: defaultdict[frozenset[int], list[_Window]] = defaultdict(list)
    columns = operations[["first_mode", "last_mode", "head", "latest_end", "job"]].tolist()
    for (first, last, head, latest_end, job), duration in zip(
        columns, durations.tolist(), strict=True
    ):
        groups[frozenset(machines[first:last])].append((head, latest_end, duration, job))
    for group in sorted(groups, key=len)[:_MOST_GROUPS]:
        windows = [each for other in groups if other <= group for each in groups[other]]
        down = [
            (begin, end, end - begin, -1)
            for machine in shop.machines[sorted(group)]
            for begin, end in shop.downtimes[machine["first_down"] : machine["last_down"]].tolist()
        ]
        if jobs := _crowded(windows + down, len(group)):
            return Overload(jobs, sorted(group))
    return None


def _crowded(windows: list[_Window], seats: int) -> list[int]:
    """Runs the earliest end first, with interruptions, on the seats taken as one quick machine."""
    coming = sorted(windows, reverse=True)
    ready: list[tuple[int, int]] = []
    now = 0
    while coming or ready:
        now = now if ready else max(now, coming[-1][0] * seats)
        while coming and coming[-1][0] * seats <= now:
            heappush(ready, coming.pop()[1:3])
        latest_end, left = heappop(ready)
        piece = min(left, coming[-1][0] * seats - now) if coming else left
        now += piece
        if now > latest_end * seats:
            return _culprits([each for each in windows if each[1] <= latest_end], latest_end, seats)
        if piece < left:
            heappush(ready, (latest_end, left - piece))
    return []


def _culprits(windows: list[_Window], end: int, seats: int) -> list[int]:
    """The jobs of the shortest span before this end that holds more work than it can."""
    jobs: dict[int, None] = {}
    work = 0
    for head, _, duration, job in sorted(windows, reverse=True):
        jobs[job], work = None, work + duration
        if work > (end - head) * seats:
            break
    return sorted(job for job in jobs if job >= 0)
