"""What a job is worth where it runs, apart from what it would be worth anywhere.

Leaving that constant out keeps large prices from drowning small profits in rounding.
"""

from worker.solver.native.calendar import end_time, falls_due, mean_time_off, start_time
from worker.solver.native.compiler import inlined
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.records import Line


@inlined
def job_value(line: Line, job: Record, begin: int) -> float:
    """A job's value if it begins after this much work."""
    if job.is_plain:
        weight, end = line.facts[0].area_weight, begin + job.duration
        fee = job.fee_rate * max(0, end - job.due)
        return float(-weight * job.profit * begin - fee * (job.fee_weight - weight * end))
    if job.row >= 0:
        return float(line.values[job.row + begin])
    return dated_value(line, job, begin)


@inlined
def dated_value(line: Line, job: Record, begin: int) -> float:
    """The same in full: each flow also loses the time that days off and month ends add."""
    calendar, facts, done = line.calendar, line.facts[0], begin + job.duration
    start, end = start_time(calendar, begin), end_time(calendar, done)
    area = job.spread * mean_time_off(calendar, begin, done) - job.profit * begin
    time = 0
    for index in range(job.first_flow, job.last_flow):
        flow = line.flows[index]
        time = falls_due(calendar, flow, start, end)
        area -= float(flow.amount) * (time - (done if flow.on_end else begin) - flow.delay)
    fee = job.fee_rate * max(0, end - job.due)
    return float(facts.area_weight * (area - fee * (facts.horizon - time)) - facts.fee_weight * fee)


@inlined
def waits(line: Line, job: Record, open_jobs: Array) -> bool:
    """Tells whether one of a job's predecessors is in this bit set."""
    for link in range(job.first_link, job.first_follower):
        other = line.links[link]
        if open_jobs[other >> 6] >> (other & 63) & 1:
            return True
    return False
