"""Holds the units that the headers name against those that an order can have."""

from schemas.order import DurationUnit
from schemas.problems import ProblemError, invalid
from schemas.validation import quoted
from service.files.reading.table import SourceTable
from service.files.reading.units import has_scale, has_unknown_remark, remarks, time_unit
from service.files.reading.vocabulary import AMOUNTS, TIMES

_UNITS = tuple(unit.value for unit in DurationUnit)


def captions(table: SourceTable, field: str) -> list[str]:
    """A column's header, and any unit that stands in a row of its own beneath it."""
    column = table.columns[field]
    notes = [row[column].strip() for row in table.notes[:10] if column < len(row)]
    return [table.header(field), *(note for note in notes if 0 < len(note.split()) <= 2)]


def duration_unit(table: SourceTable, told: object) -> str | None:
    """The unit that the file gives its durations, if any."""
    header = table.header("duration")
    unit = next(filter(None, map(time_unit, captions(table, "duration"))), None)
    if unit is None and told is None and has_unknown_remark(header):
        detail = f"{quoted(remarks(header))} is not a known unit. Send duration_unit."
        raise invalid(
            table.fault("unsupported_unit", detail, "duration", None, "duration_unit", _UNITS)
        )
    if unit and unit not in _UNITS:
        raise _unsupported(table, "duration", f"is in {unit}", "days, hours or minutes")
    if unit and told in _UNITS and told != unit:
        detail = f"The column is in {unit}, but duration_unit is {told}. Correct one of them."
        raise invalid(table.fault("conflict", detail, "duration", None, "duration_unit", (unit,)))
    return unit


def refuse_other_units(table: SourceTable) -> None:
    for field in table.columns:
        texts = captions(table, field)
        unit = next(filter(None, map(time_unit, texts)), "days")
        if field in AMOUNTS and any(map(has_scale, texts)):
            # Scaling it here would leave open whether the floor and opening cash are scaled too.
            raise _unsupported(table, field, "has a scale or a percentage", "whole amounts")
        if field in (*TIMES, "payment_delay", "late_fee") and unit != "days":
            raise _unsupported(table, field, f"counts in {unit}", "days")


def _unsupported(table: SourceTable, field: str, cause: str, wanted: str) -> ProblemError:
    detail = f"This column {cause}. Convert it to {wanted}, and change its header to match."
    return invalid(table.fault("unsupported_unit", detail, field))
