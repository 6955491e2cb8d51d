"""What a search can be asked. `core.py` answers for an order without terms, `terms` for any."""

from collections.abc import Sequence
from typing import Protocol

from msgspec import Struct

from schemas.numbers import Exact
from schemas.order import Job
from worker.solver.stop import Budget


class Proposal(Struct, frozen=True):
    sequence: list[Job]
    gap: Exact = 0  # No sequence has an average higher by more than this, so 0 is a proof.


class Minimum(Struct, frozen=True):
    cash: Exact  # The highest that was reached.
    impossible_from: int  # No sequence keeps this floor, or any above it.
    proved: bool = True


class Dates(Struct, frozen=True):
    """Unless the due dates were met, the search goes on with later ones."""

    met: bool = True
    clash: list[str] = []  # Jobs whose dates are proved to clash.


class Search(Protocol):
    """Serves any number of floors for one order."""

    def dates(self, budget: Budget) -> Dates: ...

    def best_minimum(self, budget: Budget) -> Minimum: ...

    def best_average(self, floor: Exact | None, budget: Budget) -> Proposal | None:
        """Never None for a floor up to the best minimum reached."""

    def just_above(self, minimum: Exact) -> int:
        """The lowest floor that the search can tell from this minimum."""

    def greedy(self, floor: int) -> Sequence[Job]: ...
