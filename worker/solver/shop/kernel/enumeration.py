"""Branch and bound over every machine and start, which proves a small shop's plan.

A branch is cut when the relaxation, with the choices made so far, cannot beat the best plan.
"""

from math import inf

import numpy as np

from worker.solver.native.compiler import compiled, entry_point, inlined, must_stop
from worker.solver.native.ledger import lowest_cash
from worker.solver.native.records import Array, Record
from worker.solver.shop.kernel.drafting import EXACTLY, load
from worker.solver.shop.kernel.money import fill_ledger
from worker.solver.shop.kernel.records import Draft, Shop
from worker.solver.shop.kernel.relaxation import Chains
from worker.solver.shop.kernel.timing import ready_after

BEST, ANY, SAFEST = range(3)  # What is looked for.


@entry_point
def try_every_plan(
    shop: Shop,
    draft: Draft,
    chains: Chains,
    refund: float,
    wanted: int,
    floor: float,
    progress_holder: Array,
) -> None:
    """Writes a better plan to `draft.best`. Unless it is stopped, none is better than that.

    A cell must be one step. For SAFEST, `progress.best` is the lowest cash instead of the value.
    """
    progress, count, step = progress_holder[0], len(shop.operations), shop.facts[0].step
    plan, sequence = np.empty((count, 2), np.int64), np.empty(count, np.int64)
    sums, later_jobs = np.empty(count + 1), np.empty(count)
    sums[0], rest = refund, 0.0
    for index in range(count - 1, -1, -1):
        later_jobs[index], sequence[index] = rest, index
        rest += chains.rests[index, 0] if shop.operations[index].is_first else 0.0
    index = 0
    _rewind(shop, plan, 0, shop.operations[0].first_mode)
    while index >= 0 and not must_stop(progress):
        operation, progress.work = shop.operations[index], progress.work + 4 + index
        plan[index, 1] += step
        mode, cell = plan[index, 0], plan[index, 1] // step
        to_beat = (
            progress.best + progress.least_gain - later_jobs[index] if wanted == BEST else -1e300
        )
        is_late = plan[index, 1] + shop.modes[mode].duration > operation.latest_end
        if is_late or sums[index] + chains.rests[index, cell] < to_beat:
            if mode + 1 < operation.last_mode:
                _rewind(shop, plan, index, mode + 1)
            else:
                index -= 1
            continue
        sums[index + 1] = sums[index] + chains.nets[mode, cell]
        rest = 0.0 if operation.is_last else chains.rests[index + 1, chains.followers[mode, cell]]
        if sums[index + 1] + rest < to_beat or _overlaps(shop, plan, index):
            continue
        if index + 1 < count:
            index += 1
            _rewind(shop, plan, index, shop.operations[index].first_mode)
        elif _is_better(shop, draft, plan, sequence, wanted, floor, progress) and wanted == ANY:
            return


@inlined
def _rewind(shop: Shop, plan: Array, index: int, mode: int) -> None:
    """Puts an operation one step before its earliest start."""
    operation = shop.operations[index]
    job, ready = shop.jobs[operation.job], operation.head
    for link in range(
        job.first_link, job.first_follower if operation.is_first else job.first_link + 1
    ):
        earlier = shop.jobs[shop.links[link]].last if operation.is_first else index - 1
        done = plan[earlier, 1] + shop.modes[plan[earlier, 0]].duration
        ready = max(ready, ready_after(shop, done, shop.operations[earlier].wait))
    plan[index, 0], plan[index, 1] = mode, ready - shop.facts[0].step


@inlined
def _overlaps(shop: Shop, plan: Array, index: int) -> bool:
    mode, begin = shop.modes[plan[index, 0]], plan[index, 1]
    for other in range(index):
        theirs = shop.modes[plan[other, 0]]
        if (
            theirs.machine == mode.machine
            and begin - theirs.duration < plan[other, 1] < begin + mode.duration
        ):
            return True
    return False


@compiled
def _is_better(
    shop: Shop,
    draft: Draft,
    plan: Array,
    sequence: Array,
    wanted: int,
    floor: float,
    progress: Record,
) -> bool:
    progress.work += 100 * len(plan)
    for position in range(1, len(sequence)):
        index, place = sequence[position], position
        while place and plan[sequence[place - 1], 1] > plan[index, 1]:
            sequence[place], place = sequence[place - 1], place - 1
        sequence[place] = index
    load(shop, draft, plan, sequence, EXACTLY)
    figure = draft.state[0].value
    if draft.state[0].late or (wanted == BEST and figure < progress.best + progress.least_gain):
        return False
    if floor > -inf:
        fill_ledger(shop, draft, floor, shop.facts[0].horizon + 1)
        if lowest_cash(draft.ledger) < floor:
            return False
        figure = lowest_cash(draft.ledger) if wanted == SAFEST else figure
    if figure <= progress.best:
        return False
    progress.best = figure
    for index in range(len(plan)):
        draft.best[index, 0], draft.best[index, 1] = plan[index, 0], plan[index, 1]
    return True
