"""The sequence that local search works on, and its two moves: an insertion and a swap.

It always keeps its links and pins. Positions count from 1.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from worker.solver.native.calendar import end_time, falls_due, start_time, work_by
from worker.solver.native.compiler import compiled, entry_point, inlined
from worker.solver.native.ledger import (
    Ledger,
    clear,
    commit,
    commit_all,
    last_time_below,
    post,
    post_instalment,
    shortfall_after,
    undo,
)
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.value import job_value

SLOT = np.dtype([("job", "i8"), ("work", "i8"), ("value", "f8")])  # `work` is at the job's end.

WALK = np.dtype(
    [
        ("value", "f8"),
        ("best", "f8"),  # The value of the best sequence that keeps the floor.
        ("least_gain", "f8"),
        ("scale", "f8"),  # About what it changes to let one job pass another.
        ("shortfall_price", "f8"),
        ("watched_work", "i8"),  # A job that begins later is not in the ledger.
        ("seed", "u8"),
    ]
)


class Walk(NamedTuple):
    """The state of a local search."""

    state: Array  # One record.
    slots: Array
    positions: Array  # By rank.
    trial: Array  # The ranks of a changed stretch, by position.
    best: Array  # The ranks of the best sequence, by position.
    ledger: Ledger


@entry_point
def begin_walk(line: Line, walk: Walk, ranks: Array, floor: float, margin: float) -> None:
    """Starts from a sequence. Cash is watched for as long as it comes within the margin."""
    state, work = walk.state[0], 0
    state.value, state.best = 0.0, -inf
    for position in range(1, len(walk.slots)):
        slot, job = walk.slots[position], line.jobs[ranks[position - 1]]
        work = max(work, job.release) + job.duration
        slot.job, slot.work = ranks[position - 1], work
        slot.value = value_at(line, job, work - job.duration)
        walk.positions[slot.job] = position
        state.value += slot.value
    watched = -1
    if floor > -inf:
        _fill_ledger(line, walk, floor, line.facts[0].horizon + 1)
        watched = last_time_below(walk.ledger, floor + margin)
    _fill_ledger(line, walk, floor, watched)
    keep_if_best(walk)


@compiled
def _fill_ledger(line: Line, walk: Walk, floor: float, watched: int) -> None:
    open_ledger(line, walk.ledger, floor, watched)
    walk.state[0].watched_work = work_by(line.calendar, watched) if watched >= 0 else -1
    for position in range(1, len(walk.slots)):
        slot = walk.slots[position]
        post_job(line, walk.ledger, slot.job, slot.work - line.jobs[slot.job].duration)
    commit_all(walk.ledger)


@compiled
def open_ledger(line: Line, ledger: Ledger, floor: float, watched: int) -> None:
    """Leaves only the cash events in the ledger, and the end of the watch."""
    calendar, first_id = line.calendar, len(line.flows) + 2 * len(line.jobs)
    clear(ledger, floor, watched)
    for event in range(len(line.events) - 1):
        time, amount = line.events[event].time, float(line.events[event].amount)
        post(ledger, first_id + event, time, work_by(calendar, time), amount, 0.0)
    if watched >= 0:
        post(ledger, first_id + len(line.events) - 1, watched, work_by(calendar, watched), 0.0, 0.0)


@compiled
def post_job(line: Line, ledger: Ledger, rank: int, begin: int) -> None:
    """Posts the flows of a job that begins after this much work."""
    job, calendar = line.jobs[rank], line.calendar
    start, end = start_time(calendar, begin), end_time(calendar, begin + job.duration)
    if job.spread:
        first_id, rate = len(line.flows) + 2 * rank, job.spread / job.duration
        post(ledger, first_id, start, begin, 0.0, -rate)
        post(ledger, first_id + 1, end, begin + job.duration, 0.0, rate)
    for index in range(job.first_flow, job.last_flow):
        time = falls_due(calendar, line.flows[index], start, end)
        fee = job.fee_rate * max(0, end - job.due) if index + 1 == job.last_flow else 0.0
        post_instalment(ledger, calendar, index, time, line.flows[index].amount - fee)


@inlined
def keep_if_best(walk: Walk) -> bool:
    """Remembers the sequence if it keeps the floor and beats the best."""
    state = walk.state[0]
    if walk.ledger.state[0].shortfall > 0 or state.value < state.best + state.least_gain:
        return False
    state.best = state.value
    for position in range(1, len(walk.slots)):
        walk.best[position] = walk.slots[position].job
    return True


@inlined
def value_at(line: Line, job: Record, begin: int) -> float:
    """A job's value, less the price of missing its deadline. That is mostly infinite."""
    late = begin + job.duration - job.deadline
    return job_value(line, job, begin) - (line.facts[0].late_price * late if late > 0 else 0.0)


