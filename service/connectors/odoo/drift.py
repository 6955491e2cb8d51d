"""Finds what has changed in Odoo since a book was pulled.

It compares the book with one made afresh. Times of writing would not do: Odoo's own nightly jobs
touch records without changing anything that a plan rests on.
"""

from collections.abc import Iterator
from typing import Any

from schemas import json_text
from service.connectors.odoo.cash import LABEL

Document = dict[str, Any]

_OF_A_JOB = {
    "price": "its price",
    "payments": "its payment terms",
    "due": "its delivery date",
    "cost": "the components to buy",
    "purchases": "its suppliers' terms",
    "release": "the arrival of its components",
    "after": "its sub-assemblies",
}
_OF_AN_OPERATION = {
    "fixed": "has begun",
    "duration": "has another duration",
    "machine": "is at another work centre",
    "cost": "has another cost",
    "start": "was moved",
}


def differences(booked: Document, fresh: Document) -> Iterator[str]:
    """Says what differs, the likeliest causes first. Fields that a planner adds do not count."""
    fresh = json_text.decode(json_text.encode(fresh))
    then, now = ({job["id"]: job for job in order["jobs"]} for order in (booked, fresh))
    yield from (f"{name} is new" for name in now if name not in then)
    yield from (f"{name} is no longer open" for name in then if name not in now)
    pairs = [(name, job, now[name]) for name, job in then.items() if name in now]
    yield from (
        f"{name} has other open work orders" for name, old, new in pairs if _ids(old) != _ids(new)
    )
    for field, what in _OF_A_JOB.items():
        changed = (name for name, old, new in pairs if old.get(field) != new.get(field))
        yield from (f"for {name}, {what} changed" for name in changed)
    if any(booked.get(field) != fresh.get(field) for field in ("calendar", "machines")):
        yield "a work centre, its working hours or its time off changed"
    for field, what in _OF_AN_OPERATION.items():
        for name, old, new in pairs:
            steps = zip(old.get("operations", ()), new["operations"], strict=False)
            changed = (step for step, other in steps if step.get(field) != other.get(field))
            yield from (f"{step.get('name')} of {name} {what}" for step in changed)
    if booked.get("opening_cash") != fresh["opening_cash"]:
        yield "the cash in the bank changed"
    changed = (label for label, _ in sorted(_events(booked) ^ _events(fresh)))
    yield from (f"{label.removeprefix(LABEL)}, changed" for label in changed)


def _ids(job: Document) -> list[object]:
    return [step.get("external_id") for step in job.get("operations", ())]


def _events(order: Document) -> set[tuple[str, str]]:
    events = order.get("cash_events") or ()
    pairs = ((str(event.get("label")), str(event["amount"])) for event in events)
    return {pair for pair in pairs if pair[0].startswith(LABEL)}
