"""Writes what a shop's results have beyond those of a line."""

from collections.abc import Sequence

from schemas.documents.schedules import (
    ChangeoverDocument,
    MachineUseDocument,
    PlacedOperationDocument,
    RoutedJobDocument,
    ScheduleDocument,
    SpotDocument,
    TurnDocument,
)
from schemas.numbers import UNIT, amount_text, time_number
from schemas.schedule import PlacedOperation, Placement, Plan, ShopFigures
from schemas.shop.parts import Operation
from schemas.timeline import date_of, first_day, last_day


def add_shop(document: ScheduleDocument, plan: Plan, shop: ShopFigures) -> None:
    """Adds the machines, and each job's operations."""
    document.finish_by, document.time_step = (
        time_number(shop.finish_by),
        time_number(shop.time_step),
    )
    document.work_ends, document.setup_costs = (
        time_number(shop.work_ends),
        amount_text(shop.setup_costs),
    )
    document.machines = [
        MachineUseDocument(
            use.id,
            [TurnDocument(*turn) for turn in use.operations],
            time_number(use.busy_share * UNIT),
        )
        for use in shop.machines
    ]
    for written, scheduled in zip(document.jobs, plan.jobs, strict=True):
        assert scheduled.flows
        job, placed = scheduled.flows.job, scheduled.flows.operations
        pairs = zip(job.operations, placed, strict=True)
        written.operations = [_operation(*pair, plan, shop) for pair in pairs]
        written.duration = time_number(sum(each.done - each.begin for each in placed))
        written.cost = amount_text(job.cost + sum(each.cost for each in placed))
        if job.is_one_operation:
            written.operations[0].cost = written.cost


def _operation(
    operation: Operation, placed: PlacedOperation, plan: Plan, shop: ShopFigures
) -> PlacedOperationDocument:
    setup = placed.setup
    document = PlacedOperationDocument(
        name=operation.name,
        external_id=operation.external_id,
        machine=shop.machines[placed.machine].id,
        start=time_number(placed.start),
        end=time_number(placed.end),
        cost=amount_text(placed.cost),
        setup=ChangeoverDocument(time_number(setup.start), amount_text(setup.cost))
        if setup
        else None,
    )
    if plan.start_date:
        document.start_date = date_of(plan.start_date, first_day(placed.start))
        document.end_date = date_of(plan.start_date, last_day(placed.end))
    return document


def routed_jobs(placements: Sequence[Placement], machines: list[str]) -> list[RoutedJobDocument]:
    """Writes each job's machines and starts, by the job's start."""
    jobs: dict[str, RoutedJobDocument] = {}
    for placed in sorted(placements, key=lambda each: (each.start, each.operation)):
        routed = jobs.setdefault(placed.job.id, RoutedJobDocument(placed.job.id, []))
        routed.operations.append(SpotDocument(machines[placed.machine], time_number(placed.start)))
    return list(jobs.values())
