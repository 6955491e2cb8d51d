"""The command group. Commands import their work late, so that --help answers at once."""

import os

import click

from service.cli import bulk_commands, odoo_commands, order_commands, role_commands, upkeep_commands


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(package_name="cashline")
def cashline() -> None:
    """Sequence a plant's jobs for cash, and prove the answer.

    Exit status: 0 done, 1 failed, 2 bad input, 3 infeasible or violated, 4 unknown.
    """
    # numpy would start a spinning thread for each core in every process, for no use of ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


for module in (order_commands, bulk_commands, odoo_commands, role_commands, upkeep_commands):
    for command in module.COMMANDS:
        cashline.add_command(command)
