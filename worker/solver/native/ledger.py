"""A plan's cash flows in time order, kept up to date while local search moves jobs about.

It tells how far cash falls below the floor, and a move costs only the stretch that it changes.
Flows after `watched` are left out, since cash is mostly tight only early on. Amounts are floats,
so each plan that a search keeps is checked again exactly.
"""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

import numpy as np

from worker.solver.native.calendar import Calendar, work_by
from worker.solver.native.compiler import compiled, inlined
from worker.solver.native.records import NEVER, Array, Record

ENTRY = np.dtype(
    [
        ("time", "i8"),
        ("work", "i8"),  # The working time by then.
        ("jump", "f8"),  # Money that arrives at once.
        ("bend", "f8"),  # The change in what arrives for each tick of work.
        ("id", "i8"),
    ]
)

# Cash after an entry, as of the last commit.
_BALANCE = np.dtype(
    [
        ("cash", "f8"),
        ("slope", "f8"),
        ("shortfall", "f8"),  # So far.
        ("least_later", "f8"),  # The lowest cash at any later instant.
        ("before", "f8"),  # The cash that was held to the floor here, if this opens an instant.
    ]
)

_STATE = np.dtype(
    [
        ("floor", "f8"),
        ("noise", "f8"),  # Sums that differ by less are the same.
        ("watched", "i8"),
        ("least_span", "f8"),  # A dip counts as if it lasted this much longer.
        ("shortfall", "f8"),  # The area between the floor and the curve below it.
        ("size", "i8"),
        *[("low", "i8"), ("high", "i8")],  # The positions that changed since the last commit.
        ("written", "i8"),  # The length of the journal.
        *[("late_count", "i8"), ("late_ticks", "i8")],  # So many customers may pay so late.
    ]
)


class Ledger(NamedTuple):
    """Each flow has an id of its own. Position 0 holds an entry that comes before all others."""

    state: Array  # One record.
    entries: Array  # By time, and then by id.
    balances: Array
    positions: Array  # By id; 0 for a flow that is not watched.
    journal: Array  # The entries as they were, to undo a move.
    payers: Array  # By id: the customer who may be late with it, or -1.
    owed: Array  # By customer. All 0 between calls.


class Lateness(NamedTuple):
    """Any `most` customers may pay `ticks` late. `payers` is by the id of a flow."""

    most: int = 0
    ticks: int = 0
    payers: Mapping[int, int] = {}


def new_ledger(flow_count: int, noise: float, least_span: float, late: Lateness) -> Ledger:
    """Makes an empty ledger for flows with ids below this count.

    With late payers, it has twice the ids, and all its cash is less what they may hold back.
    """
    size = flow_count * (2 if late.most else 1)
    state, entries = np.zeros(1, _STATE), np.zeros(size + 1, ENTRY)
    state["noise"], state["least_span"], entries["time"][0] = noise, least_span, -1
    state["late_count"], state["late_ticks"] = late.most, late.ticks
    payers, owed = np.full(size, -1), np.zeros(1 + max(late.payers.values(), default=0))
    payers[list(late.payers)] = list(late.payers.values())
    balances, journal = np.zeros(size + 1, _BALANCE), np.zeros(size, ENTRY)
    return Ledger(state, entries, balances, np.zeros(size, int), journal, payers, owed)


@compiled
def clear(ledger: Ledger, floor: float, watched: int) -> None:
    """Empties the ledger, for a new floor and span."""
    state = ledger.state[0]
    state.floor, state.watched, state.shortfall = floor, watched, 0.0
    state.size, state.low, state.high, state.written = 0, 1, 0, 0
    for flow in range(len(ledger.positions)):
        ledger.positions[flow] = 0


