"""The one definition of a valid order."""

from collections.abc import Callable
from typing import Any

from marshmallow import ValidationError, validates_schema
from marshmallow.fields import Nested
from msgspec.structs import replace

from schemas.fields import Choice, Day, Id, Millionths, Records, Seconds, Several, Text, Time
from schemas.limits import HORIZON, Limits
from schemas.numbers import UNIT
from schemas.order import CashEvent, Comparison, Job, Order, Policy
from schemas.precision import fit_amounts
from schemas.problems import MOST_FAULTS, Fault, over_limit
from schemas.run import Kind
from schemas.terms import DurationUnit, Weekday, build_order, has_terms
from schemas.validation import StrictSchema, load, quoted, refusal_at

_MOST_LISTED = 10_000


class JobSchema(StrictSchema):
    id = Id(required=True)
    name = Text()
    duration = Millionths(least=1, required=True)
    cost = Millionths(least=0, required=True)
    price = Millionths(least=0, required=True)
    due = Time()
    late_fee = Millionths(least=0)
    release = Time()
    after = Several(Id(), most=_MOST_LISTED)
    upfront_cost = Millionths(least=0)
    deposit = Millionths(least=0)
    payment_delay = Millionths(least=0, most=HORIZON)


class CashEventSchema(StrictSchema):
    at = Time(required=True)
    amount = Millionths(required=True)
    label = Text()


class CalendarSchema(StrictSchema):
    workdays = Several(Choice(Weekday), least=1, most=100, load_default=tuple(Weekday)[:5])
    holidays = Several(Day(), most=_MOST_LISTED, load_default=())


class OrderSchema(StrictSchema):
    reference = Id()
    subsidiary = Id()
    opening_cash = Millionths()
    cash_floor = Millionths()
    floor_tolerance = Millionths(least=0)
    policy = Choice(Policy)
    time_limit = Seconds()
    start_date = Day()
    duration_unit = Choice(DurationUnit)
    hours_per_day = Millionths(least=1, most=24 * UNIT)
    calendar = Nested(CalendarSchema)
    pinned = Several(Id(), most=_MOST_LISTED)
    cash_events = Records(CashEventSchema(), CashEvent, "cash event", most=_MOST_LISTED)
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


class ComparisonSchema(OrderSchema):
    policies = Several(Choice(Policy), least=1, most=100)
    baseline = Choice(Policy, load_default=Policy.AS_GIVEN)
    annual_rate = Millionths(least=0, most=1000 * UNIT)


_ORDER, _COMPARISON = OrderSchema(), ComparisonSchema()


def load_order(document: Any, limits: Limits | None = None) -> Order:
    """Validate an order. Without limits, one that was accepted earlier is not refused for size."""
    return fit_amounts(build_order(_load_within(limits, _ORDER, document)))


def load_frontier(document: Any, limits: Limits | None = None) -> Order:
    return load_order(document, limits and replace(limits, jobs=limits.frontier_jobs))


def load_comparison(document: Any, limits: Limits | None = None) -> Comparison:
    fields = _load_within(limits, _COMPARISON, document)
    policies, baseline = fields.pop("policies", None), fields.pop("baseline")
    annual_rate = fields.pop("annual_rate", None)
    order = fit_amounts(build_order(fields))
    return Comparison(order, policies or _telling_policies(order), baseline, annual_rate)


# Each kind of run that takes one order, and how to validate its request and find that order.
ORDER_LOADERS: dict[Kind, Callable[[Any, Limits | None], Order]] = {
    Kind.SCHEDULE: load_order,
    Kind.COMPARISON: lambda document, limits: load_comparison(document, limits).order,
    Kind.FRONTIER: load_frontier,
}


def _telling_policies(order: Order) -> tuple[Policy, ...]:
    """All but those that could only repeat another on this order."""
    floorless = order.cash_floor is None and order.floor_tolerance is None
    idle = {Policy.GREEDY: floorless, Policy.EDD: all(job.due is None for job in order.jobs)}
    return tuple(policy for policy in Policy if not idle.get(policy))


def _load_within(limits: Limits | None, schema: OrderSchema, document: Any) -> dict[str, Any]:
    if limits:
        _refuse_too_many_jobs(document, limits.jobs)
    fields: dict[str, Any] = load(schema, document)
    if limits and fields.get("time_limit", 0) > limits.time_limit:
        raise over_limit(f"Send at most {limits.time_limit} seconds.", "/time_limit")
    if limits and len(fields["jobs"]) > limits.jobs_with_terms and has_terms(fields):
        detail = f"An order with shop terms may have {limits.jobs_with_terms:,} jobs. Split it."
        raise over_limit(detail, "/jobs")
    return fields


def _refuse_too_many_jobs(document: Any, most: int) -> None:
    jobs = document.get("jobs") if isinstance(document, dict) else None
    if isinstance(jobs, list) and len(jobs) > most:
        detail = f"There are {len(jobs):,} jobs, and the limit is {most:,}. Split the order."
        raise over_limit(detail, "/jobs")
