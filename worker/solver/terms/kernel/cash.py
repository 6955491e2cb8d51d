"""Follows cash exactly, through one job at a time.

A list of payments goes by time, and ends with one that never comes.
"""

from worker.solver.native.arithmetic import divided_share
from worker.solver.native.calendar import end_time, falls_due, start_time, work_by
from worker.solver.native.compiler import compiled, inlined
from worker.solver.native.records import NEVER, Array, Record
from worker.solver.terms.kernel.records import PARTS, Line


@inlined
def plant_root(root: Record) -> None:
    """Writes the empty prefix."""
    root.work, root.cash, root.event, root.key = 0, 0, 0, 0
    root.low, root.low_part, root.value, root.bound = 0, 0, 0.0, 1e300


@inlined
def late_fee(line: Line, job: Record, end: int) -> int:
    """The fee that a job pays if it ends at this calendar time."""
    if not job.most_fee or end <= job.due:
        return 0
    return divided_share(job.most_fee, end - job.due, line.facts[0].horizon - job.due)[0]


@compiled
def owe(line: Line, job: Record, begin: int, since: int, owed: Array, count: int) -> int:
    """Adds a job's instalments from a time on to a list of so many. Returns its new length."""
    start, end = start_time(line.calendar, begin), end_time(line.calendar, begin + job.duration)
    for index in range(job.first_flow, job.last_flow):
        flow = line.flows[index]
        time, amount = falls_due(line.calendar, flow, start, end), flow.amount
        if since <= time <= line.facts[0].last_fall:
            place = count
            while place > 0 and owed[place - 1].time > time:
                owed[place] = owed[place - 1]
                place -= 1
            fee = late_fee(line, job, end) if index + 1 == job.last_flow else 0
            owed[place].time, owed[place].amount, count = time, amount - fee, count + 1
    owed[count].time = NEVER
    return count


@compiled
def recall_owed(line: Line, trail: Array, step: int, recent: Array, owed: Array) -> int:
    """Lists what is still to come after a prefix, and returns its length."""
    now, depth = end_time(line.calendar, trail[step].work), 0
    forgotten = now - line.facts[0].longest_delay
    while step > 0 and end_time(line.calendar, trail[step].work) >= forgotten:
        recent[depth], depth, step = step, depth + 1, trail[step].parent
    count, owed[0].time = 0, NEVER
    for at in range(depth - 1, -1, -1):
        job = line.jobs[trail[recent[at]].job]
        count = owe(line, job, trail[recent[at]].work - job.duration, now, owed, count)
    return count


@compiled
def carry_over(line: Line, job: Record, work: int, owed: Array, still_owed: Array) -> None:
    """Lists what is still to come after a job, from what was before it. They may be one list."""
    now, count, place = end_time(line.calendar, work), 0, 0
    while owed[place].time < NEVER:
        if owed[place].time >= now:
            still_owed[count], count = owed[place], count + 1
        place += 1
    owe(line, job, work - job.duration, now, still_owed, count)


@compiled
def run_job(
    line: Line,
    job: Record,
    before: Record,
    after: Record,
    owed: Array,
    own: Array,
    counts_the_wait: bool,
) -> None:
    """Carries cash and its low from one prefix to the next. `own` is scratch space."""
    begin = max(before.work, job.release)
    start, end = start_time(line.calendar, begin), end_time(line.calendar, begin + job.duration)
    owe(line, job, begin, 0, own, 0)
    after.low, after.low_part = before.low, before.low_part
    cash, event, events = before.cash, before.event, line.events
    paid = own_paid = 0
    while True:
        now = min(owed[paid].time, own[own_paid].time, events[event].time)
        if now >= end:
            break
        earlier = cash
        cash, paid = _arrive(now, owed, paid, cash)
        cash, own_paid = _arrive(now, own, own_paid, cash)
        cash, event = _arrive(now, events, event, cash)
        if now > start:
            _note_running(job, work_by(line.calendar, now) - begin, min(earlier, cash), after)
        elif counts_the_wait or now == start:
            _note_low(after, cash, 0)
    after.work, after.cash, after.event = begin + job.duration, cash - job.spread, event
    _note_low(after, after.cash, 0)


@compiled
def run_out(line: Line, last: Record, owed: Array) -> None:
    """Lowers a whole sequence's low to what follows its last job."""
    cash, event, paid = last.cash, last.event, 0
    while True:
        now = min(owed[paid].time, line.events[event].time)
        if now > line.facts[0].last_fall:
            return
        cash, paid = _arrive(now, owed, paid, cash)
        cash, event = _arrive(now, line.events, event, cash)
        _note_low(last, cash, 0)


@inlined
def keeps_the_floor(facts: Record, node: Record) -> bool:
    """Tells whether a prefix's low is at or above the floor."""
    if node.low == facts.floor:
        return bool(node.low_part >= facts.floor_part)
    return bool(node.low > facts.floor)


@inlined
def headroom(facts: Record, node: Record) -> float:
    """How far a prefix's low is above the floor."""
    return float(node.low - facts.floor + (node.low_part - facts.floor_part) / PARTS)


@inlined
def _arrive(now: int, payments: Array, paid: int, cash: int) -> tuple[int, int]:
    while payments[paid].time == now:
        cash, paid = cash + payments[paid].amount, paid + 1
    return cash, paid


@inlined
def _note_running(job: Record, worked: int, cash: int, node: Record) -> None:
    if cash - job.spread <= node.low:
        spent, rest = divided_share(job.spread, worked, job.duration)
        if rest:
            part = int((job.duration - rest) / job.duration * PARTS)
            _note_low(node, cash - spent - 1, min(part, PARTS - 1))
        else:
            _note_low(node, cash - spent, 0)


@inlined
def _note_low(node: Record, cash: int, part: int) -> None:
    if cash < node.low or (cash == node.low and part < node.low_part):
        node.low, node.low_part = cash, part


@compiled
def never_behind(our_cash: int, their_cash: int, now: int, ours: Array, theirs: Array) -> bool:
    """Tells whether our cash, with what we are owed, is never behind theirs from `now` on."""
    we_had = they_had = 0
    while now < NEVER:
        our_cash, we_had = _arrive(now, ours, we_had, our_cash)
        their_cash, they_had = _arrive(now, theirs, they_had, their_cash)
        if our_cash < their_cash:
            return False
        now = min(ours[we_had].time, theirs[they_had].time)
    return True
