"""Lengths of time as cells write them: "4 hrs", "1d 4h", "12:30" or "PT8H"."""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from msgspec import Struct

from schemas.numbers import UNIT, amount_text, read_millionths
from service.files.reading.grid import LabelledNumber, StoredNumber
from service.files.reading.layout.header_units import header_unit, unsupported
from service.files.reading.layout.table import SourceTable
from service.files.reading.words.labels import Labels, take_labels
from service.files.reading.words.units import unit_called

_CLOCK = re.compile(
    r"(?:(\d{1,5})(?: days?,? |\.(?=\d+:\d\d:)))?(\d{1,7}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?"
    r" ?(?:h|hrs?|std\.?)?",
    re.IGNORECASE,
).fullmatch
_PART = r"(\d{1,7}(?:\.\d{1,2})?) ?([^\W\d]{1,10})\.?"
_SEVERAL_PARTS = re.compile(rf"(?:{_PART}[, ]*){{2,4}}").fullmatch
_HOURS_AND_MINUTES = re.compile(r"(\d{1,5}) ?h ?([0-5]\d)", re.IGNORECASE).fullmatch
_ISO = re.compile(r"P(\d+D)?(?:T((?:\d+(?:\.\d{1,2})?[HMS]){1,3}))?").fullmatch


class Clock(Struct, frozen=True):
    """How long an order's working day and week are."""

    hours_per_day: Fraction
    days_per_week: int | None

    def seconds_in(self, unit: str) -> Fraction | None:
        """The length of a unit. None if it has no fixed one."""
        day = self.hours_per_day * 3600
        fixed = {"seconds": Fraction(1), "minutes": Fraction(60), "hours": Fraction(3600)}
        weeks = {"weeks": day * self.days_per_week} if self.days_per_week else {}
        return (fixed | {"days": day} | weeks).get(unit)


def clock_of(fields: Mapping[str, Any], days_per_week: str | None) -> Clock:
    """Reads it from an order's fields. A bad one is left for validation to refuse."""
    hours = 8 * UNIT
    with suppress(ValueError, OverflowError):
        hours = max(1, read_millionths(fields.get("hours_per_day", 8)))
    calendar, days = fields.get("calendar"), None
    if isinstance(calendar, dict):
        workdays = calendar.get("workdays")
        days = len(set(map(str, workdays))) if isinstance(workdays, list) else 5
    return Clock(Fraction(hours, UNIT), int(days_per_week) if days_per_week else days)


def take_spans(table: SourceTable, field: str, texts: list[str], clock: Clock) -> Labels:
    """Leaves a number in each cell that names its own unit, and returns those units."""
    in_minutes = header_unit(table, field) == "minutes"
    if re.search(r"\bh+[.,]mm\b", table.header(field).lower()):
        raise unsupported(table, field, "has minutes after a decimal mark", "hours, or 1:30")
    for position, text in enumerate(texts):
        if text.isdigit() or isinstance(text, StoredNumber) or not 2 < len(text) < 50:
            continue
        if (seconds := _seconds(text, clock, in_minutes)) is not None:
            texts[position] = LabelledNumber(amount_text(seconds * UNIT), "seconds")
    return take_labels(texts, unit_called)


def _seconds(text: str, clock: Clock, in_minutes: bool) -> Fraction | None:
    if found := _CLOCK(text):
        days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
        whole = Fraction(((days * 24 + hours) * 60 + minutes) * 60 + seconds)
        return whole / 60 if in_minutes and found[4] is None and text[-1].isdigit() else whole
    if found := _HOURS_AND_MINUTES(text):
        return Fraction(int(found[1]) * 3600 + int(found[2]) * 60)
    if found := _ISO(text):
        text = "".join(found.groups(""))
    elif not _SEVERAL_PARTS(text):
        return None
    total = Fraction(0)
    for number, label in re.findall(_PART, text):
        if not (length := clock.seconds_in(unit_called(label) or "")):
            return None
        total += Fraction(Decimal(number)) * length
    return total or None
