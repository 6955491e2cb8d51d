"""The time-indexed Lagrangian relaxation: every job takes its best machines and starts alone.

Operations may overlap and need no set-up, but pay rent for a machine's time. Cash may fall below
the floor, but pays for that at checkpoints. Where a cell holds several starts, each figure is the
most favourable of them, so the bound still holds.
"""

from math import inf
from typing import NamedTuple

from worker.solver.native.calendar import end_time, falls_due, start_time, work_by
from worker.solver.native.compiler import compiled, entry_point, inlined
from worker.solver.native.prices import Prices, spending_weight, weight_at
from worker.solver.native.records import Array, Record
from worker.solver.shop.kernel.money import mean_weight, weight_of
from worker.solver.shop.kernel.records import Shop
from worker.solver.shop.kernel.timing import obstacle, ready_after

_MODES = 256  # More than any operation has.


class Chains(NamedTuple):
    """The tables of the dynamic programme along each job's routing, by cell."""

    worths: Array  # By mode: its worth without prices, or -inf where it may not start.
    followers: Array  # By mode: the cell from which the job can then go on.
    nets: Array  # By mode: its worth net of prices.
    rests: Array  # By operation: the best net worth of it and the rest of its job, from then on.
    picks: Array  # By operation: the cell and mode that reach it.


@entry_point
def tabulate(shop: Shop, prices: Prices, chains: Chains) -> None:
    """Writes what no price changes. The prices must be 0."""
    for index in range(len(shop.operations)):
        operation = shop.operations[index]
        for mode in range(operation.first_mode, operation.last_mode):
            for cell in range(chains.worths.shape[1]):
                begin, until = _starts_in(shop, prices, operation, shop.modes[mode], cell)
                done, worth = begin + shop.modes[mode].duration, -inf
                if begin <= until and obstacle(shop, shop.modes[mode].machine, until, done) < 0:
                    worth = _worth(shop, prices, operation, shop.modes[mode], begin, until)
                following = ready_after(shop, done, operation.wait) // prices.cell
                chains.worths[mode, cell] = worth
                chains.followers[mode, cell] = min(following, chains.worths.shape[1])


@entry_point
def best_chains(shop: Shop, prices: Prices, chains: Chains, plan: Array) -> float:
    """Writes each job's best modes and starts to `plan`, and sums their net worths."""
    total = 0.0
    for job in shop.jobs:
        for index in range(job.last, job.first - 1, -1):
            _solve(shop, prices, chains, index)
        total, cell = total + chains.rests[job.first, 0], 0
        for index in range(job.first, job.last + 1 if total > -inf else 0):
            operation = shop.operations[index]
            cell, mode = divmod(chains.picks[index, cell], _MODES)
            plan[index, 0] = mode = operation.first_mode + mode
            plan[index, 1] = max(cell * prices.cell, operation.head)
            cell = chains.followers[mode, cell]
    return total


