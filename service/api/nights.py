"""The routes of nightly runs."""

import datetime

from flask import Blueprint, Response

from schemas.problems import Fault, ProblemError, ProblemType, invalid
from schemas.queries import WaitQuery
from service.api.accepting import accept
from service.api.answers import json_response
from service.api.backend import backend
from service.api.reading import read_query
from worker.nightly import nightly_submission

blueprint = Blueprint("nights", __name__, url_prefix="/v1/nightly")

_WAIT = WaitQuery()


@blueprint.post("")
def run_books_now() -> Response:
    wait = read_query(_WAIT)["wait"]
    store = backend().store
    now = store.vitals.moment()
    today = now.astimezone(backend().settings.timezone).date()
    submission = nightly_submission(store.books.snapshot(), today, now)
    if submission is None:
        detail = "No order book holds an order. PUT one at /v1/order-books/{subsidiary} first."
        raise invalid(Fault("no_order_books", detail))
    return accept(submission, wait, asked=b"null")


@blueprint.get("/latest")
def read_latest_night() -> Response:
    return _answer_night(None)


@blueprint.get("/<date>")
def read_night(date: str) -> Response:
    try:
        night = datetime.date.fromisoformat(date)
    except ValueError:
        detail = "Name a night as 2027-03-01, or as latest."
        raise ProblemError(ProblemType.NOT_FOUND, detail) from None
    return _answer_night(night)


def _answer_night(night: datetime.date | None) -> Response:
    wait = read_query(_WAIT)["wait"]
    return json_response(backend().endings.wait(backend().store.runs.nightly(night).id, wait))
