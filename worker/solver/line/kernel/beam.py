"""One pass of the dynamic programme over sets of finished jobs, a layer for each size."""

from typing import NamedTuple

import numpy as np

from worker.solver.line.kernel.bound import run_split
from worker.solver.line.kernel.dominance import improvable, offer_jobs, recall_prefix
from worker.solver.line.kernel.records import NODE, RECENT, STEP
from worker.solver.line.kernel.unlocking import unlock
from worker.solver.native.bitsets import copy, first_from, remove
from worker.solver.native.compiler import allocating, compiled, must_stop
from worker.solver.native.layer import ROOM_PER_NODE, Layer, find_or_enter, narrow, new_layer
from worker.solver.native.records import NEVER, Array, Record

_LOOKBACK = 24


class Workspace(NamedTuple):
    """The arrays that a pass reuses for every node."""

    trail: Array
    offered: Array
    recent: Array
    ready: Array
    bounds: Array


@allocating
def beam_pass(
    jobs: Array,
    unlocks: Array,
    root_bound: float,
    width: int,
    most_steps: int,
    progress: Record,
    best: Array,
) -> None:
    """Runs one beam search of this width, and writes any better sequence to `best`.

    No sequence that it missed is worth more than `progress.dropped`.
    """
    words = len(jobs) // 64 + 1
    capacity = ROOM_PER_NODE * width + len(jobs)
    space = Workspace(
        np.empty(min(width * len(jobs), most_steps) + len(jobs) + 1, STEP),
        np.empty(len(jobs), np.int64),
        np.empty(_LOOKBACK, RECENT),
        np.empty(words, np.int64),
        np.empty(capacity, np.float64),
    )
    parents = new_layer(np.empty(capacity, NODE), words)
    children = new_layer(np.empty(capacity, NODE), words)
    _plant_root(unlocks, parents, root_bound)
    count, first_step = 1, 0
    for depth in range(len(jobs) + 1):
        # Each layer leaves most of the trail, and at least one step a job, to those after it.
        spare_steps = len(space.trail) - first_step - count - (len(jobs) - depth)
        room = max(1, min(width, spare_steps // min(8, len(jobs) - depth + 1)))
        born = 0
        for position in range(count):
            node, step = parents.nodes[position], first_step + position
            space.trail[step].parent, space.trail[step].job = node.parent, node.job
            if node.bound < progress.best + progress.least_gain:
                continue
            if node.unlocked == len(jobs):
                _finish(space.trail, step, depth, parents.ready[position], best)
                progress.best = node.bound
                continue
            if born + len(jobs) > capacity:
                born = _make_room(children, born, room, progress, space.bounds)
            born = _expand(
                jobs, unlocks, node, parents.ready[position], step, children, born, progress, space
            )
            if must_stop(progress):
                progress.dropped = root_bound
                return
        first_step += count
        count = narrow(children, born, room, progress, space.bounds)
        if count == 0:
            return
        parents, children = children, parents


@compiled
def _plant_root(unlocks: Array, layer: Layer, bound: float) -> None:
    root = layer.nodes[0]
    root.earned, root.key, root.value, root.bound = 0, 0, 0.0, bound
    for word in range(layer.ready.shape[1]):
        layer.ready[0, word] = 0
    root.unlocked = unlock(layer.ready[0], unlocks, 0, 0)


@compiled
def _expand(
    jobs: Array,
    unlocks: Array,
    node: Record,
    ready: Array,
    step: int,
    children: Layer,
    born: int,
    progress: Record,
    space: Workspace,
) -> int:
    """Add a node's children to the next layer, and return that layer's new size."""
    offers = offer_jobs(jobs, unlocks, node, ready, space.offered)
    forced = space.offered[0] < unlocks[node.unlocked].best_job_left
    recalled = recall_prefix(jobs, space.trail, step, node.earned, space.recent)
    progress.work += len(jobs)
    traced = False
    for offer in range(offers - 1, -1, -1):
        rank = space.offered[offer]
        job = jobs[rank]
        if improvable(job, node.earned, space.recent, recalled, 2 * progress.noise):
            continue
        child, child_ready = children.nodes[born], children.ready[born]
        child.parent, child.job, child.key = step, rank, node.key ^ job.key
        child.earned = node.earned + job.profit
        child.value = node.value + job.duration * node.earned
        copy(ready, child_ready)
        remove(child_ready, rank)
        child.unlocked = unlock(child_ready, unlocks, node.unlocked, child.earned)
        position = find_or_enter(children, born)
        if position < born:
            _keep_better(children.nodes[position], child)
            continue
        born += 1
        child.bound = node.bound
        if forced:
            continue
        # The child's split sequence differs from its parent's only until this job ends there.
        # Offers are taken worst first, so one run of the parent's covers them all.
        if not traced:
            copy(ready, space.ready)
            run_split(jobs, unlocks, space.ready, node.unlocked, node.earned, NEVER, rank, True)
            traced = True
        copy(child_ready, space.ready)
        stretch = run_split(
            jobs, unlocks, space.ready, child.unlocked, child.earned, job.split_end, -1, False
        )
        child.bound -= job.split_value - job.duration * node.earned - stretch
        progress.work += len(jobs)
    return born


@compiled
def _keep_better(kept: Record, twin: Record) -> None:
    """What can follow depends on the set alone, so only its best prefix matters."""
    if twin.value > kept.value:
        kept.bound += twin.value - kept.value
        kept.value, kept.parent, kept.job = twin.value, twin.parent, twin.job


@compiled
def _make_room(layer: Layer, count: int, width: int, progress: Record, scratch: Array) -> int:
    kept = narrow(layer, count, width, progress, scratch)
    for position in range(kept):
        find_or_enter(layer, position)
    return kept


@compiled
def _finish(trail: Array, step: int, depth: int, ready: Array, sequence: Array) -> None:
    """With every job affordable, the rest follow by ratio, and the node's bound is its value."""
    for position in range(depth - 1, -1, -1):
        sequence[position] = trail[step].job
        step = trail[step].parent
    job = -1
    for position in range(depth, len(sequence)):
        job = sequence[position] = first_from(ready, job + 1)
