"""Drives the kernel: passes of growing width, with local search between them."""

from collections.abc import Iterator
from math import inf

import numpy as np
from msgspec import Struct

from schemas.order import Order
from worker.solver.kernel import MEMORY_BYTES
from worker.solver.kernel.compiler import new_progress
from worker.solver.kernel.records import Array
from worker.solver.kernel.terms.bounds import set_table
from worker.solver.kernel.terms.moves import improve
from worker.solver.kernel.terms.replay import greedy_sequence, play
from worker.solver.kernel.terms.sweep import bytes_per_width, sweep
from worker.solver.stop import Budget
from worker.solver.terms.model import Model
from worker.solver.terms.windows import Windows

_NONE_YET = -1e300
_WIDENING = 4
_PROBE_WORK = 10**6  # Nodes × jobs that passes may take before local search gets its turn.
_TABLE_JOBS, _TABLE_TICKS = 22, 300_000
_SETS_PER_NODE = 50  # The table takes about as long for this many sets as a pass does for a node.


class Candidate(Struct, frozen=True):
    ranks: Array
    late: float
    lowest: float
    value: float

    def keeps(self, floor: float) -> bool:
        return not self.late and self.lowest >= floor


class Outcome(Struct, frozen=True):
    best: Candidate | None
    bound: float  # No sequence is worth more. At -inf, there is none.


class Engine:
    """Remembers each sequence it meets, as a start for later floors."""

    def __init__(self, order: Order, windows: Windows) -> None:
        self.model = Model(order, windows)
        self.known: list[Candidate] = []
        self._shop, self._windows = self.model.shop, windows
        self._table = np.empty(0)
        self._nodes = 0
        by_cost = [(job.cost, at) for job, at in zip(windows.jobs, windows.positions, strict=True)]
        self._cost_ranks = np.argsort(sorted(range(len(by_cost)), key=by_cost.__getitem__))

    def warm_up(self) -> None:
        self.optimise(self.learn(self.greedy(-inf)), -inf, Budget())
        set_table(self._shop, 1)

    def set_deadlines(self, deadlines: list[int]) -> None:
        self.model.set_deadlines(deadlines)
        self.known, self._table, self._nodes = [], np.empty(0), 0
        self.learn(self._windows.by_urgency(deadlines))

    def learn(self, ranks: Array) -> Candidate:
        return self._remember(play(self._shop, np.asarray(ranks, np.int64)))

    def greedy(self, floor: float) -> Array:
        self._aim(floor, any_will_do=False)
        return greedy_sequence(self._shop, self._cost_ranks)

    def find(self, floor: float, budget: Budget, patient: bool = True) -> Outcome:
        """Any sequence that breaks nothing. Unless patient, only the quick ways are tried."""
        if valid := [each for each in self.known if each.keeps(floor)]:
            return Outcome(max(valid, key=lambda each: each.value), inf)
        if floor > 0:
            return Outcome(None, -inf)
        self._aim(floor, any_will_do=True)
        probe_ends = self._nodes + _PROBE_WORK // len(self._shop.jobs) // _SETS_PER_NODE
        repaired = False
        for width in self._widths():
            outcome = self._pass(width, None, budget)
            if outcome.best or outcome.bound == -inf:
                return outcome
            if not repaired and self._nodes > probe_ends:
                closest = max(self.known, key=lambda each: (-each.late, each.lowest))
                closest, repaired = self._improve(closest, budget), True
                if closest.keeps(floor):
                    return Outcome(closest, inf)
            if budget() or (repaired and not patient):
                break
        return Outcome(None, inf)

    def optimise(self, best: Candidate, floor: float, budget: Budget) -> tuple[Candidate, float]:
        """Returns the best found, and how much more another might be worth: 0 is a proof."""
        self._aim(floor, any_will_do=False)
        noise, bound = self.model.value_noise, self.model.split_bound()
        passes, polished = budget.share(0.8), None
        for width in self._widths():
            outcome = self._pass(width, best, passes)
            best, bound = outcome.best or best, min(bound, outcome.bound)
            if bound < best.value + 2 * noise:
                return best, 0
            if best is not polished:
                best = polished = self._improve(best, budget)
            if passes():
                break
        return best, max(0, bound - best.value) + 2 * noise

    def _aim(self, floor: float, any_will_do: bool) -> None:
        self._shop.facts["floor"], self._shop.facts["any_will_do"] = floor, any_will_do

    def _widths(self) -> Iterator[int]:
        most = max(1, MEMORY_BYTES // bytes_per_width(len(self._shop.jobs)))
        width = 1
        while width < most:
            yield width
            width *= _WIDENING
        yield most

    def _pass(self, width: int, incumbent: Candidate | None, budget: Budget) -> Outcome:
        self._build_table_if_worthwhile()
        ranks = np.empty(len(self._shop.jobs), np.int64)
        to_beat = incumbent.value if incumbent else _NONE_YET
        with new_progress(budget) as progress:
            progress["best"], progress["least_gain"] = to_beat, 2 * self.model.value_noise
            self._nodes += sweep(self._shop, self._table, width, progress, ranks)
        found = self.learn(ranks) if progress["best"][0] > to_beat else None
        return Outcome(found, float(progress["dropped"][0]))

    def _build_table_if_worthwhile(self) -> None:
        count = len(self._shop.jobs)
        fits = count <= _TABLE_JOBS and self._windows.last_end <= _TABLE_TICKS
        if fits and not len(self._table) and self._nodes * _SETS_PER_NODE > 2**count:
            self._table = set_table(self._shop, sum(self._windows.durations))

    def _improve(self, start: Candidate, budget: Budget) -> Candidate:
        places = play(self._shop, start.ranks)
        with new_progress(budget) as progress:
            progress["least_gain"] = 2 * self.model.value_noise
            for thorough in (False, True):
                improve(self._shop, places, progress, thorough)
        return self._remember(places)

    def _remember(self, places: Array) -> Candidate:
        figures = places[["late", "lowest", "value"]][-1].item()
        self.known.append(Candidate(places["job"][1:].astype(np.int64), *figures))
        return self.known[-1]
