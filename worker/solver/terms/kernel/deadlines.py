"""Decides whether deadlines can be met on one line with releases: Carlier's branch and bound."""

from typing import NamedTuple

import numpy as np

from worker.solver.native.compiler import compiled, entry_point, inlined, must_stop
from worker.solver.native.records import NEVER, Array
from worker.solver.terms.kernel.records import Line

MET, IMPOSSIBLE, UNDECIDED = 1, 0, -1

_WINDOW = np.dtype([("head", "i8"), ("deadline", "i8"), ("left", "i8"), ("end", "i8")])
# A job that must run before or after a block: its later head, or its earlier deadline.
_BRANCH = np.dtype([("job", "i8"), ("head", "i8"), ("deadline", "i8"), ("is_second", "i8")])


class DateProblem(NamedTuple):
    """The times of an order's jobs, by rank."""

    heads: Array  # The earliest starts.
    deadlines: Array  # NEVER for none.
    in_turn: Array  # Ranks in an order that keeps the links, and that undated jobs follow.
    by_head: Array  # Kept nearly sorted from one call to the next.


@entry_point
def meet_deadlines(
    line: Line, problem: DateProblem, sequence: Array, ends: Array, progress_holder: Array
) -> int:
    """Looks for a sequence that meets the deadlines, and writes it and each job's end."""
    progress, count = progress_holder[0], len(line.jobs)
    windows, branches = np.empty(count, _WINDOW), np.empty(64 * count + 1024, _BRANCH)
    heap, trial = np.empty(count, np.int64), np.empty(count, np.int64)
    depth = 0
    while True:
        progress.work += 60 * count
        _narrow(line, problem, branches, depth, windows)
        placed = _by_deadline(line, problem, windows, heap, trial, False)
        latest = _latest(windows, trial, placed)
        if latest < 0:
            _complete(line, problem, windows, trial, placed, sequence, ends)
            return MET
        if _split(line, windows, trial, latest, branches[depth]):
            branches[depth].is_second = False
            placed = _by_deadline(line, problem, windows, heap, trial, True)
            if _latest(windows, trial, placed) < 0:  # With interruptions it would work.
                depth += 1
                if depth == len(branches) or must_stop(progress):
                    return UNDECIDED
                continue
        while depth and branches[depth - 1].is_second:
            depth -= 1
        if not depth:
            return IMPOSSIBLE
        branches[depth - 1].is_second = True


@compiled
def _narrow(line: Line, problem: DateProblem, branches: Array, depth: int, windows: Array) -> None:
    """Works out each job's window under the branches taken, and passes it along the links."""
    for rank in range(len(windows)):
        windows[rank].head, windows[rank].deadline = problem.heads[rank], problem.deadlines[rank]
    for rank in line.pinned:
        window = windows[rank]
        window.deadline = min(window.deadline, window.head + line.jobs[rank].duration)
    for level in range(depth):
        branch = branches[level]
        window = windows[branch.job]
        if branch.is_second:
            window.deadline = min(window.deadline, branch.deadline)
        else:
            window.head = max(window.head, branch.head)
    for turn in range(len(windows)):
        early, late = problem.in_turn[turn], problem.in_turn[len(windows) - 1 - turn]
        job = line.jobs[early]
        for link in range(job.first_follower, job.last_link):
            follower = windows[line.links[link]]
            follower.head = max(follower.head, windows[early].head + job.duration)
        job = line.jobs[late]
        for link in range(job.first_link, job.first_follower * (windows[late].deadline < NEVER)):
            leader = windows[line.links[link]]
            leader.deadline = min(leader.deadline, windows[late].deadline - job.duration)
    by_head = problem.by_head
    for position in range(1, len(windows)):
        rank, place = by_head[position], position
        while place and windows[by_head[place - 1]].head > windows[rank].head:
            by_head[place], place = by_head[place - 1], place - 1
        by_head[place] = rank


@compiled
def _by_deadline(
    line: Line, problem: DateProblem, windows: Array, heap: Array, trial: Array, interrupts: bool
) -> int:
    """Schrage's rule: always runs the earliest deadline that may start. Returns how many ran."""
    now = size = placed = coming = 0
    while coming < len(windows) or size:
        next_head = NEVER
        while coming < len(windows):
            rank = problem.by_head[coming]
            window = windows[rank]
            if window.deadline < NEVER:
                if size and window.head > now:
                    next_head = window.head
                    break
                now, window.left = max(now, window.head), line.jobs[rank].duration
                size = _push(heap, size, rank, windows)
            coming += 1
        if size:
            window = windows[heap[0]]
            piece = min(window.left, next_head - now) if interrupts else window.left
            now, window.left = now + piece, window.left - piece
            if not window.left:
                window.end, trial[placed], placed = now, heap[0], placed + 1
                size = _pop(heap, size, windows)
    return placed


@compiled
def _latest(windows: Array, trial: Array, placed: int) -> int:
    """The position of the job that is latest, or -1 if all are on time."""
    latest, most = -1, 1
    for position in range(placed):
        window = windows[trial[position]]
        if window.end - window.deadline >= most:
            latest, most = position, window.end - window.deadline
    return latest


@compiled
def _split(line: Line, windows: Array, trial: Array, latest: int, branch: Array) -> bool:
    """Finds the job with a later deadline that holds the latest one up, if there is one."""
    deadline, head, work = windows[trial[latest]].deadline, NEVER, 0
    for position in range(latest, -1, -1):
        rank = trial[position]
        window, duration = windows[rank], line.jobs[rank].duration
        if window.deadline > deadline:
            branch.job, branch.head, branch.deadline = rank, head + work, deadline - work
            return True
        head, work = min(head, window.head), work + duration
        if position and windows[trial[position - 1]].end < window.end - duration:
            break
    return False


@compiled
def _complete(
    line: Line,
    problem: DateProblem,
    windows: Array,
    trial: Array,
    placed: int,
    sequence: Array,
    ends: Array,
) -> None:
    for rank in problem.in_turn:
        if windows[rank].deadline == NEVER:
            trial[placed], placed = rank, placed + 1
    work = 0
    for position in range(placed):
        job = line.jobs[trial[position]]
        work = max(work, job.release) + job.duration
        sequence[position], ends[trial[position]] = trial[position], work


@inlined
def _push(heap: Array, size: int, rank: int, windows: Array) -> int:
    place = size
    while place and windows[heap[(place - 1) // 2]].deadline > windows[rank].deadline:
        heap[place], place = heap[(place - 1) // 2], (place - 1) // 2
    heap[place] = rank
    return size + 1


@inlined
def _pop(heap: Array, size: int, windows: Array) -> int:
    size, place = size - 1, 0
    rank = heap[size]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and windows[heap[child + 1]].deadline < windows[heap[child]].deadline:
            child += 1
        if windows[heap[child]].deadline >= windows[rank].deadline:
            break
        heap[place], place = heap[child], child
    heap[place] = rank
    return size
