"""A batch's result: the totals of its chunks, by subsidiary and for the group."""

from collections.abc import Iterator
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
from schemas.group import Group, missing_rates
from schemas.numbers import amount_text, read_millionths, time_number
from schemas.order import Policy
from schemas.problems import Notice
from schemas.timeline import date_of, last_day
from worker.solver.group.curve import MOST_PERIODS, CurveSum, Outline
from worker.solver.group.fixed_point import exact
from worker.store.items import Brief
from worker.store.work import FloorOutcome, OutputKind, Outputs
from worker.tasks.answer import Answer
from worker.tasks.bulk.sums import MOST_LATER_REPEATS, BatchSums, Sum
from worker.tasks.bulk.totals import Tally, Version
from worker.tasks.bulk.verdict import add_verdict, curve_figures, verdict_of

_PERIODS_OF_ALL_SUBSIDIARIES = 40_000


def summarise_batch(input: bytes, outputs: Outputs) -> Answer:
    brief = msgspec.json.decode(input, type=Brief)
    compare = [Policy(name) for name in brief.compare]
    sums = BatchSums(brief.group, outputs(OutputKind.SCRATCH).values())
    whole, parts = sums.of_the_group(), sums.by_subsidiary()
    most_periods = min(MOST_PERIODS, max(1, _PERIODS_OF_ALL_SUBSIDIARIES // len(parts)))
    outline = whole.totals.curves[Version.FINAL].outline() if _has_a_curve(whole) else None
    result = BatchResultDocument(
        **_counts(whole, compare),
        subsidiaries=[
            _subsidiary(name, part, compare, sums.start, most_periods)
            for name, part in parts.items()
        ],
        group=_group(whole, outline, brief.group, sums.start) if outline else None,
    )
    warnings = list(_warnings(whole, brief.group, sums))
    if outline and result.group and brief.group.plans_together:
        verdict = verdict_of(outputs)
        add_verdict(result.group, brief.group, outline, sums, verdict)
        if verdict.has_failed:
            detail = "Planning together failed, so each order was planned alone."
            warnings.append(
                Notice("group_not_applied", f"{detail} The worker's log has the cause.")
            )
    return Answer(result, warnings=warnings, floor=_floor_outcome(brief.group, result.group))


def _floor_outcome(group: Group, curve: GroupDocument | None) -> FloorOutcome | None:
    if group.group_floor is None:
        return None
    if curve is None:
        return FloorOutcome(is_kept=False)
    lowest, floor = read_millionths(curve.minimum_cash), group.group_floor
    return FloorOutcome(lowest >= floor, max(0, lowest / floor) if floor < 0 else 0)


def _has_a_curve(part: Sum) -> bool:
    return part.has_amounts and bool(part.totals.plans.statuses)


def _counts(part: Sum, compare: list[Policy]) -> dict[str, Any]:
    totals = part.totals
    return {
        "succeeded": sum(totals.plans.statuses.values()),
        "failed": totals.failed,
        "statuses": dict(sorted(totals.plans.statuses.items())),
        "currency": part.currency,
        "policies": {policy: _compared(totals.compared[policy], part) for policy in compare},
        **_money(totals.plans, part),
    }


def _compared(tally: Tally, part: Sum) -> PolicyTotalsDocument:
    statuses = dict(sorted(tally.statuses.items()))
    return PolicyTotalsDocument(_amount(tally.average_cash, part), statuses, **_money(tally, part))


def _amount(fixed_point: int, part: Sum) -> str | None:
    return amount_text(exact(fixed_point)) if part.has_amounts else None


def _money(tally: Tally, part: Sum) -> dict[str, Any]:
    """The sums that every one of the plans has its part in."""
    count, sums = sum(tally.statuses.values()), dict[str, Any]()
    if tally.with_fees == count:
        sums |= {"late_fees": _amount(tally.late_fees, part), "late_jobs": tally.late_jobs}
    if tally.with_value == count > 0:
        sums["value"] = _amount(tally.value, part)
    return sums


def _subsidiary(
    name: str | None, part: Sum, compare: list[Policy], start: date | None, most_periods: int
) -> SubsidiaryTotalsDocument:
    document = SubsidiaryTotalsDocument(
        subsidiary=name,
        **_counts(part, compare),
        average_cash=None,
        minimum_cash=None,
        minimum_at=None,
        minimum_date=None if start else UNSET,
        closing_cash=None,
    )
    if not _has_a_curve(part):
        return document
    curve, booked_until = part.totals.curves[Version.FINAL], part.totals.booked_until
    return msgspec.structs.replace(
        document,
        **_outlined(curve.outline(), start),
        average_cash=_amount(part.totals.plans.average_cash, part),
        booked_until=time_number(booked_until),
        booked_until_date=date_of(start, max(0, last_day(booked_until))) if start else UNSET,
        later_events=amount_text(curve.later_sum()),
        periods=_periods(curve, most_periods, start),
    )


def _group(whole: Sum, outline: Outline, group: Group, start: date | None) -> GroupDocument:
    curves = whole.totals.curves
    curve = curves[Version.FINAL]
    final = curve_figures(outline, group, curve.horizon)
    others = {
        version: curve_figures(curves[version].outline(), group, curve.horizon)
        for version in curves.keys() - {Version.FINAL}
    }
    return GroupDocument(
        start_date=start,
        currency=whole.currency,
        **_outlined(outline, start),
        average_cash=final.average_cash,
        value=final.value,
        as_given=others.get(Version.AS_GIVEN, UNSET),
        alone=others.get(Version.ALONE, final),
        periods=_periods(curve, MOST_PERIODS, start),
    )


def _outlined(outline: Outline, start: date | None) -> dict[str, Any]:
    return {
        "opening_cash": amount_text(outline.opening_cash),
        "minimum_cash": minimum_text(outline.minimum_cash),
        "minimum_at": time_number(outline.minimum_at),
        "minimum_date": date_of(start, outline.minimum_day) if start else UNSET,
        "closing_cash": amount_text(outline.closing_cash),
    }


def _periods(curve: CurveSum, most: int, start: date | None) -> list[PeriodDocument]:
    return [
        PeriodDocument(
            time_number(each.start),
            time_number(each.end),
            *map(amount_text, (each.low, each.close, each.cash_in, each.cash_out)),
        )
        for each in curve.periods(most, start.weekday() if start else 0)
    ]


def _warnings(whole: Sum, group: Group, sums: BatchSums) -> Iterator[Notice]:
    if not whole.has_amounts:
        cause = missing_rates(group, whole.currencies)
        yield Notice("mixed_currencies", f"Sums over several currencies are left out. {cause}")
    if not sums.has_every_repeat:
        detail = f"Repeating cash events come to over {MOST_LATER_REPEATS:,} after their orders' "
        remedy = "horizons, so the summed curves lack some. Send an earlier until."
        yield Notice("repeats_left_out", detail + remedy)
    for code, count in sorted(whole.totals.warnings.items()):
        orders = "1 order has" if count == 1 else f"{count:,} orders have"
        yield Notice(code, f"{orders} this warning. See the run's items.")
