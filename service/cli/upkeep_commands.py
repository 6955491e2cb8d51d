"""The commands that look after a service."""

import os
from pathlib import Path

import click

from service.cli.role_commands import data_folder_option, port_option
from service.exits import FailedError


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_folder_option
def backup(file: Path, data_dir: Path) -> None:
    """Write all of a running service's data to FILE, as it stands at one instant."""
    from redis import RedisError

    from service.launcher.startup import checked_settings
    from worker.store.backup import write_snapshot
    from worker.store.connection import connect

    draft = file.with_name(f".{file.name}.part")
    url = checked_settings(needs_redis=False).redis_url
    if not url and not (data_dir / "url").exists():
        remedy = "Name its --data-dir (.cashline under `make run`), or set CASHLINE_REDIS_URL."
        raise FailedError(f"No service keeps its data in {data_dir}. {remedy}")
    if not os.access(file.parent, os.W_OK):
        raise FailedError(f"Cannot write in {file.parent}. Choose another folder.")
    try:
        draft.touch(mode=0o600)
        with draft.open("wb") as target:
            write_snapshot(connect(url or (data_dir / "url").read_text()), target)
        draft.replace(file)
    except (RedisError, OSError) as error:
        draft.unlink(missing_ok=True)
        remedy = "Check that the service runs, and its --data-dir or CASHLINE_REDIS_URL."
        raise FailedError(f"No backup was written: {error}\n{remedy}") from None


@click.command()
@click.argument("role", type=click.Choice(["api", "worker"]))
@port_option
def health(role: str, port: int) -> None:
    """Exit with 0 if this machine's API answers, or if a worker on it consumes."""
    if role == "api":
        from http.client import HTTPConnection, HTTPException

        try:
            connection = HTTPConnection("127.0.0.1", port, timeout=5)
            connection.request("GET", "/healthz")
            healthy = connection.getresponse().status == 200
        except (OSError, HTTPException):
            healthy = False
    else:
        from redis import RedisError

        from service.launcher.startup import checked_settings
        from worker.store import Store

        try:
            healthy = Store(checked_settings(needs_redis=True)).vitals.consumed_here()
        except RedisError:
            healthy = False
    if not healthy:
        raise FailedError(f"No healthy {role} was found here. See its log.")


@click.command("compile")
def compile_solver() -> None:
    """Compile the solver now, so that the first start is quick."""
    from worker.solver.warming import warm_up

    warm_up()


COMMANDS = (backup, health, compile_solver)
