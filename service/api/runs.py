"""The routes that read, list, cancel and delete runs."""

from flask import Blueprint, Response

from schemas.queries import ItemsQuery, NoQuery, RunsQuery, WaitQuery
from schemas.run import State
from service.api.answers import items_response, json_response, page_response
from service.api.backend import backend
from service.api.reading import read_query
from worker.store.items import ItemFilter
from worker.store.runs import RunFilter

blueprint = Blueprint("runs", __name__, url_prefix="/v1/runs")

_ITEMS, _NONE, _RUNS, _WAIT = ItemsQuery(), NoQuery(), RunsQuery(), WaitQuery()


@blueprint.get("")
def list_runs() -> Response:
    query = read_query(_RUNS)
    cursor, limit = query.pop("cursor"), query.pop("limit")
    return page_response(*backend().store.runs.page(RunFilter(**query), cursor, limit))


@blueprint.get("/<id>")
def read_run(id: str) -> Response:
    return json_response(backend().endings.wait(id, read_query(_WAIT)["wait"]))


@blueprint.get("/<id>/request")
def read_request(id: str) -> Response:
    read_query(_NONE)
    return Response(backend().store.runs.request(id), content_type="application/json")


@blueprint.get("/<id>/items")
def list_items(id: str) -> Response:
    query = read_query(_ITEMS)
    cursor, limit = query.pop("cursor"), query.pop("limit")
    run = backend().store.runs.get(id, with_result=False)
    return items_response(backend().store.items.read(run, ItemFilter(**query), cursor or 0), limit)


@blueprint.post("/<id>/cancel")
def cancel_run(id: str) -> Response:
    read_query(_NONE)
    cancelled = backend().store.runs.cancel(id)
    run = backend().store.runs.get(id)
    backend().metrics.runs.labels(run.kind, State.CANCELLED).inc(cancelled)
    return json_response(run)


@blueprint.delete("/<id>")
def delete_run(id: str) -> Response:
    read_query(_NONE)
    run = backend().store.runs.get(id, with_result=False)
    cancelled = backend().store.runs.delete(id)
    backend().metrics.runs.labels(run.kind, State.CANCELLED).inc(cancelled)
    return Response(status=204)
