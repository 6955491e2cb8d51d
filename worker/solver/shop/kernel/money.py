"""What a placed job is worth, and its flows for the ledger."""

from worker.solver.native.calendar import end_time, falls_due, mean_time_off, start_time, work_by
from worker.solver.native.compiler import compiled, inlined
from worker.solver.native.ledger import clear, commit_all, post, post_instalment
from worker.solver.native.records import NEVER, Record
from worker.solver.shop.kernel.records import Draft, Shop

IDS_OF_AN_OPERATION = 3  # In the ledger: where its set-up starts, where it starts, and its end.


@inlined
def weight_of(facts: Record, time: float) -> float:
    """What a unit of money that arrives at this time adds to the value."""
    return float(facts.first_weight - facts.area_weight * time)


@inlined
def mean_weight(shop: Shop, begin: int, end: int) -> float:
    """The same for money that arrives evenly over this span of work."""
    return weight_of(shop.facts[0], (begin + end) / 2 + mean_time_off(shop.calendar, begin, end))


@compiled
def score_changes(shop: Shop, draft: Draft) -> tuple[float, float]:
    """Scores the jobs that the move changed. Returns the gain in value, and in lateness."""
    gain = later = 0.0
    for entry in range(draft.state[0].changed):
        job, score = shop.jobs[draft.changed[entry]], draft.scores[draft.changed[entry]]
        score.new_value, score.new_late = _score(shop, draft, job)
        gain, later = gain + score.new_value - score.value, later + score.new_late - score.late
    return gain, later


@inlined
def _score(shop: Shop, draft: Draft, job: Record) -> tuple[float, float]:
    facts, calendar = shop.facts[0], shop.calendar
    value = weighed_work = 0.0
    work = late = done = 0
    for index in range(job.first, job.last + 1):
        slot = draft.slots[index]
        done = slot.start + slot.duration
        weight = mean_weight(shop, slot.start, done)
        value -= shop.modes[slot.mode].cost * weight
        weighed_work, work = weighed_work + slot.duration * weight, work + slot.duration
        if slot.setup:
            value -= slot.setup_cost * mean_weight(shop, slot.start - slot.setup, slot.start)
        elif slot.setup_cost:
            value -= slot.setup_cost * weight_of(facts, start_time(calendar, slot.start))
        if shop.operations[index].fixed >= 0:
            late += slot.start - shop.operations[index].fixed
    terms, start = (
        shop.modes[draft.slots[job.first].mode],
        start_time(calendar, draft.slots[job.first].start),
    )
    end, weight = end_time(calendar, done) + shop.operations[job.last].wait, 0.0
    for index in range(terms.first_flow, terms.last_flow):
        weight = weight_of(facts, falls_due(calendar, shop.flows[index], start, end))
        value += shop.flows[index].amount * weight
    value -= job.fee_rate * max(0, end - job.due) * weight + terms.spread * weighed_work / work
    return value, float(late + max(0, done - job.deadline))


@compiled
def post_changes(shop: Shop, draft: Draft) -> None:
    """Posts the flows of the jobs that the move changed, as far as they are watched."""
    state, ledger = draft.state[0], draft.ledger
    for entry in range(state.changed):
        job = shop.jobs[draft.changed[entry]]
        is_watched = False
        for index in range(job.first, job.last + 1):
            slot, first_id = draft.slots[index], IDS_OF_AN_OPERATION * index
            is_watched |= slot.start - slot.setup <= state.watched_work
            is_watched |= ledger.positions[first_id] + ledger.positions[first_id + 1] > 0
        if is_watched:
            _post_job(shop, draft, job)


@inlined
def _post_job(shop: Shop, draft: Draft, job: Record) -> None:
    calendar, ledger = shop.calendar, draft.ledger
    terms, work, end = shop.modes[draft.slots[job.first].mode], 0, 0
    for index in range(job.first, job.last + 1):
        work += draft.slots[index].duration
    for index in range(job.first, job.last + 1):
        slot, first_id = draft.slots[index], IDS_OF_AN_OPERATION * index
        rate = shop.modes[slot.mode].cost / slot.duration + terms.spread / work
        setup_rate = slot.setup_cost / slot.setup if slot.setup else 0.0
        begin, done = slot.start - slot.setup, slot.start + slot.duration
        post(
            ledger,
            first_id,
            start_time(calendar, begin) if setup_rate else NEVER,
            begin,
            0.0,
            -setup_rate,
        )
        at_once = 0.0 if slot.setup else slot.setup_cost
        post(
            ledger,
            first_id + 1,
            start_time(calendar, slot.start),
            slot.start,
            -at_once,
            setup_rate - rate,
        )
        end = end_time(calendar, done)
        post(ledger, first_id + 2, end, done, 0.0, rate)
    start, end = (
        start_time(calendar, draft.slots[job.first].start),
        end + shop.operations[job.last].wait,
    )
    for index in range(terms.first_flow, terms.last_flow):
        time = falls_due(calendar, shop.flows[index], start, end)
        fee = job.fee_rate * max(0, end - job.due) if index + 1 == terms.last_flow else 0.0
        flow_id = job.first_id + index - terms.first_flow
        post_instalment(ledger, calendar, flow_id, time, shop.flows[index].amount - fee)


@compiled
def fill_ledger(shop: Shop, draft: Draft, floor: float, watched: int) -> None:
    """Posts the whole plan and the cash events, up to a time."""
    state, ledger, calendar = draft.state[0], draft.ledger, shop.calendar
    clear(ledger, floor, watched)
    state.watched_work = work_by(calendar, watched) if watched >= 0 else -1
    if watched < 0:
        return
    last_id = len(ledger.positions) - 1
    post(ledger, last_id, watched, state.watched_work, 0.0, 0.0)
    for index in range(len(shop.events)):
        time = shop.events[index].time
        post(
            ledger,
            last_id - 1 - index,
            time,
            work_by(calendar, time),
            shop.events[index].amount,
            0.0,
        )
    for job in range(len(shop.jobs)):
        draft.changed[job] = job
    state.changed = len(shop.jobs)
    post_changes(shop, draft)
    commit_all(ledger)
