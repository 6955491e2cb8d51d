"""Simulated annealing, in which lateness and cash below the floor have prices."""

from worker.solver.native.chance import below, fraction, tolerable_loss
from worker.solver.native.compiler import compiled, entry_point, inlined, must_stop
from worker.solver.native.ledger import commit, shortfall_after, undo
from worker.solver.native.records import Array, Record
from worker.solver.shop.kernel.drafting import (
    begin_move,
    keep_if_best,
    keep_move,
    refresh_keys,
    undo_move,
)
from worker.solver.shop.kernel.money import post_changes, score_changes
from worker.solver.shop.kernel.moves import propose
from worker.solver.shop.kernel.records import Draft, Shop
from worker.solver.shop.kernel.timing import retime


@entry_point
def anneal(
    shop: Shop, draft: Draft, stage_holder: Array, odds: Array, progress_holder: Array
) -> None:
    """Tries random moves at one heat."""
    state, progress, stage = draft.state[0], progress_holder[0], stage_holder[0]
    count, trouble, troubled = len(shop.operations), 0, 0
    between_prices = 128 + count // 8
    for step in range(stage.steps):
        if step % between_prices == 0:
            refresh_keys(draft)
            _adjust_prices(draft, stage)
            trouble, troubled = _trouble(shop, draft)
            if must_stop(progress):
                return
        if troubled and fraction(state) < stage.focus:
            index = draft.sequence[trouble + below(state, troubled)]
        else:
            index = below(state, count)
        begin_move(draft)
        if propose(shop, draft, index, odds) and _is_accepted(shop, draft, stage):
            keep_move(draft)
            if not state.late and not draft.ledger.state[0].shortfall:
                state.last_valid = state.move
            if keep_if_best(draft) and stage.mends:
                return
        else:
            undo_move(draft)
        progress.work += 20 + 4 * state.touched


@inlined
def _is_accepted(shop: Shop, draft: Draft, stage: Record) -> bool:
    state, ledger = draft.state[0], draft.ledger
    shortfall, loss = ledger.state[0].shortfall, tolerable_loss(state, stage.heat)
    # Only a move that comes before cash is short can make up for a loss by mending that.
    may_mend = shortfall > 0 and state.low <= state.last_short + 2 * len(shop.machines)
    most_loss = loss + min(state.shortfall_price * shortfall, stage.most_relief) * may_mend
    if not retime(shop, draft, -most_loss - stage.doubt):
        return False
    gain, later = score_changes(shop, draft)
    merit = gain - state.late_price * later
    if merit < -most_loss:
        return False
    if state.watched_work >= 0:
        most_shortfall = shortfall + (merit + loss) / state.shortfall_price
        post_changes(shop, draft)
        if shortfall_after(ledger, most_shortfall) > most_shortfall:
            undo(ledger)
            return False
        commit(ledger)
    state.value, state.late = state.value + gain, state.late + later
    return True


@inlined
def _adjust_prices(draft: Draft, stage: Record) -> None:
    state, is_short = draft.state[0], draft.ledger.state[0].shortfall > 0
    late_price = state.late_price * (stage.price_rise if state.late else stage.price_fall)
    shortfall_price = state.shortfall_price * (stage.price_rise if is_short else stage.price_fall)
    state.late_price = min(max(late_price, stage.least_late_price), 1e7 * stage.least_late_price)
    least = stage.least_shortfall_price
    state.shortfall_price = min(max(shortfall_price, least), 1e9 * least)


@inlined
def _trouble(shop: Shop, draft: Draft) -> tuple[int, int]:
    """Finds a stretch of the sequence that leads to a broken constraint: its start and length."""
    state, ledger, last = draft.state[0], draft.ledger, -1
    state.last_short = (
        _where_short(draft, ledger.state[0].shortfall)
        if ledger.state[0].shortfall > 0
        else len(draft.sequence)
    )
    if state.late:
        job = below(state, len(shop.jobs))
        for _ in range(len(shop.jobs)):
            job = job + 1 if job + 1 < len(shop.jobs) else 0
            if draft.scores[job].late:
                break
        last = draft.positions[shop.jobs[job].last]
    elif ledger.state[0].shortfall > 0:
        last = _where_short(draft, ledger.state[0].shortfall * fraction(state))
    length = min(last + 1, 12 * len(shop.machines) + 20)
    return last + 1 - length, length


@compiled
def _where_short(draft: Draft, shortfall: float) -> int:
    """The position of the first operation that starts after so much shortfall has built up."""
    ledger, entry, position = draft.ledger, 1, 0
    while ledger.balances[entry].shortfall < shortfall and entry < ledger.state[0].size:
        entry += 1
    while (
        position + 1 < len(draft.sequence)
        and draft.slots[draft.sequence[position]].start < ledger.entries[entry].work
    ):
        position += 1
    return position
