"""The routes that give a run's result to people."""

from flask import Blueprint, Response

from schemas import json_text
from schemas.kinds import KINDS
from schemas.problems import ProblemError, ProblemType
from schemas.queries import ChartQuery, ItemQuery
from schemas.run import Kind
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.reading import XLSX, read_query
from service.api.runs import refuse_unseen_run, request_of
from service.exports import Finished, chart_svg, export_csv, export_xlsx
from service.files.writing.remarks import is_doubt
from worker.store.items import ItemFilter

blueprint = Blueprint("exports", __name__, url_prefix="/v1/runs")
blueprint.before_request(refuse_unseen_run)


@blueprint.get("/<id>/export.csv")
@Endpoint("text/csv", ItemQuery())
def read_csv(id: str) -> Response:
    """Download the result as CSV."""
    item = read_query().get("item")
    return _download(export_csv(_finished(id, item)), "text/csv", id, "csv")


@blueprint.get("/<id>/export.xlsx")
@Endpoint(XLSX, ItemQuery())
def read_workbook(id: str) -> Response:
    """Download the result as a workbook."""
    item = read_query().get("item")
    return _download(export_xlsx(_finished(id, item)), XLSX, id, "xlsx")


@blueprint.get("/<id>/chart.svg")
@Endpoint("image/svg+xml", ChartQuery())
def read_chart(id: str) -> Response:
    """Draw the result."""
    query = read_query()
    finished = _finished(id, query.get("item"))
    if finished.result is None:
        raise _no_result()
    return Response(chart_svg(finished, query["width"]), mimetype="image/svg+xml")


def _finished(run_id: str, item: int | None) -> Finished:
    store = backend().store
    run = store.runs.get(run_id)
    warnings = json_text.decode(run.warnings) or []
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


def _download(content: bytes, media_type: str, run_id: str, suffix: str) -> Response:
    # Named after the run's id, so that no text of a user's reaches a header.
    disposition = f'attachment; filename="cashline-{run_id[:8]}.{suffix}"'
    return Response(content, mimetype=media_type, headers={"Content-Disposition": disposition})
