"""The commands that spread many orders over a service's workers."""

import sys
from pathlib import Path
from typing import Any, BinaryIO

import click

from service.cli.order_commands import field_options, list_option, reading_options, result_options
from service.cli.role_commands import workers_option


@click.command()
@click.argument(
    "files", metavar="FILE...", nargs=-1, required=True, type=click.File("rb", lazy=True)
)
@list_option("--compare", "POLICY", "Also give each order's figures under these.")
@click.option("--reference", metavar="TEXT", help="The batch's name.")
@click.option("--time-limit", metavar="SECONDS", help="For the whole batch; 3,600 if unset.")
@click.option("--group-floor", metavar="AMOUNT", help="The lowest that the orders' sum may go.")
@click.option("--group-policy", metavar="POLICY", help="max_average, max_value or max_minimum.")
@click.option("--group-time-limit", metavar="SECONDS", help="For planning together; 60 if unset.")
@click.option("--until", metavar="TIME", help="The day or date at which the summed curves end.")
@click.option("--currency", metavar="CODE", help="The group's, and that of orders without one.")
@list_option("--exchange-rates", "CODE=RATE", "What other currencies are worth in the group's.")
@field_options
@reading_options
@result_options
@workers_option
def batch(
    files: tuple[BinaryIO, ...],
    url: str | None,
    workers: int,
    output: Path | None,
    as_json: bool,
    **fields: Any,
) -> None:
    """Schedule all the orders in the FILEs, each of which is JSON, CSV or XLSX.

    Without --url, this starts a temporary service.
    """
    from service.cli.bulk import run_batch
    from service.cli.output import Output

    sys.exit(run_batch(files, fields, url, workers, Output(output, as_json)))


@click.command()
@list_option("--sizes", "JOBS", "The orders' sizes.")
@list_option("--opening-cash", "AMOUNT", "Their opening cash.")
@list_option("--tolerances", "RATIO", "Their floor tolerances.")
@click.option("--instances", type=int, help="Orders in each cell.")
@click.option("--seed", type=int, help="The same seed gives the same rows.")
@result_options
@workers_option
def study(url: str | None, workers: int, output: Path | None, as_json: bool, **fields: Any) -> None:
    """Compare the policies on random orders. With no flags, this is the paper's study."""
    from service.cli.bulk import run_study
    from service.cli.output import Output

    run_study(fields, url, workers, Output(output, as_json))


COMMANDS = (batch, study)
