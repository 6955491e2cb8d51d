"""A schedule as a table that can be edited and sent back."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from schemas import json_text
from schemas.field_table import JOB_FIELDS, Measure
from schemas.fields import Time
from schemas.numbers import amount_text, read_millionths
from schemas.results import Document
from service.files.reading.plan_terms import CARRIED, HEADER
from service.files.writing.layout import Cell, Table, cell_of, id_list

_MEASURES = {field.name: field.measure for field in JOB_FIELDS}
_ALWAYS = ("id", "name", "duration", "cost", "price")
_OUTCOME = (
    *("start", "end", "start_date", "end_date", "days_late"),
    *("cash_before", "cash_low", "cash_after", "fee_paid"),
)
_TIME = Time()
_LONGEST_REPEATED = 2000


def sequence_table(request: Document, schedule: Document) -> Table:
    """Fields come from the request, as the result has turned its dates and hours into days."""
    sent = {str(job["id"]): job for job in request["jobs"]}
    jobs = schedule["jobs"]
    fields = [
        name
        for name in _MEASURES
        if name in _ALWAYS or any(job.get(name) not in (None, []) for job in sent.values())
    ]
    outcome = [name for name in _OUTCOME if any(name in job for job in jobs)]
    of_order = _order_cells(request, schedule)
    carried = {name: request[name] for name in CARRIED if request.get(name) not in (None, [])}
    terms = [json_text.encode(carried).decode()] if carried else []

    def rows() -> Iterator[list[Cell]]:
        for position, job in enumerate(jobs, 1):
            as_sent = sent[job["id"]]
            yield [
                *(_sent_cell(name, as_sent.get(name)) for name in fields),
                *of_order.values(),
                position,
                *(cell_of(name, job.get(name)) for name in outcome),
                *(
                    text if position == 1 or len(text) <= _LONGEST_REPEATED else None
                    for text in terms
                ),
            ]

    unit = request.get("duration_unit") or "days"
    duration = "duration" if unit == "days" else f"duration ({unit})"
    headers = (duration if name == "duration" else name for name in fields)
    return Table((*headers, *of_order, "position", *outcome, *[HEADER] * len(terms)), rows())


def _order_cells(request: Document, schedule: Document) -> dict[str, Cell]:
    """They stand in every row, so that sorting or deleting rows cannot lose them."""
    cells = {
        "opening_cash": _sent_cell("opening_cash", request.get("opening_cash")),
        "cash_floor": cell_of("cash_floor", schedule["cash_floor"]),
        "plan_start": cell_of("start_date", schedule.get("start_date")),
    }
    return {name: cell for name, cell in cells.items() if cell is not None}


def _sent_cell(field: str, value: Any) -> Cell:
    if value is None:
        return None
    measure = _MEASURES.get(field)
    if measure is Measure.TEXT:
        return str(value) or None
    if measure is Measure.IDS:
        return id_list([str(job_id) for job_id in value]) or None
    if measure is Measure.INSTALMENTS:
        return json_text.encode(value).decode() if value else None
    read = _TIME.read(value) if measure is Measure.TIME else read_millionths(value)
    return read if isinstance(read, date) else Decimal(amount_text(read))
