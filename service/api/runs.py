"""The routes that read, list, stop, cancel and delete runs."""

from flask import Blueprint, Response

from schemas import json_text
from schemas.batch import order_in
from schemas.documents.answers import ItemPage, RunDocument, RunPage
from schemas.documents.schedules import AsGivenDocument, ScheduleDocument
from schemas.kinds import ORDER_LOADERS
from schemas.order_schema import load_item
from schemas.problems import Fault, ProblemError, ProblemType, invalid
from schemas.queries import ItemQuery, ItemsQuery, RunsQuery, WaitQuery
from schemas.results import written_as_given
from schemas.run import Kind, State
from service.api.access import caller
from service.api.answers import items_response, json_response, page_response
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.reading import read_query
from service.api.sight import refuse_unseen_run
from worker.solver.evaluator import plan_as_given
from worker.store.items import ItemFilter
from worker.store.runs import RunFilter

blueprint = Blueprint("runs", __name__, url_prefix="/v1/runs")
blueprint.before_request(refuse_unseen_run)


@blueprint.get("")
@Endpoint(RunPage, RunsQuery())
def list_runs() -> Response:
    """List runs, newest first and without their results."""
    query = read_query()
    cursor, limit = query.pop("cursor"), query.pop("limit")
    wanted = RunFilter(**query, caller=caller())
    return page_response(*backend().store.runs.page(wanted, cursor, limit))


@blueprint.get("/<id>")
@Endpoint(RunDocument, WaitQuery())
def read_run(id: str) -> Response:
    """Read a run, or wait for it to end."""
    return json_response(backend().endings.wait(id, read_query()["wait"]))


@blueprint.get("/<id>/request")
@Endpoint(dict, ItemQuery())
def read_request(id: str) -> Response:
    """Read what was asked, as JSON that can be sent again."""
    return Response(request_of(id, read_query().get("item")), content_type="application/json")


@blueprint.get("/<id>/as-given")
@Endpoint(AsGivenDocument, ItemQuery())
def read_as_given(id: str) -> Response:
    """Score a run's order in the sequence that was sent, to measure its gain against."""
    item = read_query().get("item")
    kind = backend().store.runs.get(id, with_result=False).kind
    load = ORDER_LOADERS.get(kind) if item is None else load_item
    if load is None:
        raise ProblemError(ProblemType.NOT_FOUND, "This run has many orders. Name one with ?item=.")
    order = load(json_text.decode(request_of(id, item)), None)
    return json_response(written_as_given(plan_as_given(order)))


@blueprint.get("/<id>/items")
@Endpoint(ItemPage, ItemsQuery())
def list_items(id: str) -> Response:
    """List a batch's orders with their plans, in the order sent."""
    query = read_query()
    cursor, limit = query.pop("cursor"), query.pop("limit")
    run = backend().store.runs.get(id, with_result=False)
    return items_response(backend().store.items.read(run, ItemFilter(**query), cursor or 0), limit)


@blueprint.get("/<id>/best")
@Endpoint(ScheduleDocument)
def read_best(id: str) -> Response:
    """Read the best plan that a schedule's search has found so far, or its result."""
    read_query()
    run = backend().store.runs.get(id, with_result=False)
    if run.kind is not Kind.SCHEDULE:
        detail = f"This run is a {run.kind}, and only a schedule has a best plan. Read its result."
        raise ProblemError(ProblemType.NOT_FOUND, detail)
    if best := backend().store.searches.best(id):
        return Response(best, content_type="application/json")
    detail = "The search has shown no plan yet. Ask again in a second."
    if run.state.ended:
        detail = f"This run has no plan, as its state is {run.state}. Send the order again."
    raise ProblemError(ProblemType.NO_RESULT, detail)


@blueprint.post("/<id>/stop")
@Endpoint(RunDocument, WaitQuery())
def stop_run(id: str) -> Response:
    """End a single order's search as if its time were up, and keep its best plan."""
    wait, kind = read_query()["wait"], backend().store.runs.get(id, with_result=False).kind
    if kind not in ORDER_LOADERS:
        detail = (
            f"This run is a {kind}, and only the search of a single order can be stopped. "
            "To end it, POST to its /cancel."
        )
        raise invalid(Fault("conflict", detail))
    backend().store.searches.stop(id)
    return json_response(backend().endings.wait(id, wait))


@blueprint.post("/<id>/cancel")
@Endpoint(RunDocument)
def cancel_run(id: str) -> Response:
    """Stop a run. A batch keeps its finished items."""
    read_query()
    cancelled = backend().store.runs.cancel(id)
    run = backend().store.runs.get(id)
    backend().metrics.runs.labels(run.kind, State.CANCELLED).inc(cancelled)
    return json_response(run)


@blueprint.delete("/<id>")
@Endpoint(None)
def delete_run(id: str) -> Response:
    """Stop a run and remove it."""
    read_query()
    run = backend().store.runs.get(id, with_result=False)
    cancelled = backend().store.runs.delete(id)
    backend().metrics.runs.labels(run.kind, State.CANCELLED).inc(cancelled)
    return Response(status=204)


def request_of(run_id: str, item: int | None) -> bytes:
    text = backend().store.runs.request(run_id)
    if item is None:
        return text
    if order := order_in(text, item):
        return order
    raise ProblemError(ProblemType.NOT_FOUND, "This run has no such item. See its /items.")
