"""The route that tells what a batch's figure is made of."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, request
from marshmallow import validates_schema

from schemas import json_text
from schemas.documents.breakdowns import BreakdownDocument, CashFigure
from schemas.fields import Choice, Count, Id
from schemas.kinds import KINDS
from schemas.problems import ProblemError, ProblemType
from schemas.queries import ItemQuery
from schemas.run import Item, Run, State
from schemas.validation import refusal_at
from service.api.access import caller
from service.api.answers import json_response
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.export_turns import LARGE_BYTES
from service.api.reading import read_query
from service.breakdown.figures import BatchFigures
from service.breakdown.ledger import Span
from worker.store.items import ItemFilter

blueprint = Blueprint("breakdown", __name__, url_prefix="/v1/runs")


class BreakdownQuery(ItemQuery):
    """Names a figure, and perhaps one order's share of it."""

    figure = Choice(CashFigure, required=True)
    subsidiary = Id()
    week = Count(1, 10**9)

    @validates_schema
    def refuse_a_weeks_low(self, loaded: dict[str, Any], **_: Any) -> None:
        if "week" in loaded and loaded["figure"] is CashFigure.MINIMUM_CASH:
            raise refusal_at(
                "conflict", "The minimum is that of all weeks. Leave this out.", "week"
            )


@blueprint.get("/<id>/breakdown")
@Endpoint(BreakdownDocument, BreakdownQuery())
def read_breakdown(id: str) -> Response:
    """Break a figure of a batch down into orders, or one order's share into payments."""
    _refuse_unseen(id, request.args.get("subsidiary"))
    query, store, lanes = read_query(), backend().store, backend().export_lanes
    figure, subsidiary, week = query["figure"], query.get("subsidiary"), query.get("week")
    is_large = len(store.runs.request(id)) > LARGE_BYTES
    with (lanes.large if is_large else lanes.small).turn():
        run = store.runs.get(id)
        figures, span = _figures(run, subsidiary), _span(id, subsidiary, figure, week)
        if "item" not in query:
            return json_response(figures.down_to_orders(figure, week, span))
        item = next(_planned(run, subsidiary, query["item"]), None)
        if item is None or item.index != query["item"]:
            raise ProblemError(ProblemType.NOT_FOUND, "No such order has a share in this figure.")
        return json_response(figures.down_to_payments(item, span))


def _refuse_unseen(run_id: str, subsidiary: str | None) -> None:
    """A subsidiary's own figures tell nothing of the others, so its key may break them down."""
    runs = backend().store.runs
    if subsidiary is not None and caller().covers(subsidiary):
        run = runs.get(run_id, with_result=False)
        if KINDS[run.kind].has_items and subsidiary in run.subsidiaries:
            return
    runs.refuse_unseen(run_id, caller())


@lru_cache(maxsize=256)
def _span(run_id: str, subsidiary: str | None, figure: CashFigure, week: int | None) -> Span:
    """A result never changes, so opening one order need not read all the others again."""
    return _figures(backend().store.runs.get(run_id), subsidiary).span_of(figure, week)


def _figures(run: Run, subsidiary: str | None) -> BatchFigures:
    result = json_text.decode(run.result)
    if not KINDS[run.kind].has_items or result is None:
        detail = "Only a batch or a nightly run that has succeeded can be broken down."
        raise ProblemError(ProblemType.NO_RESULT, detail)
    request = backend().store.runs.request(run.id)
    return BatchFigures(request, result, subsidiary, lambda: _planned(run, subsidiary))


def _planned(run: Run, subsidiary: str | None, start: int = 0) -> Iterator[Item]:
    wanted = ItemFilter(state=State.SUCCEEDED, subsidiary=subsidiary)
    return backend().store.items.read(run, wanted, start)
