"""Turns a draft's sequence into starts, following only what a move has changed.

Each operation first gets its earliest start. Then those that mostly spend money go as late as they
can without delaying another, so that a job's operations crowd up against its last one.
"""

from worker.solver.native.calendar import end_time, start_time, work_by
from worker.solver.native.compiler import compiled, inlined
from worker.solver.native.records import Record
from worker.solver.shop.kernel.records import Draft, Shop

_FORWARDS, _BACKWARDS = 0, 1


@inlined
def touch(draft: Draft, index: int) -> Record:
    """Gives a slot for changing, after noting it in the journal."""
    state, slot = draft.state[0], draft.slots[index]
    if slot.move != state.move:
        draft.journal[state.touched] = slot
        state.touched += 1
        slot.move = state.move
    return slot


@inlined
def ready_after(shop: Shop, done: int, wait: int) -> int:
    """The working time from which a job can go on, after an operation and its wait."""
    return work_by(shop.calendar, end_time(shop.calendar, done) + wait) if wait else done


@inlined
def done_before(shop: Shop, begin: int, wait: int) -> int:
    """The latest end of an operation that lets the job go on from here, after its wait."""
    return (
        work_by(shop.calendar, max(0, start_time(shop.calendar, begin) - wait)) if wait else begin
    )


@inlined
def obstacle(shop: Shop, machine: int, begin: int, end: int) -> int:
    """Finds the first downtime that a span overlaps, or -1."""
    low, high = shop.machines[machine].first_down, shop.machines[machine].last_down
    beyond = high
    while low < high:
        middle = (low + high) // 2
        if shop.downtimes[middle].end <= begin:
            low = middle + 1
        else:
            high = middle
    return int(low) if low < beyond and shop.downtimes[low].begin < end else -1


@compiled
def retime(shop: Shop, draft: Draft, hopeless: float) -> bool:
    """Brings the starts up to date. It gives up if the move seems to gain less than `hopeless`."""
    state, count = draft.state[0], len(shop.operations)
    low, high = count, -1
    for entry in range(state.touched):
        if draft.journal[entry].index < count:
            position = draft.positions[draft.journal[entry].index]
            draft.marks[position, _FORWARDS] = draft.marks[position, _BACKWARDS] = state.move
            low, high = min(low, position), max(high, position)
    position, moved_until, estimate = low, high, 0.0
    while position <= high:
        if draft.marks[position, _FORWARDS] == state.move:
            gain, reach = _time_forwards(shop, draft, draft.sequence[position])
            estimate, high = estimate + gain, max(high, reach)
            if estimate < hopeless and position >= moved_until:
                return False
        position += 1
    position = high
    while position >= low:
        if draft.marks[position, _BACKWARDS] == state.move:
            low = min(low, _time_backwards(shop, draft, draft.sequence[position]))
        position -= 1
    return True


@inlined
def _mark(draft: Draft, index: int, way: int) -> int:
    position: int = draft.positions[index]
    draft.marks[position, way] = draft.state[0].move
    return position


@inlined
def _time_forwards(shop: Shop, draft: Draft, index: int) -> tuple[float, int]:
    """Returns about what that gains, and the last position that must follow suit."""
    operation, slot, slots = shop.operations[index], draft.slots[index], draft.slots
    job, before = shop.jobs[operation.job], slots[slot.before]
    setup, setup_cost = _setup(shop, operation, slot.machine, before.family)
    begin = max(
        _job_ready(shop, draft, index), before.early + before.duration + setup, operation.fixed
    )
    hold = slot.hold if slot.hold > begin else 0  # One that does not bind is dropped.
    begin = max(begin, hold)
    while len(shop.downtimes):
        down = obstacle(shop, slot.machine, begin - setup, begin + slot.duration)
        if down < 0:
            break
        begin = shop.downtimes[down].end + setup
    family = operation.family if operation.family >= 0 else before.family
    same = begin == slot.early and family == slot.family and hold == slot.hold
    if (
        same
        and setup == slot.setup
        and setup_cost == slot.setup_cost
        and slot.move != draft.state[0].move
    ):
        return 0.0, -1
    facts, delay = shop.facts[0], begin - slot.early
    weight = facts.first_weight - facts.area_weight * begin
    gain = (slot.setup_cost - setup_cost) * weight
    touch(draft, index)
    slot.early, slot.hold, slot.family = begin, hold, family
    slot.setup, slot.setup_cost = setup, setup_cost
    reach = _mark(draft, index, _BACKWARDS)
    if slot.behind < len(shop.operations):
        reach = _mark(draft, slot.behind, _FORWARDS)
    if not operation.is_last:
        return gain, max(reach, _mark(draft, index + 1, _FORWARDS))
    for link in range(job.first_follower, job.last_link):
        reach = max(reach, _mark(draft, shop.jobs[shop.links[link]].first, _FORWARDS))
    end = begin + slot.duration
    gain -= facts.area_weight * max(0.0, job.profit) * delay
    gain -= job.fee_rate * weight * _more_beyond(job.unfined_end, end, delay)
    return gain - draft.state[0].late_price * _more_beyond(job.deadline, end, delay), reach


