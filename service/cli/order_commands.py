"""The commands that take an order from a file."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import click

from schemas.order import Policy
from schemas.run import Kind

Command = Callable[..., None]
POLICY = click.Choice([policy.value for policy in Policy])


def list_option(flag: str, metavar: str, help: str) -> Callable[[Command], Command]:
    """A flag that takes values with commas between them, and may be repeated."""

    def split(_context: Any, _option: Any, given: tuple[str, ...]) -> list[str] | None:
        return [value.strip() for text in given for value in text.split(",")] or None

    return click.option(flag, metavar=f"{metavar},…", multiple=True, callback=split, help=help)


def with_options(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


# Each of these gives an order's field of the same name.
field_options = with_options(
    click.option("--opening-cash", metavar="AMOUNT", help="Cash at the start."),
    click.option("--cash-floor", metavar="AMOUNT", help="The lowest cash allowed."),
    click.option(
        "--floor-tolerance",
        metavar="RATIO",
        help="Put the floor this share below the best minimum, such as 0.05.",
    ),
    click.option("--annual-rate", metavar="RATIO", help="The cost of money: 0.12 is 12% a year."),
    click.option("--overdue", metavar="accept|refuse", help="Move hard dates that cannot be met."),
    click.option("--due-buffer", metavar="DAYS", help="Aim this much before each hard date."),
    click.option("--start-date", metavar="DATE", help="The first day, such as 2027-03-01."),
    click.option("--duration-unit", metavar="UNIT", help="days, hours or minutes."),
    click.option("--hours-per-day", metavar="HOURS", help="In a working day; 8 if unset."),
    list_option("--workdays", "DAY", "Work only on these, such as mon,tue,wed,thu,fri."),
    list_option("--holidays", "DATE", "Days without work."),
    click.option("--subsidiary", metavar="TEXT", help="The plant that the work belongs to."),
)
reading_options = with_options(
    click.option("--column", metavar="FIELD=HEADER", multiple=True, help="Name a file's column."),
    click.option("--decimal", metavar=".|,", help="The file's decimal mark, if it is unclear."),
    click.option("--date-order", metavar="dmy|mdy", help="The same for its dates."),
    click.option("--encoding", metavar="NAME", help="The same for its text."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet to read."),
    click.option("--per-unit", metavar="FIELD,…", help="Multiply these by the quantity, or none."),
    click.option("--days-per-week", metavar="DAYS", help="For durations in weeks."),
    click.option("--short-dates", metavar="dates|days", help="What a due such as 19.03 is."),
    click.option("--hidden-rows", metavar="skip|include", help="For a workbook's hidden rows."),
    click.option("--ignore", metavar="HEADER,…", help="Columns and sheets that are of no use."),
)
result_options = with_options(
    click.option("--url", envvar="CASHLINE_URL", show_envvar=True, help="Use this service."),
    click.option(
        "--output",
        "-o",
        type=click.Path(dir_okay=False, path_type=Path),
        help="Write the result to this .json, .csv, .xlsx or .svg file.",
    ),
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
)
_order_options = with_options(
    click.argument("file", type=click.File("rb")),
    field_options,
    list_option("--pinned", "ID", "Jobs that run first, in this order."),
    click.option("--finish-by", metavar="DATE", help="When every job of a shop must end."),
    click.option("--time-limit", metavar="SECONDS", help="The longest to search; 10 if unset."),
    click.option("--reference", metavar="TEXT", help="The order's name."),
    reading_options,
    result_options,
)


def _run(
    kind: Kind, file: BinaryIO, url: str | None, output: Path | None, as_json: bool, **flags: Any
) -> None:
    from service.cli.output import Output
    from service.cli.solving import solve_file

    sys.exit(solve_file(kind, file, flags, url, Output(output, as_json)))


@click.command()
@click.option("--policy", type=POLICY)
@_order_options
def solve(**given: Any) -> None:
    """Find the best sequence for the order in FILE: JSON, CSV, a workbook, or - for stdin."""
    _run(Kind.SCHEDULE, **given)


@click.command()
@list_option("--policies", "POLICY", "Compare only these.")
@click.option("--baseline", type=POLICY, help="Measure gains against this; as_given if unset.")
@_order_options
def compare(**given: Any) -> None:
    """Set the policies side by side on the order in FILE."""
    _run(Kind.COMPARISON, **given)


@click.command()
@click.option("--policy", type=POLICY, help="max_value trades the minimum against value.")
@_order_options
def frontier(**given: Any) -> None:
    """Show what each extra unit of borrowing buys, for the order in FILE."""
    _run(Kind.FRONTIER, **given)


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), default="order.xlsx")
def template(file: Path) -> None:
    """Write a workbook to fill in, with a sheet for each part of an order."""
    from service.exits import BadInputError
    from service.files.writing.template import template_workbook

    try:
        with file.open("xb") as new:
            new.write(template_workbook())
    except OSError as error:
        raise BadInputError(f"{file}: {error.strerror}. Give another name.") from None
    click.echo(f"Wrote {file}. Fill it in, and run: cashline solve {file}")


COMMANDS = (solve, compare, frontier, template)
