"""Reads the sheets beside that of the jobs: machines, downtime, set-ups and cash events."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from msgspec import Struct

from schemas.numbers import UNIT, amount_text
from schemas.problems import Fault, Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.documents.cells import why_unread
from service.files.reading.grid import Grid
from service.files.reading.layout.header_units import header_unit, unsupported
from service.files.reading.layout.headers import listed
from service.files.reading.layout.table import SourceTable, trimmed
from service.files.reading.meaning.spans import Clock, take_spans
from service.files.reading.meaning.totals import looks_like_total
from service.files.reading.meaning.values import candidates_of, settled_values
from service.files.reading.parameters import Options
from service.files.reading.result import Place
from service.files.reading.words.texts import PLACEHOLDERS
from service.files.reading.words.units import has_scale, stem
from service.files.reading.words.vocabulary import GROUPING, key, keys

Document = dict[str, Any]


class SheetLayout(Struct, frozen=True):
    """The columns of one kind of sheet, each with its other headers."""

    title: str
    columns: dict[str, str]
    required: tuple[str, ...]
    numbers: tuple[str, ...] = ()
    times: tuple[str, ...] = ()


_MACHINE = "machine, machine id, work center, work centre, workstation, maschine, arbeitsplatz"
LAYOUTS = {
    "machines": SheetLayout(
        "Machines",
        {"id": f"{_MACHINE}, no, code", "name": "description", "hours_per_day": "", "family": ""},
        ("id",),
        numbers=("hours_per_day",),
    ),
    "down": SheetLayout(
        "Downtime",
        {"machine": f"{_MACHINE}, id", "from": "start, von", "to": "until, end, bis"},
        ("machine", "from", "to"),
        times=("from", "to"),
    ),
    "setups": SheetLayout(
        "Set-ups",
        {
            **{"machine": _MACHINE, "from": "from family, von", "to": "to family, nach"},
            **{"duration": "time, setup time, dauer", "cost": "setup cost, kosten"},
        },
        ("to",),
        numbers=("duration", "cost"),
    ),
    "cash_events": SheetLayout(
        "Cash events",
        {
            **{"at": "date, when, day, datum", "amount": "betrag", "label": "description, name"},
            **{"every_days": "", "every_months": "", "until": "bis"},
        },
        ("at", "amount"),
        numbers=("amount", "every_days", "every_months"),
        times=("at", "until"),
    ),
}
_HEADER_SEARCH_ROWS = 20


class SideRow(Struct, frozen=True):
    """One row of such a sheet. In a batch, its labels say which orders it is for."""

    record: Document
    labels: dict[str, str]
    place: Place


def side_table(name: str, grid: Grid, layout: SheetLayout) -> SourceTable | None:
    """Finds a sheet's header. None if no row names the columns that it needs."""
    named = layout.columns | dict.fromkeys(GROUPING, "")
    for start, row in enumerate(grid.rows[:_HEADER_SEARCH_ROWS]):
        headers = [trimmed(cell)[:300] for cell in row[:1000]]
        columns: dict[str, int] = {}
        for reduce in (key, stem):
            for field, others in named.items():
                for wanted in ({key(field)}, keys(others)):
                    found = (at for at, each in enumerate(headers) if reduce(each) in wanted)
                    free = [position for position in found if position not in columns.values()]
                    columns |= {field: free[0]} if free and field not in columns else {}
        if columns.keys() >= set(layout.required):
            rows, numbers = grid.rows[start + 1 :], grid.numbers[start + 1 :]
            return SourceTable(
                headers, grid.numbers[start], columns, rows, numbers, [], None, [], name
            )
    return None


