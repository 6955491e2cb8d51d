"""The commands that spread many orders over a service's workers."""

import sys
from pathlib import Path
from typing import Any, BinaryIO

import click

from service.cli.order_commands import Command, list_option
from service.cli.role_commands import workers_option


def _bulk_options(command: Command) -> Command:
    options = (
        click.option(
            "--url",
            envvar="CASHLINE_URL",
            show_envvar=True,
            help="Use this service, instead of starting a temporary one.",
        ),
        workers_option,
        click.option(
            "--output",
            "-o",
            type=click.Path(dir_okay=False, path_type=Path),
            help="Write the whole result to this .json or .csv file.",
        ),
        click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    )
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@click.argument(
    "files", metavar="FILE...", nargs=-1, required=True, type=click.File("rb", lazy=True)
)
@list_option("--compare", "POLICY", "Also give each order's figures under these.")
@click.option("--reference", metavar="TEXT", help="The batch's name.")
@click.option("--time-limit", metavar="SECONDS", help="For the whole batch; 3,600 if unset.")
@_bulk_options
def batch(
    files: tuple[BinaryIO, ...],
    url: str | None,
    workers: int,
    output: Path | None,
    as_json: bool,
    **fields: Any,
) -> None:
    """Schedule all the orders in the FILEs, each of which holds a batch or one order."""
    from service.cli.bulk import Delivery, run_batch

    sys.exit(run_batch(files, fields, Delivery(url, workers, output, as_json)))


@click.command()
@list_option("--sizes", "JOBS", "The orders' sizes.")
@list_option("--opening-cash", "AMOUNT", "Their opening cash.")
@list_option("--tolerances", "RATIO", "Their floor tolerances.")
@click.option("--instances", type=int, help="Orders in each cell.")
@click.option("--seed", type=int, help="The same seed gives the same rows.")
@_bulk_options
def study(url: str | None, workers: int, output: Path | None, as_json: bool, **fields: Any) -> None:
    """Compare the policies on random orders. With no flags, this is the paper's study."""
    from service.cli.bulk import Delivery, run_study

    run_study(fields, Delivery(url, workers, output, as_json))


COMMANDS = (batch, study)
