"""Gathers what a workbook's other sheets say, and adds it to its orders."""

from typing import Any

from schemas import json_text
from schemas.problems import Fault, Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.documents.settings_sheet import read_settings_sheet
from service.files.reading.documents.side_sheets import (
    LAYOUTS,
    SideRow,
    add_downtime,
    is_for,
    read_side_rows,
    sheet_notices,
    side_fields,
    side_table,
)
from service.files.reading.grid import Grid
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.spans import Clock
from service.files.reading.parameters import Options
from service.files.reading.result import Place
from service.files.reading.words.currencies import Currency
from service.files.reading.words.numerals import read_numeral
from service.files.reading.words.units import currency_in
from service.files.reading.words.vocabulary import side_sheet_field

Document = dict[str, Any]


class OtherSheets:
    """The settings, machines, downtime, set-ups and cash events of a workbook."""

    def __init__(self, grid: Grid, options: Options) -> None:
        self._options = options
        self._tables: dict[str, SourceTable] = {}
        self._rows: dict[str, list[SideRow]] = {}
        self._setting_places: dict[str, Place] = {}
        self.settings: Document = {}
        self.notices: list[Notice] = []
        self.places: dict[str, Place] = {}
        for name, sheet in grid.side_sheets.items():
            if (field := side_sheet_field(name)) and sheet.rows and not options.ignores(name):
                self._open(name, field, sheet)

    def _open(self, name: str, field: str, sheet: Grid) -> None:
        if field == "settings":
            self.settings, self._setting_places, notices = read_settings_sheet(
                name, sheet, self._options
            )
            self.notices += notices
        elif field in self._tables:
            detail = f"The sheets {quoted(name)} and {quoted(self._tables[field].sheet or '')} hold"
            detail += " the same kind of rows. Join them, or name one with ignore."
            raise invalid(Fault("ambiguous_sheet", detail, parameter="ignore", choices=(name,)))
        elif table := side_table(name, sheet, LAYOUTS[field]):
            self._tables[field] = table
        else:
            detail = (
                f"The sheet {quoted(name)} was left out, as no row of it has the headers "
                f"{', '.join(LAYOUTS[field].required)}. Add them, or send ignore."
            )
            self.notices.append(doubt("ignored_sheet", detail, "ignore", name))

    @property
    def has_machines(self) -> bool:
        """Tells whether a sheet lists any."""
        return "machines" in self._tables and bool(self._tables["machines"].rows)

    def read(self, clock: Clock, unit: str | None, is_export: bool) -> None:
        """Reads the rows, once the unit of the jobs' durations is known."""
        for field, table in self._tables.items():
            self._rows[field] = read_side_rows(table, LAYOUTS[field], self._options, clock, unit)
            notices = sheet_notices(table, self._rows[field], self._options)
            self.notices += (
                each for each in notices if not is_export or each.code != "doubtful_amount"
            )

    def refuse_other_currency(self, currencies: list[Currency | None]) -> None:
        """The sheets' amounts must be in that of the jobs."""
        known = frozenset().union(*filter(None, currencies))
        for table in self._tables.values() if known else ():
            for field in table.columns.keys() & {"amount", "cost"}:
                numerals = filter(None, map(read_numeral, set(table.cells(table.columns[field]))))
                named = [currency_in(table.header(field)), *(each.currency for each in numerals)]
                if any(known.isdisjoint(each) for each in named if each):
                    detail = "These amounts are in another currency than the jobs'. Convert them."
                    raise invalid(table.fault("mixed_currencies", detail, field))

    def fields_of(self, order: Document, pointer: str) -> Document:
        """What the sheets give an order that has these labels. None stands for an empty sheet."""
        self.places |= {f"{pointer}/{name}": at for name, at in self._setting_places.items()}
        listed = side_fields(self._rows, order, pointer, self.places)
        return {field: rows or None for field, rows in listed.items()}

    def add_downtime(self, order: Document, pointer: str) -> None:
        """Adds it to the order's machines, wherever those came from."""
        if "down" in self._rows:
            add_downtime(order, self._rows["down"], pointer, self.places)

    def refuse_stray_events(self, orders: list[Document]) -> None:
        """A cash event must count once: not for every order of a batch, and not for none."""
        counts: dict[bytes, int] = {}
        for row in self._rows.get("cash_events", ()):
            if (labels := json_text.encode(row.labels)) not in counts:
                counts[labels] = sum(is_for(row, order) for order in orders)
            if counts[labels] != 1:
                detail = (
                    f"This cash event is for {counts[labels]:,} of the file's orders, and must be "
                    "for one. Give its order's subsidiary and reference, in columns of those names."
                )
                raise invalid(Fault("conflict", detail, row=row.place.row, sheet=row.place.sheet))