@inlined
def leeway(line: Line, walk: Walk, position: int) -> tuple[int, int]:
    """The first and last position that the links and pins allow the job at this one."""
    job = line.jobs[walk.slots[position].job]
    first, last = len(line.pinned) + 1, len(walk.slots) - 1
    for link in range(job.first_link, job.first_follower):
        first = max(first, walk.positions[line.links[link]] + 1)
    for link in range(job.first_follower, job.last_link):
        last = min(last, walk.positions[line.links[link]] - 1)
    return first, last


@inlined
def lay_out(walk: Walk, source: int, target: int, is_swap: bool) -> None:
    """Writes the stretch that a move changes to `trial`."""
    shift = 0 if is_swap else 1 if source < target else -1
    for position in range(min(source, target) + (shift < 0), max(source, target) + (shift <= 0)):
        walk.trial[position] = walk.slots[position + shift].job
    if is_swap:
        walk.trial[source] = walk.slots[target].job
    walk.trial[target] = walk.slots[source].job


@inlined
def trial_gain(line: Line, walk: Walk, low: int, high: int, hopeless: float) -> float:
    """Rates the stretch in `trial`. It gives up on a delay of all later jobs below `hopeless`."""
    work, gain = walk.slots[low - 1].work, 0.0
    for position in range(low, high + 1):
        job = line.jobs[walk.trial[position]]
        begin = max(work, job.release)
        gain += value_at(line, job, begin) - walk.slots[position].value
        work = begin + job.duration
    if work == walk.slots[high].work or gain == -inf:
        return gain
    return gain + shifted_gain(line, walk.slots, high + 1, 0, work, hopeless - gain)


@compiled
def shifted_gain(
    line: Line, slots: Array, first: int, skipped: int, work: int, hopeless: float
) -> float:
    """What the jobs from a position on gain if they begin after this much work, less one job."""
    gain = 0.0
    for position in range(first, len(slots)):
        if position > skipped:
            if work == slots[position - 1].work:
                break
            if work > slots[position - 1].work and gain < hopeless:
                return -inf
        if position != skipped:
            job = line.jobs[slots[position].job]
            begin = max(work, job.release)
            gain += value_at(line, job, begin) - slots[position].value
            work = begin + job.duration
            if gain == -inf:
                break
    return gain


@compiled
def make_move(line: Line, walk: Walk, low: int, high: int, most_shortfall: float) -> bool:
    """Takes over the stretch in `trial`, unless the shortfall would then be too large."""
    state, slots, ledger = walk.state[0], walk.slots, walk.ledger
    if slots[low - 1].work <= state.watched_work:
        _post_trial(line, walk, low, high)
        if shortfall_after(ledger, most_shortfall) > most_shortfall:
            undo(ledger)
            return False
        commit(ledger)
    work = slots[low - 1].work
    for position in range(low, len(slots)):
        slot = slots[position]
        if position <= high:
            slot.job, walk.positions[walk.trial[position]] = walk.trial[position], position
        job = line.jobs[slot.job]
        begin, was = max(work, job.release), slot.work
        value = value_at(line, job, begin)
        state.value += value - slot.value
        work = slot.work = begin + job.duration
        slot.value = value
        if position >= high and work == was:
            break
    return True


@compiled
def _post_trial(line: Line, walk: Walk, low: int, high: int) -> None:
    slots, watched, work = walk.slots, walk.state[0].watched_work, walk.slots[low - 1].work
    for position in range(low, len(slots)):
        rank = walk.trial[position] if position <= high else slots[position].job
        job = line.jobs[rank]
        begin, was = max(work, job.release), slots[walk.positions[rank]].work - job.duration
        if begin != was and min(begin, was) <= watched:
            post_job(line, walk.ledger, rank, begin)
        elif position > high:
            break
        work = begin + job.duration