def read_side_rows(
    table: SourceTable, layout: SheetLayout, options: Options, clock: Clock, unit: str | None
) -> list[SideRow]:
    """Reads each row. A set-up's duration comes in `unit`, that of the jobs' durations."""
    cells = {field: table.cells(column) for field, column in table.columns.items()}
    for field in cells.keys() & {"amount", "cost"}:
        if has_scale(table.header(field)):
            raise unsupported(table, field, "has a scale", "whole amounts")
    units = take_spans(table, "duration", cells["duration"], clock) if "duration" in cells else {}
    candidates = {
        field: candidates_of(texts, dates=field in layout.times, money=field in ("amount", "cost"))
        for field, texts in cells.items()
        if field in (*layout.numbers, *layout.times)
    }
    values = settled_values(table, cells, candidates, options).by_field
    headers = {field: table.header(field) for field in cells}
    rows = []
    for position, number in enumerate(table.numbers):
        texts = {field: str(column[position]) for field, column in cells.items()}
        if not texts[layout.required[0]] and any(map(looks_like_total, table.rows[position])):
            continue
        record: Document = {}
        for field, text in texts.items():
            value = values[field][position] if field in values else text
            if value is None and text.lower() not in PLACEHOLDERS:
                raise invalid(table.fault("invalid", why_unread(field, text), field, position))
            record |= {field: value} if value else {}
        if "duration" in record and (own := units.get(position, header_unit(table, "duration"))):
            if not (length := clock.seconds_in(own)):
                raise unsupported(table, "duration", f"counts in {own}", "days, hours or minutes")
            in_unit = length / (clock.seconds_in(unit or "days") or 1)
            record["duration"] = amount_text(Fraction(Decimal(record["duration"])) * in_unit * UNIT)
        labels = {field: record.pop(field) for field in GROUPING if field in record}
        rows.append(SideRow(record, labels, Place(number, None, table.sheet, headers)))
    return rows


def sheet_notices(table: SourceTable, rows: list[SideRow], options: Options) -> Iterator[Notice]:
    """Says that a sheet was read, and what of it may have been misread."""
    if not rows:
        return
    sheet = quoted(table.sheet or "")
    yield Notice("read_as", f"The sheet {sheet} was read too. To leave it out, send ignore.")
    unused = [
        header
        for column, header in enumerate(table.headers)
        if header and column not in table.columns.values() and not options.ignores(header)
    ]
    if unused:
        detail = f"On the sheet {sheet}, these columns were left out: {listed(unused)}."
        yield doubt(
            "ignored_column", f"{detail} Rename them, or send ignore.", "ignore", *unused[:1]
        )
    if "amount" in table.columns and not any(
        row.record.get("amount", "")[:1] == "-" for row in rows
    ):
        detail = f"Every amount on the sheet {sheet} is money in. Give money out a minus sign."
        yield doubt("doubtful_amount", detail)


def side_fields(
    sheets: Mapping[str, list[SideRow]], order: Document, pointer: str, places: dict[str, Place]
) -> Document:
    """The fields that the sheets give one order. An empty sheet says that there are none."""
    fields: Document = {}
    for field, rows in sheets.items():
        own = [row for row in rows if is_for(row, order)]
        fields[field] = [dict(row.record) for row in own]
        places |= {f"{pointer}/{field}/{index}": row.place for index, row in enumerate(own)}
    fields.pop("down", None)
    return fields


def add_downtime(
    order: Document, rows: list[SideRow], pointer: str, places: dict[str, Place]
) -> None:
    """Gives each of an order's machines its rows, in place of any downtime that it had."""
    sent = order.get("machines")
    is_sound = isinstance(sent, list) and all(isinstance(each, dict) for each in sent)
    machines = [dict(each) for each in order["machines"]] if is_sound else []
    positions = {str(machine.get("id")): position for position, machine in enumerate(machines)}
    for machine in machines:
        machine.pop("down", None)
    for row in (row for row in rows if is_for(row, order)):
        span = dict(row.record)
        if (position := positions.get(name := span.pop("machine", ""))) is None:
            detail = f"No machine has the id {quoted(name)}. Correct it, or add that machine."
            place = row.place
            column = place.columns["machine"]
            raise invalid(
                Fault("unknown_id", detail, row=place.row, column=column, sheet=place.sheet)
            )
        spans = machines[position].setdefault("down", [])
        places[f"{pointer}/machines/{position}/down/{len(spans)}"] = row.place
        spans.append(span)
    order |= {"machines": machines} if machines else {}


def is_for(row: SideRow, order: Document) -> bool:
    """Tells whether a row's labels are the order's."""
    return all(order.get(field, label) == label for field, label in row.labels.items())
