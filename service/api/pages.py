"""What a browser loads. None of it needs a key."""

from importlib.resources import files

from flask import Blueprint, Response, current_app, send_from_directory

from service.api.answers import json_response
from service.api.openapi import openapi_document

blueprint = Blueprint("pages", __name__)

_OWN = str(files("service.page") / "static")
_SWAGGER_UI = str(files("flask_swagger_ui") / "dist")


@blueprint.get("/")
def read_page() -> Response:
    return send_from_directory(_OWN, "index.html")


@blueprint.get("/openapi.json")
def read_openapi() -> Response:
    return json_response(openapi_document(current_app))


@blueprint.get("/docs")
def read_docs() -> Response:
    return send_from_directory(_OWN, "docs.html")


@blueprint.get("/docs/<name>")
def read_swagger_ui(name: str) -> Response:
    return send_from_directory(_SWAGGER_UI, name)


@blueprint.get("/static/<name>")
def read_static(name: str) -> Response:
    return send_from_directory(_OWN, name)