@compiled
def _solve(shop: Shop, prices: Prices, chains: Chains, index: int) -> None:
    operation, cells = shop.operations[index], chains.worths.shape[1]
    rests, picks = chains.rests[index], chains.picks[index]
    for cell in range(cells + 1):
        rests[cell] = -inf
    is_exact, priced = prices.cell == shop.facts[0].step, prices.last_priced_work // prices.cell
    for mode in range(operation.first_mode, operation.last_mode):
        way = shop.modes[mode]
        rents, whole = prices.rents[way.machine], way.duration // prices.cell
        part = way.duration % prices.cell / prices.cell
        last = min(cells - 1, (operation.latest_end - way.duration) // prices.cell)
        for cell in range(operation.head // prices.cell, last + 1):
            net = chains.worths[mode, cell]
            if cell <= priced and net > -inf:
                begin, until = _starts_in(shop, prices, operation, way, cell)
                net = _worth(shop, prices, operation, way, begin, until)
            net -= (
                rents[cell + whole] - rents[cell]
                if is_exact
                else _least_rent(rents, cell, whole, part)
            )
            chains.nets[mode, cell] = net
            if not operation.is_last:
                net += chains.rests[index + 1, chains.followers[mode, cell]]
            if net > rests[cell]:
                rests[cell], picks[cell] = net, cell * _MODES + mode - operation.first_mode
    for cell in range(cells - 1, -1, -1):
        if rests[cell + 1] > rests[cell]:
            rests[cell], picks[cell] = rests[cell + 1], picks[cell + 1]


@inlined
def _least_rent(rents: Array, cell: int, whole: int, part: float) -> float:
    """Within a cell it is lowest at an edge, or where the operation's end passes one."""
    here, there = rents[cell + 1] - rents[cell], rents[cell + whole + 1] - rents[cell + whole]
    first = rents[cell + whole] + part * there - rents[cell]
    bend = first + (1 - part) * (there - here)
    return float(
        min(first, bend, bend + part * (rents[cell + whole + 2] - rents[cell + whole + 1] - here))
    )


@inlined
def _starts_in(
    shop: Shop, prices: Prices, operation: Record, mode: Record, cell: int
) -> tuple[int, int]:
    last = min((cell + 1) * prices.cell - shop.facts[0].step, operation.latest_end - mode.duration)
    return max(cell * prices.cell, operation.head), last


@inlined
def _worth(
    shop: Shop, prices: Prices, operation: Record, mode: Record, begin: int, until: int
) -> float:
    """Money in counts as if it began at `begin`, and money out as if it began at `until`."""
    facts, calendar, job = shop.facts[0], shop.calendar, shop.jobs[operation.job]
    weight = mean_weight(shop, until, until + mode.duration)
    worth = -mode.least_cost * (
        weight + spending_weight(prices, calendar, until, until + mode.duration)
    )
    if not (operation.is_first or operation.is_last):
        return float(worth)
    start, late_start = start_time(calendar, begin), start_time(calendar, until)
    end = end_time(calendar, begin + mode.duration) + operation.wait
    late_end = end_time(calendar, until + mode.duration) + operation.wait
    for index in range(mode.first_flow, mode.last_flow):
        flow = shop.flows[index]
        if operation.is_last if flow.on_end else operation.is_first:
            is_in = flow.amount > 0
            time = falls_due(
                calendar, flow, start if is_in else late_start, end if is_in else late_end
            )
            worth += flow.amount * (weight_of(facts, time) + weight_at(prices, time))
    if operation.is_last and job.fee_rate and end > job.due:
        time = falls_due(calendar, shop.flows[mode.last_flow - 1], late_start, late_end)
        worth -= job.fee_rate * (end - job.due) * (weight_of(facts, time) + weight_at(prices, time))
    return float(worth)


@entry_point
def cash_at_checkpoints(shop: Shop, prices: Prices, plan: Array, cash: Array) -> None:
    """Adds what a plan has brought in before each checkpoint, as changes."""
    calendar, span, last = shop.calendar, prices.span, len(cash) - 1
    for job in shop.jobs:
        end = 0
        for index in range(job.first, job.last + 1):
            mode, begin = shop.modes[plan[index, 0]], plan[index, 1]
            done, end = begin, end_time(calendar, begin + mode.duration)
            for checkpoint in range(
                start_time(calendar, begin) // span, min((end - 1) // span, last) + 1
            ):
                work = min(begin + mode.duration, work_by(calendar, (checkpoint + 1) * span))
                cash[checkpoint] -= mode.least_cost / mode.duration * (work - done)
                done = work
        terms, start = shop.modes[plan[job.first, 0]], start_time(calendar, plan[job.first, 1])
        end += shop.operations[job.last].wait
        for index in range(terms.first_flow, terms.last_flow):
            fee = job.fee_rate * max(0, end - job.due) if index + 1 == terms.last_flow else 0.0
            time = falls_due(calendar, shop.flows[index], start, end)
            cash[min(time // span, last)] += shop.flows[index].amount - fee
