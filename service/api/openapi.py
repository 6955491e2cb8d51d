"""Writes the OpenAPI document from the routes and their schemas."""

from collections import defaultdict
from functools import cache
from importlib.metadata import version
from typing import Any

from flask import Flask
from marshmallow import Schema
from werkzeug.routing import Rule

from schemas.documents.answers import ProblemDocument
from schemas.fields import JsonSchema
from schemas.problems import ProblemType
from service.api.access import OPEN_BLUEPRINTS
from service.api.components import Components
from service.api.descriptions import (
    ABOUT,
    ABOUT_FILES,
    CSV_EXAMPLE,
    EXAMPLES,
    MEANINGS,
    PATH_EXAMPLES,
    description_of,
)
from service.api.endpoints import Endpoint, endpoint_of
from service.api.reading import FILE_TYPES, file_parameters
from service.files.reading import READING_PARAMETERS

_BYTES = {"type": "string", "format": "binary"}
_TEXT = {"type": "string"}
# The one label under which openapi-python-client sends or reads a file.
_ANY_FILE = "application/octet-stream"


@cache
def openapi_document(app: Flask) -> dict[str, Any]:
    """Describes each route of the app that has an `Endpoint`."""
    schemas = Components()
    paths: defaultdict[str, dict[str, Any]] = defaultdict(dict)
    views = [(rule, app.view_functions[rule.endpoint]) for rule in app.url_map.iter_rules()]
    bodies = {
        rule.rule: each.body for rule, view in views if (each := endpoint_of(view)) and each.body
    }
    for rule, view in views:
        if endpoint := endpoint_of(view):
            (method,) = (rule.methods or set()) - {"HEAD", "OPTIONS"}
            group, name = rule.endpoint.split(".")
            paths[rule.rule.replace("<", "{").replace(">", "}")][method.lower()] = {
                "operationId": name,
                "summary": view.__doc__,
                "tags": [group],
                "security": [] if group in OPEN_BLUEPRINTS else [{"key": []}, {}],
                "parameters": _parameters(rule, endpoint, schemas),
                **_request_body(endpoint, schemas),
                "responses": _responses(endpoint, bodies.get(rule.rule), schemas),
            }
    key = {"type": "http", "scheme": "bearer", "description": "Needed once the operator sets keys."}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Cashline", "version": version("cashline"), "description": ABOUT},
        "paths": paths,
        "components": {"schemas": schemas.finished(), "securitySchemes": {"key": key}},
    }


def _parameters(rule: Rule, endpoint: Endpoint, schemas: Components) -> list[JsonSchema]:
    parameters: list[JsonSchema] = [
        {"name": name, "in": "path", "required": True, "schema": _TEXT}
        | ({"example": PATH_EXAMPLES[name]} if name in PATH_EXAMPLES else {})
        for name in sorted(rule.arguments)
    ]
    for name, field in endpoint.query.fields.items():
        parameters.append(
            {"name": name, "in": "query", "schema": schemas.of_field(field), **description_of(name)}
        )
    if endpoint.starts_run:
        meaning = "A repeat of the request with this key returns the first run."
        schema = _TEXT | {"minLength": 1, "maxLength": 255}
        parameters.append(
            {"name": "Idempotency-Key", "in": "header", "schema": schema, "description": meaning}
        )
    for name in file_parameters(endpoint):
        meaning = f"Only with a file. {(MEANINGS | READING_PARAMETERS).get(name, '')}".strip()
        parameters.append({"name": name, "in": "query", "schema": _TEXT, "description": meaning})
    return parameters


def _request_body(endpoint: Endpoint, schemas: Components) -> JsonSchema:
    content: JsonSchema = {}
    if endpoint.body:
        schema = schemas.of_request(endpoint.body)
        example = EXAMPLES[schema["$ref"].rpartition("/")[2]]
        content["application/json"] = {"schema": schema, "example": example}
    if endpoint.file_fields:
        labels = [label for label in FILE_TYPES if label != _ANY_FILE]
        content[_ANY_FILE] = {"schema": _BYTES, "example": CSV_EXAMPLE, "x-other-labels": labels}
        form = {"type": "object", "properties": {"file": _BYTES}, "required": ["file"]}
        content["multipart/form-data"] = {"schema": form}
    words = {"description": ABOUT_FILES} if endpoint.file_fields else {}
    return {"requestBody": {"required": True, "content": content, **words}} if content else {}


def _answer_content(answer: type | str, stored: Schema | None, schemas: Components) -> JsonSchema:
    """Describes an answer. A plain `dict` is the body that its address takes, if it takes one."""
    if answer == "text/plain":
        return {"text/plain": {"schema": _TEXT}}
    if isinstance(answer, str):
        return {_ANY_FILE: {"schema": _BYTES}, answer: {"schema": _BYTES}}
    schema = schemas.of_request(stored) if answer is dict and stored else schemas.of_answer(answer)
    return {"application/json": {"schema": schema}}


def _responses(endpoint: Endpoint, stored: Schema | None, schemas: Components) -> JsonSchema:
    answer = endpoint.answer
    responses: JsonSchema = {"204": {"description": "Done."}}
    if answer:
        content = _answer_content(answer, stored, schemas)
        meaning = f"The answer, labelled {answer}." if isinstance(answer, str) else "The answer."
        responses = {"200": {"description": meaning, "content": content}}
        if endpoint.starts_run:
            headers = {"Location": {"schema": _TEXT, "required": True}}
            responses = {
                "200": {
                    "description": "It ended within the wait.",
                    "headers": headers,
                    "content": content,
                },
                "202": {
                    "description": "It is stored, and will end.",
                    "headers": headers,
                    "content": content,
                },
            }
    problem = {"application/problem+json": {"schema": schemas.of_answer(ProblemDocument)}}
    statuses = {400, 401, 403, 404, 422, 503}
    statuses |= {413, 415} if endpoint.body or endpoint.file_fields else set()
    statuses |= {429} if endpoint.starts_run else set()
    for status in sorted(statuses):
        titles = " ".join(f"{each.title}." for each in ProblemType if each.status == status)
        responses[str(status)] = {"description": titles, "content": problem}
    return responses
