"""Lets the lines without terms give way to each other."""

from collections.abc import Sequence
from math import inf

import numpy as np

from schemas.numbers import UNIT
from worker.solver.group.kernel import JOB, LINE, PRICE_CHANGES, STAGE, Lines, anneal
from worker.solver.group.members import Code, Member, Option
from worker.solver.native.compiler import new_progress
from worker.solver.native.records import Array
from worker.solver.stop import Stop, never

_STEPS_FOR_A_JOB, _MOST_STEPS = 30_000, 1_000_000
_STEPS_TO_COOL = 6000  # For each job. With fewer, all is done at a lower heat.
_COLD = 0.01  # Heats are shares of a typical job's profit × its duration.
_FIRST_PRICE = 0.2


def annealed(
    members: Sequence[Member],
    options: Sequence[Option],
    slack: Array,
    heat: float,
    seed: int,
    stop: Stop,
) -> list[Code]:
    """Finds sequences that use up no more than the slack, or else as little more as they can."""
    jobs: list[tuple[float, ...]] = []
    lines = []
    for number, (member, option) in enumerate(zip(members, options, strict=True)):
        own_floor = -inf if member.alone.cash_floor is None else member.alone.cash_floor
        lines.append((len(jobs), len(jobs) + len(option.code), own_floor, member.rate / UNIT))
        jobs += _as_they_run(member, option.code, number)
    profiles = np.array([option.profile for option in options])
    team = _team(np.array(lines, LINE), np.array(jobs, JOB), profiles, slack)
    profits = abs(team.jobs["profit"]) * team.lines["rate"][team.jobs["line"]]
    stage = np.zeros(1, STAGE)
    stage["seed"], stage["price"] = seed, _FIRST_PRICE
    stage["steps"] = min(_MOST_STEPS, _STEPS_FOR_A_JOB * len(jobs))
    fit = min(1, stage["steps"][0] / len(jobs) / _STEPS_TO_COOL)
    stage["heat"] = fit * heat * max(1.0, profits.mean()) * team.jobs["duration"].mean()
    stage["cooling"] = (_COLD / heat) ** (1 / PRICE_CHANGES)
    with new_progress(stop) as progress:
        anneal(team, stage, progress)
    return [team.best[line["first"] : line["beyond"]].tolist() for line in team.lines]


def warm_up_group() -> None:
    """Readies the kernel."""
    team = _team(np.zeros(1, LINE), np.zeros(1, JOB), np.zeros((1, 1)), np.zeros(1))
    with new_progress(never) as progress:
        anneal(team, np.zeros(1, STAGE), progress)


def _team(lines: Array, jobs: Array, profiles: Array, slack: Array) -> Lines:
    return Lines(
        lines, jobs, profiles, slack.copy(), jobs.copy(), slack.copy(), jobs["place"].copy()
    )


def _as_they_run(member: Member, code: Code, line: int) -> list[tuple[float, ...]]:
    start, cash = member.grid.position(member.shift), member.order.opening_cash
    rows: list[tuple[float, ...]] = []
    for place in code:
        job = member.order.jobs[place]
        duration = member.grid.position(job.duration)
        rows.append((place, line, duration, job.cost, job.price - job.cost, start, cash))
        start, cash = start + duration, cash + job.price - job.cost
    return rows
