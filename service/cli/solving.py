"""Takes an order from its file to its printed result, in this process or through a service."""

import signal
from typing import Any, BinaryIO

from schemas import json_text
from schemas.kinds import ORDER_LOADERS
from schemas.order import Order
from schemas.results import Document
from schemas.run import Kind
from service.cli.inputs import local_settings, read_input, refusing, with_fields
from service.cli.output import Output
from service.cli.reports import REPORTS
from service.client import Client
from service.exits import EXIT_STATUS
from service.exports import Finished


def solve_file(
    kind: Kind, file: BinaryIO, flags: dict[str, Any], url: str | None, output: Output
) -> int:
    """Deliver the result, and return the exit status."""
    output.spare(file)
    limits = None if url else local_settings().limits
    # A service may have a rate of its own, so here the lack of one is not yet a fault.
    defaults = {"annual_rate": "0"} if url else local_settings().order_defaults

    def load(document: Any) -> Order:
        return ORDER_LOADERS[kind](with_fields(document, defaults), limits)

    with refusing():
        request, warnings = read_input(file, flags, load, many=False, quiet=output.is_quiet)
        order = load(request)
    if url:
        client = Client(url)
        run = client.run(kind, request)
        request, result = client.request_of(run), run["result"]
        order = ORDER_LOADERS[kind](request, None)
    else:
        request = with_fields(request, defaults)
        result = _solve_here(kind, request)
    finished = Finished(kind, request, result, warnings=warnings)
    output.deliver(finished, lambda: REPORTS[kind](order, result))
    if kind is Kind.COMPARISON:  # Rules are expected to break things, so the best one counts.
        statuses = {schedule["status"] for schedule in result["schedules"]}
        return min(EXIT_STATUS[status] for status in statuses - {"violated"} or statuses)
    return EXIT_STATUS[result["status"]]


def _solve_here(kind: Kind, request: Any) -> Document:
    # Compiled code cannot raise KeyboardInterrupt, and there is nothing to tidy up.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from worker.solver.stop import Budget
    from worker.tasks.kinds import ANSWERS

    result: Document = json_text.decode(json_text.encode(ANSWERS[kind](request, Budget()).result))
    return result