@inlined
def post(ledger: Ledger, flow: int, time: int, work: int, jump: float, bend: float) -> None:
    """Gives a flow its new time and size. Each may be posted once before a commit or an undo."""
    state, position = ledger.state[0], ledger.positions[flow]
    if time > state.watched and not position:
        return
    was = ledger.entries[position]
    if position and was.time == time and was.jump == jump and was.bend == bend:
        return
    entry = _entry_of(ledger, flow)
    ledger.journal[state.written] = entry
    state.written += 1
    entry.time = time if time <= state.watched else NEVER
    entry.work, entry.jump, entry.bend = work, jump, bend


@inlined
def post_instalment(
    ledger: Ledger, calendar: Calendar, flow: int, time: int, amount: float
) -> None:
    """Posts a payment or a purchase, and a mark where the payment would come if it were late."""
    post(ledger, flow, time, work_by(calendar, time), amount, 0.0)
    if ledger.state[0].late_count and ledger.payers[flow] >= 0:
        _post_mark(
            ledger, calendar, flow + len(ledger.payers) // 2, time + ledger.state[0].late_ticks
        )


@compiled
def _post_mark(ledger: Ledger, calendar: Calendar, flow: int, time: int) -> None:
    post(ledger, flow, time, work_by(calendar, time), 0.0, 0.0)


@compiled
def _held_back(ledger: Ledger, position: int) -> float:
    """The most that late customers can still owe just before this entry."""
    state, entries, owed = ledger.state[0], ledger.entries, ledger.owed
    first, held = position, 0.0
    while first > 1 and entries[first - 1].time + state.late_ticks >= entries[position].time:
        first -= 1
        if entries[first].jump > 0 and ledger.payers[entries[first].id] >= 0:
            owed[ledger.payers[entries[first].id]] += entries[first].jump
    for _ in range(state.late_count):
        largest, most = -1, 0.0
        for earlier in range(first, position):
            payer = ledger.payers[entries[earlier].id]
            if payer >= 0 and owed[payer] > most:
                largest, most = payer, owed[payer]
        if largest < 0:
            break
        held, owed[largest] = held + most, 0.0
    for earlier in range(first, position):
        owed[max(0, ledger.payers[entries[earlier].id])] = 0.0
    return held


@inlined
def _at_worst(ledger: Ledger, position: int, cash: float) -> float:
    """The cash that is held to the floor before an entry, if that opens an instant."""
    if ledger.entries[position].time == ledger.entries[position - 1].time:
        return inf
    return cash - _held_back(ledger, position) if ledger.state[0].late_count else cash


@inlined
def _entry_of(ledger: Ledger, flow: int) -> Record:
    """Finds or adds a flow's entry, and marks it as changed."""
    state, position = ledger.state[0], ledger.positions[flow]
    if not position:
        state.size += 1
        position = ledger.positions[flow] = state.size
        ledger.entries[position].time, ledger.entries[position].id = NEVER, flow
    state.low, state.high = min(state.low, position), max(state.high, position)
    return ledger.entries[position]


@compiled
def shortfall_after(ledger: Ledger, most: float) -> float:
    """Measures the shortfall with what was posted. Above `most`, it gives up with infinity."""
    state, entries, balances = ledger.state[0], ledger.entries, ledger.balances
    if not state.written:
        return float(state.shortfall)
    _sort(ledger)
    start = balances[state.low - 1]
    cash, slope, shortfall = start.cash, start.slope, start.shortfall
    for position in range(state.low, state.size + 1):
        entry, previous = entries[position], entries[position - 1]
        cash += slope * (entry.work - previous.work)
        lowest = _at_worst(ledger, position, cash)
        if lowest < state.floor:
            shortfall += (state.floor - lowest) * (entry.time - previous.time + state.least_span)
            if shortfall > most:
                return inf
        cash, slope = cash + entry.jump, slope + entry.bend
        # From here on, all cash has moved by the same amount, and the same is held back.
        if position > state.high and entry.time - state.late_ticks >= entries[state.high].time:
            was = balances[position]
            if was.least_later + cash - was.cash >= state.floor:
                break
            if abs(cash - was.cash) <= state.noise:
                return float(shortfall + state.shortfall - was.shortfall)
    return float(shortfall)


