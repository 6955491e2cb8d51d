"""Works out each row's whole amounts, from parts, unit prices and percentages."""

from collections.abc import Iterator
from decimal import Decimal

from schemas.problems import Fault, Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.layout.claims import claims_of, is_bare, is_per_unit
from service.files.reading.layout.header_units import captions
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.figures import EXACT, Figures, plain
from service.files.reading.parameters import Options
from service.files.reading.words.texts import PLACEHOLDERS
from service.files.reading.words.units import (
    is_of_the_past,
    is_part_of_the_cost,
    is_percent,
    is_rate,
    stem,
    time_unit,
)
from service.files.reading.words.vocabulary import COST_PARTS, REQUIRED, SHARES


def work_out_amounts(
    table: SourceTable, figures: Figures, positions: list[int], options: Options
) -> list[Notice]:
    """Changes the values in place, and says what it did and what it doubts."""
    _add_cost_parts(table, figures, positions)
    return [
        *_multiply(table, figures, positions, options),
        *(each for field in SHARES for each in _from_percent(table, figures, positions, field)),
        *_doubts_of_headers(table, options),
    ]


def _number(table: SourceTable, figures: Figures, field: str, position: int) -> Decimal:
    if value := figures.values[field][position]:
        return Decimal(value)
    text = figures.cells[field][position]
    cause = f"{quoted(text)} is not a number." if text else "This cell is empty."
    detail = f"{cause} The row's amounts depend on it, so enter one, even if it is 0."
    raise invalid(table.fault("invalid" if text else "required", detail, field, position))


def _add_cost_parts(table: SourceTable, figures: Figures, positions: list[int]) -> None:
    parts = [field for field in ("cost", *COST_PARTS) if field in figures.values]
    for position in positions if len(parts) > 1 else ():
        given = [
            each for each in parts if figures.cells[each][position].lower() not in PLACEHOLDERS
        ]
        total = Decimal(0)
        for field in given:
            total = EXACT.add(total, _number(table, figures, field, position))
        figures.values["cost"][position] = plain(total) if given else None


def _multiply(
    table: SourceTable, figures: Figures, positions: list[int], options: Options
) -> Iterator[Notice]:
    told = options.per_unit
    fields = [
        field for field in REQUIRED if (field in told if told else is_per_unit(table.header(field)))
    ]
    if fields and "quantity" not in figures.values and told:
        detail = "No column holds the quantity. Add one, or name it with column.quantity=<header>."
        choices = tuple(filter(None, table.headers))
        raise invalid(Fault("missing_column", detail, None, "column.quantity", choices))
    for field in fields if "quantity" in figures.values else ():
        values, last_filled = figures.values[field], None
        for position in positions:
            ids = figures.cells.get("id")
            # An operation's row need not repeat its job's quantity.
            is_repeated = ids and last_filled is not None and ids[position] == ids[last_filled]
            if figures.cells["quantity"][position] or not is_repeated or last_filled is None:
                last_filled = position
            if value := values[position]:
                quantity = _number(table, figures, "quantity", last_filled)
                values[position] = plain(EXACT.multiply(Decimal(value), quantity))
        detail = (
            f"{quoted(table.header(field))} was multiplied by {quoted(table.header('quantity'))}."
        )
        yield Notice("read_as", detail)
    if not told:
        yield from _doubt_of_quantity(table, options)


def _doubt_of_quantity(table: SourceTable, options: Options) -> Iterator[Notice]:
    bare = [field for field in ("cost", "price") if is_bare(table.header(field))]
    for column in list(claims_of(table.headers, options).get("quantity", ()))[:1] if bare else ():
        if not set(table.cells(column)) <= {"", "1", "1.0", "1,0", "1.00", "1,00"}:
            headers = " and ".join(quoted(table.header(field)) for field in bare)
            already = [field for field in REQUIRED if is_per_unit(table.header(field))]
            for_one, for_all = ",".join(already + bare), ",".join(already) or "none"
            detail = (
                f"{headers} counted for the whole job, not for one unit of "
                f"{quoted(table.headers[column])}. Send per_unit as {quoted(for_one)} to multiply, "
                f"or as {quoted(for_all)} if that is right."
            )
            yield doubt("doubtful_amount", detail, "per_unit", for_one, for_all)


def _from_percent(
    table: SourceTable, figures: Figures, positions: list[int], field: str
) -> Iterator[Notice]:
    if field not in figures.values:
        return
    values, labelled = figures.values[field], figures.labels[field]
    wholes, header = figures.values[SHARES[field]], table.header(field)
    bare = {at: Decimal(value) for at in positions if (value := values[at]) and at not in labelled}
    in_percent = any(map(is_percent, captions(table, field)))
    may_be_shares = any(bare.values()) and max(bare.values()) <= 1
    if may_be_shares and in_percent:
        position = next(position for position, value in bare.items() if value)
        text = quoted(figures.cells[field][position])
        detail = f"{text} may be a share or a percentage. Write each with its sign, such as 30%."
        raise invalid(table.fault("unsupported_unit", detail, field, position))
    if may_be_shares and not table.is_export and any(float(wholes[at] or 0) > 100 for at in bare):
        detail = (
            f"{quoted(header)} was read as money, though it is at most 1. Write a share as 30%."
        )
        yield doubt("doubtful_amount", detail)
    shares = [at for at in positions if values[at] and (in_percent or at in labelled)]
    for position in shares:
        share = Decimal(values[position] or 0).scaleb(-2, EXACT)
        values[position] = plain(EXACT.multiply(share, Decimal(wholes[position] or 0)))
    if shares:
        yield Notice("read_as", f"The percentages in {quoted(header)} are of the {SHARES[field]}.")


def _doubts_of_headers(table: SourceTable, options: Options) -> Iterator[Notice]:
    for field in REQUIRED:
        header, is_named = table.header(field), field in options.headers
        if is_per_unit(header) and "quantity" not in table.columns and not options.per_unit:
            detail = f"{quoted(header)} is for one unit, and no column holds the quantity."
            yield doubt("doubtful_amount", f"{detail} Name one.", "column.quantity")
        elif field != "duration" and is_rate(header) and not is_per_unit(header):
            detail = f"{quoted(header)} looks like a rate, and was read as the job's whole {field}."
            yield doubt("doubtful_amount", f"{detail} Multiply it out.")
        elif not is_named and (is_of_the_past(header) or is_part_of_the_cost(header)):
            detail = (
                f"{quoted(header)} was read as the job's whole planned {field}, but may be only "
                f"part of it. Add a column for the whole, or confirm this one with column.{field}."
            )
            yield doubt("doubtful_amount", detail, f"column.{field}", header)
    header = table.header("late_fee") if "late_fee" in table.columns else ""
    is_vague = "penalty" in stem(header) and not time_unit(header) and "daily" not in stem(header)
    if is_vague and "late_fee" not in options.headers:
        detail = (
            f"{quoted(header)} was read as a fee for each day late. Confirm that with "
            "column.late_fee, or send that empty if the penalty is paid once."
        )
        yield doubt("doubtful_amount", detail, "column.late_fee", header, "")
