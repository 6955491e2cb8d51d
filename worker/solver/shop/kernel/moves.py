"""Draws a random move: it gives operations new keys, machines or holds, and relinks them."""

from math import exp, log

from worker.solver.native.chance import below, fraction
from worker.solver.native.compiler import compiled, inlined
from worker.solver.native.records import Array
from worker.solver.shop.kernel.drafting import sort_stretch
from worker.solver.shop.kernel.records import Draft, Shop
from worker.solver.shop.kernel.timing import touch

# The odds of a move are these, summed up: each is the chance of it or of one before it.
PASS, CHANGE_MACHINE, EXCHANGE, SHIFT_JOB, SWAP_JOBS, HOLD = range(6)

_NUDGE = 1e-3  # Enough of a key to come before another.
_MOST_DRAGGED = 200


@compiled
def propose(shop: Shop, draft: Draft, index: int, odds: Array) -> bool:
    """Makes a move around one operation, or tells that the one it drew does not apply."""
    state, draw, kind = draft.state[0], fraction(draft.state[0]), PASS
    while draw > odds[kind]:
        kind += 1
    other = _neighbour_in_time(shop, draft, index) if kind in (EXCHANGE, SWAP_JOBS) else index
    if kind == PASS:
        _pass_neighbours(shop, draft, index)
    elif kind == CHANGE_MACHINE:
        _change_machine(shop, draft, index)
    elif kind == SHIFT_JOB:
        _shift_job(shop, draft, index)
    elif kind == HOLD:
        _hold(shop, draft, index)
    else:
        _swap(shop, draft, index, other, kind == SWAP_JOBS)
    if not state.touched or not _drag_along(shop, draft):
        return False
    _relink(shop, draft)
    return True


@inlined
def _span(shop: Shop, draft: Draft, most: float) -> float:
    """Draws a time of either sign, from half an operation to so many, evenly in its logarithm."""
    state = draft.state[0]
    size = shop.facts[0].typical_duration / 2 * exp(fraction(state) * log(2 * most))
    return float(size if fraction(state) < 0.5 else -size)


@inlined
def _neighbour_in_time(shop: Shop, draft: Draft, index: int) -> int:
    state, count = draft.state[0], len(draft.sequence)
    draw = fraction(state)
    reach = count if draw < 0.1 else len(shop.machines) * (10 if draw < 0.35 else 2) + 2
    first = max(0, draft.positions[index] - reach)
    return int(
        draft.sequence[first + below(state, min(count, draft.positions[index] + reach + 1) - first)]
    )


@inlined
def _pass_neighbours(shop: Shop, draft: Draft, index: int) -> None:
    state, other = draft.state[0], index
    is_later = fraction(state) < 0.5
    while other == index or fraction(state) < 0.35:
        following = draft.slots[other].behind if is_later else draft.slots[other].before
        if following >= len(shop.operations):
            break
        other = following
    if other != index:
        slot = touch(draft, index)
        slot.key, slot.hold = draft.slots[other].key + (_NUDGE if is_later else -_NUDGE), 0


@inlined
def _set_mode(shop: Shop, draft: Draft, index: int, mode: int) -> None:
    slot = touch(draft, index)
    slot.mode, slot.machine, slot.duration = (
        mode,
        shop.modes[mode].machine,
        shop.modes[mode].duration,
    )


@inlined
def _change_machine(shop: Shop, draft: Draft, index: int) -> None:
    operation, slot = shop.operations[index], draft.slots[index]
    if operation.last_mode - operation.first_mode > 1:
        mode = operation.first_mode + below(
            draft.state[0], operation.last_mode - operation.first_mode - 1
        )
        _set_mode(shop, draft, index, mode + (mode >= slot.mode))
        slot.key += _span(shop, draft, 3) * (fraction(draft.state[0]) < 0.7)


@inlined
def _shift_job(shop: Shop, draft: Draft, index: int) -> None:
    state, job = draft.state[0], shop.jobs[shop.operations[index].job]
    key = draft.slots[job.last].key + _span(shop, draft, 6 if fraction(state) < 0.6 else 100)
    shift, closes_up = key - draft.slots[job.last].key, fraction(state) < 0.5
    changes_machines = fraction(state) < 0.4
    for step in range(job.last, job.first - 1, -1):
        operation, slot = shop.operations[step], touch(draft, step)
        slot.key, slot.hold = key if closes_up else slot.key + shift, 0
        if step > job.first:
            key -= (slot.duration + draft.slots[step - 1].duration) / 2
        if changes_machines:
            _set_mode(
                shop,
                draft,
                step,
                operation.first_mode + below(state, operation.last_mode - operation.first_mode),
            )


