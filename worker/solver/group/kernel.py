"""Anneals the sequences of several lines without terms, against the cash that they share."""

from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from worker.solver.native.chance import below, fraction, tolerable_loss
from worker.solver.native.compiler import compiled, entry_point, inlined, must_stop
from worker.solver.native.records import Array, Record

# Times are in cells, and a job's amounts in its own currency. Its start and cash are as it runs.
JOB = np.dtype(
    [("place", "i8"), ("line", "i8")]
    + [(name, "f8") for name in ("duration", "cost", "profit", "start", "cash")]
)
LINE = np.dtype([("first", "i8"), ("beyond", "i8"), ("floor", "f8"), ("rate", "f8")])
STAGE = np.dtype(
    [("seed", "u8"), ("steps", "i8"), ("short_cells", "i8")]
    + [(name, "f8") for name in ("heat", "cooling", "price", "worth", "shortfall")]
    + [(name, "f8") for name in ("best_worth", "best_shortfall", "regard")]
)

PRICE_CHANGES = 5000
_PATIENCE = 100  # Steps for each job.
_LOW_PRICE, _HIGH_PRICE, _SURELY_LESS = 0.05, 10, 1 - 1e-6
_RISE, _FALL, _LEAST_PRICE, _MOST_PRICE = 1.01, 0.99, 1e-3, 1e4


class Lines(NamedTuple):
    """The lines of a team. `slack` is the cash that they may still use up in each cell."""

    lines: Array
    jobs: Array
    profiles: Array
    slack: Array
    trial_jobs: Array
    trial_profile: Array
    best: Array  # The jobs' places, in the best sequences so far.


@entry_point
def anneal(team: Lines, stage_holder: Array, progress_holder: Array) -> None:
    """Keeps the sequences with the least shortfall, and of those the most worth."""
    stage, progress = stage_holder[0], progress_holder[0]
    _count_the_shortfall(team, stage)
    stage.best_shortfall, stage.regard = stage.shortfall, 1.0  # The regard is for worth.
    between_prices, last_gain = 1 + stage.steps // PRICE_CHANGES, 0
    for step in range(stage.steps):
        if step % between_prices == 0:
            _adjust(stage, is_stuck=step - last_gain > _PATIENCE * len(team.jobs))
            progress.work += 20 * between_prices
            if must_stop(progress):
                return
        line = team.lines[team.jobs[below(stage, len(team.jobs))].line]
        is_made = line.beyond - line.first > 1 and _try_a_move(team, stage, line)
        if is_made and _keep_if_best(team, stage):
            last_gain = step


@inlined
def _adjust(stage: Record, is_stuck: bool) -> None:
    """A team that is stuck below the floor lets go, and comes back with no regard for worth."""
    if stage.best_shortfall and is_stuck and stage.price > _HIGH_PRICE:
        stage.price, stage.regard = _LOW_PRICE, 0.0
    price = stage.price * (_RISE if stage.short_cells else _FALL)
    stage.price = min(max(price, _LEAST_PRICE), _MOST_PRICE)
    if not stage.best_shortfall:
        stage.heat, stage.regard = stage.heat * stage.cooling, 1.0


@compiled
def _count_the_shortfall(team: Lines, stage: Record) -> None:
    for slack in team.slack:
        stage.shortfall += max(0.0, -slack)
        stage.short_cells += slack < 0


@inlined
def _keep_if_best(team: Lines, stage: Record) -> bool:
    if not stage.short_cells:
        stage.shortfall = 0.0
    is_best = stage.shortfall < stage.best_shortfall * _SURELY_LESS or (
        not stage.short_cells and stage.worth > stage.best_worth
    )
    if is_best:
        stage.best_shortfall, stage.best_worth = stage.shortfall, stage.worth
        for position in range(len(team.jobs)):
            team.best[position] = team.jobs[position].place
    return bool(is_best)


@compiled
def _try_a_move(team: Lines, stage: Record, line: Record) -> bool:
    """Cash is mostly short early on, and near moves are cheap, so both are favoured."""
    count = line.beyond - line.first
    low = line.first + int((count - 1) * fraction(stage) ** 2)
    high = low + 1 + int((line.beyond - low - 1) * fraction(stage) ** 2)
    _rearrange(team, low, high, below(stage, 3))
    gain = _retime(team, line, low, high)
    if gain == -inf:
        return False
    leeway = gain * stage.regard + tolerable_loss(stage, stage.heat)
    if leeway + stage.price * stage.shortfall < 0:
        return False
    first, beyond = _draw(team, line, low, high)
    profile, more_short = team.profiles[team.jobs[low].line], 0.0
    for cell in range(first, beyond):
        slack = team.slack[cell]
        more_short += min(0.0, slack) - min(0.0, slack + team.trial_profile[cell] - profile[cell])
    if leeway < stage.price * more_short:
        return False
    for cell in range(first, beyond):
        stage.short_cells -= team.slack[cell] < 0
        team.slack[cell] += team.trial_profile[cell] - profile[cell]
        stage.short_cells += team.slack[cell] < 0
        profile[cell] = team.trial_profile[cell]
    for position in range(low, high + 1):
        team.jobs[position] = team.trial_jobs[position]
    stage.worth, stage.shortfall = stage.worth + gain, stage.shortfall + more_short
    return True


@inlined
def _rearrange(team: Lines, low: int, high: int, kind: int) -> None:
    """Moves the stretch's first job to its end, or its last to its start, or swaps the two."""
    step = 1 - kind
    for position in range(low + (step <= 0), high + (step < 0)):
        team.trial_jobs[position] = team.jobs[position + step]
    if step >= 0:
        team.trial_jobs[high] = team.jobs[low]
    if step <= 0:
        team.trial_jobs[low] = team.jobs[high]


@inlined
def _retime(team: Lines, line: Record, low: int, high: int) -> float:
    """Returns what the trial gains, or minus infinity if it breaks the line's own floor."""
    start, cash, gain = team.jobs[low].start, team.jobs[low].cash, 0.0
    for position in range(low, high + 1):
        job, former = team.trial_jobs[position], team.jobs[position]
        if cash - job.cost < line.floor:
            return -inf
        job.start, job.cash = start, cash
        gain += job.duration * cash - former.duration * former.cash
        start, cash = start + job.duration, cash + job.profit
    return float(gain * line.rate)


@inlined
def _draw(team: Lines, line: Record, low: int, high: int) -> tuple[int, int]:
    """Draws the trial's profile in the cells that the stretch touches, and returns their range."""
    jobs, count = team.jobs, len(team.slack) - 1
    last = jobs[line.beyond - 1]
    begin, end = jobs[low].start, jobs[high].start + jobs[high].duration
    first, beyond = min(floor(begin), count + 1), min(ceil(end), count + 1)
    for cell in range(first, beyond):
        team.trial_profile[cell] = inf
    if beyond > last.start + last.duration:  # Its last cell also holds the closing cash.
        team.trial_profile[beyond - 1] = (last.cash + last.profit) * line.rate
    position = low
    while position > line.first and jobs[position].start > first:
        position -= 1
    while position < line.beyond:
        job = team.trial_jobs[position] if low <= position <= high else jobs[position]
        if job.start >= beyond:
            break
        for cell in range(
            max(first, floor(job.start)), min(beyond, ceil(job.start + job.duration))
        ):
            if cell < count or job.start <= count:
                done = min(1.0, (min(cell + 1, count) - job.start) / job.duration)
                cash = (job.cash - job.cost * done) * line.rate
                team.trial_profile[cell] = min(team.trial_profile[cell], cash)
        position += 1
    return first, beyond
