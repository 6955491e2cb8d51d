"""Settles the hard due dates: keeps each that can be kept, and moves the others least."""

from collections.abc import Callable, Mapping
from typing import Protocol

from schemas.numbers import Exact
from schemas.order import Order, Overdue
from worker.solver.findings import date_clash
from worker.solver.search import Dates
from worker.solver.stop import Budget


class Deadlines(Protocol):
    """A search's view of time alone: a set of deadlines in ticks, and a plan that meets them."""

    def tick_by(self, job_id: str, time: Exact) -> int:
        """The latest tick at which a job may end to be done by this time."""

    def time_of(self, job_id: str, tick: int) -> Exact:
        """The time at which a job is done if it ends at this tick."""

    def end(self, job_id: str) -> int:
        """When a job ends in the plan at hand."""

    def impose(self, job_id: str, tick: int) -> None:
        """Sets a deadline that the plan at hand meets."""

    def try_with(self, deadlines: Mapping[str, int], budget: Budget) -> bool | None:
        """Looks for a plan that also meets these. If there is one, it becomes the plan at hand.

        None means that time ran out.
        """

    def clash(self, deadlines: Mapping[str, int], budget: Budget) -> bool:
        """Tells whether it is proved that these, on their own, cannot all be met."""


def settle_dates(order: Order, deadlines: Deadlines, budget: Budget) -> Dates:
    """Settles the dates one by one, earliest first, and then brings them forward by the buffer."""
    hard = [(job.id, job.hard_due) for job in order.jobs if job.hard_due is not None]
    sent = dict(sorted(hard, key=lambda each: each[1]))
    settling = _Settling(deadlines, budget)
    dates = settling.reach(sent)
    moved = [job_id for job_id in sent if dates[job_id] > sent[job_id]]
    if order.due_buffer:
        # A date that has moved is already as early as it can be.
        kept = {job_id: due for job_id, due in sent.items() if dates[job_id] == due}
        dates |= settling.reach({key: due - order.due_buffer for key, due in kept.items()}, kept)
    refused = moved and order.overdue is Overdue.REFUSE
    clash = _smallest_clash(sent, moved[0], deadlines, budget.share(0.5)) if refused else []
    return Dates(
        settled={job_id: due for job_id, due in dates.items() if due != sent[job_id]},
        moved=moved,
        clash=date_clash(clash) if clash else None,
        proved=settling.proved,
    )


class _Settling:
    def __init__(self, deadlines: Deadlines, budget: Budget) -> None:
        self._deadlines = deadlines
        self._budget = budget
        self.proved = True

    def reach(
        self, wanted: dict[str, Exact], at_most: Mapping[str, Exact] | None = None
    ) -> dict[str, Exact]:
        """Imposes each wanted date in turn, or else the earliest that the others allow."""
        deadlines = self._deadlines
        ticks = {job_id: deadlines.tick_by(job_id, due) for job_id, due in wanted.items()}
        if any(deadlines.end(job_id) > tick for job_id, tick in ticks.items()):
            deadlines.try_with(ticks, self._budget.share(0.3))  # Mostly, all can be met at once.
        reached = {}
        for job_id, tick in ticks.items():
            earliest = self._earliest_end(job_id, tick)
            deadlines.impose(job_id, earliest)
            reached[job_id] = (
                wanted[job_id] if earliest == tick else deadlines.time_of(job_id, earliest)
            )
            if at_most:
                reached[job_id] = min(reached[job_id], at_most[job_id])
        return reached

    def _earliest_end(self, job_id: str, wanted: int) -> int:
        """Asks in turns for one tick less, which ends in a proof, and for half, which is quick."""
        end = self._deadlines.end
        if end(job_id) <= wanted or self._can_end_by(job_id, wanted):
            return wanted
        too_early, halve = wanted, False
        while end(job_id) > too_early + 1:
            tick = (too_early + end(job_id)) // 2 if halve else end(job_id) - 1
            if not self._can_end_by(job_id, tick):
                too_early = tick
            halve = not halve
        return end(job_id)

    def _can_end_by(self, job_id: str, tick: int) -> bool:
        budget = self._budget
        found = None if budget() else self._deadlines.try_with({job_id: tick}, budget.share(0.5))
        self.proved &= found is not None
        return bool(found)


def _smallest_clash(
    sent: dict[str, Exact], first_moved: str, deadlines: Deadlines, budget: Budget
) -> list[str]:
    def clashes(ids: list[str]) -> bool:
        return deadlines.clash(
            {job_id: deadlines.tick_by(job_id, sent[job_id]) for job_id in ids}, budget
        )

    ids = list(sent)
    suspects = ids[: ids.index(first_moved) + 1]
    return _fewest(suspects, clashes, budget) if clashes(suspects) else []


def _fewest(ids: list[str], clashes: Callable[[list[str]], bool], budget: Budget) -> list[str]:
    """Drops due dates, the latest first and in shrinking groups, while the rest still clash."""
    size = len(ids)
    while size > 1 and not budget():
        size = -(-size // 2)
        for end in range(len(ids), 0, -size):
            fewer = ids[: max(0, end - size)] + ids[end:]
            if not budget() and fewer and clashes(fewer):
                ids = fewer
    return ids
