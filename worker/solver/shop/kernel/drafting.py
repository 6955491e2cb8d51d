"""Loads a plan into a draft, and begins, keeps and takes back moves."""

from math import inf

from worker.solver.native.compiler import compiled, entry_point, inlined
from worker.solver.native.ledger import last_time_below, lowest_cash
from worker.solver.native.records import Array
from worker.solver.shop.kernel.money import fill_ledger, score_changes
from worker.solver.shop.kernel.records import FAR, Draft, Shop
from worker.solver.shop.kernel.timing import retime, touch

EXACTLY, WITH_ITS_WAITS, PACKED = range(3)  # How a plan's starts are taken.


@entry_point
def start_from(
    shop: Shop, draft: Draft, plan: Array, sequence: Array, how: int, floor: float, margin: float
) -> float:
    """Loads a plan, and returns its lowest cash. Cash is watched while it is within the margin."""
    load(shop, draft, plan, sequence, how)
    fill_ledger(shop, draft, floor, shop.facts[0].horizon + 1)
    lowest = lowest_cash(draft.ledger)
    if how != EXACTLY:
        fill_ledger(shop, draft, floor, last_time_below(draft.ledger, floor + margin))
    draft.state[0].best = -inf
    keep_if_best(draft)
    return lowest


def in_sequence(shop: Shop, plan: Array) -> Array:
    """Sorts a plan's operations by start, or as nearly so as the routings and links allow."""
    starts = plan[:, 1].astype(float)
    _keep_the_routings(shop, starts)
    return starts.argsort(kind="stable")


@entry_point
def _keep_the_routings(shop: Shop, starts: Array) -> None:
    for job in shop.jobs:
        for link in range(job.first_link, job.first_follower):
            starts[job.first] = max(starts[job.first], starts[shop.jobs[shop.links[link]].last])
        for index in range(job.first, job.last):
            starts[index + 1] = max(starts[index + 1], starts[index])


@compiled
def load(shop: Shop, draft: Draft, plan: Array, sequence: Array, how: int) -> None:
    """Takes over rows of a mode and a start, and scores them.

    The sequence must keep the routings and links. Taken exactly, a start that cannot be kept
    counts as lateness.
    """
    state, count = draft.state[0], len(shop.operations)
    begin_move(draft)
    state.floats = how != EXACTLY
    for machine in range(len(shop.machines)):
        head = draft.slots[count + machine]
        head.index, head.family, head.behind = (
            count + machine,
            shop.machines[machine].family,
            len(draft.slots) - 1,
        )
        head.before = head.index  # While loading, the last operation so far.
    draft.slots[-1].index, draft.slots[-1].start = len(draft.slots) - 1, FAR
    for position in range(count):
        index = draft.sequence[position] = draft.kept_sequence[position] = sequence[position]
        draft.positions[index], draft.slots[index].index = position, index
        slot, mode = touch(draft, index), shop.modes[plan[index, 0]]
        slot.mode, slot.machine, slot.duration = plan[index, 0], mode.machine, mode.duration
        waits = how == EXACTLY or (how == WITH_ITS_WAITS and not shop.operations[index].floats)
        slot.hold = plan[index, 1] if waits else 0
        head = draft.slots[count + mode.machine]
        slot.before, slot.behind = head.before, len(draft.slots) - 1
        draft.slots[head.before].behind = head.before = index
    retime(shop, draft, -inf)
    for job in range(len(shop.jobs)):
        draft.scores[job].value = draft.scores[job].late = 0.0
    state.value, state.late = score_changes(shop, draft)
    keep_move(draft)
    for index in range(count * (how == EXACTLY)):
        state.late += draft.slots[index].start - plan[index, 1]
    refresh_keys(draft)


@compiled
def refresh_keys(draft: Draft) -> None:
    """Sorts the sequence by the operations' middles, which changes no machine's order."""
    for index in range(len(draft.sequence)):
        draft.slots[index].key = draft.slots[index].start + draft.slots[index].duration / 2
    sort_stretch(draft, 0, len(draft.sequence) - 1)
    for position in range(len(draft.sequence)):
        draft.kept_sequence[position] = draft.sequence[position]


@inlined
def sort_stretch(draft: Draft, low: int, high: int) -> None:
    """Sorts the sequence by key again, after the keys in this stretch have changed."""
    state, sequence, slots = draft.state[0], draft.sequence, draft.slots
    state.low, state.high = low, high
    for position in range(low, len(sequence)):
        index, place = sequence[position], position
        while place and slots[sequence[place - 1]].key > slots[index].key:
            sequence[place] = sequence[place - 1]
            draft.positions[sequence[place]] = place
            place -= 1
        if place < position:
            sequence[place], draft.positions[index] = index, place
            state.low, state.high = min(state.low, place), max(state.high, position)
        elif position > high:
            break


@inlined
def begin_move(draft: Draft) -> None:
    """Opens a new journal."""
    state = draft.state[0]
    state.move += 1
    state.touched, state.changed, state.low, state.high = 0, 0, 0, -1


@inlined
def keep_move(draft: Draft) -> None:
    """Makes the move's sequence and scores the draft's own."""
    state = draft.state[0]
    for position in range(state.low, state.high + 1):
        draft.kept_sequence[position] = draft.sequence[position]
    for entry in range(state.changed):
        score = draft.scores[draft.changed[entry]]
        score.value, score.late = score.new_value, score.new_late


@inlined
def undo_move(draft: Draft) -> None:
    """Takes the move back."""
    state = draft.state[0]
    for entry in range(state.touched):
        draft.slots[draft.journal[entry].index] = draft.journal[entry]
    for position in range(state.low, state.high + 1):
        draft.sequence[position] = draft.kept_sequence[position]
        draft.positions[draft.sequence[position]] = position


@inlined
def keep_if_best(draft: Draft) -> bool:
    """Remembers the plan if it is valid and beats the best."""
    state = draft.state[0]
    if state.late > 0 or draft.ledger.state[0].shortfall > 0 or state.value <= state.best:
        return False
    state.best = state.value
    for index in range(len(draft.sequence)):
        draft.best[index, 0], draft.best[index, 1] = (
            draft.slots[index].mode,
            draft.slots[index].start,
        )
    return True
