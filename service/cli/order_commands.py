"""The commands that take an order from a file."""

import sys
from collections.abc import Callable
from typing import Any, BinaryIO

import click

from schemas.order import Policy

Command = Callable[..., None]


def _order_options(command: Command) -> Command:
    """Each flag overrides the file's field of the same name."""
    options = (
        click.argument("file", type=click.File("rb")),
        click.option("--opening-cash", metavar="AMOUNT", help="Cash at the start."),
        click.option("--cash-floor", metavar="AMOUNT", help="The lowest cash allowed."),
        click.option(
            "--floor-tolerance",
            metavar="RATIO",
            help="Put the floor this share below the best minimum, such as 0.05.",
        ),
        click.option("--time-limit", metavar="SECONDS", help="The longest to search; 10 if unset."),
        click.option("--reference", metavar="TEXT", help="The order's name."),
        click.option("--subsidiary", metavar="TEXT", help="The plant that it belongs to."),
        click.option(
            "--url", envvar="CASHLINE_URL", show_envvar=True, help="Solve through this service."
        ),
        click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    )
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@click.option("--policy", type=click.Choice([policy.value for policy in Policy]))
@_order_options
def solve(file: BinaryIO, url: str | None, as_json: bool, **fields: Any) -> None:
    """Find the best sequence for the order in FILE, or - for standard input."""
    from service.cli.solving import solve_file

    sys.exit(solve_file(file, fields, url, as_json))


COMMANDS = (solve,)
