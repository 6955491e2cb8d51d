"""Follows cash through one job at a time.

`owed` lists by time the last payments that are still to come, and ends with one that never does.
"""

from math import inf

from worker.solver.native.compiler import compiled
from worker.solver.native.records import NEVER, Array, Record
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.kernel.timing import end_time, late_fee, start_time, work_by


@compiled
def recall_owed(line: Line, trail: Array, step: int, owed: Array) -> int:
    """Write what is owed after a prefix, and return how many payments that is."""
    now, count = end_time(line, trail[step].work), 0
    owed[0].time = NEVER
    while step > 0:
        job, end = line.jobs[trail[step].job], end_time(line, trail[step].work)
        if end + line.facts[0].longest_delay < now:
            break
        if end + job.delay >= now:
            count = owe(owed, count, job, end)
        step = trail[step].parent
    return count


@compiled
def owe(owed: Array, count: int, job: Record, end: int) -> int:
    """Add the last payment of a job that ends at this time."""
    place = count
    owed[count + 1].time = NEVER
    while place > 0 and owed[place - 1].time > end + job.delay:
        owed[place] = owed[place - 1]
        place -= 1
    owed[place].time, owed[place].amount = end + job.delay, job.last_payment - late_fee(job, end)
    return count + 1


@compiled
def run_job(
    line: Line, job: Record, begin: int, before: Record, after: Record, owed: Array, paid: int
) -> tuple[float, float, int]:
    """Carry cash from one prefix to the next. The first `paid` of `owed` have already come.

    Returns the lowest cash while the line waits, the lowest while it runs, and the new `paid`.
    """
    start, end = start_time(line, begin), end_time(line, begin + job.duration)
    cash, event, events = before.cash, before.event, line.events
    waiting = running = inf
    own_payment = start
    while True:
        now = min(owed[paid].time, events[event].time, own_payment)
        if now >= end:
            break
        spent = 0.0
        if now > start:
            spent = job.spread * (work_by(line, now) - begin) / job.duration
            running = min(running, cash - spent)
        net, paid, event = _net(now, owed, paid, events, event)
        cash += net
        if now == start:
            cash, own_payment = cash + job.first_payment, NEVER
        if now < start:
            waiting = min(waiting, cash)
        else:
            running = min(running, cash - spent)
    after.work, after.cash, after.event = begin + job.duration, cash - job.spread, event
    return waiting, min(running, after.cash), paid


@compiled
def run_out(line: Line, last: Record, owed: Array, paid: int) -> float:
    """The lowest cash after the last job."""
    cash, event, lowest = last.cash, last.event, inf
    while True:
        now = min(owed[paid].time, line.events[event].time)
        if now == NEVER:
            return lowest
        net, paid, event = _net(now, owed, paid, line.events, event)
        cash += net
        lowest = min(lowest, cash)


@compiled
def _net(now: int, owed: Array, paid: int, events: Array, event: int) -> tuple[float, int, int]:
    net = 0.0
    while owed[paid].time == now:
        net, paid = net + owed[paid].amount, paid + 1
    while events[event].time == now:
        net, event = net + events[event].amount, event + 1
    return net, paid, event


@compiled
def never_behind(
    lead: float, now: int, ours: Array, our_count: int, theirs: Array, their_count: int
) -> bool:
    """Whether cash that ends this far ahead of another's is level or ahead from `now` on."""
    while lead >= 0:
        our_last = ours[our_count - 1].time if our_count else now
        their_last = theirs[their_count - 1].time if their_count else now
        latest = max(our_last, their_last)
        if latest == now:
            return True
        while our_count and ours[our_count - 1].time == latest:
            our_count -= 1
            lead -= ours[our_count].amount
        while their_count and theirs[their_count - 1].time == latest:
            their_count -= 1
            lead += theirs[their_count].amount
    return False
