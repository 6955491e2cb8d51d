"""A batch's result: the totals of its chunks, by subsidiary and for the group."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

import msgspec

from schemas.numbers import UNIT, amount_text, time_number
from schemas.order import Policy
from schemas.results import Document, minimum_text
from schemas.timeline import date_of
from worker.solver.group.curve import CurveSum
from worker.solver.group.fixed_point import exact
from worker.store.items import Brief
from worker.tasks.bulk.totals import Key, Totals, add_encoded


def summarise_batch(brief: bytes, outputs: Iterable[bytes]) -> Document:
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
    return {
        **_counts(group),
        "subsidiaries": [_subsidiary(name, by_subsidiary[name], compare, start) for name in names],
        "policies": _policies(group, compare),
        "group": _group(group.curve, start) if group.plans.statuses else None,
    }


def _counts(totals: Totals) -> Document:
    statuses = dict(sorted(totals.plans.statuses.items()))
    return {"succeeded": sum(statuses.values()), "failed": totals.failed, "statuses": statuses}


def _subsidiary(
    name: str | None, totals: Totals, compare: list[Policy], start: date | None
) -> Document:
    figures = {"average_cash": amount_text(exact(totals.plans.average_cash))}
    figures |= _outline(totals.curve, start)
    return {
        "subsidiary": name,
        **_counts(totals),
        **(figures if totals.plans.statuses else dict.fromkeys(figures)),
        "policies": _policies(totals, compare),
    }


def _policies(totals: Totals, compare: list[Policy]) -> Document:
    return {
        policy: {
            "average_cash": amount_text(exact(totals.compared[policy].average_cash)),
            "statuses": dict(sorted(totals.compared[policy].statuses.items())),
        }
        for policy in compare
    }


def _outline(curve: CurveSum, start: date | None) -> Document:
    outline = curve.outline()
    return {
        "minimum_cash": minimum_text(outline.minimum_cash),
        "minimum_at": time_number(outline.minimum_at),
        **({"minimum_date": date_of(start, outline.minimum_day)} if start else {}),
        "closing_cash": amount_text(outline.closing_cash),
    }


def _group(curve: CurveSum, start: date | None) -> Document:
    periods = [
        {
            "start": time_number(period.start),
            "end": time_number(period.end),
            "low": minimum_text(period.low),
            "close": amount_text(period.close),
        }
        for period in curve.periods()
    ]
    return {"start_date": start, **_outline(curve, start), "periods": periods}
