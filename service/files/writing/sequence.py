"""A schedule as a table that can be edited and sent back."""

from datetime import date
from decimal import Decimal
from typing import Any

from schemas import json_text
from schemas.field_table import JOB_FIELDS, Measure
from schemas.fields import Time
from schemas.numbers import amount_text, read_millionths
from schemas.results import Document
from service.files.reading.documents.plan_terms import CARRIED, HEADER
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
    """A row for each job of a line.

    Fields come from the request, as the result has turned its dates and hours into days.
    """
    sent = {str(job["id"]): job for job in request["jobs"]}
    jobs = schedule["jobs"]
    fields = [
        name
        for name in _MEASURES
        if name in _ALWAYS or any(is_given(job.get(name)) for job in sent.values())
    ]
    outcome = [name for name in _OUTCOME if any(name in job for job in jobs)]
    return sent_back_table(
        request,
        schedule,
        [{name: sent_cell(name, sent[job["id"]].get(name)) for name in fields} for job in jobs],
        [{name: cell_of(name, job.get(name)) for name in outcome} for job in jobs],
    )


def sent_back_table(
    request: Document,
    schedule: Document,
    fields: list[dict[str, Cell]],
    results: list[dict[str, Cell]],
) -> Table:
    """Puts each row's fields first, then the order's, and after `position` what came of them."""
    of_order = _order_cells(request, schedule)
    carried = {name: request[name] for name in CARRIED if is_given(request.get(name))}
    terms = [json_text.encode(carried).decode()] if carried else []
    later_terms = [text if len(text) <= _LONGEST_REPEATED else None for text in terms]
    rows = (
        [
            *own.values(),
            *of_order.values(),
            position,
            *result.values(),
            *(terms if position == 1 else later_terms),
        ]
        for position, (own, result) in enumerate(zip(fields, results, strict=True), 1)
    )
    unit = request.get("duration_unit") or "days"
    duration = "duration" if unit == "days" else f"duration ({unit})"
    headers = (duration if name == "duration" else name for name in fields[0])
    return Table((*headers, *of_order, "position", *results[0], *[HEADER] * len(terms)), rows)


def is_given(value: Any) -> bool:
    return value is not None and value != []


def _order_cells(request: Document, schedule: Document) -> dict[str, Cell]:
    """They stand in every row, so that sorting or deleting rows cannot lose them."""
    cells = {
        "opening_cash": sent_cell("opening_cash", request.get("opening_cash")),
        "cash_floor": cell_of("cash_floor", schedule["cash_floor"]),
        "plan_start": cell_of("start_date", schedule.get("start_date")),
    }
    return {name: cell for name, cell in cells.items() if cell is not None}


def sent_cell(field: str, value: Any) -> Cell:
    if value is None:
        return None
    measure = _MEASURES.get(field)
    if measure is Measure.FLAG:
        return "yes" if value else None
    if measure is Measure.TEXT or field.startswith("operation"):
        return str(value) or None
    if measure is Measure.IDS:
        return id_list([str(job_id) for job_id in value]) or None
    if measure in (Measure.INSTALMENTS, Measure.OTHER):
        return json_text.encode(value).decode() if value else None
    read = _TIME.read(value) if measure is Measure.TIME else read_millionths(value)
    return read if isinstance(read, date) else Decimal(amount_text(read))
