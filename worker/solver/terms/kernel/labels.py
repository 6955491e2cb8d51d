"""Keeps, of the prefixes that finish one set of jobs, those that no other makes needless."""

from math import inf
from typing import NamedTuple

from worker.solver.native.bitsets import copy, same
from worker.solver.native.compiler import compiled
from worker.solver.native.layer import Layer
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.cash import never_behind, recall_owed
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.timing import end_time


class History(NamedTuple):
    """The trail of earlier nodes, with room for what two prefixes are still owed."""

    trail: Array  # Its last step is scratch space.
    ours: Array
    theirs: Array


@compiled
def enter(line: Line, layer: Layer, count: int, history: History) -> int:
    """Offer the node written at `count`. Returns the layer's new size."""
    node, facts = layer.nodes[count], line.facts[0]
    # Earlier is not always better for cash: it may spend before a payment, or advance a loss.
    dates_only = facts.any_will_do and facts.floor == -inf
    mask = len(layer.slots) - 1
    slot = (node.key ^ (0 if dates_only else node.work * 2654435761 >> 9)) & mask
    placed = False
    while layer.slots[slot] < count and layer.slot_of[layer.slots[slot]] == slot:
        position, slot = layer.slots[slot], (slot + 1) & mask
        other = layer.nodes[position]
        if other.key != node.key or not same(layer.ready[position], layer.ready[count]):
            continue
        if not placed and _covers(line, other, node, dates_only, history):
            return count
        if _covers(line, node, other, dates_only, history):
            if placed:
                other.bound = -inf
            else:
                layer.nodes[position], placed = node, True
    if placed:
        return count
    layer.slots[slot], layer.slot_of[count] = count, slot
    return count + 1


@compiled
def _covers(line: Line, one: Record, other: Record, dates_only: bool, history: History) -> bool:
    """Whether all that can follow the other prefix does at least as well after this one."""
    facts = line.facts[0]
    if dates_only:
        return bool(one.work <= other.work)
    if one.work != other.work or (one.value < other.value and not facts.any_will_do):
        return False
    if facts.floor == -inf:
        return True
    if one.fees > other.fees or not facts.longest_delay:
        return bool(one.fees <= other.fees)
    our_count = _owed_after(line, one, history.trail, history.ours)
    their_count = _owed_after(line, other, history.trail, history.theirs)
    lead, now = other.fees - one.fees, end_time(line, one.work)
    return never_behind(lead, now, history.ours, our_count, history.theirs, their_count)


@compiled
def _owed_after(line: Line, node: Record, trail: Array, owed: Array) -> int:
    record_step(node, trail[len(trail) - 1])
    return recall_owed(line, trail, len(trail) - 1, owed)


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
