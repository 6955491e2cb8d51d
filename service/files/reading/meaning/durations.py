"""Finds the unit of each row's duration, and writes them all in one."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from statistics import median

from schemas.numbers import UNIT, amount_text
from schemas.order import DurationUnit
from schemas.problems import Notice, ProblemError, doubt, invalid
from schemas.validation import quoted
from service.files.reading.layout.header_units import header_unit, unsupported
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.figures import Figures
from service.files.reading.meaning.spans import Clock
from service.files.reading.parameters import DAYS_PER_WEEK
from service.files.reading.words.units import has_unknown_remark, remarks, stem, unit_called
from service.files.reading.words.vocabulary import keys

UNITS = tuple(unit.value for unit in DurationUnit)

_UNIT_COLUMNS = {"duration": ("unit",), "setup_time": ("setup_unit",), "wait_after": ()}
_SETUP_AND_RUN = ("setup_time", "duration")
_LONGEST_USUAL_DAYS = 60
# For each ERP: its headers that hold minutes, its other telling headers, and its orders' names.
_IN_MINUTES = {
    "Odoo": (
        keys(
            "expected duration, duration expected, erwartete dauer, duree prevue, "
            "duracion esperada, duracion prevista, durata prevista"
        ),
        keys(
            "real duration, component status, components status, bill of material, "
            "manufacturing order, mo readiness, next activity, product qty, product id, "
            "workcenter id, production id, date deadline, tatsachliche dauer, duree reelle, "
            "duracion real, durata reale"
        ),
        re.compile(r"\w+/MO/\d+|mrp_(?:production|workorder)_"),
    ),
    "ERPNext": (
        keys("lead time, operation time"),
        keys(
            "total operating cost, planned operating cost, item to manufacture, bom no, "
            "qty to manufacture, manufactured qty, production item, column labels, naming series"
        ),
        re.compile(r"MFG-WO-"),
    ),
}


class Durations:
    """Converts a table's lengths of time, in place, to the unit that its orders will have."""

    def __init__(
        self, table: SourceTable, figures: Figures, positions: list[int], clock: Clock
    ) -> None:
        self._table, self._figures, self._positions = table, figures, positions
        self._clock = clock
        self.notices: list[Notice] = []

    def convert(self, told: object, has_other_times: bool) -> str | None:
        """Returns that unit. None if nothing names one, so that they count as days.

        Where other times, such as set-ups, are already in the column's unit, it stays that.
        """
        table, values = self._table, self._figures.values
        told = told if told in UNITS else None
        stated = self._of_the_column(str(told) if told else None)
        run = self._units("duration", dict.fromkeys(self._filled("duration"), stated))
        setup_rows = self._filled("setup_time")
        shared = run if "unit" not in table.columns or self._unit_is_shared() else {}
        of_setups = header_unit(table, "setup_time") if setup_rows else None
        setup = self._units(
            "setup_time", {at: of_setups or stated or shared.get(at) for at in setup_rows}
        )
        used = {*run.values(), *setup.values()}
        if None in used and used - {None, "days"}:
            raise self._no_unit(run, setup)
        if stated and not of_setups:
            self.notices += self._doubt_of_setups(stated)
        if used <= {None}:
            self.notices += self._doubt_of_days()
        is_fixed = bool(told) or has_other_times
        unit = str(told) if told else _finest({stated} if is_fixed else {stated, *used})
        if setup or used - {unit, None}:
            seconds = {
                at: self._seconds("duration", at, run) + self._seconds("setup_time", at, setup)
                for at in run
            }
            if not is_fixed and any(
                (each / self._length(unit) * UNIT) % 1 for each in seconds.values()
            ):
                unit = "minutes"
            for position, each in seconds.items():
                values["duration"][position] = amount_text(each / self._length(unit) * UNIT)
            self.notices += self._conversions(used, unit, bool(setup))
        self._convert_waits()
        return unit

    def _filled(self, field: str) -> list[int]:
        values = self._figures.values.get(field)
        return [position for position in self._positions if values[position]] if values else []

    def _of_the_column(self, told: str | None) -> str | None:
        table = self._table
        header, unit = table.header("duration"), header_unit(table, "duration")
        has_own_units = self._figures.labels["duration"] or "unit" in table.columns
        if not (unit or told or has_own_units) and has_unknown_remark(header):
            detail = f"{quoted(remarks(header))} is not a known unit. Send duration_unit."
            raise self._ask("unsupported_unit", detail, "duration", None)
        if unit in UNITS and told and told != unit:
            detail = f"The column is in {unit}, but duration_unit is {told}. Correct one of them."
            raise invalid(
                table.fault("conflict", detail, "duration", None, "duration_unit", (str(unit),))
            )
        if not (unit or told or has_own_units) and (erp := self._erp_of_minutes()):
            detail = f"{quoted(header)} was read as minutes, as {erp} keeps it."
            self.notices.append(Notice("read_as", f"{detail} If not, send duration_unit."))
            return "minutes"
        return unit or told

    def _erp_of_minutes(self) -> str | None:
        table = self._table
        first_rows = "\n".join(cell[:100] for row in table.rows[:5] for cell in row[:100])
        for erp, (in_minutes, telling, names) in _IN_MINUTES.items():
            is_theirs = names.search(first_rows) or not telling.isdisjoint(map(stem, table.headers))
            if is_theirs and stem(table.header("duration")) in in_minutes:
                return erp
        return None

    def _unit_is_shared(self) -> bool:
        """Tells a column such as "Time unit" from "Run time unit"."""
        return not stem(self._table.header("unit")).startswith(stem(self._table.header("duration")))

    def _units(self, field: str, by_default: dict[int, str | None]) -> dict[int, str | None]:
        """A cell's own unit beats that of the column beside it, and that beats the header's."""
        units = dict(by_default)
        for column in _UNIT_COLUMNS[field]:
            texts = self._figures.cells.get(column, ())
            known = {text: unit_called(text) for text in set(texts)}
            for position in (position for position in units if texts and texts[position]):
                units[position] = known[texts[position]]
                if units[position] is None:
                    detail = f"{quoted(texts[position])} is no known unit of time. Write one of: "
                    fault = self._table.fault(
                        "unsupported_unit", f"{detail}{', '.join(UNITS)}.", column, position
                    )
                    raise invalid(fault)
        labels = self._figures.labels.get(field, {})
        units |= {position: unit for position, unit in labels.items() if position in units}
        for unit in sorted(filter(None, set(units.values()))):
            if self._clock.seconds_in(unit) is None:
                raise self._no_length(field, unit)
        return units

    def _length(self, unit: str | None) -> Fraction:
        return self._clock.seconds_in(unit or "days") or Fraction(1)

    def _seconds(self, field: str, position: int, units: dict[int, str | None]) -> Fraction:
        if position not in units:
            return Fraction(0)
        value = self._figures.values[field][position] or "0"
        return Fraction(Decimal(value)) * self._length(units[position])

    def _convert_waits(self) -> None:
        """A wait counts in calendar time, in which a day has 24 hours."""
        if not (rows := self._filled("wait_after")):
            return
        table, values = self._table, self._figures.values["wait_after"]
        stated = header_unit(table, "wait_after")
        units = self._units("wait_after", dict.fromkeys(rows, stated))
        if None in units.values() and stem(table.header("wait_after")) != "waitafter":
            detail = f"{quoted(table.header('wait_after'))} has no unit, so it counts as days."
            self.notices.append(doubt("doubtful_unit", f"{detail} Name its unit in the header."))
        for position, unit in units.items():
            days = (Clock(Fraction(24), 7).seconds_in(unit or "days") or Fraction(0)) / 86_400
            values[position] = amount_text(Fraction(Decimal(values[position] or 0)) * days * UNIT)

    def _doubt_of_days(self) -> Iterator[Notice]:
        values = self._figures.values["duration"]
        lengths = [float(values[position] or 0) for position in self._filled("duration")]
        header = self._table.header("duration")
        is_often_minutes = any(stem(header) in names for names, _, _ in _IN_MINUTES.values())
        longest = _LONGEST_USUAL_DAYS / (2 if is_often_minutes else 1)
        if lengths and not self._table.is_export and (usual := median(lengths)) >= longest:
            detail = (
                f"{quoted(header)} names no unit, so a usual job lasts {usual:,.0f} days. "
                "If it counts hours or minutes, send duration_unit."
            )
            yield doubt("doubtful_unit", detail, "duration_unit", *UNITS)

    def _doubt_of_setups(self, unit: str) -> Iterator[Notice]:
        """A set-up without a unit takes that of the duration, but is often in minutes."""
        values, has_units = self._figures.values, self._figures.labels.get("setup_time")
        rows = () if has_units else self._filled("setup_time")
        setups, runs = (
            sum(float(values[field][at] or 0) for at in rows) for field in _SETUP_AND_RUN
        )
        if setups > runs and unit != "minutes" and "setup_unit" not in self._table.columns:
            header = quoted(self._table.header("setup_time"))
            detail = f"{header} counts as {unit}, and is longer than the work. Name its unit."
            yield doubt("doubtful_unit", detail)

    def _conversions(self, used: set[str | None], unit: str | None, setups: bool) -> list[Notice]:
        details = []
        if used - {unit, None}:
            hours = amount_text(self._clock.hours_per_day * UNIT)
            details.append(
                f"Durations were converted to {unit or 'days'}, at {hours} hours a working day."
            )
        if setups:
            details.append(
                f"{quoted(self._table.header('setup_time'))} was added to each duration."
            )
        return [Notice("read_as", detail) for detail in details]

    def _no_unit(self, run: dict[int, str | None], setup: dict[int, str | None]) -> ProblemError:
        field, units = ("duration", run) if None in run.values() else ("setup_time", setup)
        position = next(position for position, unit in units.items() if unit is None)
        text = quoted(self._figures.cells[field][position])
        detail = (
            f"{text} has no unit, though other times do. Write its unit, or send duration_unit."
        )
        return self._ask("unsupported_unit", detail, field, position)

    def _no_length(self, field: str, unit: str) -> ProblemError:
        if unit != "weeks":
            return unsupported(self._table, field, f"counts in {unit}", "days, hours or minutes")
        detail = "This column counts in weeks. Send days_per_week, or the order's workdays."
        return invalid(
            self._table.fault(
                "unsupported_unit", detail, field, None, "days_per_week", DAYS_PER_WEEK
            )
        )

    def _ask(self, code: str, detail: str, field: str, position: int | None) -> ProblemError:
        return invalid(self._table.fault(code, detail, field, position, "duration_unit", UNITS))


def _finest(units: set[str | None]) -> str | None:
    nearest: dict[str | None, str] = {"seconds": "hours", "weeks": "days"}
    named = {nearest.get(unit, unit) for unit in units}
    return next((unit for unit in reversed(UNITS) if unit in named), None)
