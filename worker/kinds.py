"""What a worker does for each kind of run."""

from collections.abc import Callable
from typing import Any

from msgspec import Struct

from schemas.order_schema import load_order
from schemas.results import Document, schedule_document
from schemas.run import Kind
from schemas.schedule import Schedule
from worker.solver.policies import solve
from worker.solver.stop import Stop, after


class Answer(Struct, frozen=True):
    result: Document
    schedules: list[Schedule]  # For the metrics.


def _schedule(request: Any, interrupted: Stop) -> Answer:
    order = load_order(request)
    schedule = solve(order, after(order.time_limit, or_when=interrupted))
    return Answer(schedule_document(schedule), [schedule])


ANSWERS: dict[Kind, Callable[[Any, Stop], Answer]] = {Kind.SCHEDULE: _schedule}
