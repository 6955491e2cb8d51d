"""An order's machines, set-ups and cash events as sheets that can be edited and sent back."""

from collections.abc import Iterator

from schemas import json_text
from schemas.results import Document
from service.files.reading.documents.plan_terms import ON_A_SHEET
from service.files.reading.documents.side_sheets import LAYOUTS, SheetLayout
from service.files.writing.layout import Cell, Table
from service.files.writing.sequence import sent_cell
from service.files.writing.workbook import Sheet

_LONGEST_IN_A_CELL = 8000  # Of the 32,767 characters that one holds, for each of three lists.


def fit_for_a_cell(request: Document) -> Document:
    """Leaves it to their sheets to carry the lists that are too long for `plan_terms`."""
    return request | {
        field: ON_A_SHEET
        for field in LAYOUTS
        if len(json_text.encode(request.get(field))) > _LONGEST_IN_A_CELL
    }


def order_sheets(request: Document) -> Iterator[Sheet]:
    """A sheet for each of these that the order has, and for a shop all of its own."""
    machines = request.get("machines") or []
    records = {
        "machines": machines,
        "down": [
            {"machine": machine["id"], **span}
            for machine in machines
            for span in machine.get("down") or ()
        ],
        "setups": request.get("setups") or [],
        "cash_events": request.get("cash_events") or [],
    }
    unit = request.get("duration_unit") or "days"
    for field, layout in LAYOUTS.items():
        if records[field] or (machines and field != "cash_events"):
            headers = [
                f"{name} ({unit})" if name == "duration" else name for name in layout.columns
            ]
            rows = [
                [_cell(layout, name, record.get(name)) for name in layout.columns]
                for record in records[field]
            ]
            yield Sheet(layout.title, Table(headers, rows), is_sent_back=True)


def _cell(layout: SheetLayout, name: str, value: object) -> Cell:
    like = "due" if name in layout.times else "cost" if name in layout.numbers else "name"
    return sent_cell(like, value)
