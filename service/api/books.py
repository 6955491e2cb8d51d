"""The routes of order books."""

from datetime import datetime

from flask import Blueprint, Response

from schemas.batch import load_book
from schemas.problems import ProblemError, ProblemType
from schemas.queries import BookPath, BooksQuery, NoQuery, PlanQuery
from schemas.validation import load_query
from service.api.answers import items_response, json_response, page_response
from service.api.backend import backend
from service.api.reading import read_json_text, read_query
from worker.store.items import ItemFilter

blueprint = Blueprint("books", __name__, url_prefix="/v1/order-books")

_BOOKS, _NONE, _PATH, _PLAN = BooksQuery(), NoQuery(), BookPath(), PlanQuery()


@blueprint.get("")
def list_books() -> Response:
    query = read_query(_BOOKS)
    books = [book for book in backend().store.books.headings() if book.subsidiary > query["cursor"]]
    page = books[: query["limit"]]
    return page_response(page, page[-1].subsidiary.encode().hex() if page != books else None)


@blueprint.put("/<subsidiary>")
def put_book(subsidiary: str) -> Response:
    read_query(_NONE)
    load_query(_PATH, {"subsidiary": subsidiary})
    settings = backend().settings
    today = datetime.now(settings.timezone).date()
    entries = load_book(read_json_text(), subsidiary, settings.limits, today)
    return json_response(backend().store.books.put(subsidiary, entries))


@blueprint.get("/<subsidiary>")
def read_book(subsidiary: str) -> Response:
    read_query(_NONE)
    return json_response(backend().store.books.get(subsidiary))


@blueprint.delete("/<subsidiary>")
def delete_book(subsidiary: str) -> Response:
    read_query(_NONE)
    backend().store.books.delete(subsidiary)
    return Response(status=204)


@blueprint.get("/<subsidiary>/plan")
def read_plan(subsidiary: str) -> Response:
    query = read_query(_PLAN)
    cursor, limit = query.pop("cursor"), query.pop("limit")
    store = backend().store
    run = store.runs.nightly(None)
    if subsidiary not in run.subsidiaries:
        detail = "The latest nightly run had no order of this subsidiary. Its book is in the next."
        raise ProblemError(ProblemType.NOT_FOUND, detail)
    items = store.items.read(run, ItemFilter(subsidiary=subsidiary, **query), cursor or 0)
    return items_response(items, limit, run_id=run.id, date=run.reference)
