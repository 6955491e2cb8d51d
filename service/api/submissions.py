"""The routes that start a run."""

from flask import Blueprint, Response

from schemas import json_text
from schemas.batch import load_batch
from schemas.order_schema import ORDER_LOADERS
from schemas.queries import WaitQuery
from schemas.run import Kind
from schemas.study import load_study
from service.api.accepting import accept
from service.api.backend import backend
from service.api.reading import read_json_text, read_query
from worker.bulk.splitting import batch_submission, study_submission
from worker.store.runs import Submission

blueprint = Blueprint("submissions", __name__, url_prefix="/v1")

_WAIT = WaitQuery()


@blueprint.post("/schedules")
def submit_schedule() -> Response:
    return _submit_order(Kind.SCHEDULE)


@blueprint.post("/comparisons")
def submit_comparison() -> Response:
    return _submit_order(Kind.COMPARISON)


@blueprint.post("/frontiers")
def submit_frontier() -> Response:
    return _submit_order(Kind.FRONTIER)


@blueprint.post("/batches")
def submit_batch() -> Response:
    wait = read_query(_WAIT)["wait"]
    text = read_json_text()
    batch = load_batch(text, backend().settings.limits)
    return accept(batch_submission(Kind.BATCH, text, batch), wait)


@blueprint.post("/studies")
def submit_study() -> Response:
    wait = read_query(_WAIT)["wait"]
    text = read_json_text()
    study = load_study(json_text.decode(text), backend().settings.limits)
    return accept(study_submission(text, study), wait)


def _submit_order(kind: Kind) -> Response:
    wait = read_query(_WAIT)["wait"]
    text = read_json_text()
    order = ORDER_LOADERS[kind](json_text.decode(text), backend().settings.limits)
    subsidiaries = [order.subsidiary] if order.subsidiary else []
    return accept(Submission(kind, text, order.reference, subsidiaries), wait)
