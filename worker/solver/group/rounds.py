"""The course of planning together: first raise the group's minimum, and then win its aim back.

Between rounds it is plain data, so any worker can take it up.
"""

from collections.abc import Sequence
from random import Random

import numpy as np
from msgspec import Struct

from worker.solver.group.members import Code
from worker.solver.group.teams import Assignment, Report

MOST_POINTS = 12
_HOT, _WARM = 1, 0.1
_FIRST_LEAP, _LONGER, _SHORTER = 0.3, 1.3, 0.5
_MOST_FAILURES = 9
_RAISING_SHARE = 0.7  # Of the time, at most.
_IMPROVING_ROUNDS, _PATIENCE = 10, 4
_ROUND_SHARE = 1 / 20  # Of the time, for each team.
_OVERSHOOT = 1.5  # Teams are asked for more than their share of what is missing, as some will fail.


class Standing(Struct, frozen=True):
    """A plan for every member."""

    codes: list[Code]
    minimum: float
    worth: float  # Above that of the plans made alone.


class Course(Struct):
    """Where planning together has got to. Cash is in millionths."""

    goal: float  # The floor, or a level that cannot be beaten.
    noise: float
    teams: int
    rivals: int  # How many workers try each team's task, each with a seed of its own.
    seconds: float
    present: Standing
    profile: list[float]
    reached: list[Standing]  # By rising minimum, from the plans made alone.
    leap: float = 0
    round: int = 0
    failures: int = 0
    improving_rounds: int = -1  # Below 0 while the minimum is still being raised.
    fruitless_rounds: int = 0
    safest_profile: list[float] = []

    def begin(self) -> None:
        """Sets the first leap."""
        self.leap = _FIRST_LEAP * (self.goal - self.present.minimum)
        self.safest_profile = self.profile

    @property
    def level(self) -> float:
        """What this round must keep."""
        is_raising = self.improving_rounds < 0
        return min(self.goal, self.reached[-1].minimum + self.leap) if is_raising else self.goal

    @property
    def round_seconds(self) -> float:
        """The most time that a team gets in a round."""
        return self.seconds * _ROUND_SHARE

    @property
    def is_over(self) -> bool:
        """Tells whether another round would be of little use."""
        return self.improving_rounds >= _IMPROVING_ROUNDS or self.fruitless_rounds >= _PATIENCE

    def assignments(self, seconds_left: float) -> list[Assignment]:
        """Deals the members into new teams. If each keeps to its slack, so does the group."""
        members = list(range(len(self.present.codes)))
        Random(self.round).shuffle(members)
        slack = np.array(self.profile) - self.level + self.noise
        share = np.where(slack < 0, slack * min(1, _OVERSHOOT / self.teams), slack / self.teams)
        heat = _HOT * (_WARM / _HOT) ** (max(0, self.improving_rounds) / _IMPROVING_ROUNDS)
        seconds = min(seconds_left, self.round_seconds)
        teams = [members[first :: self.teams] for first in range(self.teams)] * self.rivals
        return [
            Assignment(
                team,
                [self.present.codes[member] for member in team],
                share.tolist(),
                heat,
                self.round * len(teams) + number,
                seconds,
            )
            for number, team in enumerate(teams)
        ]

    def take(self, reports: Sequence[Report], seconds_left: float) -> None:
        """Ends a round. Of rivals, the best one counts."""
        by_merit = sorted(reports, key=lambda each: (-each.shortfall, each.gain))
        chosen = {each.members[0]: each for each in by_merit}.values()
        codes, level = list(self.present.codes), self.level
        for report in chosen:
            for member, code in zip(report.members, report.codes, strict=True):
                codes[member] = code
        profile = np.sum([self.profile, *(each.change for each in chosen)], axis=0)
        gain = sum(each.gain for each in chosen)
        self.present = Standing(codes, float(profile.min()), self.present.worth + gain)
        self.profile, self.round = profile.tolist(), self.round + 1
        if self.improving_rounds < 0:
            self._after_raising(level, seconds_left)
        else:
            self.reached[-1] = self.present if gain > 0 else self.reached[-1]
            self.improving_rounds += 1
            self.fruitless_rounds = 0 if gain > 0 else self.fruitless_rounds + 1

    def _after_raising(self, level: float, seconds_left: float) -> None:
        has_kept = self.present.minimum >= level - self.noise
        self.leap *= _LONGER if has_kept else _SHORTER
        self.failures += not has_kept
        if self.present.minimum > self.reached[-1].minimum + self.noise:
            self.reached.append(self.present)
            self.safest_profile = self.profile
            if len(self.reached) > MOST_POINTS:
                lows = np.array([each.minimum for each in self.reached])
                del self.reached[1 + int((lows[2:] - lows[:-2]).argmin())]
        highest = self.reached[-1].minimum
        self.leap = min(self.leap, self.goal - highest)
        is_late = seconds_left < (1 - _RAISING_SHARE) * self.seconds
        if highest >= self.goal - self.noise or self.failures >= _MOST_FAILURES or is_late:
            self.goal = min(self.goal, highest)
            self.present, self.profile = self.reached[-1], self.safest_profile
            self.improving_rounds = 0 if len(self.reached) > 1 else _IMPROVING_ROUNDS
