"""What any search can be asked."""

from enum import Enum
from typing import ClassVar, Protocol

from msgspec import Struct

from schemas.numbers import Exact
from schemas.order import Order
from schemas.schedule import DateClash, Placement, Plan
from worker.solver.stop import Budget, Stop


class Aim(Enum):
    """What a search maximises."""

    AVERAGE = "average_cash"
    VALUE = "value"

    def of(self, plan: Plan) -> Exact:
        """Reads a plan's figure for this aim."""
        return plan.value if self is Aim.VALUE else plan.average_cash


class Proposal(Struct, frozen=True):
    """The best plan that a search has found."""

    placements: list[Placement]
    gap: Exact = 0  # No plan does better on the aim by more than this, so 0 is a proof.


class Minimum(Struct, frozen=True):
    """What a search knows about the highest floor that can be kept."""

    cash: Exact  # The highest that was reached.
    impossible_from: int  # No plan keeps this floor, or any above it.
    proved: bool = True


class Dates(Struct, frozen=True):
    """The hard due dates, as they were settled."""

    settled: dict[str, Exact] = {}  # By job, each date that is no longer the one sent.
    moved: list[str] = []  # The jobs whose dates had to move to a later time.
    clash: DateClash | None = None  # Why no plan is on time, if that is proved and to be refused.
    overrun: bool = False  # No plan was found that keeps finish_by and the fixed operations.
    proved: bool = True  # If not, time ran out, and the best dates found stand in.


class Incumbent(Struct, frozen=True):
    """The plan that a search would answer with if it had to stop now."""

    placements: list[Placement]
    dates: Dates | None  # None while they are being settled.


class Search(Protocol):
    """Finds the best plans of one order, under any number of floors."""

    HONOURS: ClassVar[frozenset[str]]  # The terms that it takes into account.

    def __init__(self, order: Order) -> None: ...

    def dates(self, budget: Budget) -> Dates:
        """Settles the hard due dates, once."""

    def best_minimum(self, budget: Budget) -> Minimum:
        """Finds the highest floor that can be kept, once."""

    def best(self, aim: Aim, floor: Exact | None, budget: Budget) -> Proposal | None:
        """Finds the best plan that keeps a floor. There is one up to the best minimum reached."""

    def incumbent(self, floor: Exact | None, for_safety: bool) -> Incumbent | None:
        """The best plan so far that keeps a floor; failing that, or `for_safety`, the safest.

        It may be called from within the budget of any other method, and takes no long step.
        """

    def just_above(self, minimum: Exact) -> int:
        """The lowest floor that the search can tell from this minimum."""

    def greedy(self, floor: int, stop: Stop) -> list[Placement]:
        """Applies the one rule that follows cash. Only a shop's takes long enough to stop."""
