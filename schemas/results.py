"""Writes exact results as the documents of the public contract, with its rounding."""

from collections.abc import Callable, Mapping
from datetime import date
from math import ceil
from typing import Any

from msgspec import UNSET, Struct, UnsetType
from msgspec.structs import asdict

from schemas.documents.figures import Days, minimum_text, shortfall_text
from schemas.documents.schedules import (
    AsGivenDocument,
    ComparisonResultDocument,
    ExplanationDocument,
    FrontierResultDocument,
    LumpDocument,
    PointDocument,
    ScheduledJobDocument,
    ScheduleDocument,
    StressDocument,
    ViolationDocument,
)
from schemas.numbers import Exact, amount_text, time_number
from schemas.order import Comparison, Policy
from schemas.problems import Notice
from schemas.schedule import (
    DateClash,
    Explanation,
    Frontier,
    Lump,
    Plan,
    Point,
    Schedule,
    ScheduledJob,
    Status,
    Stress,
    Violation,
)
from schemas.shop.results import add_shop, routed_jobs
from schemas.timeline import date_of, first_day, last_day

Document = dict[str, Any]  # JSON as it was decoded, such as a stored result of any release.


def schedule_document(schedule: Schedule) -> Document:
    """Writes a schedule as the API gives it, in plain dictionaries and lists."""
    document: Document = _plain(written_schedule(schedule))
    return document


def _plain(value: Any) -> Any:
    if isinstance(value, Struct) and not isinstance(value, Notice):
        return {name: _plain(each) for name, each in asdict(value).items() if each is not UNSET}
    return [_plain(each) for each in value] if isinstance(value, list) else value


def written_schedule(schedule: Schedule) -> ScheduleDocument:
    """Writes a schedule as the API gives it."""
    plan, start_date = schedule.plan, schedule.plan.start_date
    document = ScheduleDocument(
        status=schedule.status,
        policy=schedule.policy,
        cash_floor=_floor(schedule.cash_floor),
        sequence=[scheduled.job.id for scheduled in plan.jobs],
        average_cash=amount_text(plan.average_cash),
        bound=_bound(schedule),
        minimum_cash=minimum_text(plan.minimum_cash),
        minimum_at=time_number(plan.minimum_at),
        currency=plan.currency or UNSET,
        start_date=start_date or UNSET,
        minimum_date=date_of(start_date, plan.minimum_day) if start_date else UNSET,
        closing_cash=amount_text(plan.closing_cash),
        late_fees=amount_text(plan.late_fees),
        late_jobs=plan.late_jobs,
        interest=UNSET if plan.annual_rate is None else amount_text(plan.interest),
        value=written_value(plan),
        settled_dues=_dues(schedule.settled_dues),
        horizon=time_number(plan.horizon),
        total_completion_time=time_number(plan.total_completion_time),
        jobs=[_job(scheduled, start_date) for scheduled in plan.jobs],
        curve=_curve(plan.curve),
        stress=_stress(plan.stress, start_date) if plan.stress else UNSET,
        violations=[_violation(violation) for violation in schedule.violations],
        warnings=schedule.warnings,
        explanation=_explanation(schedule.explanation),
        solve_seconds=round(schedule.solve_seconds, 6),
    )
    if plan.shop:
        add_shop(document, plan, plan.shop)
    return document


def _curve(curve: list[tuple[Exact, Exact]]) -> list[tuple[Days, str]]:
    return [(time_number(time), amount_text(cash)) for time, cash in curve]


def _stress(stress: Stress, start_date: date | None) -> StressDocument:
    return StressDocument(
        minimum_text(stress.minimum_cash),
        time_number(stress.minimum_at),
        stress.customers,
        _curve(stress.curve),
        date_of(start_date, stress.minimum_day) if start_date else UNSET,
    )


def written_comparison(
    asked: Comparison, schedules: Mapping[Policy, Schedule], pause: Callable[[], None]
) -> ComparisonResultDocument:
    """Writes each policy's schedule, with its gains over the baseline.

    `pause` is called between schedules, since each of a large order takes a while to write.
    """
    baseline = schedules[asked.baseline].plan
    written = []
    for schedule in schedules.values():
        pause()
        written.append(written_schedule(schedule))
        _add_gains(written[-1], schedule.plan, baseline)
    return ComparisonResultDocument(asked.baseline, written)


def _add_gains(document: ScheduleDocument, plan: Plan, baseline: Plan) -> None:
    document.average_gain = amount_text(plan.average_cash - baseline.average_cash)
    document.minimum_gain = amount_text(plan.minimum_cash - baseline.minimum_cash)
    if plan.annual_rate is not None:
        document.interest_gain = amount_text(plan.interest - baseline.interest)
        document.value_gain = amount_text(plan.gain("value", baseline))


