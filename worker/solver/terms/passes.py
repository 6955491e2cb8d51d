"""The exact side of the search: beam passes of growing width, and the bounds that guide them."""

from collections.abc import Iterator
from itertools import count, takewhile
from math import inf

import numpy as np
from msgspec import Struct

from worker.solver.native.compiler import new_progress
from worker.solver.native.records import MEMORY_BYTES, Array
from worker.solver.stop import Budget, search_clock
from worker.solver.terms import tables
from worker.solver.terms.kernel.beam import beam_pass, bytes_per_width
from worker.solver.terms.kernel.depth_first import try_every_sequence
from worker.solver.terms.kernel.stress import try_every_stressed_sequence
from worker.solver.terms.lagrangian import Lagrangian
from worker.solver.terms.model import Model

NONE_YET = -1e300
SMALL = 25  # Up to this many jobs a proof is likely, so passes get most of the time.
PROBE_WORK = 30_000  # Nodes × jobs that passes may take before anything else gets a turn.
MOST_JOBS_IN_DEPTH, MOST_JOBS_UNDER_STRESS = 13, 11
_MOST_JOBS = 400  # Beyond this, a pass only takes time from local search.
_WIDENING = 4
_SHARE_OF_A_PASS = 0.25
_WIDEST_BEFORE_DEPTH = 1024


class Pass(Struct, frozen=True):
    """What a pass found, and what it proved."""

    better: Array | None
    bound: float  # No sequence that it missed is worth more. At -inf, it missed none.


class Passes:
    """Runs passes under the model's present aim and floor."""

    def __init__(self, model: Model, last_end: int) -> None:
        self._model, self._last_end = model, last_end
        self._count = len(model.line.jobs)
        self.forget_bounds()

    def forget_bounds(self) -> None:
        """Starts afresh, as the aim has changed."""
        self.work = 0  # Nodes × jobs.
        self._tables, self._has_set_table = tables.NO_TABLES, False
        self._lagrangian: Lagrangian | None = None
        self._floorless_bound = inf

    def widths(self) -> list[int]:
        """Lists growing widths, as far as memory allows. A last one of 0 means every sequence."""
        most = max(1, MEMORY_BYTES // bytes_per_width(self._count))
        facts = self._model.line.facts[0]
        # Otherwise dominance leaves few prefixes for each set, and the beam is the quicker way.
        in_depth = (
            self._count <= MOST_JOBS_IN_DEPTH and facts["has_floor"] and facts["longest_delay"]
        )
        if self._model.is_stressed and facts["has_floor"]:
            most, in_depth = min(most, _WIDEST_BEFORE_DEPTH), self._count <= MOST_JOBS_UNDER_STRESS
        most = min(most, _WIDEST_BEFORE_DEPTH) if in_depth else most
        narrower = takewhile(most.__gt__, (_WIDENING**power for power in count()))
        return [*narrower, most, *[0] * bool(in_depth)] if self._count <= _MOST_JOBS else []

    def in_turn(self, widths: list[int], work: float, budget: Budget) -> Iterator[int]:
        """Takes widths off the list, for so much work, unless a pass would not end in time."""
        enough = self.work + work
        while (
            widths
            and self.work + (widths[0] * self._count**2 if self._count > SMALL else 0) < enough
        ):
            width, started = widths.pop(0), search_clock()
            yield width
            if budget():
                return
            expected = _WIDENING * (search_clock() - started)
            if self._count > SMALL and expected > _SHARE_OF_A_PASS * budget.seconds_left:
                widths.clear()

    def run(self, width: int, to_beat: float, budget: Budget) -> Pass:
        """Looks for a sequence that is worth more than this."""
        line, ranks = self._model.line, np.empty(self._count, np.int64)
        with new_progress(budget) as progress:
            safest = line.facts["safest"][0]
            progress["best"] = to_beat
            progress["least_gain"] = 0 if safest else self._model.least_gain
            if width:
                self.work += self._count * beam_pass(line, self._tables, width, progress, ranks)
            else:
                if self._model.is_stressed:
                    try_every_stressed_sequence(line, self._model.ledger(), progress, ranks)
                else:
                    try_every_sequence(line, self._tables, progress, ranks)
                progress["dropped"] = inf if progress["stopped"][0] else -inf
        best, bound = float(progress["best"][0]), float(progress["dropped"][0])
        if width and self._model.is_stressed and best > to_beat:
            # A beam counts on punctual payment, so what it finds may be no more than a bound.
            bound = max(bound, best)
        return Pass(ranks if best > to_beat else None, bound)

    def solve_the_sets(self) -> bool:
        """Builds the table by set, once. Tells if that leaves only the floor to search for."""
        line = self._model.line
        if not self._has_set_table:
            self._has_set_table = True
            self._tables = self._tables._replace(by_set=tables.by_set(line, self._last_end))
        is_enough = not line.facts["last_release"][0] and not self._model.is_stressed
        return len(self._tables.by_set) > 0 and is_enough

    def price_the_time(self, ranks: Array, value: float, budget: Budget) -> float:
        """Bounds all sequences without the floor, once, and lets that guide the passes."""
        if self._lagrangian is None:
            line = self._model.line
            self._lagrangian = Lagrangian(line, self._last_end, ranks)
            self._floorless_bound = self._lagrangian.bound(value, -inf, budget)
            by_time = tables.by_time(line, self._last_end, self._lagrangian.prices)
            self._tables = self._tables._replace(by_time=by_time)
        return self._floorless_bound

    def price_the_cash(self, floor: float, value: float, budget: Budget) -> float:
        """Bounds the sequences that keep this floor."""
        return self._lagrangian.bound(value, floor, budget) if self._lagrangian else inf
