"""A batch's result: the totals of its chunks, by subsidiary and for the group."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any

import msgspec
from msgspec import UNSET

from schemas.documents.batches import (
    BatchResultDocument,
    GroupDocument,
    PeriodDocument,
    PolicyTotalsDocument,
    SubsidiaryTotalsDocument,
)
from schemas.documents.figures import minimum_text
from schemas.numbers import UNIT, amount_text, time_number
from schemas.order import Policy
from schemas.timeline import date_of
from worker.solver.group.curve import CurveSum
from worker.solver.group.fixed_point import exact
from worker.store.items import Brief
from worker.tasks.bulk.totals import Key, Tally, Totals, add_encoded


def summarise_batch(brief: bytes, outputs: Iterable[bytes]) -> BatchResultDocument:
    compare = [Policy(name) for name in msgspec.json.decode(brief, type=Brief).compare]
    by_key: defaultdict[Key, Totals] = defaultdict(Totals)
    for json in outputs:
        add_encoded(by_key, json)
    start = min((start_date for _, start_date in by_key if start_date), default=None)
    by_subsidiary: defaultdict[str | None, Totals] = defaultdict(Totals)
    for (name, own_start), totals in by_key.items():
        by_subsidiary[name].add(
            totals, (own_start - start).days * UNIT if start and own_start else 0
        )
    horizon = max(totals.curve.horizon for totals in by_subsidiary.values())
    group = Totals()
    for totals in by_subsidiary.values():
        totals.curve.extend_to(horizon)
        group.add(totals)
    names = sorted(by_subsidiary, key=lambda name: (name is None, name))
    return BatchResultDocument(
        succeeded=sum(group.plans.statuses.values()),
        failed=group.failed,
        statuses=dict(sorted(group.plans.statuses.items())),
        subsidiaries=[_subsidiary(name, by_subsidiary[name], compare, start) for name in names],
        policies=_policies(group, compare),
        group=_group(group.curve, start) if group.plans.statuses else None,
        **_money(group.plans),
    )


def _money(tally: Tally) -> dict[str, Any]:
    """The sums that every one of the plans has its part in."""
    count, sums = sum(tally.statuses.values()), dict[str, Any]()
    if tally.with_fees == count:
        sums |= {"late_fees": amount_text(exact(tally.late_fees)), "late_jobs": tally.late_jobs}
    if tally.with_value == count > 0:
        sums["value"] = amount_text(exact(tally.value))
    return sums


def _subsidiary(
    name: str | None, totals: Totals, compare: list[Policy], start: date | None
) -> SubsidiaryTotalsDocument:
    outline = totals.curve.outline() if totals.plans.statuses else None
    return SubsidiaryTotalsDocument(
        subsidiary=name,
        succeeded=sum(totals.plans.statuses.values()),
        failed=totals.failed,
        statuses=dict(sorted(totals.plans.statuses.items())),
        average_cash=amount_text(exact(totals.plans.average_cash)) if outline else None,
        minimum_cash=minimum_text(outline.minimum_cash) if outline else None,
        minimum_at=time_number(outline.minimum_at) if outline else None,
        minimum_date=(date_of(start, outline.minimum_day) if outline else None) if start else UNSET,
        closing_cash=amount_text(outline.closing_cash) if outline else None,
        policies=_policies(totals, compare),
        **_money(totals.plans),
    )


def _policies(totals: Totals, compare: list[Policy]) -> dict[str, PolicyTotalsDocument]:
    return {
        policy: PolicyTotalsDocument(
            amount_text(exact(totals.compared[policy].average_cash)),
            dict(sorted(totals.compared[policy].statuses.items())),
            **_money(totals.compared[policy]),
        )
        for policy in compare
    }


def _group(curve: CurveSum, start: date | None) -> GroupDocument:
    outline = curve.outline()
    periods = [
        PeriodDocument(
            start=time_number(period.start),
            end=time_number(period.end),
            low=minimum_text(period.low),
            close=amount_text(period.close),
        )
        for period in curve.periods()
    ]
    return GroupDocument(
        start_date=start,
        minimum_cash=minimum_text(outline.minimum_cash),
        minimum_at=time_number(outline.minimum_at),
        minimum_date=date_of(start, outline.minimum_day) if start else UNSET,
        closing_cash=amount_text(outline.closing_cash),
        periods=periods,
    )
