"""The routes that give a run's result to people."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO

from flask import Blueprint, Response
from werkzeug.wsgi import FileWrapper

from schemas import json_text
from schemas.kinds import KINDS
from schemas.problems import Fault, ProblemError, ProblemType, invalid
from schemas.queries import ChartQuery, ItemQuery
from schemas.run import Kind
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.export_turns import LARGE_BYTES
from service.api.reading import XLSX, read_query
from service.api.runs import request_of
from service.api.sight import refuse_unseen_run, sees_whole_run
from service.api.subsidiaries import subsidiary_chart_of
from service.exports import Finished, chart_svg, export_csv_to, export_xlsx_to
from service.files.writing.remarks import is_doubt
from worker.store.items import ItemFilter

_IN_MEMORY_BYTES, _PIECE_BYTES = 2**20, 2**18

blueprint = Blueprint("exports", __name__, url_prefix="/v1/runs")
blueprint.before_request(refuse_unseen_run)


@blueprint.get("/<id>/export.csv")
@Endpoint("text/csv", ItemQuery())
def read_csv(id: str) -> Response:
    """Download the result as CSV."""
    return _download(id, read_query().get("item"), export_csv_to, "text/csv", "csv")


@blueprint.get("/<id>/export.xlsx")
@Endpoint(XLSX, ItemQuery())
def read_workbook(id: str) -> Response:
    """Download the result as a workbook."""
    return _download(id, read_query().get("item"), export_xlsx_to, XLSX, "xlsx")


@blueprint.get("/<id>/chart.svg")
@Endpoint("image/svg+xml", ChartQuery())
def read_chart(id: str) -> Response:
    """Draw the result."""
    query = read_query()
    if "subsidiary" in query:
        if "item" in query:
            detail = "A chart is of one item or of one subsidiary. Leave one of them out."
            raise invalid(Fault("conflict", detail, parameter="subsidiary"))
        return subsidiary_chart_of(id, query["subsidiary"], query["width"])
    with _turn(id, query.get("item"), lists_items=False):
        finished = _finished(id, query.get("item"))
        if finished.result is None:
            raise _no_result()
        return Response(chart_svg(finished, query["width"]), mimetype="image/svg+xml")


@contextmanager
def _turn(run_id: str, item: int | None, lists_items: bool) -> Iterator[None]:
    """Waits for a place in the lane for the export's size. Even sizing it takes memory."""
    lanes = backend().export_lanes
    with lanes.small.turn():
        if _source_bytes(run_id, item, lists_items) <= LARGE_BYTES:
            yield
            return
    with lanes.large.turn():
        yield


def _source_bytes(run_id: str, item: int | None, lists_items: bool) -> int:
    """Estimates the JSON that an export is made from."""
    run = backend().store.runs.get(run_id)
    if item is None and not KINDS[run.kind].has_items:
        return len(request_of(run_id, None)) + len(run.result)
    if item is None and not lists_items:
        return len(run.result)
    return 2 * len(request_of(run_id, item))  # An order's result is at least as long as it is.


def _finished(run_id: str, item: int | None) -> Finished:
    store = backend().store
    run = store.runs.get(run_id)
    warnings = (json_text.decode(run.warnings) or []) if sees_whole_run() else []
    if item is not None:
        # A doubt about the batch's file may be one about this order.
        warnings = [
            each | {"detail": f"Of the whole run: {each['detail']}"}
            for each in filter(is_doubt, warnings)
        ]
        order = request_of(run_id, item)
        kind, result = Kind.SCHEDULE, next(store.items.read(run, ItemFilter(), item)).result
    elif KINDS[run.kind].has_items:
        items = (
            json_text.decode(json_text.encode(each)) for each in store.items.read(run, ItemFilter())
        )
        return Finished(run.kind, None, json_text.decode(run.result), items, warnings)
    else:
        order, kind, result = request_of(run_id, None), run.kind, run.result
    if (decoded := json_text.decode(result)) is None:
        raise _no_result()
    if decoded.get("jobs") == []:
        raise ProblemError(ProblemType.NO_RESULT, "This order has no jobs. Export the whole run.")
    return Finished(kind, json_text.decode(order), decoded, warnings=warnings)


def _no_result() -> ProblemError:
    detail = "Only what has succeeded can be exported. Read the run, with ?wait= if it still runs."
    return ProblemError(ProblemType.NO_RESULT, detail)


def _download(
    run_id: str,
    item: int | None,
    write: Callable[[Finished, IO[bytes]], None],
    media_type: str,
    suffix: str,
) -> Response:
    """Spools an export to disk, so that a slow reader holds neither memory nor a turn."""
    with ExitStack() as unsent, _turn(run_id, item, lists_items=True):
        file = unsent.enter_context(SpooledTemporaryFile(_IN_MEMORY_BYTES))
        write(_finished(run_id, item), file)
        unsent.pop_all()  # The response closes it.
    headers = {
        "Content-Length": str(file.tell()),
        # Named after the run's id, so that no text of a user's reaches a header.
        "Content-Disposition": f'attachment; filename="cashline-{run_id[:8]}.{suffix}"',
    }
    file.seek(0)
    return Response(FileWrapper(file, _PIECE_BYTES), mimetype=media_type, headers=headers)
