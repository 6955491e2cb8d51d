"""What a run ends with."""

from typing import Any

from msgspec import Struct

from schemas.problems import Notice
from schemas.schedule import Schedule
from worker.store.work import FloorOutcome


class Answer(Struct, frozen=True):
    """A run's result document."""

    result: Struct | dict[str, Any]  # The latter is a problem.
    schedules: list[Schedule] = []  # For the metrics.
    warnings: list[Notice] = []  # Added to the run's own.
    floor: FloorOutcome | None = None
