"""The time-indexed Lagrangian relaxation: every job takes its best start alone, at prices.

Jobs may overlap, but pay for each tick of the line that they use. Cash may fall below the floor,
but pays for that at checkpoints. Both prices are constant within cells of time.
"""

from math import inf

from worker.solver.native.calendar import end_time, falls_due, start_time, work_by
from worker.solver.native.compiler import compiled, entry_point, inlined
from worker.solver.native.prices import Prices, rent_by, spending_weight, weight_at
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.value import job_value


@entry_point
def best_starts(line: Line, prices: Prices, starts: Array) -> float:
    """Finds each job's best start on a cell's edge, and returns the sum of their net values."""
    total, cell, rents = 0.0, prices.cell, prices.rents[0]
    for rank in range(len(line.jobs)):
        job = line.jobs[rank]
        whole, part = job.duration // cell, job.duration % cell / cell
        last = job.deadline - job.duration
        best_begin = job.release
        best = _net_value(line, prices, job, best_begin)
        for edge in range(job.release // cell + 1, last // cell + 1):
            begin, until = edge * cell, edge + whole
            rent = rents[until] - rents[edge] + part * (rents[until + 1] - rents[until])
            net = job_value(line, job, begin) - rent
            if begin <= prices.last_priced_work:
                net += _cash_value(line, prices, job, begin, begin)
            if net > best:
                best, best_begin = net, begin
        if last % cell and _net_value(line, prices, job, last) > best:
            best, best_begin = _net_value(line, prices, job, last), last
        total, starts[rank] = total + best, best_begin
    return total


@entry_point
def highest_values(line: Line, prices: Prices, stride: int) -> float:
    """Sums what each job is worth at most, over all its starts, taken so many at a time."""
    total, cell = 0.0, prices.cell
    for rank in range(len(line.jobs)):
        job, best = line.jobs[rank], -inf
        begin, last = job.release, job.deadline - job.duration
        while begin <= last:
            # Between two edges, the rent is lowest at one of the ends.
            to_an_edge = min(cell - begin % cell, cell - (begin + job.duration) % cell)
            until = min(last, begin + min(stride, to_an_edge) - 1)
            rent = min(_rent(prices, job, begin), _rent(prices, job, until))
            value = job_value(line, job, begin) + _relief(line, job, begin, until)
            if begin <= prices.last_priced_work:
                value += _cash_value(line, prices, job, begin, until)
            best, begin = max(best, value - rent), until + 1
        total += best
    return total


@entry_point
def cash_at_checkpoints(line: Line, prices: Prices, starts: Array, cash: Array) -> None:
    """Adds what the jobs have brought in before each checkpoint, as changes, if they start so."""
    calendar, span, last = line.calendar, prices.span, len(cash) - 1
    for rank in range(len(line.jobs)):
        job, begin = line.jobs[rank], starts[rank]
        start, end = start_time(calendar, begin), end_time(calendar, begin + job.duration)
        for index in range(job.first_flow, job.last_flow):
            time = falls_due(calendar, line.flows[index], start, end)
            fee = job.fee_rate * max(0, end - job.due) if index + 1 == job.last_flow else 0.0
            cash[min(time // span, last)] += line.flows[index].amount - fee
        done = begin
        for checkpoint in range(start // span, min((end - 1) // span, last) + 1):
            work = min(begin + job.duration, work_by(calendar, (checkpoint + 1) * span))
            cash[checkpoint] -= job.spread / job.duration * (work - done)
            done = work


@inlined
def _rent(prices: Prices, job: Record, begin: int) -> float:
    return rent_by(prices, 0, begin + job.duration) - rent_by(prices, 0, begin)


@compiled
def _net_value(line: Line, prices: Prices, job: Record, begin: int) -> float:
    cash = _cash_value(line, prices, job, begin, begin)
    return job_value(line, job, begin) + cash - _rent(prices, job, begin)


@compiled
def _cash_value(line: Line, prices: Prices, job: Record, begin: int, until: int) -> float:
    """The most that a job's cash earns at the checkpoints, if it begins between these times."""
    calendar = line.calendar
    start, end = start_time(calendar, begin), end_time(calendar, begin + job.duration)
    late_start, late_end = start_time(calendar, until), end_time(calendar, until + job.duration)
    value = -job.spread * spending_weight(prices, calendar, until, until + job.duration)
    for index in range(job.first_flow, job.last_flow):
        flow = line.flows[index]
        fee = job.fee_rate * max(0, end - job.due) if index + 1 == job.last_flow else 0.0
        if flow.amount > fee:
            time = falls_due(calendar, flow, start, end)
        else:
            time = falls_due(calendar, flow, late_start, late_end)
        value += (flow.amount - fee) * weight_at(prices, time)
    return float(value)


@compiled
def _relief(line: Line, job: Record, begin: int, until: int) -> float:
    """The most that a job can gain by beginning up to this much later: its outgoings wait."""
    if begin == until:
        return 0.0
    calendar = line.calendar
    start, end = start_time(calendar, begin), end_time(calendar, begin + job.duration)
    late_start, late_end = start_time(calendar, until), end_time(calendar, until + job.duration)
    span = late_end - start - job.duration
    relief = job.spread * min(span, (until - begin) * (1 + (span - until + begin) / job.duration))
    for index in range(job.first_flow, job.last_flow):
        flow = line.flows[index]
        fee = job.fee_rate * max(0, end - job.due) if index + 1 == job.last_flow else 0.0
        wait = falls_due(calendar, flow, late_start, late_end) - falls_due(
            calendar, flow, start, end
        )
        relief += max(0.0, fee - flow.amount) * wait
    return float(relief * line.facts[0].area_weight)
