"""The steps from a file's bytes to its orders."""

from collections.abc import Iterator, Mapping
from typing import Any

from schemas.limits import Limits
from schemas.problems import Fault, Notice, invalid
from schemas.validation import quoted
from service.files.reading.containers import read_grid
from service.files.reading.header_units import duration_unit, refuse_other_units
from service.files.reading.headers import listed
from service.files.reading.orders import OrderWriter, group_rows
from service.files.reading.parameters import read_options
from service.files.reading.plan_terms import HEADER as TERMS_HEADER
from service.files.reading.plan_terms import plan_terms
from service.files.reading.refusals import too_many_rows
from service.files.reading.result import Reading
from service.files.reading.skipped import Skipped
from service.files.reading.table import SourceTable, find_table, no_jobs
from service.files.reading.texts import unguarded
from service.files.reading.totals import find_totals, looks_like_total
from service.files.reading.values import read_values
from service.files.reading.vocabulary import GROUPING, ORDER_VALUES, TEXTS, key

# In a file of many orders, these differ by order, so the request's own only fill the gaps.
_DEFAULTS_FOR_MANY = (*GROUPING, "opening_cash", "cash_floor")


def read_file(
    content: bytes,
    parameters: Mapping[str, str],
    fields: Mapping[str, Any],
    *,
    many: bool,
    limits: Limits,
) -> Reading:
    """Read a file as order documents, each with `fields` added. They are not yet validated."""
    options = read_options(parameters)
    fields = {name: value for name, value in fields.items() if value is not None}
    binding = {
        name: value for name, value in fields.items() if not many or name not in _DEFAULTS_FOR_MANY
    }
    most_jobs = limits.batch_jobs if many else limits.jobs
    grid = read_grid(content, options, most_jobs, limits.body_bytes)
    skipped = Skipped()
    table = find_table(grid, options, _displaced(binding), skipped, many=many)
    refuse_other_units(table)
    if unit := duration_unit(table, fields.get("duration_unit")):
        fields.setdefault("duration_unit", unit)

    cells = {field: _cells(table, field) for field in table.columns}
    values = read_values(table, cells, options)
    totals = find_totals(table, cells, values.by_field)
    for position in totals:
        skipped.add(table.numbers[position], table.rows[position], "is a total")
    positions = [position for position in range(len(table.rows)) if position not in totals]
    if not positions:
        raise no_jobs(table.header_row)
    if len(positions) > most_jobs:
        raise too_many_rows(most_jobs)

    groups = group_rows(table, cells, positions, fields, many=many)
    if many and len(groups) > limits.batch_orders:
        detail = f"The file has {len(groups):,} orders, and the limit is {limits.batch_orders:,}."
        raise invalid(Fault("over_limit", f"{detail} Send them in several batches."))
    writer = OrderWriter(table, cells, values.by_field)
    orders = [
        plan_terms(table, group)
        | fields
        | writer.order(group, f"/orders/{index}" if many else "")
        | binding
        for index, group in enumerate(groups)
    ]
    warnings = (
        *grid.notices,
        *values.notices,
        *_column_notices(table, fields.get("duration_unit")),
        *skipped.notices(),
        *_doubts(table, cells, positions, fields, many=many),
    )
    return Reading(
        orders,
        table.headers,
        {field: table.header(field) for field in table.columns},
        warnings,
        tuple(writer.faults),
        [[table.numbers[position] for position in group] for group in groups],
        {pointer: row for pointer, row in writer.sources.items() if pointer[1:] not in binding},
    )


def _displaced(binding: Mapping[str, Any]) -> set[str]:
    """The columns that the request overrules. They are not read, so they cannot be at fault."""
    displaced = {field for field, name in ORDER_VALUES.items() if name in binding}
    return displaced | {"cash_floor"} if "floor_tolerance" in binding else displaced


def _cells(table: SourceTable, field: str) -> list[str]:
    texts = table.cells(table.columns[field])
    if field not in TEXTS:
        return texts
    return list(map(unguarded if table.delimiter else str, texts))


def _column_notices(table: SourceTable, unit: object) -> Iterator[Notice]:
    read = [f"{field} from {quoted(table.header(field))}" for field in table.columns]
    if "id" not in table.columns:
        read.insert(0, "id from the row number")
    if TERMS_HEADER in table.headers:
        read.append(f"the order's terms from {quoted(TERMS_HEADER)}")
    detail = f"Read {', '.join(read)}. To change one, send column.<field>."
    if unit is None:
        detail += " Durations count as days, unless you send duration_unit."
    yield Notice("columns_read", detail)
    used = set(table.columns.values())
    unused = [
        header or "(no header)"
        for column, header in enumerate(table.headers)
        if column not in used
        and header != TERMS_HEADER
        and (header or any(row[column].strip() for row in table.rows if column < len(row)))
    ]
    if unused:
        detail = f"These columns were left out: {listed(unused)}."
        yield Notice("ignored_column", f"{detail} To use one, name it with column.<field>.")


def _doubts(
    table: SourceTable,
    cells: Mapping[str, list[str]],
    positions: list[int],
    fields: Mapping[str, Any],
    *,
    many: bool,
) -> Iterator[Notice]:
    """Rows that were read by the rules, but perhaps not as their author meant."""
    labels = cells.get("id") or cells.get("name")
    if labels and (odd := [at for at in positions if looks_like_total(labels[at])]):
        detail = (
            f"Row {table.numbers[odd[0]]} is called {quoted(labels[odd[0]])}, but does not sum "
            "the jobs next to it, so it was read as a job. Delete it if it is not one."
        )
        yield Notice("doubtful_total", detail)
    for field in (field for field in GROUPING if many and field in cells and field not in fields):
        blank = [position for position in positions if not cells[field][position]]
        if 0 < len(blank) < len(positions):
            detail = (
                f"Rows without a {field}, the first being row {table.numbers[blank[0]]}, were "
                "grouped apart from the rest. Fill it in if they belong to the order above."
            )
            yield Notice("ungrouped_rows", detail)
    for field in (field for field in GROUPING if many and field in cells):
        spellings: dict[str, str] = {}
        for label in dict.fromkeys(cells[field][position] for position in positions):
            if key(label) and (other := spellings.setdefault(key(label), label)) != label:
                detail = (
                    f"The {field} is {quoted(other)} in some rows and {quoted(label)} in others, "
                    "so they were grouped apart. Spell it one way if they belong together."
                )
                yield Notice("similar_labels", detail)
                break