@inlined
def _hold(shop: Shop, draft: Draft, index: int) -> None:
    """Makes an operation wait for cash, or wait less. If it moves far, its job moves along."""
    state, job, step = draft.state[0], shop.jobs[shop.operations[index].job], shop.facts[0].step
    held = index if not shop.operations[index].floats or fraction(state) < 0.2 else job.last
    slot = draft.slots[held]
    size = step * int(exp(fraction(state) * log(2 + 8 * shop.facts[0].typical_duration / step)))
    shift = -size if slot.hold and fraction(state) < 0.6 else size
    touch(draft, held).hold = 0 if slot.hold and fraction(state) < 0.15 else slot.start + shift
    if fraction(state) < 0.5:
        for each in range(job.first, job.last + 1):
            touch(draft, each).key += shift


@inlined
def _swap(shop: Shop, draft: Draft, index: int, other: int, whole_jobs: bool) -> None:
    """Exchanges the places of two operations, or those of their jobs' operations."""
    one, another = shop.jobs[shop.operations[index].job], shop.jobs[shop.operations[other].job]
    if one.first == another.first:
        return
    pairs = 1
    if whole_jobs:
        index, other, pairs = one.first, another.first, one.last + 1 - one.first
        if pairs != another.last + 1 - another.first or fraction(draft.state[0]) < 0.3:
            shift = draft.slots[another.last].key - draft.slots[one.last].key
            for step in range(one.first, one.last + 1):
                touch(draft, step).key += shift
            for step in range(another.first, another.last + 1):
                touch(draft, step).key -= shift
            _swap_holds(draft, one.last, another.last)
            return
    for step in range(pairs):
        ours = _mode_on(shop, index + step, draft.slots[other + step].machine)
        theirs = _mode_on(shop, other + step, draft.slots[index + step].machine)
        if ours >= 0 and theirs >= 0:
            _set_mode(shop, draft, index + step, ours)
            _set_mode(shop, draft, other + step, theirs)
        elif not whole_jobs:
            return
        first, second = touch(draft, index + step), touch(draft, other + step)
        first.key, second.key = second.key, first.key
        _swap_holds(draft, index + step, other + step)


@inlined
def _swap_holds(draft: Draft, index: int, other: int) -> None:
    first, second = draft.slots[index], draft.slots[other]
    first.hold, second.hold = second.hold, first.hold


@inlined
def _mode_on(shop: Shop, index: int, machine: int) -> int:
    for mode in range(shop.operations[index].first_mode, shop.operations[index].last_mode):
        if shop.modes[mode].machine == machine:
            return mode
    return -1


@inlined
def _drag_along(shop: Shop, draft: Draft) -> bool:
    """Pushes the keys of the operations before and after those that moved, to keep the routings.

    Returns False if two that moved are now the wrong way round.
    """
    state, entry = draft.state[0], 0
    while entry < state.touched:
        index, entry = draft.journal[entry].index, entry + 1
        operation, slot = shop.operations[index], draft.slots[index]
        job = shop.jobs[operation.job]
        for side in (-1, 1):
            is_linked = operation.is_first if side < 0 else operation.is_last
            first, last = (
                (job.first_link, job.first_follower)
                if side < 0
                else (job.first_follower, job.last_link)
            )
            for link in range(first, last if is_linked else first + 1):
                other = index + side
                if is_linked:
                    linked = shop.jobs[shop.links[link]]
                    other = linked.last if side < 0 else linked.first
                neighbour = draft.slots[other]
                if side * (neighbour.key - slot.key) <= 0:
                    if neighbour.move == state.move or state.touched > _MOST_DRAGGED:
                        return False
                    touch(draft, other)
                    neighbour.key = slot.key + side * (slot.duration + neighbour.duration) / 2
                    neighbour.hold *= side > 0
    return True


@inlined
def _relink(shop: Shop, draft: Draft) -> None:
    """Sorts the operations that moved into the sequence, and into their machines' chains."""
    slots, moved, count = draft.slots, draft.state[0].touched, len(shop.operations)
    low, high = count, 0
    for entry in range(moved):
        slot = slots[draft.journal[entry].index]
        low, high = min(low, draft.positions[slot.index]), max(high, draft.positions[slot.index])
        touch(draft, slot.before).behind = slot.behind
        touch(draft, slot.behind).before = slot.before
        slot.before = -1
    sort_stretch(draft, low, high)
    for entry in range(moved):
        slot = slots[draft.journal[entry].index]
        before = count + slot.machine
        for position in range(draft.positions[slot.index] - 1, -1, -1):
            earlier = slots[draft.sequence[position]]
            if earlier.machine == slot.machine and earlier.before >= 0:
                before = earlier.index
                break
        slot.before, slot.behind = before, slots[before].behind
        touch(draft, before).behind = touch(draft, slot.behind).before = slot.index