def written_frontier(frontier: Frontier) -> FrontierResultDocument:
    """Writes a frontier as the API gives it."""
    return FrontierResultDocument(
        status=frontier.status,
        cash_floor=_floor(frontier.cash_floor),
        points=[_point(point, frontier.machines) for point in frontier.points],
        warnings=frontier.warnings,
        explanation=_explanation(frontier.explanation),
        solve_seconds=round(frontier.solve_seconds, 6),
        policy=frontier.policy,
        settled_dues=_dues(frontier.settled_dues),
        finish_by=UNSET if frontier.finish_by is None else time_number(frontier.finish_by),
    )


def _point(point: Point, machines: list[str]) -> PointDocument:
    jobs = routed_jobs(point.placements, machines) if machines else []
    return PointDocument(
        minimum_cash=minimum_text(point.minimum_cash),
        average_cash=amount_text(point.average_cash),
        sequence=[job.id for job in jobs] or [placed.job.id for placed in point.placements],
        late_fees=amount_text(point.late_fees),
        late_jobs=point.late_jobs,
        value=UNSET if point.value is None else amount_text(point.value),
        jobs=jobs or UNSET,
    )


def written_as_given(plan: Plan) -> AsGivenDocument:
    """Writes the figures that a gain is measured against."""
    return AsGivenDocument(
        average_cash=amount_text(plan.average_cash),
        minimum_cash=minimum_text(plan.minimum_cash),
        closing_cash=amount_text(plan.closing_cash),
        late_fees=amount_text(plan.late_fees),
        late_jobs=plan.late_jobs,
        value=written_value(plan),
        minimum_at=time_number(plan.minimum_at),
        minimum_date=date_of(plan.start_date, plan.minimum_day) if plan.start_date else UNSET,
        after_horizon=amount_text(plan.uncounted),
        curve=_curve(plan.curve),
    )


def written_value(plan: Plan) -> str | UnsetType:
    """Writes a plan's value, which it has only with a rate."""
    return UNSET if plan.annual_rate is None else amount_text(plan.value)


def _dues(dues: Mapping[str, Exact]) -> dict[str, Days] | UnsetType:
    return {job_id: time_number(due) for job_id, due in dues.items()} or UNSET


def _floor(cash_floor: int | None) -> str | None:
    return None if cash_floor is None else amount_text(cash_floor)


def _bound(schedule: Schedule) -> str | None:
    if schedule.bound is None:
        return None
    if schedule.status is not Status.OPTIMAL:
        return amount_text(ceil(schedule.bound))
    write = minimum_text if schedule.policy is Policy.MAX_MINIMUM else amount_text
    return write(schedule.bound)


def _job(scheduled: ScheduledJob, start_date: date | None) -> ScheduledJobDocument:
    job = scheduled.job
    document = ScheduledJobDocument(
        id=job.id,
        name=job.name,
        duration=time_number(job.duration),
        cost=amount_text(job.cost),
        price=amount_text(job.price),
        start=time_number(scheduled.start),
        end=time_number(scheduled.end),
        cash_before=amount_text(scheduled.cash_before),
        cash_low=minimum_text(scheduled.cash_low),
        cash_after=amount_text(scheduled.cash_after),
    )
    if start_date:
        document.start_date = date_of(start_date, first_day(scheduled.start))
        document.end_date = date_of(start_date, last_day(scheduled.end))
    if job.due is not None:
        document.due = time_number(job.due)
        document.days_late = time_number(max(0, scheduled.end - job.due))
        if start_date:
            document.due_date = date_of(start_date, last_day(job.due))
    if job.customer is not None:
        document.customer = job.customer
    if job.external_id is not None:
        document.external_id = job.external_id
    if flows := scheduled.flows:
        document.payments = [_lump(payment, start_date) for payment in flows.payments]
        document.purchases = [_lump(purchase, start_date) for purchase in flows.purchases]
        if job.due is not None:
            document.fee_paid = amount_text(flows.fee)
    else:
        price = LumpDocument(at=document.end, date=document.end_date, amount=document.price)
        document.payments, document.purchases = [price], []
    return document


def _lump(lump: Lump, start_date: date | None) -> LumpDocument:
    day = date_of(start_date, lump.day) if start_date else UNSET
    return LumpDocument(at=time_number(lump.at), date=day, amount=amount_text(lump.amount))


def _violation(violation: Violation) -> ViolationDocument:
    return ViolationDocument(
        constraint=violation.constraint,
        job=violation.job,
        shortfall=None if violation.shortfall is None else shortfall_text(violation.shortfall),
        days_late=None if violation.days_late is None else time_number(violation.days_late),
        detail=violation.detail,
    )


def _explanation(why: Explanation | None) -> ExplanationDocument | None:
    if why is None:
        return None
    if isinstance(why, DateClash):
        return ExplanationDocument(why.detail, jobs=why.jobs, machines=why.machines or UNSET)
    return ExplanationDocument(
        why.detail, minimum_text(why.best_minimum_cash), shortfall_text(why.shortfall)
    )
