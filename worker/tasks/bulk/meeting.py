"""The parts that plan a batch together: the meeting between two rounds, and a team's work."""

from itertools import chain
from math import ceil, inf

import msgspec
from msgspec import Raw
from msgspec.structs import replace
from redis import RedisError

from schemas import json_text
from schemas.group import Group, GroupPolicy
from schemas.numbers import UNIT
from schemas.order import Order
from schemas.order_schema import load_item
from worker.runtime.logs import log
from worker.solver.group.members import Member
from worker.solver.group.setting import Entrant, Outcome, Setting, aim_for
from worker.solver.group.teams import Report, work_on
from worker.solver.stop import Budget, UnwantedError
from worker.solver.warming import FOR_GROUPS, warm_up, warm_up_for
from worker.store.items import Brief
from worker.store.work import MEETING, Advance, Claim, OutputKind, Outputs
from worker.tasks.bulk.sums import BatchSums
from worker.tasks.bulk.together import (
    RELEASE,
    TEAM,
    Held,
    Minutes,
    Seat,
    TeamTask,
    Verdict,
    decode,
    encode,
)
from worker.tasks.bulk.totals import Version
from worker.tasks.bulk.verdict import curve_figures
from worker.tasks.failures import refuse_exhausted

_MOST_MEMBERS = 1000  # Of more, those whose cash falls least keep their plans.
_PROOF_SHARE, _MOST_PROOF_SECONDS = 0.3, 10
_LEAST_SECONDS = 0.05  # For a round.
_RELEASES, _MOST_IN_A_RELEASE = 4, 200


def meet(claim: Claim, outputs: Outputs, budget: Budget) -> Advance:
    """Takes in the last round, and starts the next or releases the plans.

    If that fails, the plans made alone are released, so that a night is never lost to it.
    """
    try:
        return _meet(claim, outputs, budget)
    except RedisError:
        raise
    except Exception as error:
        log.error("planning together failed", exc_info=error)
        return _released(_held(outputs), Verdict(has_failed=True))


def _meet(claim: Claim, outputs: Outputs, budget: Budget) -> Advance:
    refuse_exhausted(claim.attempt)
    group = msgspec.json.decode(claim.input, type=Brief).group
    drafts = outputs(OutputKind.DRAFT)
    if MEETING not in drafts:
        return _open(_Table(group, outputs), group, claim.running_seconds, budget)
    minutes = decode(drafts.pop(MEETING), Minutes)
    course = minutes.course
    # Time in which no worker ran is not taken from the search.
    longest = len(drafts) * (course.round_seconds + 1)
    minutes.seconds_left -= min(claim.running_seconds - minutes.met_at, longest)
    minutes.met_at = claim.running_seconds
    course.take([decode(drafts[part], Report) for part in sorted(drafts)], minutes.seconds_left)
    if not course.is_over and minutes.seconds_left > _LEAST_SECONDS:
        return _next_round(minutes)
    table = _Table(group, outputs)
    return table.release(table.setting.outcome(course.reached))


def work_as_a_team(claim: Claim, budget: Budget) -> Advance:
    """A team that fails, or keeps killing its worker, is left as it is for this round."""
    task = decode(claim.input, TeamTask)
    assignment = task.assignment
    try:
        refuse_exhausted(claim.attempt)
        report = work_on(assignment, _members(task), budget)
    except UnwantedError:
        raise
    except Exception as error:
        log.error("a team failed", exc_info=error)
        missing = -sum(min(0, each) for each in assignment.slack)
        report = Report(
            assignment.members, assignment.codes, [0] * len(assignment.slack), 0, missing
        )
    return Advance(outputs={OutputKind.DRAFT: encode(report)}, arrived=1)


def _members(task: TeamTask) -> list[Member]:
    """With their kernels ready, so that the round's time is all spent searching."""
    members = [
        Member(_order(seat.text), seat.alone, seat.shift, seat.rate, task.aim, task.grid)
        for seat in task.seats
    ]
    warm_up_for(FOR_GROUPS)
    for member in members:
        warm_up(member.order)
    return members


