"""The routes that start a run."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, request, url_for
from redis import RedisError
from structlog.contextvars import bind_contextvars

from schemas import json_text
from schemas.order_schema import ORDER_LOADERS
from schemas.problems import Fault, invalid
from schemas.queries import WaitQuery
from schemas.run import Kind
from service.api.answers import json_response
from service.api.backend import backend
from service.api.reading import read_json_text, read_query
from worker.broker import publish
from worker.store.runs import Idempotency, Submission

blueprint = Blueprint("submissions", __name__, url_prefix="/v1")

_WAIT = WaitQuery()
_LONGEST_KEY = 255


@blueprint.post("/schedules")
def submit_schedule() -> Response:
    return _submit_order(Kind.SCHEDULE)


@blueprint.post("/comparisons")
def submit_comparison() -> Response:
    return _submit_order(Kind.COMPARISON)


@blueprint.post("/frontiers")
def submit_frontier() -> Response:
    return _submit_order(Kind.FRONTIER)


def _submit_order(kind: Kind) -> Response:
    wait = read_query(_WAIT)["wait"]
    text = read_json_text()
    document = json_text.decode(text)
    order = ORDER_LOADERS[kind](document, backend().settings.limits)
    subsidiaries = [order.subsidiary] if order.subsidiary else []
    submission = Submission(kind, text, order.reference, subsidiaries)
    return _accept(submission, _idempotency(document), wait)


def _idempotency(document: Any) -> Idempotency | None:
    key = request.headers.get("Idempotency-Key")
    if key is None:
        return None
    if not 0 < len(key) <= _LONGEST_KEY:
        detail = f"Send a key of 1 to {_LONGEST_KEY} characters, such as a UUID."
        raise invalid(Fault("invalid", detail, parameter="Idempotency-Key"))
    return Idempotency(key, json_text.encode_canonical(document))


def _accept(submission: Submission, idempotency: Idempotency | None, wait: float) -> Response:
    run, tasks = backend().store.runs.submit(submission, idempotency)
    bind_contextvars(run_id=run.id)
    publish(backend().celery, tasks)
    if wait:
        with suppress(RedisError):  # The run is stored, so the client must learn its id.
            run = backend().endings.wait(run.id, wait)
    response = json_response(run, 200 if wait and run.state.ended else 202)
    response.headers["Location"] = url_for("runs.read_run", id=run.id)
    return response
