"""The routes of the group's fields for the nightly run."""

from flask import Blueprint, Response
from msgspec import Raw

from schemas import json_text
from schemas.batch import with_defaults
from schemas.group import Group, GroupSchema, rate_faults
from schemas.problems import ProblemError, ProblemType, invalid
from schemas.validation import load
from service.api.access import caller
from service.api.answers import json_response
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.reading import read_body, read_query

blueprint = Blueprint("group", __name__, url_prefix="/v1/group")

_GROUP = GroupSchema()


@blueprint.before_request
def refuse_a_narrow_key() -> None:
    if caller().subsidiaries is not None:
        detail = "The group's fields take a key for all subsidiaries."
        raise ProblemError(ProblemType.FORBIDDEN, detail)


@blueprint.put("")
@Endpoint(dict, body=_GROUP)
def put_group() -> Response:
    """Set the group's fields for the nightly run."""
    read_query()
    text = Raw(read_body().content)
    filled = json_text.decode(with_defaults(text, **backend().settings.order_defaults))
    if faults := list(rate_faults(Group(**load(_GROUP, filled)))):
        raise invalid(*faults)
    backend().store.books.put_group(bytes(text))
    return json_response(text)


@blueprint.get("")
@Endpoint(dict)
def read_group() -> Response:
    """Read the group's fields."""
    read_query()
    return json_response(Raw(_stored()))


@blueprint.delete("")
@Endpoint(None)
def delete_group() -> Response:
    """Remove the group's fields, so that each order is planned alone."""
    read_query()
    _stored()
    backend().store.books.delete_group()
    return Response(status=204)


def _stored() -> bytes:
    if (text := backend().store.books.group()) is None:
        raise ProblemError(ProblemType.NOT_FOUND, "The group has no fields yet. PUT them here.")
    return text
