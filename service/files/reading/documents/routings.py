"""Gathers the rows of one job, and makes them its operations."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import isclose
from typing import Any

from schemas.problems import Notice, ProblemError, doubt, invalid
from schemas.validation import quoted
from service.files.reading.documents.cells import CellReader
from service.files.reading.meaning.figures import EXACT, plain
from service.files.reading.meaning.rows import has_routings, is_an_operation
from service.files.reading.words.texts import split_list
from service.files.reading.words.units import is_part_of_the_cost
from service.files.reading.words.vocabulary import OPERATION_COLUMNS, OWN_COST

Document = dict[str, Any]

_NUMBER = re.compile(r"(?:op|ag|step)?[-. ]*(\d{1,9})(.*)", re.IGNORECASE)
_OF_ITS_PLACE = ("machine", "machines", "durations", "costs", "wait_after", "start", "fixed")


def rows_by_job(cells: CellReader, positions: list[int]) -> list[list[int]]:
    """The positions of each job's rows, in the order of its operations' numbers."""
    if not has_routings(cells.table):
        return [[position] for position in positions]
    ids = cells.texts["id"]
    jobs: dict[str | int, list[int]] = {}
    for position in positions:
        jobs.setdefault(ids[position] or position, []).append(position)
    return [_in_order(cells, rows) if len(rows) > 1 else rows for rows in jobs.values()]


def _in_order(cells: CellReader, rows: list[int]) -> list[int]:
    field = "operation_no" if "operation_no" in cells.texts else "operation"
    if field not in cells.texts or cells.table.is_export:
        return rows
    texts = cells.texts[field]
    found = {at: _NUMBER.match(texts[at]) for at in rows if texts[at]}
    numbered = {at: (int(each[1]), each[2].strip(". 0")) for at, each in found.items() if each}
    if len(numbered) < len(found):
        return rows
    first_use: dict[tuple[int, str], int] = {}
    for position, number in numbered.items():
        if (first := first_use.setdefault(number, position)) != position:
            detail = (
                f"This job has operation {number[0]} in row {cells.table.numbers[first]} too. "
                "Delete one of the rows, or give each operation its own number."
            )
            raise invalid(cells.table.fault("duplicate_id", detail, field, position))
    return sorted(rows, key=lambda position: numbered.get(position, (-1, "")))


def steps_of(cells: CellReader, rows: list[int], done: frozenset[int]) -> list[int]:
    """The rows that are open operations, without one that only heads the others."""
    steps = [position for position in rows if position not in done]
    if len(rows) == 1 or is_an_operation(cells.texts, rows[0]) or rows[0] in done:
        return steps
    own, *others = (float(cells.column("duration")[position] or 0) for position in rows)
    if own and not isclose(own, sum(others), rel_tol=1e-3):
        detail = (
            "This row names no operation, and its duration is not the sum of its job's other rows. "
            "Name its operation, or clear the duration if the row only heads the others."
        )
        raise invalid(cells.table.fault("conflict", detail, "duration", rows[0]))
    return steps[1:] or steps


def cost_is_the_jobs(cells: CellReader) -> bool:
    """Tells whether the one column of costs is that of whole jobs."""
    return cells.table.columns.get(OWN_COST) == cells.table.columns["cost"]


def heading_cost(cells: CellReader, heading: int, steps: Sequence[int]) -> str | None:
    """The cost in a job's own row, unless that only sums its operations."""
    costs = cells.column("cost")
    of_steps = Decimal(total(costs[position] for position in steps))
    if not (own := costs[heading]) or Decimal(own) in (0, of_steps):
        return None
    if of_steps:
        detail = (
            "This row heads a job, and its cost is not the sum of the operations' costs. "
            f"Clear it, and give any cost on top of theirs in a column {OWN_COST}."
        )
        raise invalid(cells.table.fault("conflict", detail, "cost", heading))
    return own


def total(values: Iterator[str | None]) -> str:
    """Adds decimals exactly."""
    whole = Decimal(0)
    for value in filter(None, values):
        whole = EXACT.add(whole, Decimal(value))
    return plain(whole)


def place_of(cells: CellReader, position: int, pointer: str, needs_machine: bool) -> Document:
    """Reads where and when a row's work may run."""
    place = {
        field: value
        for field in _OF_ITS_PLACE
        if field in cells.texts and (value := cells.value(field, position, f"{pointer}/{field}"))
    }
    if "machines" in place:
        place["machines"] = split_list(place["machines"])
    if needs_machine and place.keys().isdisjoint(("machine", "machines")):
        field = "machine" if "machine" in cells.texts else "machines"
        detail = "This cell is empty, so the work could run anywhere. Enter its machine."
        raise invalid(cells.table.fault("required", detail, field, position))
    return place


def operation_of(cells: CellReader, position: int, pointer: str, needs_machine: bool) -> Document:
    """Reads a row as an operation."""
    columns = OPERATION_COLUMNS | ({} if cost_is_the_jobs(cells) else {"cost": "cost"})
    operation = {
        name: value
        for name, field in (columns | {"duration": "duration"}).items()
        if field in cells.texts
        and (value := cells.value(field, position, f"{pointer}/{name}", name == "duration"))
    }
    return operation | place_of(cells, position, pointer, needs_machine)


def repeated_cost(cells: CellReader, jobs: list[list[int]], is_named: bool) -> Iterator[Notice]:
    """Asks about a cost that is the same in every row of a job, as that of the whole would be."""
    header, costs = cells.table.header("cost"), cells.column("cost")
    is_settled = is_named or cells.table.is_export or OWN_COST in cells.texts
    routed = [rows for rows in jobs if len(rows) > 1]
    if is_settled or not routed or is_part_of_the_cost(header):
        return
    alike = [
        rows for rows in routed if costs[rows[0]] not in (None, "0") and _are_alike(costs, rows)
    ]
    if 2 * len(alike) >= len(routed):
        detail = (
            f"{quoted(header)} is the same in every row of a job. If it is the whole job's, name "
            f"it with column.{OWN_COST}. If it is each operation's, name it with column.cost."
        )
        if len(alike) == len(routed) > 1:
            raise _ask_whose_cost(cells, detail, routed[0][1])
        yield doubt("doubtful_amount", f"{detail} It was summed.", f"column.{OWN_COST}", header)


def _are_alike(values: Sequence[str | None], rows: list[int]) -> bool:
    return all(values[position] == values[rows[0]] for position in rows)


def _ask_whose_cost(cells: CellReader, detail: str, position: int) -> ProblemError:
    choices, parameter = (cells.table.header("cost"),), f"column.{OWN_COST}"
    return invalid(
        cells.table.fault("ambiguous_column", detail, "cost", position, parameter, choices)
    )
