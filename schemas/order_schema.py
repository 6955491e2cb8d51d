"""The one definition of a valid order."""

from typing import Any

from marshmallow import ValidationError, validates_schema

from schemas.fields import Choice, Id, Millionths, Records, Seconds, Text
from schemas.limits import HORIZON, Limits
from schemas.order import Job, Order, Policy
from schemas.precision import fit_amounts
from schemas.problems import MOST_FAULTS, Fault, invalid
from schemas.validation import StrictSchema, load, quoted, refusal_at


class JobSchema(StrictSchema):
    id = Id(required=True)
    name = Text()
    duration = Millionths(least=1, required=True)
    cost = Millionths(least=0, required=True)
    price = Millionths(least=0, required=True)


class OrderSchema(StrictSchema):
    reference = Id()
    subsidiary = Id()
    opening_cash = Millionths()
    cash_floor = Millionths()
    floor_tolerance = Millionths(least=0)
    policy = Choice(Policy)
    time_limit = Seconds()
    jobs = Records(JobSchema(), Job, "job", required=True)

    @validates_schema
    def refuse_two_floors(self, loaded: dict[str, Any], **_: Any) -> None:
        if "cash_floor" in loaded and "floor_tolerance" in loaded:
            detail = "cash_floor and floor_tolerance both set the floor. Send only one of them."
            raise refusal_at("conflict", detail, "floor_tolerance")

    @validates_schema
    def refuse_repeated_ids(self, loaded: dict[str, Any], **_: Any) -> None:
        first_use: dict[str, int] = {}
        repeats: dict[int, Any] = {}
        for position, job in enumerate(loaded["jobs"]):
            first = first_use.setdefault(job.id, position)
            if first != position and len(repeats) < MOST_FAULTS:
                detail = f"{quoted(job.id)} is also the id of /jobs/{first}. Give each job its own."
                repeats[position] = {"id": [Fault("duplicate_id", detail)]}
        if repeats:
            raise ValidationError({"jobs": repeats})


_ORDER = OrderSchema()


def load_order(document: Any, limits: Limits | None = None) -> Order:
    """Validate an order. Without limits, one that was accepted earlier is not refused for size."""
    if limits:
        _refuse_too_many_jobs(document, limits.jobs)
    order = Order(**load(_ORDER, document))
    if limits and document.get("time_limit") is not None and order.time_limit > limits.time_limit:
        raise _over_limit(f"Send at most {limits.time_limit} seconds.", "/time_limit")
    if sum(job.duration for job in order.jobs) >= HORIZON:
        raise _over_limit("The jobs last 10^9 days or more. Check the durations' unit.", "/jobs")
    return fit_amounts(order)


def _refuse_too_many_jobs(document: Any, most: int) -> None:
    jobs = document.get("jobs") if isinstance(document, dict) else None
    if isinstance(jobs, list) and len(jobs) > most:
        detail = f"There are {len(jobs):,} jobs, and the limit is {most:,}. Split the order."
        raise _over_limit(detail, "/jobs")


def _over_limit(detail: str, pointer: str) -> Exception:
    return invalid(Fault("over_limit", detail, pointer))
