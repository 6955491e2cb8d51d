"""Keeps, of the prefixes that finish one set of jobs, those that no other makes needless."""

from math import inf
from typing import NamedTuple

from worker.solver.native.bitsets import copy, same
from worker.solver.native.calendar import end_time
from worker.solver.native.compiler import compiled, inlined
from worker.solver.native.layer import Layer
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.cash import never_behind, recall_owed
from worker.solver.terms.kernel.records import Line

_MOST_RIVALS = 12  # Comparing a label with more of its set costs more than it saves.


class History(NamedTuple):
    """The trail of earlier nodes, with room for what two prefixes are still owed."""

    trail: Array  # Its last step is scratch space.
    recent: Array
    ours: Array
    theirs: Array


@compiled
def enter(line: Line, layer: Layer, count: int, history: History) -> int:
    """Offer the node written at `count`. Returns the layer's new size."""
    node = layer.nodes[count]
    # Earlier is not always better: it may spend before a payment, or advance a loss.
    mask = len(layer.slots) - 1
    slot = (node.key ^ node.work * 2654435761 >> 9) & mask
    placed, rivals = False, 0
    follows_cash = line.facts[0].has_floor and not line.facts[0].is_by_set
    if follows_cash:
        _owed_after(line, node, history, history.ours)
    while layer.slots[slot] < count and layer.slot_of[layer.slots[slot]] == slot:
        position, slot = layer.slots[slot], (slot + 1) & mask
        other = layer.nodes[position]
        if other.key != node.key or not same(layer.ready[position], layer.ready[count]):
            continue
        rivals += 1
        if rivals == _MOST_RIVALS:
            layer.slot_of[count] = -1  # It is kept, but not listed.
            return count + (not placed)
        if other.work != node.work:
            continue
        if follows_cash:
            _owed_after(line, other, history, history.theirs)
        if not placed and _covers(line, other, node, history.theirs, history.ours):
            return count
        if _covers(line, node, other, history.ours, history.theirs):
            if placed:
                other.bound = -inf
            else:
                layer.nodes[position], placed = node, True
    if placed:
        return count
    layer.slots[slot], layer.slot_of[count] = count, slot
    return count + 1


@inlined
def _covers(line: Line, one: Record, other: Record, owed: Array, owed_to_other: Array) -> bool:
    """Tells whether all that can follow the other prefix does at least as well after this one."""
    facts = line.facts[0]
    if one.value < other.value and not facts.any_will_do:
        return False
    if not facts.has_floor or facts.is_by_set:
        return True
    return never_behind(
        one.cash, other.cash, end_time(line.calendar, one.work), owed, owed_to_other
    )


@compiled
def _owed_after(line: Line, node: Record, history: History, owed: Array) -> int:
    trail = history.trail
    record_step(node, trail[len(trail) - 1])
    return recall_owed(line, trail, len(trail) - 1, history.recent, owed)


@compiled
def record_step(node: Record, step: Record) -> None:
    """Keeps what is needed to read a node's sequence backwards."""
    step.parent, step.job, step.work = node.parent, node.job, node.work


@compiled
def reindex(layer: Layer, count: int, line: Line, history: History) -> int:
    """Enter the nodes afresh, after they have moved."""
    size = 0
    for position in range(count):
        layer.nodes[size] = layer.nodes[position]
        copy(layer.ready[position], layer.ready[size])
        size = enter(line, layer, size, history)
    return size
