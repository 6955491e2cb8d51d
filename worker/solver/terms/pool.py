"""The sequences that a search has met. Each is a start for later floors and aims."""

from collections.abc import Iterable

import numpy as np
from msgspec import Struct

from worker.solver.native.records import Array
from worker.solver.terms.kernel.records import PARTS
from worker.solver.terms.kernel.replay import play
from worker.solver.terms.kernel.stress import stressed_minimum
from worker.solver.terms.model import Model


class Candidate(Struct, frozen=True, eq=False):
    """A sequence, with its figures in the kernel's units."""

    ranks: Array
    lowest: int  # A level.
    value: float


class Pool:
    """Rates sequences exactly, and remembers them."""

    def __init__(self, model: Model) -> None:
        self._model, self._ledger = model, model.ledger() if model.is_stressed else None
        self._known: list[Candidate] = []
        self.late: list[Candidate] = []

    def learn(self, ranks: Iterable[int]) -> Candidate | None:
        """Rates a sequence, and remembers it. One that is late gives None."""
        sequence = np.asarray(ranks, np.int64)
        on_time, value, low, part = play(self._model.line, sequence)
        lowest = low * PARTS + part
        if self._ledger:
            lowest = min(
                lowest, int(stressed_minimum(self._model.line, self._ledger, sequence) * PARTS)
            )
        rated = Candidate(sequence, lowest, value)
        (self._known if on_time else self.late).append(rated)
        return rated if on_time else None

    def rate_again(self) -> None:
        """Brings the values up to date after a change of aim."""
        known, self._known = self._known, []
        for each in known:
            self.learn(each.ranks)

    def best(self, level: int) -> Candidate | None:
        """The most valuable sequence that keeps this level. Of equals, it is the first met."""
        best = None
        for each in self._known:
            if each.lowest >= level and (
                not best or each.value >= best.value + self._model.least_gain
            ):
                best = each
        return best

    @property
    def best_value(self) -> float:
        """The highest value of a sequence that is on time."""
        return max(each.value for each in self._known)

    def safest(self) -> Candidate:
        """The sequence with the highest minimum."""
        return max(self._known, key=lambda each: (each.lowest, each.value))
