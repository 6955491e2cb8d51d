"""The commands that run the service: all of it, or one role."""

import os
from pathlib import Path
from typing import BinaryIO

import click

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_PORT = click.IntRange(1, 65535)

host_option = click.option("--host", default="127.0.0.1", help="The address to listen on.")
port_option = click.option("--port", default=8000, type=_PORT, help="The port to listen on.")
workers_option = click.option(
    "--workers", default=_CORES, type=click.IntRange(1, 256), help="Solver processes a queue."
)


def _default_data_folder() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "cashline"


data_folder_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    default=_default_data_folder,
    show_default="~/.local/share/cashline",
    help="Where the embedded Redis server keeps its data.",
)


@click.command()
@host_option
@port_option
@data_folder_option
@workers_option
@click.option("--demo", type=click.File("rb"), help="Once ready, solve this order and print it.")
def serve(host: str, port: int, data_dir: Path, workers: int, demo: BinaryIO | None) -> None:
    """Run the whole service, on an embedded Redis server unless CASHLINE_REDIS_URL is set."""
    from service.cli import roles

    roles.serve(host, port, data_dir, workers, demo)


@click.command()
@host_option
@port_option
def api(host: str, port: int) -> None:
    """Run only the HTTP API, on the Redis server at CASHLINE_REDIS_URL."""
    from service.cli import roles

    roles.api(host, port)


@click.command()
@workers_option
@click.option(
    "--queue",
    type=click.Choice(["interactive", "bulk", "callbacks"]),
    help="Consume only this queue.",
)
@click.option("--metrics-port", type=_PORT, help="Serve this worker's metrics on this port.")
@click.option("--metrics-host", default="127.0.0.1", help="The address to serve them on.")
def worker(workers: int, queue: str | None, metrics_port: int | None, metrics_host: str) -> None:
    """Run only the solvers, on the Redis server at CASHLINE_REDIS_URL."""
    from service.cli import roles

    roles.worker(workers, queue, metrics_host, metrics_port)


@click.command()
def beat() -> None:
    """Run only the nightly clock, on the Redis server at CASHLINE_REDIS_URL."""
    from service.cli import roles

    roles.beat()


COMMANDS = (serve, api, worker, beat)
