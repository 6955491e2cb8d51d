"""A layer: the nodes of one size, one for each set of finished jobs."""

from typing import NamedTuple

import numpy as np

from worker.solver.native.bitsets import copy, same
from worker.solver.native.compiler import allocating, compiled
from worker.solver.native.records import Array, Record

ROOM_PER_NODE = 3  # A layer is narrowed early once it holds this many times its width.


def layer_bytes_per_width(node_bytes: int, job_count: int) -> int:
    """What the two layers of a pass take for each unit of its width."""
    hash_table, bit_set = 20, 8 * (job_count // 64 + 1)
    return ROOM_PER_NODE * (2 * (node_bytes + bit_set + hash_table) + 8)


class Layer(NamedTuple):
    """The nodes of one depth of a beam search, with a hash table to find a set's node."""

    nodes: Array
    ready: Array  # A bit set for each node.
    slots: Array  # A hash table of positions. A slot counts only if its node points back at it.
    slot_of: Array


@allocating
def new_layer(nodes: Array, words: int) -> Layer:
    """Makes an empty layer around these nodes."""
    capacity, slots = len(nodes), 4
    while slots < 2 * capacity:
        slots *= 2
    return Layer(
        nodes,
        np.empty((capacity, words), np.int64),
        np.zeros(slots, np.int32),
        np.empty(capacity, np.int32),
    )


@compiled
def find_or_enter(layer: Layer, count: int) -> int:
    """Where the set of the node written at `count` stands: at its twin, or else at `count`."""
    node = layer.nodes[count]
    mask = len(layer.slots) - 1
    slot = node.key & mask
    while True:
        position: int = layer.slots[slot]
        if position >= count or layer.slot_of[position] != slot:
            layer.slots[slot], layer.slot_of[count] = count, slot
            return count
        other = layer.nodes[position]
        # The hash only finds the slot. Equal earnings and ready jobs make the sets equal.
        if other.earned == node.earned and same(layer.ready[position], layer.ready[count]):
            return position
        slot = (slot + 1) & mask


@compiled
def narrow(layer: Layer, count: int, width: int, progress: Record, scratch: Array) -> int:
    """Keep the `width` best bounds that can still beat the best sequence. Returns how many."""
    worthwhile = progress.best + progress.least_gain
    hopeful = 0
    for position in range(count):
        if layer.nodes[position].bound >= worthwhile:
            scratch[hopeful] = layer.nodes[position].bound
            hopeful += 1
    cutoff, ties_to_keep = worthwhile, width
    if hopeful > width:
        cutoff = _nth_highest(scratch, hopeful, width)
        progress.dropped = max(progress.dropped, cutoff)
        for position in range(width):
            ties_to_keep -= scratch[position] > cutoff
    kept = 0
    for position in range(count):
        bound = layer.nodes[position].bound
        if bound > cutoff or (bound == cutoff and ties_to_keep > 0):
            ties_to_keep -= bound == cutoff
            layer.nodes[kept] = layer.nodes[position]
            copy(layer.ready[position], layer.ready[kept])
            kept += 1
    return kept


@compiled
def _nth_highest(values: Array, count: int, nth: int) -> float:
    """Quickselect, counting from 0; the higher values end up in front.

    numba's np.partition does the same, but allocates and takes seconds to compile.
    """
    low, high = 0, count - 1
    while low < high:
        pivot = values[(low + high) // 2]
        left, right = low, high
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if nth <= right:
            high = right
        elif nth >= left:
            low = left
        else:
            break
    return float(values[nth])
