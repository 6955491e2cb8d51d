"""Takes a batch or a study from the command line to its result."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import BinaryIO

import click
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from schemas import json_text
from schemas.batch import load_batch
from schemas.order_schema import load_order
from schemas.results import Document
from schemas.run import Kind
from schemas.study import load_study
from service.cli.bulk_reports import batch_report, study_report, trouble_line
from service.cli.inputs import given, read_input, refusing
from service.cli.output import Output
from service.client import Client, Watch
from service.exits import EXIT_STATUS, FailedError
from service.exports import Finished
from service.launcher.stack import temporary_service
from service.launcher.startup import checked_settings

_OF_THE_BATCH = (
    *("compare", "reference", "time_limit"),
    *("group_floor", "group_policy", "group_time_limit", "until", "currency"),
)


def run_batch(
    files: Sequence[BinaryIO], flags: Document, url: str | None, workers: int, output: Output
) -> int:
    """Returns the exit status. Of a batch's own fields, a later file's win, and then the flags."""
    envelope = given({name: flags.pop(name) for name in _OF_THE_BATCH})
    envelope |= given({"annual_rate": flags["annual_rate"]})
    if rates := flags.pop("exchange_rates"):
        envelope["exchange_rates"] = dict(each.partition("=")[::2] for each in rates)
    request: Document = {"orders": []}
    for file in files:
        output.spare(file)
        with file, refusing(file.name):
            batch, _ = read_input(file, flags, load_order, many=True, quiet=output.is_quiet)
        request |= batch | {"orders": request["orders"] + batch["orders"]}
    request |= envelope
    with refusing():
        load_batch(json_text.encode(request), limits=None)
    with _client(url, workers) as client, _progress_bar() as watch:
        run = client.run(Kind.BATCH, request, watch)
        troubles = [
            {"state": "failed"},
            *({"status": name} for name in EXIT_STATUS if EXIT_STATUS[name]),
        ]
        items = [
            item
            for wanted in ([{}] if output.is_whole else troubles)
            for item in client.items(run, **wanted)
        ]
    result = run["result"]
    finished = Finished(Kind.BATCH, None, result, items, run["warnings"])
    output.deliver(finished, lambda: batch_report(result))
    for item in items:
        if line := trouble_line(item):
            click.echo(line, err=True)
    if result["failed"]:
        return FailedError.exit_code
    statuses = [*result["statuses"], (result["group"] or {}).get("status", "feasible")]
    return max(EXIT_STATUS[status] for status in statuses)


def run_study(flags: Document, url: str | None, workers: int, output: Output) -> None:
    request = given(flags)
    with refusing():
        load_study(request)
    with _client(url, workers) as client, _progress_bar() as watch:
        result = client.run(Kind.STUDY, request, watch)["result"]
    output.deliver(Finished(Kind.STUDY, None, result), lambda: study_report(result))


@contextmanager
def _client(url: str | None, workers: int) -> Iterator[Client]:
    if not url:
        checked_settings(needs_redis=False)
    with nullcontext(url) if url else temporary_service(workers) as address:
        yield Client(address)


@contextmanager
def _progress_bar() -> Iterator[Watch | None]:
    if not sys.stderr.isatty():
        yield None
        return
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        bar = progress.add_task("Orders", total=None)
        yield lambda done, total: progress.update(bar, completed=done, total=total)
