"""Drives the kernel: passes of growing width, with local search between them."""

from collections.abc import Iterator
from math import inf

import numpy as np
from msgspec import Struct

from schemas.order import Order
from worker.solver.native.compiler import new_progress
from worker.solver.native.records import MEMORY_BYTES, Array
from worker.solver.stop import Budget
from worker.solver.terms import tables
from worker.solver.terms.kernel.beam import beam_pass, bytes_per_width
from worker.solver.terms.kernel.moves import improve
from worker.solver.terms.kernel.replay import greedy_sequence, play
from worker.solver.terms.model import Model
from worker.solver.terms.windows import Windows

_NONE_YET = -1e300
_WIDENING = 4
_PRICE_STEPS, _PRICE_RISE, _ANY_PRICE = 4, 20, 1e100
_PROBE_WORK = 20_000  # Nodes × jobs that passes may take before local search gets its turn.
_TABLE_WORK = 100_000  # The same, before the bound tables are built.


class Candidate(Struct, frozen=True, eq=False):
    """A sequence with its figures, in the kernel's units."""

    ranks: Array
    late: float
    lowest: float
    value: float

    def keeps(self, floor: float) -> bool:
        """Tells whether it is on time and keeps this floor."""
        return not self.late and self.lowest >= floor


class Outcome(Struct, frozen=True):
    """What a pass found, and what it proved."""

    best: Candidate | None
    bound: float  # No sequence is worth more. At -inf, there is none.


