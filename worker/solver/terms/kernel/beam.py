"""One pass of the dynamic programme over sets of finished jobs, a layer for each size."""

from math import inf
from typing import NamedTuple

import numpy as np

from worker.solver.native.bitsets import fill, first_from
from worker.solver.native.compiler import compiled, entry_point, must_stop
from worker.solver.native.layer import (
    ROOM_PER_NODE,
    Layer,
    layer_bytes_per_width,
    narrow,
    new_layer,
)
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.bounds import OUTLOOK, survey
from worker.solver.terms.kernel.branching import OWN_FLOWS, Parent, extend
from worker.solver.terms.kernel.cash import (
    headroom,
    keeps_the_floor,
    plant_root,
    recall_owed,
    run_out,
)
from worker.solver.terms.kernel.labels import History, enter, record_step, reindex
from worker.solver.terms.kernel.records import NODE, PAYMENT, STEP, Line
from worker.solver.terms.kernel.tables import Tables


class PassMemory(NamedTuple):
    """The arrays that a pass reuses for every node."""

    tables: Tables
    outlook: Array
    owed: Array
    own: Array
    bounds: Array


def bytes_per_width(job_count: int) -> int:
    """The memory that a pass takes for each unit of its width."""
    return layer_bytes_per_width(NODE.itemsize, job_count) + STEP.itemsize * (job_count + 1)


@entry_point
def beam_pass(line: Line, tables: Tables, width: int, progress_holder: Array, best: Array) -> int:
    """Runs one beam search of this width to improve `best`, and returns how many nodes it took.

    No sequence that it missed is worth more than `progress.dropped`. A layer's bit sets hold the
    open jobs.
    """
    progress, count = progress_holder[0], len(line.jobs)
    capacity, words = ROOM_PER_NODE * width + count, count // 64 + 1
    trail = np.empty(width * (count + 1) + 1, STEP)
    lists = np.empty((3, len(line.flows) + 1), PAYMENT)
    history = History(trail, np.empty(count, np.int64), lists[0], lists[1])
    outlook, own = np.empty(count, OUTLOOK), np.empty(OWN_FLOWS, PAYMENT)
    space = PassMemory(tables, outlook, lists[2], own, np.empty(capacity))
    parents = new_layer(np.empty(capacity, NODE), words)
    children = new_layer(np.empty(capacity, NODE), words)
    plant_root(parents.nodes[0])
    fill(parents.ready[0], count)
    size, first_step = 1, 0
    progress.dropped = -inf
    for depth in range(count + 1):
        born = 0
        for position in range(size):
            node, step = parents.nodes[position], first_step + position
            record_step(node, trail[step])
            if depth == count:
                _finish(line, node, history, step, space.owed, progress, best)
                continue
            if born + count > capacity:
                born = narrow(children, born, width, progress, space.bounds)
                born = reindex(children, born, line, history)
            pin = line.pinned[depth] if depth < len(line.pinned) else -1
            open_jobs = parents.ready[position]
            born = _expand(
                line, node, open_jobs, step, pin, children, born, progress, history, space
            )
            progress.work += count * (count // 4 + 8 if len(tables.by_time) else 8)
            if must_stop(progress):
                progress.dropped = inf
                return step
        first_step += size
        size = narrow(children, born, width, progress, space.bounds)
        parents, children = children, parents
    return first_step


@compiled
def _expand(
    line: Line,
    node: Record,
    open_jobs: Array,
    step: int,
    pin: int,
    children: Layer,
    born: int,
    progress: Record,
    history: History,
    space: PassMemory,
) -> int:
    """Add a node's children to the next layer, and return that layer's new size."""
    loss_slopes = survey(line, node.work, open_jobs, space.outlook)
    if line.facts[0].has_floor:
        recall_owed(line, history.trail, step, history.recent, space.owed)
    parent = Parent(node, open_jobs, pin, space.outlook, loss_slopes, space.owed, space.own)
    rank = first_from(open_jobs, 0)
    while rank >= 0:
        child = children.nodes[born]
        if extend(line, space.tables, parent, rank, child, children.ready[born], progress):
            child.parent = step
            born = enter(line, children, born, history)
        rank = first_from(open_jobs, rank + 1)
    return born


@compiled
def _finish(
    line: Line,
    node: Record,
    history: History,
    step: int,
    owed: Array,
    progress: Record,
    best: Array,
) -> None:
    facts, trail = line.facts[0], history.trail
    if facts.has_floor:
        recall_owed(line, trail, step, history.recent, owed)
        run_out(line, node, owed)
        if not keeps_the_floor(facts, node):
            return
    value = headroom(facts, node) if facts.safest else node.value
    if value >= progress.best + progress.least_gain:
        progress.best = value
        for position in range(len(best) - 1, -1, -1):
            best[position], step = trail[step].job, trail[step].parent
