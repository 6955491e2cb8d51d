"""Extends a prefix by one job, unless a constraint or a bound rules that out."""

from typing import NamedTuple

from schemas.limits import MOST_INSTALMENTS
from worker.solver.native.bitsets import copy, remove
from worker.solver.native.compiler import inlined
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.bounds import ratio_bound
from worker.solver.terms.kernel.cash import headroom, keeps_the_floor, run_job
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.tables import Tables, table_bound
from worker.solver.terms.kernel.value import job_value, waits

OWN_FLOWS = 2 * MOST_INSTALMENTS + 1  # Room for one job's payments and purchases.


class Parent(NamedTuple):
    """A prefix that is being extended, with what was worked out for all its children."""

    node: Record
    open_jobs: Array
    pin: int  # The job that must come next, or -1.
    outlook: Array
    loss_slopes: float
    owed: Array
    own: Array  # Scratch space.


@inlined
def extend(
    line: Line,
    tables: Tables,
    parent: Parent,
    rank: int,
    child: Record,
    still_open: Array,
    progress: Record,
) -> bool:
    """Writes the child in which this job comes next, and tells whether it is worth keeping."""
    facts, node, job, outlook = line.facts[0], parent.node, line.jobs[rank], parent.outlook[rank]
    begin = max(node.work, job.release)
    if begin - node.work > outlook.most_idle or 0 <= parent.pin != rank:
        return False
    if waits(line, job, parent.open_jobs):
        return False
    copy(parent.open_jobs, still_open)
    remove(still_open, rank)
    child.job, child.work, child.key = rank, begin + job.duration, node.key ^ job.key
    if not facts.safest:
        child.value = node.value + job_value(line, job, begin)
        rest = ratio_bound(line, outlook, parent.loss_slopes, child.work)
        child.bound = min(node.bound, child.value + rest)
        if child.bound >= progress.best + progress.least_gain:
            child.bound = min(
                child.bound, child.value + table_bound(tables, still_open, child.work)
            )
        if child.bound < progress.best + progress.least_gain:
            return False
    if not facts.has_floor:
        return True
    run_job(line, job, node, child, parent.owed, parent.own, True)
    if facts.safest:
        child.value = child.bound = headroom(facts, child)
    return keeps_the_floor(facts, child)
