"""The steps from a file's bytes to its orders."""

from collections.abc import Mapping
from typing import Any

from schemas.limits import MOST_OPERATIONS, Limits
from schemas.problems import Fault, Notice, doubts_first, invalid
from service.files.reading.containers import read_grid
from service.files.reading.documents.beside import OtherSheets
from service.files.reading.documents.cells import CellReader
from service.files.reading.documents.orders import OrderWriter, group_rows, grouping_doubts
from service.files.reading.documents.plan_terms import carries_machines, plan_terms, with_sheets
from service.files.reading.layout.columns import settle_columns
from service.files.reading.layout.header_units import refuse_other_units
from service.files.reading.layout.skipped import Skipped
from service.files.reading.layout.table import find_table
from service.files.reading.meaning.amounts import work_out_amounts
from service.files.reading.meaning.durations import Durations
from service.files.reading.meaning.figures import read_figures
from service.files.reading.meaning.ignored import column_notices
from service.files.reading.meaning.money import CurrencyMarks, name_currencies
from service.files.reading.meaning.rows import choose_rows, has_routings
from service.files.reading.meaning.spans import clock_of
from service.files.reading.parameters import read_options
from service.files.reading.refusals import too_many_rows
from service.files.reading.result import Reading
from service.files.reading.words.vocabulary import COST_PARTS, GROUPING, ORDER_VALUES

Document = dict[str, Any]

# In a file of many orders, these differ by order, so the request's own only fill the gaps.
_DEFAULTS_FOR_MANY = (*GROUPING, "opening_cash", "cash_floor")
_FLOORS = ("cash_floor", "floor_tolerance")


def read_file(
    content: bytes,
    parameters: Mapping[str, str],
    fields: Mapping[str, Any],
    *,
    many: bool,
    limits: Limits,
    defaults: Mapping[str, Any] | None = None,
) -> Reading:
    """Reads a file as order documents, each with `fields` added. They are not yet validated.

    `defaults` are what the orders will get later, where they have none of their own.
    """
    options = read_options(parameters)
    asked = {name: value for name, value in fields.items() if value is not None}
    binding = {
        name: value for name, value in asked.items() if not many or name not in _DEFAULTS_FOR_MANY
    }
    most_jobs = limits.batch_jobs if many else limits.jobs
    grid = read_grid(content, options, max(most_jobs, MOST_OPERATIONS // 3 + 1), limits.body_bytes)
    skipped, sheets = Skipped(), OtherSheets(grid, options)
    table = find_table(grid, options, _displaced(binding), skipped, many=many)
    settings = _not_overruled(sheets.settings, asked)
    has_machines = "machines" in asked or sheets.has_machines or carries_machines(table)
    settle_columns(table, options, has_machines)
    refuse_other_units(table)

    known = {**(defaults or {}), **plan_terms(table, [0]), **settings, **asked}
    clock = clock_of(known, options.days_per_week)
    figures = read_figures(table, options, known, clock)
    chosen = choose_rows(table, grid, figures, options, skipped)
    if len(chosen.kept) > most_jobs and not has_routings(table):
        raise too_many_rows(most_jobs)
    of_amounts = work_out_amounts(table, figures, chosen.kept, options)
    durations = Durations(table, figures, chosen.kept, clock)
    has_other_times = table.is_export or "setups" in known or "durations" in table.columns
    unit = durations.convert(known.get("duration_unit"), has_other_times)
    sheets.read(clock, unit, table.is_export)

    groups = group_rows(table, figures.cells, chosen.kept, asked, many=many)
    if many and len(groups) > limits.batch_orders:
        detail = f"The file has {len(groups):,} orders, and the limit is {limits.batch_orders:,}."
        raise invalid(Fault("over_limit", f"{detail} Send them in several batches."))
    marks = CurrencyMarks(table, figures, options)
    currencies = [marks.currency(group) for group in groups]
    sheets.refuse_other_currency(currencies)
    cells = CellReader(table, figures)
    writer = OrderWriter(cells, chosen, "cost" in options.headers)
    orders = []
    for index, group in enumerate(groups):
        pointer = f"/orders/{index}" if many else ""
        own = settings | asked | writer.own_fields(group, pointer) | binding
        order = with_sheets(plan_terms(table, group), sheets.fields_of(own, pointer))
        order |= ({"duration_unit": unit} if unit else {}) | own
        order |= writer.work(group, pointer, has_machines="machines" in order)
        sheets.add_downtime(order, pointer)
        orders.append(order)
    if sum(len(order["jobs"]) for order in orders) > most_jobs:
        raise too_many_rows(most_jobs)
    sheets.refuse_stray_events(orders)

    warnings: list[Notice] = [
        *(*grid.notices, *figures.notices, *durations.notices, *of_amounts),
        *name_currencies(orders, currencies, is_wanted="currency" in known),
        *(*writer.notices, *sheets.notices),
        *column_notices(table, options, unit, marks.columns),
        *(*skipped.notices(), *chosen.notices),
        *(grouping_doubts(table, figures.cells, chosen.kept, asked) if many else ()),
    ]
    places = sheets.places | writer.places
    return Reading(
        orders,
        table.headers,
        {field: table.header(field) for field in table.columns if field not in COST_PARTS},
        doubts_first(warnings),
        tuple(cells.faults),
        writer.job_rows,
        {pointer: place for pointer, place in places.items() if pointer[1:] not in binding},
    )


def _displaced(binding: Mapping[str, Any]) -> set[str]:
    """The columns that the request overrules. They are not read, so they cannot be at fault."""
    displaced = {field for field, name in ORDER_VALUES.items() if name in binding}
    return displaced | {"cash_floor"} if "floor_tolerance" in binding else displaced


def _not_overruled(settings: Document, asked: Document) -> Document:
    """A floor in the request replaces either kind in the file."""
    has_floor = not asked.keys().isdisjoint(_FLOORS)
    return {name: value for name, value in settings.items() if not has_floor or name not in _FLOORS}
