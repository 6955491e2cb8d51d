"""Takes an order from its file to its printed result, in this process or through a service."""

import signal
from typing import Any, BinaryIO

import click

from schemas import json_text
from schemas.limits import Limits
from schemas.order_schema import ORDER_LOADERS
from schemas.problems import ProblemError
from schemas.results import Document
from schemas.run import Kind
from service.cli.client import Client, problem_exit
from service.cli.exits import EXIT_STATUS, BadInputError
from service.cli.reports import REPORTS
from worker.settings import SettingsError, read_settings

_FLOORS = ("cash_floor", "floor_tolerance")


def solve_file(
    kind: Kind, file: BinaryIO, flags: dict[str, Any], url: str | None, as_json: bool
) -> int:
    """Print the result, and return the exit status."""
    try:
        request = _with_flags(json_text.decode(json_text.as_utf8(file.read())), flags)
        order = ORDER_LOADERS[kind](request, None if url else _local_limits())
    except ProblemError as problem:
        raise problem_exit(problem.document()) from None
    result = (
        Client(url).run(kind, request)["result"]
        if url
        else _solve_here(kind, request, order.has_terms)
    )
    click.echo(json_text.encode(result) if as_json else REPORTS[kind](order, result))
    if kind is Kind.COMPARISON:  # Rules are expected to break things, so the best one counts.
        statuses = {schedule["status"] for schedule in result["schedules"]}
        return min(EXIT_STATUS[status] for status in statuses - {"violated"} or statuses)
    return EXIT_STATUS[result["status"]]


def _with_flags(request: Any, flags: dict[str, Any]) -> Any:
    given = {name: value for name, value in flags.items() if value is not None}
    if not isinstance(request, dict):
        return request
    if given.keys() & _FLOORS:  # A floor on the command line replaces either kind in the file.
        request = {name: value for name, value in request.items() if name not in _FLOORS}
    if calendar := {name: given.pop(name) for name in ("workdays", "holidays") if name in given}:
        in_file = request.get("calendar")
        given["calendar"] = in_file | calendar if isinstance(in_file, dict) else calendar
    return request | given


def _local_limits() -> Limits:
    try:
        return read_settings().limits
    except SettingsError as error:
        raise BadInputError(str(error)) from None


def _solve_here(kind: Kind, request: Any, has_terms: bool) -> Document:
    # Compiled code cannot raise KeyboardInterrupt, and there is nothing to tidy up.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from worker.kinds import ANSWERS
    from worker.solver.stop import Budget
    from worker.solver.warming import warm_up

    warm_up(core=not has_terms, terms=has_terms)
    result: Document = json_text.decode(json_text.encode(ANSWERS[kind](request, Budget()).result))
    return result
