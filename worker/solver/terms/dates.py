"""One line's view of time alone, with which its hard due dates are settled."""

from collections.abc import Mapping

import numpy as np

from schemas.numbers import Exact
from schemas.order import Order, Policy
from worker.solver.native.compiler import new_progress
from worker.solver.native.records import NEVER, Array
from worker.solver.rules import rule_sequence
from worker.solver.stop import Budget
from worker.solver.terms.kernel.deadlines import IMPOSSIBLE, MET, DateProblem, meet_deadlines
from worker.solver.terms.kernel.records import Line
from worker.solver.terms.windows import Windows


class LineDeadlines:
    """The deadlines settled so far, in working time, and a sequence that meets them."""

    def __init__(self, order: Order, windows: Windows, line: Line) -> None:
        self._line, self._windows, self._ranks = line, windows, windows.ranks
        by_due = [windows.ranks[job.id] for job in rule_sequence(order, Policy.EDD, None)]
        heads = np.array(windows.heads)
        self.ticks = np.full(len(heads), NEVER)
        self._problem = DateProblem(heads, self.ticks, np.array(by_due), heads.argsort())
        self.sequence, self._ends = np.empty_like(heads), np.empty_like(heads)
        self.try_with({}, Budget())

    def tick_by(self, job_id: str, time: Exact) -> int:
        """The most work that can be done by this time."""
        return self._windows.tick_by(time)

    def time_of(self, job_id: str, tick: int) -> Exact:
        """The time by which this much work is done."""
        return self._windows.time_of(tick)

    def end(self, job_id: str) -> int:
        """When a job ends in the sequence at hand."""
        return int(self._ends[self._ranks[job_id]])

    def impose(self, job_id: str, tick: int) -> None:
        """Sets a deadline that the sequence at hand meets."""
        self.ticks[self._ranks[job_id]] = tick

    def try_with(self, deadlines: Mapping[str, int], budget: Budget) -> bool | None:
        """Looks for a sequence that also meets these, and keeps it. None if time runs out."""
        outcome = self._solve(self.ticks.copy(), deadlines, self.sequence, self._ends, budget)
        return outcome == MET if outcome in (MET, IMPOSSIBLE) else None

    def clash(self, deadlines: Mapping[str, int], budget: Budget) -> bool:
        """Tells whether it is proved that these, on their own, cannot all be met."""
        none, scratch = np.full_like(self.ticks, NEVER), np.empty_like(self.ticks)
        return self._solve(none, deadlines, scratch, scratch.copy(), budget) == IMPOSSIBLE

    def _solve(
        self, ticks: Array, more: Mapping[str, int], sequence: Array, ends: Array, budget: Budget
    ) -> int:
        ticks[[self._ranks[job_id] for job_id in more]] = list(more.values())
        problem = self._problem._replace(deadlines=ticks)
        with new_progress(budget) as progress:
            return meet_deadlines(self._line, problem, sequence, ends, progress)
