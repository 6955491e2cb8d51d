"""The one definition of a valid order."""

from collections.abc import Collection
from typing import Any

from marshmallow import ValidationError, validates_schema
from msgspec.structs import replace

from schemas.field_table import ORDER_FIELDS, JobSchema, schema_of
from schemas.fields import Choice, Several
from schemas.limits import Limits
from schemas.order import Comparison, Job, Order, Policy
from schemas.precision import fit_amounts
from schemas.problems import MOST_FAULTS, Fault, invalid, over_limit
from schemas.records import Records
from schemas.terms import build_order
from schemas.terms_in_use import terms_in_use
from schemas.validation import load, quoted, refusal_at


class OrderSchema(schema_of("OrderFields", ORDER_FIELDS)):  # type: ignore[misc]
    """The fields of an order, with the checks that concern several of them."""

    @validates_schema
    def refuse_two_floors(self, loaded: dict[str, Any], **_: Any) -> None:
        """Refuses an order that sets its floor in both ways."""
        if "cash_floor" in loaded and "floor_tolerance" in loaded:
            detail = "cash_floor and floor_tolerance both set the floor. Send only one of them."
            raise refusal_at("conflict", detail, "floor_tolerance")

    @validates_schema
    def refuse_repeated_ids(self, loaded: dict[str, Any], **_: Any) -> None:
        """Refuses two jobs with one id."""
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
    """An order, with the policies to compare on it."""

    policies = Several(Choice(Policy), least=1, most=100)
    baseline = Choice(Policy, load_default=Policy.AS_GIVEN)


class ItemSchema(OrderSchema):
    """An order in a batch or a book. One that has cash of its own needs no jobs."""

    jobs = Records(JobSchema(), Job, "job", required=True)


_ORDER, _COMPARISON, _ITEM = OrderSchema(), ComparisonSchema(), ItemSchema()
_OF_THE_WORK = ("calendar", "machines", "setups", "finish_by")


def load_order(document: Any, limits: Limits | None = None) -> Order:
    """Validate an order. Without limits, one that was accepted earlier is not refused for size."""
    return _built(_load_within(limits, _ORDER, document))


def load_item(document: Any, limits: Limits | None = None) -> Order:
    """Validates an order of a batch or a book."""
    is_idle = isinstance(document, dict) and document.get("jobs") == []
    if not is_idle or all(document.get(name) is None for name in ("opening_cash", "cash_events")):
        return load_order(document, limits)
    fields = load(_ITEM, document)
    fields = {name: value for name, value in fields.items() if name not in _OF_THE_WORK}
    return _built(fields | {"terms": terms_in_use(fields)})


def load_frontier(document: Any, limits: Limits | None = None) -> Order:
    """Validates an order for a frontier, which may have fewer jobs."""
    return load_order(document, limits and replace(limits, jobs=limits.frontier_jobs))


def load_comparison(document: Any, limits: Limits | None = None) -> Comparison:
    """Validates an order, with the policies to compare on it."""
    fields = _load_within(limits, _COMPARISON, document)
    policies, baseline = fields.pop("policies", None), fields.pop("baseline")
    order = _built(fields)
    require_rate(order, [baseline], "/baseline")
    require_rate(order, policies or (), "/policies")
    return Comparison(order, policies or _telling_policies(order), baseline)


def require_rate(order: Order, policies: Collection[Policy], pointer: str) -> None:
    """Refuses `max_value` for an order that has no cost of money."""
    if Policy.MAX_VALUE in policies and order.annual_rate is None:
        detail = "max_value needs the cost of money. Send annual_rate, such as 0.12 for 12% a year."
        raise invalid(Fault("incomplete", detail, pointer))


def _built(fields: dict[str, Any]) -> Order:
    order = fit_amounts(build_order(fields))
    require_rate(order, [order.policy], "/policy")
    return order


def _telling_policies(order: Order) -> tuple[Policy, ...]:
    """All but those that could only repeat another on this order."""
    floorless = order.cash_floor is None and order.floor_tolerance is None
    idle = {
        Policy.GREEDY: floorless,
        Policy.EDD: all(job.due is None for job in order.jobs),
        Policy.MAX_VALUE: order.annual_rate is None,
    }
    return tuple(policy for policy in Policy if not idle.get(policy))


def _load_within(limits: Limits | None, schema: OrderSchema, document: Any) -> dict[str, Any]:
    if limits:
        _refuse_too_many_jobs(document, limits.jobs)
    fields: dict[str, Any] = load(schema, document)
    if limits and fields.get("time_limit", 0) > limits.time_limit:
        raise over_limit(f"Send at most {limits.time_limit} seconds.", "/time_limit")
    fields["terms"] = terms_in_use(fields)
    is_a_line = fields["terms"] and "machines" not in fields
    if limits and is_a_line and len(fields["jobs"]) > limits.jobs_with_terms:
        detail = f"One line with terms may have {limits.jobs_with_terms:,} jobs. Split it."
        raise over_limit(detail, "/jobs")
    return fields


def _refuse_too_many_jobs(document: Any, most: int) -> None:
    jobs = document.get("jobs") if isinstance(document, dict) else None
    if isinstance(jobs, list) and len(jobs) > most:
        detail = f"There are {len(jobs):,} jobs, and the limit is {most:,}. Split the order."
        raise over_limit(detail, "/jobs")
