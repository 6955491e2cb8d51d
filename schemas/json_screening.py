"""Screens JSON from outside before it is built: for too many values, and for a repeated key.

A value of two bytes takes over a hundred once built, so a limit on bytes does not bound memory.
The counts here are above those of any valid request. What is stored is never screened again.
"""

from contextlib import suppress

import msgspec
from msgspec import Raw, Struct

from schemas import json_text
from schemas.field_table import JOB_FIELDS
from schemas.json_keys import refuse_repeated_key, repeated_key
from schemas.json_outline import JsonOutline, values_at_most
from schemas.limits import MOST_INSTALMENTS, MOST_LISTED, MOST_MACHINES, MOST_OPERATIONS, Limits
from schemas.problems import Fault, ProblemError, over_limit
from schemas.run import NULL

_A_JOB = 1 + len(JOB_FIELDS)
_LISTS_OF_A_JOB = 7  # Each counts as an entry, even if it is empty.
_AN_INSTALMENT, _A_DOWNTIME = 7, 3
_INSTALMENTS_OF_A_JOB = 2 * MOST_INSTALMENTS * _AN_INSTALMENT
_BESIDE_THE_JOBS = 30 * MOST_LISTED  # Cash events, set-up rows, holidays, pins and links.
_WIDE = 500_000  # Up to here a list is built, so that its own limit can say what is wrong.


def screen(text: bytes, limits: Limits) -> None:
    """Screens one order, or any smaller document."""
    if _may_be_large(text):
        outline = _outlined(text, limits)
        excess = max(
            outline.values - _most_values(limits.jobs, limits),
            outline.values - outline.keys - _most_without_a_key(limits),
        )
        if excess > 0 and excess > _values_by_machine(text):
            raise _too_many(outline.values)
    refuse_repeated_key(text)


def screen_orders(text: bytes, limits: Limits) -> None:
    """Screens a batch or a book, an order at a time, as that is how they are built."""
    if not _may_be_large(text):
        refuse_repeated_key(text)
        return
    values = _outlined(text, limits).values
    json_text.refuse_malformed(text)
    listed = (json_text.members(text) or {}).get("orders", NULL)
    if not (orders := json_text.elements(listed)):
        screen(text, limits)
        return
    screen(_without(text, listed), limits)
    if len(orders) > limits.batch_orders:
        return  # Its own limit refuses it, before any order is built.
    if values > _most_values(limits.batch_jobs, limits) and not any(map(_machines_of, orders)):
        raise _too_many(values)
    for index, order in enumerate(orders):
        try:
            screen(bytes(order), limits)
        except ProblemError as problem:
            raise problem.under(f"/orders/{index}") from None


class CellScreen:
    """Screens the JSON in a file's cells, which may hold too much only when taken together."""

    def __init__(self) -> None:
        self._room = 2 * _WIDE

    def fault(self, text: bytes) -> Fault | None:
        """Says what is wrong with one more cell, if anything."""
        outline = JsonOutline(text)
        # Valid cells are made of keys, and of objects that have some, but for a few short lists.
        self._room -= max(0, outline.values - 2 * outline.keys - MOST_INSTALMENTS)
        if self._room < 0 or outline.values > _WIDE:
            detail = "The JSON in the cells holds more values than any order can use. Shorten it."
            return Fault("over_limit", detail)
        return repeated_key(text)


def _most_values(jobs: int, limits: Limits) -> int:
    """The values of so many jobs and their order, apart from those given machine by machine."""
    instalments = min(jobs, limits.jobs_with_terms) * _INSTALMENTS_OF_A_JOB
    return jobs * _A_JOB + instalments + _BESIDE_THE_JOBS


def _most_without_a_key(limits: Limits) -> int:
    """The entries of an order's lists, apart from those given machine by machine."""
    instalments = limits.jobs_with_terms * 2 * MOST_INSTALMENTS
    return limits.jobs * (1 + _LISTS_OF_A_JOB) + instalments + _BESIDE_THE_JOBS


def _may_be_large(text: bytes) -> bool:
    # For a long text, a first look would take nearly as long as its outline.
    return len(text) > _WIDE and (len(text) > 16 * _WIDE or values_at_most(text) > _WIDE)


def _outlined(text: bytes, limits: Limits) -> JsonOutline:
    """Counts the values, and makes sure that each array and object is short enough to split."""
    outline = JsonOutline(text)
    values = outline.values
    # Even in the densest valid text, lists of machines' numbers, a value takes three bytes.
    if values > max(len(text) // 3, _most_values(limits.jobs, limits)):
        raise _too_many(values)
    widest = max(_WIDE, 2 * limits.jobs, 2 * limits.batch_orders)
    if values > widest and outline.is_wider_than(widest):
        detail = (
            f"A list or an object has over {widest:,} entries. An order may have {limits.jobs:,} "
            f"jobs, and a batch {limits.batch_orders:,} orders. Split it."
        )
        raise over_limit(detail, "")
    return outline


def _too_many(values: int) -> ProblemError:
    detail = f"The JSON holds {values:,} values, more than any request within the limits. Split it."
    return over_limit(detail, "")


def _without(text: bytes, value: Raw) -> bytes:
    """Puts a 0 for a value in the text itself, which keeps any repeated key around it."""
    view = memoryview(value)
    start = text.find(view[:1000])  # Looking for all of it takes much longer.
    if not text.startswith(view, start):
        start = text.index(view)
    return text[:start] + b"0" + text[start + len(view) :]


class _ShopPart(Struct):
    """An order, a job, an operation or a machine, with only what grows with the machines."""

    jobs: Raw = NULL
    operations: Raw = NULL
    machines: Raw = NULL
    durations: Raw = NULL
    costs: Raw = NULL
    down: Raw = NULL


_PART, _PARTS = msgspec.json.Decoder(_ShopPart), msgspec.json.Decoder(list[_ShopPart])


def _machines_of(order: bytes | Raw) -> list[_ShopPart]:
    with suppress(msgspec.DecodeError, RecursionError, UnicodeError):
        return _parts(_PART.decode(order).machines)[:MOST_MACHINES]
    return []


def _parts(text: Raw) -> list[_ShopPart]:
    with suppress(msgspec.DecodeError, RecursionError, UnicodeError):
        return _PARTS.decode(text)
    return []


def _values_by_machine(order: bytes) -> int:
    """Counts a shop's downtimes, and its operations' entries for each machine, where valid."""
    if not (machines := _machines_of(order)):
        return 0
    steps: list[_ShopPart] = []
    for job in _parts(_PART.decode(order).jobs):
        steps += _parts(job.operations) or [job]
        if len(steps) > MOST_OPERATIONS:
            return 0
    tables = (each for step in steps for each in (step.machines, step.durations, step.costs))
    return sum(min(len(machines), bytes(table).count(b",") + 1) for table in tables) + sum(
        min(MOST_LISTED * _A_DOWNTIME, values_at_most(bytes(each.down))) for each in machines
    )
