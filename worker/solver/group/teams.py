"""One worker's part of a round: some members make the most of their share of the slack."""

from collections.abc import Sequence
from random import Random

import numpy as np
from msgspec import Struct

from worker.solver.group.annealer import annealed
from worker.solver.group.members import Code, Member, Option
from worker.solver.group.replanning import replanned
from worker.solver.native.records import Array
from worker.solver.stop import Budget

_SECONDS_FOR_A_JOB, _LEAST_SECONDS = 0.02, 0.1  # Of each search with terms.


class Assignment(Struct, frozen=True):
    """What a team starts a round with."""

    members: list[int]
    codes: list[Code]
    slack: list[float]  # By cell. Below 0, the team must raise its cash by so much.
    heat: float
    seed: int
    seconds: float


class Report(Struct, frozen=True):
    """What a team ends a round with."""

    members: list[int]
    codes: list[Code]
    change: list[float]  # Of the group's profile.
    gain: float
    shortfall: float


def work_on(assignment: Assignment, members: Sequence[Member], budget: Budget) -> Report:
    """Improves the plans of the assignment's members, which are given in its order."""
    team = _Team(members, assignment)
    budget = budget.at_most(assignment.seconds)
    plain = [at for at, member in enumerate(members) if not member.order.has_terms]
    others = [at for at, member in enumerate(members) if member.order.has_terms]
    Random(assignment.seed).shuffle(others)
    if plain:
        team.anneal(plain, assignment, budget.share(len(plain) / len(members)))
    for left, at in zip(range(len(others), 0, -1), others, strict=True):
        if not budget():
            team.replan(at, min(1, 2 / left), budget.share(1 / left))
    for at, member in enumerate(members):
        team.offer({at: member.favourite})
    codes = [option.code for option in team.options]
    change = team.slack - assignment.slack
    return Report(assignment.members, codes, change.tolist(), team.gain, _shortfall(team.slack))


class _Team:
    def __init__(self, members: Sequence[Member], assignment: Assignment) -> None:
        self._members = members
        self.options = list(map(Member.option, members, assignment.codes))
        self.slack, self.gain = np.array(assignment.slack), 0.0

    def anneal(self, lines: list[int], assignment: Assignment, budget: Budget) -> None:
        members, options = [self._members[at] for at in lines], [self.options[at] for at in lines]
        codes = annealed(members, options, self.slack, assignment.heat, assignment.seed, budget)
        changes = {
            at: self._members[at].option_if_valid(code)
            for at, code in zip(lines, codes, strict=True)
            if code != self.options[at].code
        }
        self.offer({at: option for at, option in changes.items() if option})

    def replan(self, at: int, portion: float, budget: Budget) -> None:
        """The member is asked for this portion of the cash that is missing."""
        member = self._members[at]
        self.offer({at: member.favourite})
        if self.options[at] is member.favourite and not _shortfall(self.slack):
            return
        slack = np.maximum(self.slack, self.slack * portion)
        seconds = _LEAST_SECONDS + _SECONDS_FOR_A_JOB * len(member.order.jobs)
        if option := replanned(member, self.options[at], slack, budget.at_most(seconds)):
            self.offer({at: option})

    def offer(self, changes: dict[int, Option]) -> None:
        """Takes these plans if less cash is then missing, or no more for no less worth."""
        slack = self.slack + sum(
            new.profile - self.options[at].profile for at, new in changes.items()
        )
        gain = sum(new.worth - self.options[at].worth for at, new in changes.items())
        if (_shortfall(slack), -gain) <= (_shortfall(self.slack), 0):
            self.slack, self.gain = slack, self.gain + gain
            for at, new in changes.items():
                self.options[at] = new


def _shortfall(slack: Array) -> float:
    return float(np.maximum(0, -slack).sum())
