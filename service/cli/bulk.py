"""Takes a batch or a study from the command line to its result."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO

import click
from msgspec import Struct
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from schemas import json_text
from schemas.batch import load_batch
from schemas.problems import ProblemError
from schemas.results import Document
from schemas.run import Kind, State
from schemas.study import load_study
from schemas.tables.csv_writer import write_csv
from schemas.tables.layout import Table, batch_table, study_table
from service.cli.bulk_reports import batch_report, failure_line, study_report
from service.cli.client import Client, Watch, problem_exit
from service.cli.exits import EXIT_STATUS, BadInputError, FailedError
from service.cli.output import check_output, write_output
from service.cli.stack import temporary_service
from service.cli.startup import checked_settings


class Delivery(Struct, frozen=True):
    """Where the work is done, and where its result goes."""

    url: str | None
    workers: int
    output: Path | None
    as_json: bool


def run_batch(files: Sequence[BinaryIO], flags: Document, delivery: Delivery) -> int:
    """Returns the exit status."""
    request = _merged(files) | _given(flags)
    _check(lambda: load_batch(json_text.encode(request), limits=None), delivery)
    whole = delivery.output or delivery.as_json
    with _client(delivery) as client, _progress_bar() as watch:
        run = client.run(Kind.BATCH, request, watch)
        items = list(client.items(run) if whole else client.items(run, state=State.FAILED))
    result = run["result"]
    _deliver(result | {"items": items}, batch_table(items), batch_report(result), delivery)
    for item in items:
        if item["error"]:
            click.echo(failure_line(item), err=True)
    if result["failed"]:
        return FailedError.exit_code
    return max(EXIT_STATUS[status] for status in result["statuses"])


def run_study(flags: Document, delivery: Delivery) -> None:
    request = _given(flags)
    _check(lambda: load_study(request), delivery)
    with _client(delivery) as client, _progress_bar() as watch:
        result = client.run(Kind.STUDY, request, watch)["result"]
    _deliver(result, study_table(result), study_report(result), delivery)


def _given(flags: Document) -> Document:
    return {name: value for name, value in flags.items() if value is not None}


def _merged(files: Sequence[BinaryIO]) -> Document:
    """All the files' orders in turn. Of a batch's own fields, a later file's win."""
    fields: Document = {}
    orders: list[Any] = []
    for file in files:
        with file:
            text = file.read()
        try:
            document = json_text.decode(json_text.as_utf8(text))
        except ProblemError as problem:
            raise BadInputError(f"{file.name}: {problem.detail}") from None
        if isinstance(document, dict) and isinstance(document.get("orders"), list):
            fields |= document
            orders += document["orders"]
        else:
            orders += document if isinstance(document, list) else [document]
    return fields | {"orders": orders}


def _check(validate: Callable[[], object], delivery: Delivery) -> None:
    check_output(delivery.output, (".json", ".csv"))
    try:
        validate()
    except ProblemError as problem:
        raise problem_exit(problem.document()) from None


@contextmanager
def _client(delivery: Delivery) -> Iterator[Client]:
    if not delivery.url:
        checked_settings(needs_redis=False)
    with nullcontext(delivery.url) if delivery.url else temporary_service(delivery.workers) as url:
        yield Client(url)


@contextmanager
def _progress_bar() -> Iterator[Watch | None]:
    if not sys.stderr.isatty():
        yield None
        return
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        bar = progress.add_task("Orders", total=None)
        yield lambda done, total: progress.update(bar, completed=done, total=total)


def _deliver(document: Document, table: Table, report: str, delivery: Delivery) -> None:
    if output := delivery.output:
        as_csv = output.suffix.lower() == ".csv"
        write_output(output, write_csv(table) if as_csv else json_text.encode(document))
    if delivery.as_json:
        click.echo(json_text.encode(document))
    elif not output or sys.stdout.isatty():  # cron mails whatever a command prints.
        click.echo(report)
