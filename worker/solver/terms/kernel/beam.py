"""One pass of the dynamic programme over sets of finished jobs, a layer for each size."""

from math import inf
from typing import NamedTuple

import numpy as np

from worker.solver.native.bitsets import add, copy, first_from, remove
from worker.solver.native.compiler import compiled, entry_point, must_stop
from worker.solver.native.layer import (
    ROOM_PER_NODE,
    Layer,
    layer_bytes_per_width,
    narrow,
    new_layer,
)
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.bounds import OUTLOOK, ratio_bound, survey
from worker.solver.terms.kernel.cash import recall_owed, run_job, run_out
from worker.solver.terms.kernel.labels import History, enter, record_step, reindex
from worker.solver.terms.kernel.records import NODE, PAYMENT, STEP, Line
from worker.solver.terms.kernel.tables import Tables, table_bound
from worker.solver.terms.kernel.timing import end_time, job_value, late_fee, waits


class PassMemory(NamedTuple):
    """The arrays that a pass reuses for every node."""

    tables: Tables
    outlook: Array
    owed: Array
    bounds: Array


def bytes_per_width(job_count: int) -> int:
    """The memory that a pass takes for each unit of its width."""
    return layer_bytes_per_width(NODE.itemsize, job_count) + STEP.itemsize * (job_count + 1)


@entry_point
def beam_pass(line: Line, tables: Tables, width: int, progress_holder: Array, best: Array) -> int:
    """Improve `best`, and return how many nodes that took.

    No sequence that it missed is worth more than `progress.dropped`. A layer's bit sets hold the
    open jobs.
    """
    progress, count = progress_holder[0], len(line.jobs)
    capacity, words = ROOM_PER_NODE * width + count, count // 64 + 1
    trail = np.empty(width * (count + 1) + 1, STEP)
    history = History(trail, np.empty(count + 1, PAYMENT), np.empty(count + 1, PAYMENT))
    space = PassMemory(
        tables, np.empty(count, OUTLOOK), np.empty(count + 1, PAYMENT), np.empty(capacity)
    )
    parents = new_layer(np.empty(capacity, NODE), words)
    children = new_layer(np.empty(capacity, NODE), words)
    _plant_root(parents, count)
    size, first_step = 1, 0
    progress.dropped = -inf
    for depth in range(count + 1):
        born = 0
        for position in range(size):
            node, step = parents.nodes[position], first_step + position
            record_step(node, trail[step])
            if depth == count:
                _finish(line, node, trail, step, space.owed, progress, best)
                continue
            if born + count > capacity:
                born = narrow(children, born, width, progress, space.bounds)
                born = reindex(children, born, line, history)
            pin = line.pinned[depth] if depth < len(line.pinned) else -1
            open_jobs = parents.ready[position]
            born = _expand(
                line, node, open_jobs, step, pin, children, born, progress, history, space
            )
            progress.work += count * (count if len(tables.by_time) else 4)
            if must_stop(progress):
                progress.dropped = inf
                return step
        first_step += size
        size = narrow(children, born, width, progress, space.bounds)
        parents, children = children, parents
    return first_step


@compiled
def _plant_root(layer: Layer, count: int) -> None:
    root = layer.nodes[0]
    root.work, root.event, root.key = 0, 0, 0
    root.value, root.cash, root.fees, root.bound = 0.0, 0.0, 0.0, inf
    for word in range(layer.ready.shape[1]):
        layer.ready[0, word] = 0
    for rank in range(count):
        add(layer.ready[0], rank)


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
    floor, safest = line.facts[0].floor, line.facts[0].safest
    loss_slopes = survey(line, node.work, open_jobs, space.outlook)
    recall_owed(line, history.trail, step, space.owed)
    following = first_from(open_jobs, 0)
    while following >= 0:
        rank, following = following, first_from(open_jobs, following + 1)
        job, outlook, child = line.jobs[rank], space.outlook[rank], children.nodes[born]
        begin = max(node.work, job.release)
        if begin - node.work > outlook.most_idle or 0 <= pin != rank or waits(line, job, open_jobs):
            continue
        copy(open_jobs, children.ready[born])
        remove(children.ready[born], rank)
        child.work = begin + job.duration
        if not safest:
            child.value = node.value + job_value(line, job, begin)
            rest = ratio_bound(line, outlook, loss_slopes, child.work)
            rest = min(rest, table_bound(space.tables, children.ready[born], child.work))
            child.bound = min(node.bound, child.value + rest)
            if child.bound < progress.best + progress.least_gain:
                continue
        if floor > -inf:
            waiting, running, _ = run_job(line, job, begin, node, child, space.owed, 0)
            if min(waiting, running) < floor:
                continue
            if safest:
                child.value = child.bound = min(node.value, waiting, running)
        child.parent, child.job, child.key = step, rank, node.key ^ job.key
        child.fees = node.fees + late_fee(job, end_time(line, child.work))
        born = enter(line, children, born, history)
    return born


@compiled
def _finish(
    line: Line, node: Record, trail: Array, step: int, owed: Array, progress: Record, best: Array
) -> None:
    facts, lowest = line.facts[0], inf
    if facts.floor > -inf:
        recall_owed(line, trail, step, owed)
        lowest = run_out(line, node, owed, 0)
    value = min(node.value, lowest) if facts.safest else node.value
    if lowest < facts.floor or value < progress.best + progress.least_gain:
        return
    progress.best = value
    for position in range(len(best) - 1, -1, -1):
        best[position], step = trail[step].job, trail[step].parent