class Engine:
    """Runs the kernel, and remembers each sequence that it meets as a start for later floors."""

    def __init__(self, order: Order, windows: Windows) -> None:
        self.model = Model(order, windows)
        self.known: list[Candidate] = []
        self._line, self._windows = self.model.line, windows
        self._tables = tables.NO_TABLES
        self._work = 0
        by_cost = [(job.cost, at) for job, at in zip(windows.jobs, windows.positions, strict=True)]
        self._cost_ranks = np.argsort(sorted(range(len(by_cost)), key=by_cost.__getitem__))

    def warm_up(self) -> None:
        """Calls every entry point, so that each is compiled."""
        self._pass(1, self._improve(self.learn(self.greedy(-inf, Budget())), Budget()), Budget())
        self._build_tables(Budget())

    def set_deadlines(self, deadlines: list[int]) -> None:
        """Starts afresh with these hard dates."""
        self.model.set_deadlines(deadlines)
        self.known, self._tables, self._work = [], tables.NO_TABLES, 0
        self.learn(self._windows.by_urgency(deadlines))
        if dues := {
            rank: job.due or 0 for rank, job in enumerate(self._windows.jobs) if job.late_fee
        }:
            soft = self._windows.deadlines(dues)
            self.learn(self._windows.by_urgency(list(map(min, deadlines, soft))))

    def learn(self, ranks: Array) -> Candidate:
        """Rates a sequence, and remembers it."""
        return self._remember(play(self._line, np.asarray(ranks, np.int64)))

    def greedy(self, floor: float, budget: Budget) -> Array:
        """Applies the rule."""
        self._aim(floor, any_will_do=False)
        with new_progress(budget) as progress:
            return greedy_sequence(self._line, self._cost_ranks, progress)

    def find(self, floor: float, budget: Budget, patient: bool = True) -> Outcome:
        """Any sequence that breaks nothing. Unless patient, only the quick ways are tried."""
        if valid := [each for each in self.known if each.keeps(floor)]:
            return Outcome(max(valid, key=lambda each: each.value), inf)
        if floor > 0:
            return Outcome(None, -inf)
        self._aim(floor, any_will_do=True)
        probe_ends = self._work + _PROBE_WORK
        repaired = False
        for width in self._widths():
            outcome = self._pass(width, None, budget)
            if outcome.best or outcome.bound == -inf:
                return outcome
            if not repaired and self._work > probe_ends:
                repaired = True
                if mended := self._repair(floor, budget):
                    return Outcome(mended, inf)
            if budget() or (repaired and not patient):
                break
        return Outcome(None, inf)

    def safest_known(self) -> Candidate:
        """The sequence on time with the highest minimum so far."""
        return max((each for each in self.known if not each.late), key=lambda each: each.lowest)

    def safest_above(self, floor: float, budget: Budget) -> bool:
        """Learn the highest minimum from this floor up, in one pass. Tells if that is proved."""
        self._aim(floor, any_will_do=False, safest=True)
        ranks = np.empty(len(self._line.jobs), np.int64)
        with new_progress(budget) as progress:
            progress["best"] = _NONE_YET
            beam_pass(self._line, tables.NO_TABLES, max(self._widths()), progress, ranks)
        if progress["best"][0] > _NONE_YET:
            self.learn(ranks)
        return bool(progress["dropped"][0] <= progress["best"][0])

    def best_start(self, valid: Candidate, floor: float, budget: Budget) -> Candidate:
        """A slightly late sequence may be worth far more, as when it avoids the late fees."""
        richer = [each for each in self.known if each.late and each.value > valid.value]
        if not richer or len(self._line.jobs) <= tables.MOST_JOBS_BY_SET:
            return valid
        self._aim(floor, any_will_do=True)
        self.known.remove(closest := min(richer, key=lambda each: (each.late, -each.value)))
        mended = self._improve(closest, budget)
        return mended if mended.keeps(floor) and mended.value > valid.value else valid

    def optimise(self, best: Candidate, floor: float, budget: Budget) -> tuple[Candidate, float]:
        """Returns the best found, and how much more another might be worth: 0 is a proof."""
        self._aim(floor, any_will_do=False)
        noise, bound = self.model.value_noise, self.model.split_bound()
        passes, polished = budget.share(0.8), None
        for width in self._widths():
            outcome = self._pass(width, best, passes)
            best, bound = outcome.best or best, min(bound, outcome.bound, self._lagrangian_bound())
            if bound < best.value + 2 * noise:
                return best, 0
            if best is not polished:
                best = polished = self._improve(best, budget)
            if passes():
                break
        return best, max(0, bound - best.value) + 2 * noise

    def _aim(self, floor: float, any_will_do: bool, safest: bool = False) -> None:
        facts = self._line.facts
        facts["floor"], facts["any_will_do"], facts["safest"] = floor, any_will_do, safest

    def _widths(self) -> Iterator[int]:
        most = max(1, MEMORY_BYTES // bytes_per_width(len(self._line.jobs)))
        width = 1
        while width < most:
            yield width
            width *= _WIDENING
        yield most

    def _pass(self, width: int, incumbent: Candidate | None, budget: Budget) -> Outcome:
        wanted = self._tables is tables.NO_TABLES and self._work > _TABLE_WORK
        if wanted and tables.worthwhile(self._line, self._windows.last_end, self._work):
            self._build_tables(budget.share(0.5))
        ranks = np.empty(len(self._line.jobs), np.int64)
        to_beat = incumbent.value if incumbent else _NONE_YET
        with new_progress(budget) as progress:
            progress["best"], progress["least_gain"] = to_beat, 2 * self.model.value_noise
            self._work += len(ranks) * beam_pass(self._line, self._tables, width, progress, ranks)
        found = self.learn(ranks) if progress["best"][0] > to_beat else None
        return Outcome(found, float(progress["dropped"][0]))

    def _build_tables(self, budget: Budget) -> None:
        best = max(self.known, key=lambda each: (-each.late, each.value))
        last_end = self._windows.last_end
        self._tables = tables.build_tables(self._line, last_end, best.ranks, best.value, budget)

    def _lagrangian_bound(self) -> float:
        return float(self._tables.by_time[0].sum()) if len(self._tables.by_time) else inf

    def _repair(self, floor: float, budget: Budget) -> Candidate | None:
        """From the sequence that is best for cash, and else from the one that is best for dates."""
        richest = max(self.known, key=lambda each: (min(floor, each.lowest), each.value))
        timeliest = max(self.known, key=lambda each: (-each.late, each.lowest))
        for start in (richest,) if richest is timeliest else (richest, timeliest):
            if (mended := self._improve(start, budget)).keeps(floor):
                return mended
        return None

    def _improve(self, start: Candidate, budget: Budget) -> Candidate:
        places = play(self._line, start.ranks)
        with new_progress(budget) as progress:
            progress["least_gain"] = 2 * self.model.value_noise
            # The cheap ways to be on time come first, as a dear one is hard to undo.
            price = float(abs(self._line.jobs["slope"]).mean() + 1)
            for _ in range(_PRICE_STEPS):
                price *= _PRICE_RISE
                if places[-1]["late"]:
                    improve(self._line, places, progress, False, price)
            for thorough in (False, True):
                improve(self._line, places, progress, thorough, _ANY_PRICE)
        return self._remember(places)

    def _remember(self, places: Array) -> Candidate:
        figures = places[["late", "lowest", "value"]][-1].item()
        self.known.append(Candidate(places["job"][1:].astype(np.int64), *figures))
        return self.known[-1]
