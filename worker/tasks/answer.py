"""What a run ends with."""

from msgspec import Struct

from schemas.problems import Notice
from schemas.schedule import Schedule


class Answer(Struct, frozen=True):
    """A run's result document."""

    result: Struct
    schedules: list[Schedule] = []  # For the metrics.
    warnings: list[Notice] = []  # Added to the run's own.
