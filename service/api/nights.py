"""The routes of nightly runs."""

import datetime

from flask import Blueprint, Response
from msgspec import Raw
from msgspec.structs import replace

from schemas import json_text
from schemas.documents.answers import RunDocument
from schemas.problems import Fault, Notice, ProblemError, ProblemType, invalid
from schemas.queries import SubmissionQuery, WaitQuery
from schemas.run import Run
from service.api.accepting import accept
from service.api.access import caller
from service.api.answers import json_response
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.reading import read_query
from worker.tasks.nightly import nightly_submission

blueprint = Blueprint("nights", __name__, url_prefix="/v1/nightly")


@blueprint.post("")
@Endpoint(RunDocument, SubmissionQuery(), starts_run=True)
def run_books_now() -> Response:
    """Schedule all the order books now."""
    query, store = read_query(), backend().store
    now = store.vitals.moment()
    today = now.astimezone(backend().settings.timezone).date()
    submission = nightly_submission(store.books, today, now, backend().settings)
    if submission is None:
        detail = "No order book holds an order. PUT one at /v1/order-books/{subsidiary} first."
        raise invalid(Fault("no_order_books", detail))
    if not caller().covers(*submission.subsidiaries):
        detail = "Running all the order books takes a key for all their subsidiaries."
        raise ProblemError(ProblemType.FORBIDDEN, detail)
    submission = replace(submission, callback_url=backend().settings.nightly_callback_url)
    return accept(submission, query, asked=b"null")


@blueprint.get("/latest")
@Endpoint(RunDocument, WaitQuery())
def read_latest_night() -> Response:
    """Read the newest nightly run."""
    return _answer_night(None)


@blueprint.get("/<date>")
@Endpoint(RunDocument, WaitQuery())
def read_night(date: str) -> Response:
    """Read the nightly run of a date."""
    try:
        night = datetime.date.fromisoformat(date)
    except ValueError:
        detail = "Name a night as 2027-03-01, or as latest."
        raise ProblemError(ProblemType.NOT_FOUND, detail) from None
    return _answer_night(night)


def latest_night(night: datetime.date | None = None) -> Run:
    """The newest run of a night, or of any. If there is none, the refusal says why."""
    store = backend().store
    try:
        return store.runs.nightly(night)
    except ProblemError as problem:
        missed = store.books.missed_night() if problem.type is ProblemType.NOT_FOUND else None
        if missed and (night is None or str(night) in missed):
            raise ProblemError(ProblemType.NOT_FOUND, missed) from None
        raise


def _answer_night(night: datetime.date | None) -> Response:
    wait, run = read_query()["wait"], latest_night(night)
    if not caller().covers(*run.subsidiaries):
        detail = "This key sees only its own part of a night, at /v1/order-books/{subsidiary}/plan."
        raise ProblemError(ProblemType.NOT_FOUND, detail)
    run = backend().endings.wait(run.id, wait)
    if night is None and (missed := backend().store.books.missed_night()):
        warnings = [Notice("night_missed", missed, "doubt"), *json_text.decode(run.warnings)]
        run = replace(run, warnings=Raw(json_text.encode(warnings)))
    return json_response(run)
