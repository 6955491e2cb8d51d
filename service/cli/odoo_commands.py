"""The commands that connect Odoo."""

import os
from collections.abc import Callable
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, BinaryIO

import click

from service.cli.order_commands import Command, with_options
from service.exits import BadInputError, printable


def _setting(flag: str, metavar: str, help: str, **more: Any) -> Callable[[Command], Command]:
    """A flag that a variable can give too, for a nightly job."""
    variable = f"CASHLINE_ODOO_{flag.removeprefix('--').replace('-', '_').upper()}"
    return click.option(flag, metavar=metavar, help=help, envvar=variable, show_envvar=True, **more)


def _shared_options(command: Command) -> Command:
    return with_options(
        click.argument("companies", nargs=-1),
        click.option("--company", multiple=True, hidden=True),
        click.option(
            "--url",
            envvar="CASHLINE_URL",
            show_envvar=True,
            default="http://127.0.0.1:8000",
            help="Cashline's address.",
        ),
    )(command)


@click.group()
def odoo() -> None:
    """Plan Odoo's manufacturing orders.

    Set CASHLINE_ODOO_URL, CASHLINE_ODOO_DATABASE and CASHLINE_ODOO_API_KEY.
    """


@odoo.command()
@_shared_options
@click.option(
    "--output",
    "-o",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write the books to this folder, and send none.",
)
@_setting("--cash-floor", "AMOUNT", "Each company's lowest cash, in its own currency.")
@_setting("--annual-rate", "RATIO", "The cost of money: 0.12 is 12% a year.")
@_setting("--late-fee-rate", "RATIO", "The share of its price that a job loses each day late.")
@_setting(
    "--overdue-days",
    "DAYS",
    "When overdue invoices are paid.",
    type=click.IntRange(0, 3650),
    default=30,
)
@_setting("--time-limit", "SECONDS", "The longest to search for each company.")
@_setting("--fields", "FILE", "JSON: by company, more fields of its order.", type=click.File("rb"))
@_setting("--group-currency", "CODE", "Give the group this currency, and Odoo's rates to it.")
def pull(
    companies: tuple[str, ...],
    company: tuple[str, ...],
    url: str,
    output: Path | None,
    late_fee_rate: str | None,
    overdue_days: int,
    fields: BinaryIO | None,
    group_currency: str | None,
    **flags: str | None,
) -> None:
    """Send an order book for each company, or for those named."""
    from service.client import Client
    from service.connectors.odoo import pull as pulling
    from service.connectors.odoo.book import BookRules
    from service.connectors.odoo.json2 import Odoo

    given = {name: str(_number(name, value)) for name, value in flags.items() if value is not None}
    rate = None if late_fee_rate is None else _number("late_fee_rate", late_fee_rate)
    if rate is not None and not 0 <= rate <= 1:
        raise BadInputError("--late-fee-rate must be from 0 to 1: 0.002 is 0.2% a day.")
    own_fields = [(pulling.EVERY_COMPANY, given), *(_fields_by_company(fields) if fields else ())]
    client, rules = Client(url), BookRules(rate, overdue_days)
    books = pulling.read_books(
        Odoo.from_environment(), companies + company, rules, own_fields, _now(), _say
    )
    if output:
        pulling.write_books(output, books, _say)
    else:
        pulling.send_books(client, books, group_currency and group_currency.upper(), _say)


@odoo.command()
@_shared_options
@click.option("--dry-run", is_flag=True, help="List each change, and write nothing.")
@click.option("--undo", is_flag=True, help="Put back the dates that the last apply replaced.")
@_setting(
    "--state-dir",
    "FOLDER",
    "Where the earlier dates are saved; cashline/odoo in the user's state folder if unset.",
    type=click.Path(file_okay=False, path_type=Path),
)
def apply(
    companies: tuple[str, ...],
    company: tuple[str, ...],
    url: str,
    dry_run: bool,
    undo: bool,
    state_dir: Path | None,
) -> None:
    """Write the latest night's plan to the work orders of each company, or of those named."""
    from service.client import Client
    from service.connectors.odoo import apply as applying
    from service.connectors.odoo.json2 import Odoo

    home = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
    state, names = state_dir or home / "cashline" / "odoo", companies + company
    if undo:
        applying.undo(Odoo.from_environment(), names, state, _now(), dry_run, _say)
    else:
        applying.apply_plans(
            Odoo.from_environment(), Client(url), names, state, _now(), dry_run, _say
        )


def _number(name: str, text: str) -> Decimal:
    from schemas.numbers import amount_text, read_millionths

    try:
        return Decimal(amount_text(read_millionths(text)))
    except (ValueError, OverflowError):
        flag = f"--{name.replace('_', '-')}"
        raise BadInputError(f"{flag} is not a number. Write one such as 0.12 or -5000.") from None


def _fields_by_company(file: BinaryIO) -> list[tuple[str, dict[str, Any]]]:
    from service.cli.inputs import read_json, refusing

    with refusing(file.name):
        document = read_json(file.read())
    if not isinstance(document, dict) or not all(
        isinstance(each, dict) for each in document.values()
    ):
        raise BadInputError(f'{file.name}: write it as {{"my company": {{"cash_floor": -5000}}}}.')
    return [(name.lower(), fields) for name, fields in document.items()]


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def _say(line: str) -> None:
    click.echo(printable(line))


COMMANDS = (odoo,)
