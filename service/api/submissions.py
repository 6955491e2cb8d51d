"""The routes that start a run."""

from collections.abc import Mapping
from functools import partial

from flask import Blueprint, Response, request
from marshmallow import Schema
from msgspec import Raw
from msgspec.structs import replace

from schemas import json_text
from schemas.batch import (
    BatchSchema,
    filled_in,
    group_faults,
    load_batch,
    with_defaults,
    with_group_defaults,
)
from schemas.documents.answers import FileReading, RunDocument
from schemas.kinds import ORDER_LOADERS, OrderLoader
from schemas.order_schema import ComparisonSchema, OrderSchema, load_order
from schemas.problems import Notice, ProblemError, invalid
from schemas.queries import OrderSubmissionQuery, SubmissionQuery
from schemas.run import Kind
from schemas.study import StudySchema, load_study
from schemas.validation import load
from service.api.accepting import accept
from service.api.access import caller
from service.api.answers import json_response
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.reading import XLSX, read_body, read_file_orders, read_query
from service.files.requests import Validate, fields_from_text
from service.files.writing.template import template_workbook
from worker.store.runs import Submission
from worker.tasks.bulk.splitting import batch_submission, study_submission

blueprint = Blueprint("submissions", __name__, url_prefix="/v1")

_BATCH, _COMPARISON, _ORDER = BatchSchema(), ComparisonSchema(), OrderSchema()
_starts_run = partial(Endpoint, RunDocument, SubmissionQuery(), starts_run=True)
_takes_order = partial(Endpoint, RunDocument, OrderSubmissionQuery(), starts_run=True)


@blueprint.post("/schedules")
@_takes_order(_ORDER, (_ORDER,))
def submit_schedule() -> Response:
    """Find an order's best sequence."""
    return _submit_order(Kind.SCHEDULE, _ORDER)


@blueprint.post("/comparisons")
@_takes_order(_COMPARISON, (_COMPARISON,))
def submit_comparison() -> Response:
    """Set the policies side by side on an order."""
    return _submit_order(Kind.COMPARISON, _COMPARISON)


@blueprint.post("/frontiers")
@_takes_order(_ORDER, (_ORDER,))
def submit_frontier() -> Response:
    """Trace an order's trade-off between minimum and average cash."""
    return _submit_order(Kind.FRONTIER, _ORDER)


@blueprint.post("/batches")
@_starts_run(_BATCH, (_BATCH, _ORDER))
def submit_batch() -> Response:
    """Schedule many orders, and add up their cash."""
    body, limits = read_body(), backend().settings.limits
    query, text = read_query(body.is_file), body.content
    warnings: tuple[Notice, ...] = ()
    if body.is_file:
        fields = fields_from_text(_BATCH, request.args)
        shared = {name: fields[name] for name in fields.keys() & {"annual_rate", "currency"}}
        load(_BATCH, fields | {"orders": [{}]})
        validate = _with_the_defaults(load_order, shared)
        found = read_file_orders(body, _ORDER, validate, True, _BATCH.fields, shared)
        orders, warnings = found.valid()
        text = json_text.encode(fields | {"orders": orders})
    batch = load_batch(text, limits)
    if own := caller().only_subsidiary:
        text, batch = filled_in(text, batch, {"subsidiary": own})
    stored, batch = with_group_defaults(text, batch, backend().settings.order_defaults)
    if faults := group_faults(batch):
        raise invalid(*faults)
    submission = batch_submission(Kind.BATCH, stored, batch)
    return accept(replace(submission, warnings=warnings), query, asked=text)


@blueprint.post("/studies")
@_starts_run(StudySchema())
def submit_study() -> Response:
    """Compare the policies on random orders."""
    query, text = read_query(), read_body().content
    study = load_study(json_text.decode(text), backend().settings.limits)
    # It holds no business data, but its sender must be able to see it.
    return accept(study_submission(text, study, caller().subsidiaries or [None]), query)


@blueprint.post("/readings")
@Endpoint(FileReading, file_fields=(_ORDER,))
def read_file() -> Response:
    """Show how a file reads as an order, or why it does not. Nothing is stored."""
    read_query(with_file=True)
    validate = _with_the_defaults(load_order)
    body = read_body()
    try:
        found = read_file_orders(body, _ORDER, validate, many=False)
    except ProblemError as problem:
        return json_response(FileReading(None, [], {}, [], [*problem.faults]))
    reading = found.reading
    return json_response(
        FileReading(
            reading.orders[0], reading.headers, reading.columns, [*reading.warnings], found.faults
        )
    )


@blueprint.get("/template.xlsx")
@Endpoint(XLSX)
def read_template() -> Response:
    """Download a workbook to fill in, with a sheet for each part of an order."""
    read_query()
    headers = {"Content-Disposition": 'attachment; filename="cashline-template.xlsx"'}
    return Response(template_workbook(), content_type=XLSX, headers=headers)


def _submit_order(kind: Kind, schema: Schema) -> Response:
    body, limits = read_body(), backend().settings.limits
    query, text = read_query(body.is_file), body.content
    warnings: tuple[Notice, ...] = ()
    own, order = caller().only_subsidiary, None
    if body.is_file:
        validate = _with_the_defaults(ORDER_LOADERS[kind], {"subsidiary": own} if own else {})
        found = read_file_orders(body, schema, validate, many=False)
        (document,), warnings = found.valid()
        text, order = json_text.encode(document), found.loaded
    if own:
        text = bytes(with_defaults(Raw(text), subsidiary=own))
    asked = text
    if defaults := backend().settings.order_defaults:
        # They are stored with the run, so that a later setting cannot change what it means.
        text = bytes(with_defaults(Raw(text), **defaults))
    order = order or ORDER_LOADERS[kind](json_text.decode(text), limits)
    submission = Submission(kind, text, order.reference, [order.subsidiary], None, warnings)
    return accept(replace(submission, is_what_if=query["what_if"]), query, asked)


def _with_the_defaults(loader: OrderLoader, shared: Mapping[str, str] | None = None) -> Validate:
    settings = backend().settings
    return lambda order: loader(
        {**settings.order_defaults, **(shared or {}), **order}, settings.limits
    )
