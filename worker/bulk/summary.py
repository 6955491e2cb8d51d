"""A batch's result: the totals of its chunks, by subsidiary and for the group."""

from collections import defaultdict
from collections.abc import Iterable

import msgspec

from schemas.numbers import amount_text, time_number
from schemas.order import Policy
from schemas.results import Document, minimum_text
from worker.bulk.totals import Totals, add_encoded
from worker.solver.fixed_point import exact
from worker.solver.group import CurveSum
from worker.store.items import Brief


def summarise_batch(brief: bytes, outputs: Iterable[bytes]) -> Document:
    compare = [Policy(name) for name in msgspec.json.decode(brief, type=Brief).compare]
    by_subsidiary: defaultdict[str | None, Totals] = defaultdict(Totals)
    for json in outputs:
        add_encoded(by_subsidiary, json)
    group = Totals()
    for totals in by_subsidiary.values():
        group.add(totals)
    names = sorted(by_subsidiary, key=lambda name: (name is None, name))
    return {
        **_counts(group),
        "subsidiaries": [_subsidiary(name, by_subsidiary[name], compare) for name in names],
        "policies": _policies(group, compare),
        "group": _group(group.curve) if group.plans.statuses else None,
    }


def _counts(totals: Totals) -> Document:
    statuses = dict(sorted(totals.plans.statuses.items()))
    return {"succeeded": sum(statuses.values()), "failed": totals.failed, "statuses": statuses}


def _subsidiary(name: str | None, totals: Totals, compare: list[Policy]) -> Document:
    figures = {"average_cash": amount_text(exact(totals.plans.average_cash))}
    figures |= _outline(totals.curve)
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


def _outline(curve: CurveSum) -> Document:
    outline = curve.outline()
    return {
        "minimum_cash": minimum_text(outline.minimum_cash),
        "minimum_at": time_number(outline.minimum_at),
        "closing_cash": amount_text(outline.closing_cash),
    }


def _group(curve: CurveSum) -> Document:
    periods = [
        {
            "start": time_number(period.start),
            "end": time_number(period.end),
            "low": minimum_text(period.low),
            "close": amount_text(period.close),
        }
        for period in curve.periods()
    ]
    return {"start_date": None, **_outline(curve), "periods": periods}
