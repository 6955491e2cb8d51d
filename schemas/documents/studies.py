"""The result of a study."""

from msgspec import UNSET, Struct, UnsetType

from schemas.documents.figures import Amount, Days, Number
from schemas.order import Policy


class StudyRowDocument(Struct):
    """A policy's mean figures in one cell of the grid."""

    size: int
    opening_cash: Amount
    tolerance: Number
    policy: Policy
    average_cash: Amount
    minimum_cash: Amount
    total_completion_time: Days


class DistancesDocument(Struct):
    """How far a policy falls below the best, as a share."""

    average_cash: float | None
    minimum_cash: float | None
    tolerance: Number | UnsetType = UNSET
    by_tolerance: "list[DistancesDocument] | UnsetType" = UNSET


class StudyResultDocument(Struct):
    """The policies, compared on random orders."""

    rows: list[StudyRowDocument]
    distances: dict[str, DistancesDocument]
    greedy_suboptimal_share: float
    unproved_orders: int
