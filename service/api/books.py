"""The routes of order books."""

from datetime import datetime
from typing import Any

from flask import Blueprint, Response, request
from msgspec import Raw
from msgspec.structs import replace

from schemas import json_text
from schemas.batch import BookSchema, book_entries, check_booked, load_book
from schemas.documents.answers import OrderBookDocument, OrderBookPage, PlanPage
from schemas.order_schema import OrderSchema
from schemas.problems import Notice, ProblemError, ProblemType
from schemas.queries import BookPath, BookPlanQuery, BooksQuery, WidthQuery
from schemas.run import Run
from schemas.validation import load_query
from service.api.access import caller, refuse_others
from service.api.answers import items_response, json_response, page_response
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.nights import latest_night
from service.api.reading import read_body, read_file_orders, read_query
from service.api.subsidiaries import subsidiary_chart_of, totals_of
from worker.store.books import no_such_book
from worker.store.items import ItemFilter

blueprint = Blueprint("books", __name__, url_prefix="/v1/order-books")

_ORDER, _PATH = OrderSchema(), BookPath()


@blueprint.before_request
def refuse_unseen_book() -> None:
    if request.view_args and not caller().covers(subsidiary := request.view_args["subsidiary"]):
        if request.method == "PUT":
            refuse_others(subsidiary)
        raise no_such_book()


@blueprint.get("")
@Endpoint(OrderBookPage, BooksQuery())
def list_books() -> Response:
    """List the order books by name, without their orders."""
    query = read_query()
    books = [
        book
        for book in backend().store.books.headings()
        if book.subsidiary > query["cursor"] and caller().covers(book.subsidiary)
    ]
    page = books[: query["limit"]]
    return page_response(page, page[-1].subsidiary.encode().hex() if page != books else None)


@blueprint.put("/<subsidiary>")
@Endpoint(OrderBookDocument, body=BookSchema(), file_fields=(_ORDER,))
def put_book(subsidiary: str) -> Response:
    """Replace a subsidiary's open work."""
    body, settings = read_body(), backend().settings
    read_query(body.is_file)
    load_query(_PATH, {"subsidiary": subsidiary})
    text, today = body.content, datetime.now(settings.timezone).date()
    defaults = {"start_date": today, **settings.order_defaults}
    group = json_text.decode(backend().store.books.group() or b"{}")
    defaults |= {} if group.get("annual_rate") is None else {"annual_rate": group["annual_rate"]}
    warnings: tuple[Notice, ...] = ()
    if body.is_file:

        def validate(order: Any) -> None:
            check_booked(Raw(json_text.encode(order)), subsidiary, settings.limits, defaults)

        known = defaults | ({"currency": group["currency"]} if group.get("currency") else {})
        orders, warnings = read_file_orders(body, _ORDER, validate, True, defaults=known).valid()
        entries = book_entries(json_text.encode({"orders": orders}), settings.limits)
    else:
        entries = load_book(text, subsidiary, settings.limits, defaults)
    return json_response(replace(backend().store.books.put(subsidiary, entries), warnings=warnings))


@blueprint.get("/<subsidiary>")
@Endpoint(OrderBookDocument)
def read_book(subsidiary: str) -> Response:
    """Read an order book."""
    read_query()
    return json_response(backend().store.books.get(subsidiary))


@blueprint.delete("/<subsidiary>")
@Endpoint(None)
def delete_book(subsidiary: str) -> Response:
    """Remove an order book."""
    read_query()
    backend().store.books.delete(subsidiary)
    return Response(status=204)


@blueprint.get("/<subsidiary>/plan")
@Endpoint(PlanPage, BookPlanQuery())
def read_plan(subsidiary: str) -> Response:
    """List a subsidiary's items from the latest nightly run."""
    query = read_query()
    cursor, limit, wait = (query.pop(name) for name in ("cursor", "limit", "wait"))
    store = backend().store
    run = backend().endings.wait(_latest_night_with(subsidiary).id, wait)
    items = store.items.read(run, ItemFilter(subsidiary=subsidiary, **query), cursor or 0)
    planned, book = store.items.book_version(run, subsidiary), store.books.heading(subsidiary)
    is_stale = not book or (
        book.version != planned if planned else book.updated_at > run.created_at
    )
    night = {"run_id": run.id, "date": run.reference, "totals": totals_of(run, subsidiary)}
    return items_response(items, limit, **night, book_version=planned, stale=is_stale)


@blueprint.get("/<subsidiary>/chart.svg")
@Endpoint("image/svg+xml", WidthQuery())
def read_book_chart(subsidiary: str) -> Response:
    """Draw a subsidiary's own curve of the latest nightly run."""
    width = read_query()["width"]
    return subsidiary_chart_of(_latest_night_with(subsidiary).id, subsidiary, width)


def _latest_night_with(subsidiary: str) -> Run:
    run = latest_night()
    if subsidiary not in run.subsidiaries:
        detail = "The latest nightly run had no order of this subsidiary. Its book is in the next."
        raise ProblemError(ProblemType.NOT_FOUND, detail)
    return run