@compiled
def commit(ledger: Ledger) -> None:
    """Keeps what was posted and then measured."""
    state, entries, balances = ledger.state[0], ledger.entries, ledger.balances
    if not state.written:
        return
    start = balances[state.low - 1]
    cash, slope, shortfall = start.cash, start.slope, start.shortfall
    for position in range(state.low, state.size + 1):
        entry, previous, balance = entries[position], entries[position - 1], balances[position]
        cash += slope * (entry.work - previous.work)
        balance.before = _at_worst(ledger, position, cash)
        if balance.before < state.floor:
            shortfall += (state.floor - balance.before) * (
                entry.time - previous.time + state.least_span
            )
        cash, slope = cash + entry.jump, slope + entry.bend
        balance.cash, balance.slope, balance.shortfall = cash, slope, shortfall
    least = inf
    for position in range(state.size, 0, -1):
        balance = balances[position]
        if position < state.low and balance.least_later == least:
            break
        balance.least_later, least = least, min(least, balance.before)
    state.shortfall = shortfall
    _close_journal(state)


@compiled
def undo(ledger: Ledger) -> None:
    """Takes back what was posted since the last commit."""
    state = ledger.state[0]
    _changed_nothing(state)
    for line in range(state.written):
        was = ledger.journal[line]
        entry = _entry_of(ledger, was.id)
        entry.time, entry.work, entry.jump, entry.bend = was.time, was.work, was.jump, was.bend
    _sort(ledger)
    _close_journal(state)


@compiled
def commit_all(ledger: Ledger) -> None:
    """Keeps a whole plan that was posted to an empty ledger. Shell's sort bears the disorder."""
    state, entries, spare = ledger.state[0], ledger.entries, ledger.journal
    gap = state.size // 3
    while gap > 1:
        for position in range(gap + 1, state.size + 1):
            spare[0], place = entries[position], position
            while place > gap and entries[place - gap].time > spare[0].time:
                entries[place], place = entries[place - gap], place - gap
            entries[place] = spare[0]
        gap = gap * 2 // 5
    for position in range(1, state.size + 1):
        ledger.positions[entries[position].id] = position
    _sort(ledger)
    commit(ledger)


@inlined
def lowest_cash(ledger: Ledger) -> float:
    """The lowest cash at any instant that is watched."""
    first = ledger.balances[1]
    return float(min(first.before, first.least_later))


@compiled
def last_time_below(ledger: Ledger, level: float) -> int:
    """The last instant at which cash is below this level, or -1."""
    for position in range(ledger.state[0].size, 0, -1):
        if ledger.balances[position].before < level:
            return int(ledger.entries[position].time)
    return -1


@inlined
def _changed_nothing(state: Record) -> None:
    state.low, state.high = NEVER, 0


@inlined
def _close_journal(state: Record) -> None:
    state.written = 0
    _changed_nothing(state)


@compiled
def _sort(ledger: Ledger) -> None:
    """An insertion sort, since few entries move, and not far. It widens the changed range."""
    state, entries = ledger.state[0], ledger.entries
    position = state.low
    while position <= state.size:
        entry = entries[position]
        time, work, jump, bend, flow = entry.time, entry.work, entry.jump, entry.bend, entry.id
        place = position
        while entries[place - 1].time > time or (
            entries[place - 1].time == time and entries[place - 1].id > flow
        ):
            entries[place] = entries[place - 1]
            ledger.positions[entries[place].id] = place
            place -= 1
        if place < position:
            entry = entries[place]
            entry.time, entry.work, entry.jump, entry.bend, entry.id = time, work, jump, bend, flow
            ledger.positions[flow] = place
            state.low, state.high = min(state.low, place), max(state.high, position)
        elif position > state.high:
            break
        position += 1
    while entries[state.size].time == NEVER:
        ledger.positions[entries[state.size].id] = 0
        state.size -= 1
    state.low = min(state.low, state.size + 1)
