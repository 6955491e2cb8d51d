"""Branch and bound in depth-first order, which ends a small order's proof in little memory.

The dynamic programme gains little when payments come long after the work, since hardly any
prefix then dominates another.
"""

import numpy as np

from worker.solver.native.bitsets import fill, first_from
from worker.solver.native.compiler import compiled, entry_point, must_stop
from worker.solver.native.records import NEVER, Array, Record
from worker.solver.terms.kernel.bounds import OUTLOOK, survey
from worker.solver.terms.kernel.branching import OWN_FLOWS, Parent, extend
from worker.solver.terms.kernel.cash import carry_over, keeps_the_floor, plant_root, run_out
from worker.solver.terms.kernel.records import NODE, PARTS, PAYMENT, Line
from worker.solver.terms.kernel.tables import Tables


@entry_point
def try_every_sequence(line: Line, tables: Tables, progress_holder: Array, best: Array) -> None:
    """Improves `best` under a floor. Unless it is stopped, no sequence is better."""
    progress, count = progress_holder[0], len(line.jobs)
    nodes, own = np.empty(count + 1, NODE), np.empty(OWN_FLOWS, PAYMENT)
    open_jobs, outlooks = np.empty((count + 1, 1), np.int64), np.empty((count, count), OUTLOOK)
    owed = np.empty((count + 1, len(line.flows) + 1), PAYMENT)
    untried, loss_slopes = np.zeros(count + 1, np.int64), np.empty(count)
    plant_root(nodes[0])
    fill(open_jobs[0], count)
    owed[0, 0].time = NEVER
    _descend(
        line, tables, nodes, open_jobs, outlooks, owed, own, untried, loss_slopes, progress, best
    )


@compiled
def _descend(
    line: Line,
    tables: Tables,
    nodes: Array,
    open_jobs: Array,
    outlooks: Array,
    owed: Array,
    own: Array,
    untried: Array,
    loss_slopes: Array,
    progress: Record,
    best: Array,
) -> None:
    """Each array has a row for each depth."""
    depth = 0
    while depth >= 0 and not must_stop(progress):
        node, child = nodes[depth], nodes[depth + 1]
        if not untried[depth]:
            loss_slopes[depth] = survey(line, node.work, open_jobs[depth], outlooks[depth])
        rank = first_from(open_jobs[depth], untried[depth])
        if rank < 0:
            depth -= 1
            continue
        untried[depth], progress.work = rank + 1, progress.work + 20
        pin = line.pinned[depth] if depth < len(line.pinned) else -1
        parent = Parent(
            node, open_jobs[depth], pin, outlooks[depth], loss_slopes[depth], owed[depth], own
        )
        if not extend(line, tables, parent, rank, child, open_jobs[depth + 1], progress):
            continue
        carry_over(line, line.jobs[rank], child.work, owed[depth], owed[depth + 1])
        if depth + 1 < len(best):
            depth += 1
            untried[depth] = 0
        elif _is_better(line, child, owed[depth + 1], progress):
            for position in range(len(best)):
                best[position] = nodes[position + 1].job


@compiled
def _is_better(line: Line, whole: Record, owed: Array, progress: Record) -> bool:
    facts = line.facts[0]
    run_out(line, whole, owed)
    if not keeps_the_floor(facts, whole):
        return False
    if facts.safest:  # From now on, only a higher low will do.
        part = whole.low_part + 1
        facts.floor, facts.floor_part = whole.low + part // PARTS, part % PARTS
    elif whole.value < progress.best + progress.least_gain:
        return False
    progress.best = whole.value
    return True