def _held(outputs: Outputs) -> list[Held]:
    lists = (decode(json, list[Held]) for json in outputs(OutputKind.HELD).values())
    return sorted(chain.from_iterable(lists), key=lambda held: held.index)


def _released(final: list[Held], verdict: Verdict) -> Advance:
    step = min(_MOST_IN_A_RELEASE, ceil(len(final) / _RELEASES))
    parts = {f"{RELEASE}{at}": encode(final[at : at + step]) for at in range(0, len(final), step)}
    return Advance(outputs={OutputKind.DRAFT: encode(verdict)}, parts=parts)


def _open(table: "_Table", group: Group, now: float, budget: Budget) -> Advance:
    seconds, wanted = group.group_time_limit, (group.group_floor, table.seeks_the_minimum)
    for_a_proof = budget.at_most(min(_MOST_PROOF_SECONDS, seconds * _PROOF_SHARE))
    if outcome := table.setting.settled(*wanted, for_a_proof):
        return table.release(outcome)
    course = table.setting.course(*wanted, seconds)
    return _next_round(Minutes(table.seats, table.aim, table.setting.grid, course, seconds, now))


def _next_round(minutes: Minutes) -> Advance:
    tasks = [
        TeamTask(each, [minutes.seats[at] for at in each.members], minutes.aim, minutes.grid)
        for each in minutes.course.assignments(minutes.seconds_left)
    ]
    parts = {f"{TEAM}{number}": encode(task) for number, task in enumerate(tasks)}
    return Advance(outputs={OutputKind.DRAFT: encode(minutes)}, parts=parts, awaited=len(parts))


def _order(text: Raw) -> Order:
    return load_item(json_text.decode(text))


class _Table:
    """All the held orders, on the group's clock and in its currency."""

    def __init__(self, group: Group, outputs: Outputs) -> None:
        self._group, self.seeks_the_minimum = group, group.policy is GroupPolicy.MAX_MINIMUM
        self._held = _held(outputs)
        sums = BatchSums(group, outputs(OutputKind.SCRATCH).values())
        whole = sums.of_the_group()
        self._rates, self._sums = group.rates_for(whole.currencies) or {}, sums
        able = [held for held in self._held if held.alone.bound is not None]
        self._has_everyone = len(able) <= _MOST_MEMBERS
        chosen = sorted(able, key=lambda held: -held.dip)[:_MOST_MEMBERS]
        entrants = [self._entrant(held) for held in chosen]
        self.seats = [
            Seat(held.index, held.entry.text, held.alone, each.shift, each.rate)
            for held, each in zip(chosen, entrants, strict=True)
        ]
        self.aim = aim_for(
            sums.end, None if group.policy is GroupPolicy.MAX_AVERAGE else group.annual_rate
        )
        self.setting = Setting(entrants, whole.totals.curves[Version.ALONE], self.aim)

    def release(self, outcome: Outcome) -> Advance:
        """Has every order written as an item, with the plan that it ends up with."""
        codes = zip(self.seats, outcome.reached[-1].codes, strict=True)
        changed = {seat.index: code for seat, code in codes if code != seat.alone.code}
        final = [replace(held, final_code=changed.get(held.index)) for held in self._held]
        return _released(final, self._verdict(outcome))

    def _verdict(self, outcome: Outcome) -> Verdict:
        outlines = [self.setting.outline(each.codes) for each in outcome.reached]
        by_minimum = {each.minimum_cash: each for each in outlines}
        points = [curve_figures(each, self._group, self._sums.end) for each in by_minimum.values()]
        if not self._has_everyone:
            return Verdict(None, float(outlines[0].opening_cash), False, points)
        gap = None if outcome.gap == inf else outcome.gap
        return Verdict(gap, outcome.ceiling, outcome.is_safest, points)

    def _entrant(self, held: Held) -> Entrant:
        order = _order(held.entry.text)
        rate = self._rates.get(order.currency, UNIT)
        return Entrant(order, held.alone, self._sums.shift_of(order.start_date), rate)
