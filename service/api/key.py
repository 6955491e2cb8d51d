"""The route that tells a client what its key may do."""

from flask import Blueprint, Response

from schemas.documents.answers import KeyDocument
from service.api.access import caller
from service.api.answers import json_response
from service.api.backend import backend
from service.api.endpoints import Endpoint
from service.api.reading import read_query

blueprint = Blueprint("key", __name__, url_prefix="/v1/key")


@blueprint.get("")
@Endpoint(KeyDocument)
def read_key() -> Response:
    """Read which subsidiaries this key is for, and the rate that orders get by default."""
    read_query()
    own, rate = caller().subsidiaries, backend().settings.order_defaults.get("annual_rate")
    return json_response(KeyDocument(None if own is None else sorted(own), rate))
