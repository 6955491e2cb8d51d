"""Simulated annealing, which may go below the floor at a price. It also mends such a sequence."""

from math import inf

from worker.solver.native.chance import below, fraction, tolerable_loss
from worker.solver.native.compiler import compiled, entry_point, inlined, must_stop
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.moves import (
    Walk,
    keep_if_best,
    lay_out,
    leeway,
    make_move,
    trial_gain,
)
from worker.solver.terms.kernel.records import Line

_SWAPS = 0.4
_NEAR, _FAR, _FAR_SHARE = 6, 60, 0.25  # Reaches, in positions.
_STEPS_BETWEEN_PRICES = 128
_PRICE_STEP, _LEAST_PRICE, _MOST_PRICE = 1.03, 1e-4, 1e12


@entry_point
def anneal(
    line: Line, walk: Walk, steps: int, heat: float, unit_price: float, progress_holder: Array
) -> None:
    """Tries so many random moves at one heat. A shortfall grows dearer for as long as it lasts."""
    _anneal(line, walk, steps, heat, unit_price, progress_holder[0])


@compiled
def _anneal(
    line: Line, walk: Walk, steps: int, heat: float, unit_price: float, progress: Record
) -> None:
    state, cash = walk.state[0], walk.ledger.state[0]
    mending = line.facts[0].any_will_do
    first, last = len(line.pinned) + 1, len(walk.slots) - 1
    sources = last + 1 - first
    while mending and sources > 1 and walk.slots[first + sources - 2].work > state.watched_work:
        sources -= 1
    for step in range(steps if first < last else 0):
        if step % _STEPS_BETWEEN_PRICES == 0:
            price = state.shortfall_price * (_PRICE_STEP if cash.shortfall else 1 / _PRICE_STEP)
            state.shortfall_price = min(max(price, _LEAST_PRICE), _MOST_PRICE)
            progress.work += 50 * _STEPS_BETWEEN_PRICES
            if must_stop(progress):
                return
        source = first + below(state, sources)
        reach = _NEAR if fraction(state) > _FAR_SHARE else last if mending else _FAR
        target = max(first, source - reach)
        target += below(state, min(last, source + reach) - target)
        target += target >= source
        if fraction(state) < 0.5:
            source, target = target, source
        is_swap = fraction(state) < _SWAPS
        if not _is_allowed(line, walk, source, target) or (
            is_swap and not _is_allowed(line, walk, target, source)
        ):
            continue
        low, high, price = (
            min(source, target),
            max(source, target),
            unit_price * state.shortfall_price,
        )
        # Only a move among the watched jobs can make up for a loss by lowering the shortfall.
        is_watched = walk.slots[low - 1].work <= state.watched_work
        loss = tolerable_loss(state, heat)
        most_loss = loss + price * cash.shortfall * is_watched
        lay_out(walk, source, target, is_swap)
        gain = trial_gain(line, walk, low, high, -most_loss)
        if gain == -inf or gain < -most_loss:
            continue
        progress.work += 50 * (high - low) * is_watched
        moved = make_move(line, walk, low, high, cash.shortfall + (gain + loss) / price)
        if moved and keep_if_best(walk) and mending:
            return


@inlined
def _is_allowed(line: Line, walk: Walk, source: int, target: int) -> bool:
    first, last = leeway(line, walk, source)
    return first <= target <= last
