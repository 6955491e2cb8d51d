"""Holds the units that the headers name against those that an order can have."""

from schemas.problems import ProblemError, invalid
from service.files.reading.layout.table import SourceTable
from service.files.reading.words.units import (
    has_scale,
    is_one_off,
    is_percent,
    time_unit,
)
from service.files.reading.words.vocabulary import AMOUNTS, SHARES, TERMS_IN_WORDS, TIMES


def captions(table: SourceTable, field: str) -> list[str]:
    """A column's header, and any unit that stands in a row of its own beneath it."""
    column = table.columns[field]
    notes = [row[column].strip() for row in table.notes[:10] if column < len(row)]
    return [table.header(field), *(note for note in notes if 0 < len(note.split()) <= 2)]


def header_unit(table: SourceTable, field: str) -> str | None:
    """The unit of time that a column's captions name."""
    return next(filter(None, map(time_unit, captions(table, field))), None)


def refuse_other_units(table: SourceTable) -> None:
    """Refuses a column whose captions show that its figures would be misread."""
    for field in table.columns:
        texts, unit = captions(table, field), header_unit(table, field) or "days"
        if field in AMOUNTS and any(map(has_scale, texts)):
            # Scaling it here would leave open whether the floor and opening cash are scaled too.
            raise unsupported(table, field, "has a scale", "whole amounts")
        if field in AMOUNTS and field not in SHARES and any(map(is_percent, texts)):
            raise unsupported(table, field, "holds percentages", "whole amounts")
        if field in TIMES and unit == "weeks":
            raise unsupported(table, field, "holds a calendar week, or counts in weeks", "dates")
        if field in (*TIMES, "payment_delay", "late_fee", *TERMS_IN_WORDS) and unit != "days":
            raise unsupported(table, field, f"counts in {unit}", "days")
        if field == "late_fee" and any(map(is_one_off, texts)):
            detail = (
                "This is a one-off penalty, and a late fee is paid for each day. Give a fee per "
                "day, or send an empty column.late_fee to make the due dates hard."
            )
            parameter = "column.late_fee"
            raise invalid(table.fault("unsupported_unit", detail, field, None, parameter, ("",)))


def unsupported(table: SourceTable, field: str, cause: str, wanted: str) -> ProblemError:
    """Makes the refusal of a column for its unit."""
    detail = f"This column {cause}. Convert it to {wanted}, and change its header to match."
    return invalid(table.fault("unsupported_unit", detail, field))
