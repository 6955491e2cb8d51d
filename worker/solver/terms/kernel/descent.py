"""Descends to a local optimum, and kicks the sequence to look for a better one.

Insertions are rated in constant time, since each target's rating extends that of its neighbour.
A swap is rated in full only if an estimate in constant time shows a gain.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from worker.solver.native.chance import below, fraction, tolerable_loss
from worker.solver.native.compiler import compiled, entry_point, inlined, must_stop
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.moves import (
    Walk,
    keep_if_best,
    lay_out,
    leeway,
    make_move,
    shifted_gain,
    trial_gain,
    value_at,
)
from worker.solver.terms.kernel.records import Line

NEARBY, ANYWHERE, THOROUGH = range(3)  # The scopes of a descent.

_NEAR, _SWAP_REACH = 30, 100  # In positions.
_HOPELESS = 100  # In multiples of the walk's scale.
_QUICK_TRIES = 3  # Insertions of one job that the floor may refuse, unless the descent is thorough.
_KICK_REACH, _MOST_KICK_MOVES = 50, 8


class Descent(NamedTuple):
    """How far a descent looks, and its scratch space."""

    reach: int  # In positions.
    thorough: bool  # Rates every insertion exactly, however slow.
    most_loss: float  # It looks no further than a target that loses this much.
    gains: Array  # Of each insertion, by target.
    awake: Array  # By rank: the jobs worth looking at, as something near them has changed.


@entry_point
def descend(line: Line, walk: Walk, scope: int, progress_holder: Array) -> None:
    """Makes moves that gain and keep the floor, until no job has one within the scope."""
    count, progress = len(line.jobs), progress_holder[0]
    gains, awake = np.empty(count + 1), np.empty(count, np.bool_)
    most_loss = inf if scope == THOROUGH else _HOPELESS * walk.state[0].scale
    near = Descent(_NEAR, False, inf, gains, awake)
    far = Descent(count, scope == THOROUGH, most_loss, gains, awake)
    _wake(walk, 1, count, awake)
    moved = True
    while moved and not must_stop(progress):
        _settle(line, walk, near, progress)
        moved = False
        for source in range(len(line.pinned) + 1, count + 1 if scope > NEARBY else 0):
            if not must_stop(progress):
                moved |= _improve_job(line, walk, source, far, progress)
    keep_if_best(walk)


@entry_point
def kick_and_descend(
    line: Line, walk: Walk, kicks: int, heat: float, progress_holder: Array
) -> None:
    """Iterated local search. A worse local optimum is the next start by the Metropolis rule."""
    count, state, progress = len(line.jobs), walk.state[0], progress_holder[0]
    descent = Descent(2 * _KICK_REACH, False, inf, np.empty(count + 1), np.zeros(count, np.bool_))
    before = np.empty(count + 1, np.int64)
    for _ in range(kicks):
        value = state.value
        for position in range(1, count + 1):
            before[position] = walk.slots[position].job
        _kick(line, walk, descent.awake)
        _settle(line, walk, descent, progress)
        keep_if_best(walk)
        if state.value < value - tolerable_loss(state, heat):
            _go_back(line, walk, before)
        progress.work += 1000
        if must_stop(progress):
            return


@compiled
def _kick(line: Line, walk: Walk, awake: Array) -> None:
    state, first, last = walk.state[0], len(line.pinned) + 1, len(walk.slots) - 1
    centre, moves = first + below(state, last + 1 - first), 2 + below(state, _MOST_KICK_MOVES - 1)
    reach = 2 + int(_KICK_REACH * fraction(state))
    first, last = max(first, centre - reach), min(last, centre + reach)
    for _ in range(4 * moves):
        source = first + below(state, last + 1 - first)
        target = first + below(state, last + 1 - first)
        low, high = min(source, target), max(source, target)
        if low < high <= leeway(line, walk, low)[1] and leeway(line, walk, high)[0] <= low:
            lay_out(walk, low, high, True)
            on_time = trial_gain(line, walk, low, high, -inf) > -inf
            if on_time and make_move(line, walk, low, high, 0.0):
                _wake(walk, low, high, awake)
                moves -= 1
                if not moves:
                    return


@compiled
def _go_back(line: Line, walk: Walk, ranks: Array) -> None:
    low, high = len(walk.slots), 0
    for position in range(1, len(walk.slots)):
        walk.trial[position] = ranks[position]
        if ranks[position] != walk.slots[position].job:
            low, high = min(low, position), position
    if high:
        make_move(line, walk, low, high, inf)


@inlined
def _wake(walk: Walk, low: int, high: int, awake: Array) -> None:
    for position in range(max(1, low - 1), min(len(walk.slots), high + 2)):
        awake[walk.slots[position].job] = True


@compiled
def _settle(line: Line, walk: Walk, descent: Descent, progress: Record) -> None:
    moved = True
    while moved:
        moved = False
        for source in range(len(line.pinned) + 1, len(walk.slots)):
            rank = walk.slots[source].job
            if descent.awake[rank]:
                descent.awake[rank] = False
                moved |= _improve_job(line, walk, source, descent, progress)
                if must_stop(progress):
                    return


@compiled
def _improve_job(line: Line, walk: Walk, source: int, descent: Descent, progress: Record) -> bool:
    """Makes the best move of one job that keeps the floor, if any gains."""
    gains, least = descent.gains, walk.state[0].least_gain
    first, last = leeway(line, walk, source)
    first, last = max(first, source - descent.reach), min(last, source + descent.reach)
    progress.work += 4 * (last - first + 1)
    gains[source] = 0.0
    low = _rate_earlier(line, walk, source, first, descent)
    high = _rate_later(line, walk, source, last, descent)
    target = _best_target(gains, low, high)
    nearest, farthest = max(low, source - _SWAP_REACH), min(high, source + _SWAP_REACH)
    partner = _best_swap(line, walk, source, nearest, farthest, max(least, gains[target]))
    if partner and _moved(line, walk, source, partner, True, descent.awake):
        return True
    for _ in range(high - low if descent.thorough else _QUICK_TRIES):
        if gains[target] < least:
            break
        if _moved(line, walk, source, target, False, descent.awake):
            return True
        progress.work += 20 * abs(target - source) + 100
        if must_stop(progress):
            break
        gains[target] = 0.0
        target = _best_target(gains, low, high)
    return False


@compiled
def _moved(line: Line, walk: Walk, source: int, target: int, is_swap: bool, awake: Array) -> bool:
    low, high = min(source, target), max(source, target)
    lay_out(walk, source, target, is_swap)
    if not make_move(line, walk, low, high, 0.0):
        return False
    _wake(walk, low, high, awake)
    return True


@inlined
def _best_target(gains: Array, low: int, high: int) -> int:
    best = low
    for target in range(low + 1, high + 1):
        if gains[target] > gains[best]:
            best = target
    return best


@compiled
def _rate_earlier(line: Line, walk: Walk, source: int, first: int, descent: Descent) -> int:
    """Rates moving a job to each earlier position. Returns the earliest that it rated."""
    slots = walk.slots
    job = line.jobs[slots[source].job]
    arrival, rest = -1, 0.0  # What the jobs behind it gain, and when they begin.
    for target in range(source - 1, first - 1, -1):
        begin = max(slots[target - 1].work, job.release)
        passed = line.jobs[slots[target].job]
        passed_begin = max(begin + job.duration, passed.release)
        if passed_begin + passed.duration == arrival:
            rest += value_at(line, passed, passed_begin) - slots[target].value
        elif descent.thorough or begin == slots[target - 1].work or target + 1 == source:
            rest = shifted_gain(line, slots, target, source, begin + job.duration, -inf)
        else:
            return target + 1  # The line would wait for its release.
        # Further ahead, only a wait for some release could take up the delay.
        may_ease = descent.thorough and line.facts[0].last_release and begin > job.release
        if rest == -inf and not may_ease:
            return target + 1
        arrival = begin + job.duration
        descent.gains[target] = value_at(line, job, begin) - slots[source].value + rest
        if descent.gains[target] < -descent.most_loss and rest > -inf:
            return target
    return first


@compiled
def _rate_later(line: Line, walk: Walk, source: int, last: int, descent: Descent) -> int:
    """Rates moving a job to each later position. Returns the latest that it rated."""
    slots = walk.slots
    job = line.jobs[slots[source].job]
    work, gain = slots[source - 1].work, -slots[source].value
    arrival, rest = -1, 0.0  # What the jobs behind it gain, and when they begin.
    for target in range(source + 1, last + 1):
        passed = line.jobs[slots[target].job]
        passed_begin = max(work, passed.release)
        gain += value_at(line, passed, passed_begin) - slots[target].value
        work = passed_begin + passed.duration
        begin = max(work, job.release)
        total = gain + value_at(line, job, begin)
        if total == -inf:
            return target - 1
        behind = max(arrival, passed.release)
        in_step = arrival >= 0 and behind + passed.duration == begin + job.duration
        if begin + job.duration == slots[target].work:
            rest = 0.0
        elif in_step and begin + job.duration <= passed.deadline:
            rest -= value_at(line, passed, behind) - slots[target].value
        else:
            hopeless = -inf if descent.thorough else -total
            rest = shifted_gain(line, slots, target + 1, 0, begin + job.duration, hopeless)
        arrival = begin + job.duration if rest > -inf or descent.thorough else -1
        descent.gains[target] = total + rest
        if total < -descent.most_loss:
            return target
    return last


@compiled
def _best_swap(line: Line, walk: Walk, source: int, low: int, high: int, to_beat: float) -> int:
    """Finds the position whose job is best to swap with, or 0 if none gains enough."""
    slots, best = walk.slots, 0
    for step in (-1, 1):
        urgency = 0.0  # What the jobs in between lose for each tick that they are put off.
        for partner in range(source + 2 * step, (high if step > 0 else low) + step, step):
            urgency += _urgency(line, slots[partner - step])
            left, right = min(source, partner), max(source, partner)
            early, late = line.jobs[slots[left].job], line.jobs[slots[right].job]
            begin = slots[left - 1].work
            if late.release > begin:
                continue
            estimate = (
                value_at(line, late, begin)
                + value_at(line, early, slots[right].work - early.duration)
                - slots[left].value
                - slots[right].value
                - urgency * (late.duration - early.duration)
            )
            if estimate > to_beat:
                first, last = leeway(line, walk, partner)
                if first <= source <= last:
                    lay_out(walk, left, right, True)
                    gain = trial_gain(line, walk, left, right, to_beat)
                    if gain > to_beat:
                        best, to_beat = partner, gain
    return best


@inlined
def _urgency(line: Line, slot: Record) -> float:
    job = line.jobs[slot.job]
    if slot.work <= job.due_work:
        return float(job.slope)
    return float(
        job.slope + job.fee_rate * (job.fee_weight - line.facts[0].area_weight * slot.work)
    )
