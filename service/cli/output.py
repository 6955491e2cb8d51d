"""Delivers a result: to the terminal, or to the file that --output names."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import click

from schemas import json_text
from schemas.kinds import KINDS
from schemas.results import Document
from service.exits import BadInputError, FailedError, printable
from service.exports import Finished, chart_svg, export_csv, export_xlsx
from service.files.writing.remarks import doubts_of


def _as_json(run: Finished) -> bytes:
    items: Document = {"items": list(run.items)} if KINDS[run.kind].has_items else {}
    return json_text.encode((run.result or {}) | items)


_WRITERS: dict[str, Callable[[Finished], bytes]] = {
    ".json": _as_json,
    ".csv": export_csv,
    ".xlsx": export_xlsx,
    ".svg": chart_svg,
}


class Output:
    def __init__(self, path: Path | None = None, as_json: bool = False) -> None:
        """Checks the path before any work, so that none is wasted."""
        if path and path.suffix.lower() not in _WRITERS:
            raise BadInputError(f"--output {path}: end the name in one of {', '.join(_WRITERS)}.")
        if path and not os.access(path.parent, os.W_OK):
            raise BadInputError(f"--output {path}: cannot write in {path.parent}. Choose another.")
        self._path, self._as_json = path, as_json
        self.is_whole = bool(path or as_json)
        self.is_quiet = bool(path) and not sys.stdout.isatty()  # cron mails all that is printed.

    def spare(self, source: BinaryIO) -> None:
        with suppress(OSError):
            if self._path and self._path.samefile(source.name):
                raise BadInputError(
                    f"--output {self._path} would replace the input. Choose another."
                )

    def deliver(self, run: Finished, report: Callable[[], str]) -> None:
        """Prints the result's doubts, writes any file, and then prints the report or the JSON."""
        for doubt in _doubts(run):
            # Where the output is for a program, they must not spoil it, and yet be seen.
            click.echo(printable(f"Doubt: {doubt}"), err=self._as_json or self.is_quiet)
        if self._path:
            _write(self._path, _WRITERS[self._path.suffix.lower()](run))
        if self._as_json:
            click.echo(_as_json(run))
        elif not self.is_quiet:
            click.echo(report())


def _doubts(run: Finished) -> list[str]:
    """A single order's run adds only doubts about its file, which were printed as it was read."""
    if KINDS[run.kind].has_items:
        return doubts_of([], run.warnings)
    result = run.result or {}
    return doubts_of(result.get("schedules", [result]))


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all, since another program may be waiting to pick the file up."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise FailedError(f"Cannot write {path}: {error.strerror}. Choose another.") from None