@inlined
def _more_beyond(limit: int, end: int, delay: int) -> int:
    return max(0, end - limit) - max(0, end - delay - limit)


@inlined
def _job_ready(shop: Shop, draft: Draft, index: int) -> int:
    if not shop.operations[index].is_first:
        earlier = draft.slots[index - 1]
        return ready_after(shop, earlier.early + earlier.duration, shop.operations[index - 1].wait)
    job = shop.jobs[shop.operations[index].job]
    ready: int = job.release
    for link in range(job.first_link, job.first_follower):
        last = shop.jobs[shop.links[link]].last
        done = draft.slots[last].early + draft.slots[last].duration
        ready = max(ready, ready_after(shop, done, shop.operations[last].wait))
    return ready


@inlined
def _setup(shop: Shop, operation: Record, machine: int, source: int) -> tuple[int, float]:
    family = operation.family
    if family >= 0 and source >= 0 and source != family and not operation.is_begun:
        for row in range(shop.first_setups[family], shop.first_setups[family + 1]):
            setup = shop.setups[row]
            if (setup.machine < 0 or setup.machine == machine) and (
                setup.source < 0 or setup.source == source
            ):
                return shop.setup_times[row, shop.machines[machine].day_length], setup.cost
    return 0, 0.0


@inlined
def _time_backwards(shop: Shop, draft: Draft, index: int) -> int:
    """Returns the first position that must follow suit."""
    state, operation, slot = draft.state[0], shop.operations[index], draft.slots[index]
    job, start, reach = shop.jobs[operation.job], slot.early, len(shop.operations)
    if operation.floats and state.floats:
        start = max(start, _latest_start(shop, draft, index))
    if start == slot.start and slot.move != state.move:
        return reach
    touch(draft, index).start = start
    if draft.scores[operation.job].move != state.move:
        draft.scores[operation.job].move, draft.changed[state.changed] = state.move, operation.job
        state.changed += 1
    if slot.before < len(shop.operations):
        reach = _mark(draft, slot.before, _BACKWARDS)
    if not operation.is_first:
        return min(reach, _mark(draft, index - 1, _BACKWARDS))
    for link in range(job.first_link, job.first_follower):
        reach = min(reach, _mark(draft, shop.jobs[shop.links[link]].last, _BACKWARDS))
    return reach


@inlined
def _latest_start(shop: Shop, draft: Draft, index: int) -> int:
    operation, slot, slots = shop.operations[index], draft.slots[index], draft.slots
    job, end = shop.jobs[operation.job], slots[slot.behind].start - slots[slot.behind].setup
    if operation.is_last:
        end = min(end, job.deadline, job.unfined_end)
        for link in range(job.first_follower, job.last_link):
            follower = slots[shop.jobs[shop.links[link]].first]
            end = min(end, done_before(shop, follower.start, operation.wait))
    else:
        end = min(end, done_before(shop, slots[index + 1].start, operation.wait))
    while len(shop.downtimes):
        down = obstacle(shop, slot.machine, end - slot.duration - slot.setup, end)
        if down < 0:
            break
        end = shop.downtimes[down].begin
    return int(end - slot.duration)
