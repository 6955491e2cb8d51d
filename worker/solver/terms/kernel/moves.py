"""Local search: moves single jobs for less lateness, then less shortfall, then more value."""

from math import inf

import numpy as np

from worker.solver.native.compiler import compiled, entry_point, must_stop
from worker.solver.native.records import Array, Record
from worker.solver.terms.kernel.records import PAYMENT, PLACE, Line
from worker.solver.terms.kernel.replay import replay
from worker.solver.terms.kernel.timing import job_value

# For each position of the sequence without the job that moves:
_GAP = np.dtype(
    [
        *[("work", "i8"), ("value", "f8"), ("late", "f8")],  # What comes before it.
        *[("arrival", "i8"), ("rest_value", "f8"), ("rest_late", "f8")],  # The rest, from then.
    ]
)
_LEAST_RELIEF = 1e-9  # As a share of the shortfall, well above its rounding.


@entry_point
def improve(
    line: Line, places: Array, progress_holder: Array, thorough: bool, late_price: float
) -> None:
    """Until no move helps. Unless `thorough`, it leaves out those that are slow to rate.

    While the sequence is late, it only mends that, giving up at most `late_price` for each tick.
    """
    progress, count = progress_holder[0], len(line.jobs)
    trial, gaps = np.empty(count + 1, PLACE), np.empty(count + 1, _GAP)
    owed = np.empty(count + 1, PAYMENT)
    first = len(line.pinned)
    source, tried = first, 0
    while tried < count - first and not must_stop(progress):
        if line.facts[0].any_will_do and places[count].late == places[count].short == 0:
            return
        low, high = _rate_targets(line, places, source, gaps, thorough, progress)
        if places[count].late:
            target = _timelier(places[count], gaps, source, low, high, late_price)
            if target != source:
                replay(line, places, trial, source, target, inf, owed)
        else:
            target = _richer(line, places, trial, source, low, high, gaps, owed, thorough, progress)
        tried += 1
        if target != source:
            for position in range(min(source, target), count + 1):
                places[position] = trial[position]
            tried = 0
        source = source + 1 if source + 1 < count else first


@compiled
def _rate_targets(
    line: Line, places: Array, source: int, gaps: Array, thorough: bool, progress: Record
) -> tuple[int, int]:
    """Write the whole sequence's value and lateness with the job at each position of a range."""
    rank, most_late = places[source + 1].job, places[len(places) - 1].late
    job = line.jobs[rank]
    high = _run_ahead(line, places, source, gaps)
    low = high + 1
    while low > len(line.pinned):
        if low <= source and _needs(line, job, places[low].job):
            break
        low -= 1
        gap = gaps[low]
        if low < source:
            gap.work, gap.value, gap.late = places[low].work, places[low].value, places[low].late
        begin = max(gap.work, job.release)
        progress.work += 8 * _run_rest(line, places, source, gaps, low, high, begin + job.duration)
        gap.value += job_value(line, job, begin) + gap.rest_value
        gap.late += max(0, begin + job.duration - job.deadline) + gap.rest_late
        if not thorough and low < source and (gap.late > most_late or begin > gap.work):
            break
    return low, high


@compiled
def _run_ahead(line: Line, places: Array, source: int, gaps: Array) -> int:
    """Let later jobs pass this one for as long as they may. Returns its last position."""
    rank, most_late = places[source + 1].job, places[len(places) - 1].late
    latest = line.jobs[rank].deadline - line.jobs[rank].duration + most_late
    here = places[source]
    position, work, value, late = source, here.work, here.value, here.late
    while True:
        gaps[position].work, gaps[position].value, gaps[position].late = work, value, late
        if position + 2 == len(places):
            return position
        other = line.jobs[places[position + 2].job]
        begin = max(work, other.release)
        work = begin + other.duration
        if work > latest or _needs(line, other, rank):
            return position
        value += job_value(line, other, begin)
        late += max(0, work - other.deadline)
        position += 1


@compiled
def _run_rest(
    line: Line, places: Array, source: int, gaps: Array, first: int, high: int, arrival: int
) -> int:
    """Rate the jobs from a position on, until they fall in step with a rating already made.

    Returns how many jobs that took.
    """
    whole, work = places[len(places) - 1], arrival
    value = late = 0.0
    position = first
    while position + 2 < len(places) and late <= whole.late:
        if position >= source and places[position + 1].work == work:
            value += whole.value - places[position + 1].value
            late += whole.late - places[position + 1].late
            break
        if first < position <= high and gaps[position].arrival == work:
            value, late = value + gaps[position].rest_value, late + gaps[position].rest_late
            break
        job = line.jobs[places[position + 1 + (position >= source)].job]
        begin = max(work, job.release)
        work = begin + job.duration
        value, late = value + job_value(line, job, begin), late + max(0, work - job.deadline)
        position += 1
    gaps[first].arrival, gaps[first].rest_value, gaps[first].rest_late = arrival, value, late
    return position - first + 1


@compiled
def _needs(line: Line, job: Record, other: int) -> bool:
    for link in range(job.first_link, job.last_link):  # noqa: SIM110
        if line.links[link] == other:
            return True
    return False


@compiled
def _timelier(whole: Record, gaps: Array, source: int, low: int, high: int, price: float) -> int:
    best, best_gain = source, 0.0
    for target in range(low, high + 1):
        gain = gaps[target].value - whole.value + price * (whole.late - gaps[target].late)
        if gaps[target].late < whole.late and gain > best_gain:
            best, best_gain = target, gain
    return best


@compiled
def _richer(
    line: Line,
    places: Array,
    trial: Array,
    source: int,
    low: int,
    high: int,
    gaps: Array,
    owed: Array,
    thorough: bool,
    progress: Record,
) -> int:
    """A better position, with its states in `trial`, or else `source`."""
    whole = places[len(places) - 1]
    best, worthwhile = source, whole.value + 2 * progress.least_gain
    for target in range(low, high + 1):
        if not gaps[target].late and gaps[target].value > gaps[best].value:
            best = target
    # The most valuable move first, and then the others, since the floor may forbid it.
    for turn in range(low - 1, high + 1):
        target = best if turn < low else turn
        gains = gaps[target].value > worthwhile
        may_relieve = thorough and places[min(source, target)].short < whole.short
        if target != source and not gaps[target].late and (gains or may_relieve):
            most_short = whole.short if gains else whole.short * (1 - _LEAST_RELIEF)
            progress.work += len(places)
            if replay(line, places, trial, source, target, most_short, owed):
                return target
            if must_stop(progress):
                break
    return source
