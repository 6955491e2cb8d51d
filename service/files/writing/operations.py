"""A shop's plan as a table of its operations, which can be edited and sent back."""

from typing import Any

from schemas.field_table import JOB_FIELDS, OPERATION_FIELDS, names
from schemas.results import Document
from service.files.reading.words.vocabulary import OPERATION_COLUMNS, OWN_COST
from service.files.writing.layout import Table, cell_of
from service.files.writing.sequence import is_given, sent_back_table, sent_cell

_OF_AN_OPERATION = ("name", "duration", "cost", *OPERATION_FIELDS, "family", "external_id")
_NOT_OF_A_JOB = ("operations", "duration", "cost", *OPERATION_FIELDS)
_ALWAYS = ("id", "name", "price", "operation", "duration", "cost", "machines", "machine", "start")
_OF_THE_PLAN = ("end", "start_date", "end_date", "setup_start", "setup_cost")
_OF_ITS_JOB = ("days_late", "cash_before", "cash_low", "cash_after", "fee_paid")


def operations_table(request: Document, schedule: Document) -> Table:
    """A row for each operation, with its machine and start. A job's fields are in its first row."""
    sent = {str(job["id"]): job for job in request["jobs"]}
    every_machine = [machine["id"] for machine in schedule["machines"]]
    fields, outcomes = [], []
    for job in schedule["jobs"]:
        for index, placed in enumerate(job["operations"]):
            fields.append(_as_sent(sent[job["id"]], index, placed, every_machine))
            outcomes.append(
                _placed(placed) | ({} if index else {name: job.get(name) for name in _OF_ITS_JOB})
            )
    of_a_job = [name for name in names(JOB_FIELDS) if name not in _NOT_OF_A_JOB]
    columns = (
        *of_a_job,
        OWN_COST,
        *(OPERATION_COLUMNS.get(name, name) for name in _OF_AN_OPERATION),
    )
    used = [
        name
        for name in columns
        if name in _ALWAYS or any(is_given(row.get(name)) for row in fields)
    ]
    cells = [{name: sent_cell(name, row.get(name)) for name in used} for row in fields]
    shown = [
        name
        for name in (*_OF_THE_PLAN, *_OF_ITS_JOB)
        if any(row.get(name) is not None for row in outcomes)
    ]
    results = [{name: cell_of(name, row.get(name)) for name in shown} for row in outcomes]
    return sent_back_table(request | {"finish_by": schedule["finish_by"]}, schedule, cells, results)


def _as_sent(job: Document, index: int, placed: Document, every_machine: list[str]) -> Document:
    row: dict[str, Any] = {"id": job["id"]}
    if operations := job.get("operations"):
        step = operations[index]
        if not index:
            row |= {name: value for name, value in job.items() if name not in _NOT_OF_A_JOB}
            row[OWN_COST] = job.get("cost") or 0
        row |= {OPERATION_COLUMNS.get(name, name): value for name, value in step.items()}
    else:
        row |= (step := job)
    # With its machine filled in, an operation must still say where else it may run.
    able = step.get("machines") or (every_machine if step.get("machine") is None else None)
    return row | {"machines": able, "machine": placed["machine"], "start": placed["start"]}


def _placed(placed: Document) -> Document:
    setup = placed["setup"] or {}
    return placed | {"setup_start": setup.get("start"), "setup_cost": setup.get("cost")}
