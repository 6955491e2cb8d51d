"""Results as the JSON documents of the public contract, with its rounding."""

from collections.abc import Callable, Mapping
from datetime import date
from fractions import Fraction
from math import ceil, floor
from typing import Any

from msgspec import Raw

from schemas import json_text
from schemas.numbers import UNIT, Exact, amount_text, time_number
from schemas.order import Comparison, Policy
from schemas.schedule import (
    DateClash,
    Explanation,
    Frontier,
    Plan,
    Schedule,
    ScheduledJob,
    Status,
    Violation,
)
from schemas.timeline import date_of, first_day, last_day

Document = dict[str, Any]


def minimum_text(cash: Exact) -> str:
    """Rounded down, so that a minimum can be sent back as a floor."""
    return amount_text(floor(cash))


def shortfall_text(cash: Exact) -> str:
    """Rounded up, so that adding it is enough."""
    return amount_text(ceil(cash))


def schedule_document(schedule: Schedule) -> Document:
    plan = schedule.plan
    return {
        "status": schedule.status,
        "policy": schedule.policy,
        "cash_floor": _floor(schedule.cash_floor),
        "sequence": [scheduled.job.id for scheduled in plan.jobs],
        "average_cash": amount_text(plan.average_cash),
        "bound": _bound(schedule),
        "minimum_cash": minimum_text(plan.minimum_cash),
        "minimum_at": time_number(plan.minimum_at),
        **_dates(plan),
        "closing_cash": amount_text(plan.closing_cash),
        "horizon": time_number(plan.horizon),
        "total_completion_time": time_number(plan.total_completion_time),
        "jobs": [_job(scheduled, plan.start_date) for scheduled in plan.jobs],
        "curve": [(time_number(time), amount_text(cash)) for time, cash in plan.curve],
        "violations": [_violation(violation) for violation in schedule.violations],
        "warnings": schedule.warnings,
        "explanation": schedule.explanation and _explanation(schedule.explanation),
        "solve_seconds": round(schedule.solve_seconds, 6),
    }


def comparison_document(
    asked: Comparison, schedules: Mapping[Policy, Schedule], pause: Callable[[], None]
) -> Document:
    """`pause` is called between schedules, since each of a large order takes a while to write."""
    baseline = schedules[asked.baseline].plan
    written = []
    for schedule in schedules.values():
        pause()
        gains = _gains(schedule.plan, baseline, asked.annual_rate)
        written.append(Raw(json_text.encode(schedule_document(schedule) | gains)))
    return {"baseline": asked.baseline, "schedules": written}


def _gains(plan: Plan, baseline: Plan, annual_rate: int | None) -> Document:
    average_gain = plan.average_cash - baseline.average_cash
    gains = {
        "average_gain": amount_text(average_gain),
        "minimum_gain": amount_text(plan.minimum_cash - baseline.minimum_cash),
    }
    if annual_rate is not None:
        years = Fraction(plan.horizon, 365 * UNIT)
        gains["interest_gain"] = amount_text(average_gain * Fraction(annual_rate, UNIT) * years)
    return gains


def frontier_document(frontier: Frontier) -> Document:
    points = [
        {
            "minimum_cash": minimum_text(point.minimum_cash),
            "average_cash": amount_text(point.average_cash),
            "sequence": [job.id for job in point.sequence],
        }
        for point in frontier.points
    ]
    return {
        "status": frontier.status,
        "cash_floor": _floor(frontier.cash_floor),
        "points": points,
        "warnings": frontier.warnings,
        "explanation": frontier.explanation and _explanation(frontier.explanation),
        "solve_seconds": round(frontier.solve_seconds, 6),
    }


def _floor(cash_floor: int | None) -> str | None:
    return None if cash_floor is None else amount_text(cash_floor)


def _bound(schedule: Schedule) -> str | None:
    if schedule.bound is None:
        return None
    if schedule.status is not Status.OPTIMAL:
        return amount_text(ceil(schedule.bound))
    write = minimum_text if schedule.policy is Policy.MAX_MINIMUM else amount_text
    return write(schedule.bound)


def _dates(plan: Plan) -> Document:
    start = plan.start_date
    return {"start_date": start, "minimum_date": date_of(start, plan.minimum_day)} if start else {}


def _job(scheduled: ScheduledJob, start_date: date | None) -> Document:
    job = scheduled.job
    document: Document = {
        "id": job.id,
        "name": job.name,
        "duration": time_number(job.duration),
        "cost": amount_text(job.cost),
        "price": amount_text(job.price),
        "start": time_number(scheduled.start),
        "end": time_number(scheduled.end),
        "cash_before": amount_text(scheduled.cash_before),
        "cash_low": minimum_text(scheduled.cash_low),
        "cash_after": amount_text(scheduled.cash_after),
    }
    if start_date:
        document["start_date"] = date_of(start_date, first_day(scheduled.start))
        document["end_date"] = date_of(start_date, last_day(scheduled.end))
    if job.due is not None:
        document["due"] = time_number(job.due)
        document["days_late"] = time_number(max(0, scheduled.end - job.due))
        if start_date:
            document["due_date"] = date_of(start_date, last_day(job.due))
    return document


def _violation(violation: Violation) -> Document:
    return {
        "constraint": violation.constraint,
        "job": violation.job,
        "shortfall": None if violation.shortfall is None else shortfall_text(violation.shortfall),
        "days_late": None if violation.days_late is None else time_number(violation.days_late),
        "detail": violation.detail,
    }


def _explanation(why: Explanation) -> Document:
    if isinstance(why, DateClash):
        return {"detail": why.detail, "jobs": why.jobs}
    return {
        "detail": why.detail,
        "best_minimum_cash": minimum_text(why.best_minimum_cash),
        "shortfall": shortfall_text(why.shortfall),
    }
