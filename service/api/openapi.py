"""Writes the OpenAPI document from the routes and their schemas."""

from collections import defaultdict
from functools import cache
from importlib.metadata import version
from typing import Any

import msgspec
from flask import Flask
from marshmallow import Schema, fields
from werkzeug.routing import Rule

from schemas.batch import Orders
from schemas.documents.answers import ProblemDocument
from schemas.fields import JsonSchema, Strict
from schemas.kinds import KINDS
from schemas.order_schema import OrderSchema
from schemas.problems import ProblemType
from schemas.records import Records
from schemas.validation import StrictSchema
from service.api.access import OPEN_BLUEPRINTS
from service.api.descriptions import ABOUT, CSV_EXAMPLE, EXAMPLES, MEANINGS, PATH_EXAMPLES
from service.api.endpoints import Endpoint, endpoint_of
from service.api.reading import FILE_TYPES, file_parameters
from service.files.reading import READING_PARAMETERS

_REFERENCE = "#/components/schemas/{name}"
_BYTES = {"type": "string", "format": "binary"}
_TEXT = {"type": "string"}


@cache
def openapi_document(app: Flask) -> dict[str, Any]:
    schemas = _Schemas()
    paths: defaultdict[str, dict[str, Any]] = defaultdict(dict)
    for rule in app.url_map.iter_rules():
        view = app.view_functions[rule.endpoint]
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
                "responses": _responses(endpoint, schemas),
            }
    key = {"type": "http", "scheme": "bearer", "description": "Needed once the operator sets keys."}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Cashline", "version": version("cashline"), "description": ABOUT},
        "paths": paths,
        "components": {"schemas": schemas.finished(), "securitySchemes": {"key": key}},
    }


class _Schemas:
    """Collects each named schema once, and hands out references to it."""

    def __init__(self) -> None:
        self._named: JsonSchema = {}

    def of_answer(self, shape: type) -> JsonSchema:
        (schema,), named = msgspec.json.schema_components([shape], ref_template=_REFERENCE)
        self._named |= {_public(name): _with_public_names(each) for name, each in named.items()}
        public: JsonSchema = _with_public_names(schema)
        return public

    def of_request(self, schema: Schema) -> JsonSchema:
        name = type(schema).__name__.removesuffix("Schema")
        mostly_needed = schema.lacking({}) if isinstance(schema, StrictSchema) else ()
        self._named[name] = {
            "type": "object",
            "properties": {
                key: self._property(key, field, field.required or key in mostly_needed)
                for key, field in schema.fields.items()
            },
            "required": [key for key, field in schema.fields.items() if field.required],
            "additionalProperties": False,
        }
        return {"$ref": _REFERENCE.format(name=name)}

    def of_field(self, field: fields.Field[Any]) -> JsonSchema:
        if isinstance(field, Records | Orders):
            each = field.schema if isinstance(field, Records) else OrderSchema()
            return {"type": "array", "items": self.of_request(each)}
        if isinstance(field, fields.Nested):
            return self.of_request(field.schema)
        return field.json_schema() if isinstance(field, Strict) else {}

    def finished(self) -> JsonSchema:
        shapes = dict.fromkeys(contract.result for contract in KINDS.values())
        results = [self.of_answer(shape) for shape in shapes]
        self._named["Run"]["properties"]["result"] = {"anyOf": [*results, {"type": "null"}]}
        return dict(sorted(self._named.items()))

    def _property(self, name: str, field: fields.Field[Any], needed: bool) -> JsonSchema:
        schema = self.of_field(field)
        about = dict(field.metadata) or _about(name)
        return (schema if needed else {"anyOf": [schema, {"type": "null"}]}) | about


def _public(name: str) -> str:
    return name.removesuffix("Document")


def _with_public_names(schema: Any) -> Any:
    if isinstance(schema, list):
        return [_with_public_names(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    return {
        key: _public(value)
        if key in ("$ref", "title") and isinstance(value, str)
        else _with_public_names(value)
        for key, value in schema.items()
    }


def _about(name: str) -> JsonSchema:
    return {"description": MEANINGS[name]} if name in MEANINGS else {}


def _parameters(rule: Rule, endpoint: Endpoint, schemas: _Schemas) -> list[JsonSchema]:
    parameters: list[JsonSchema] = [
        {"name": name, "in": "path", "required": True, "schema": _TEXT}
        | ({"example": PATH_EXAMPLES[name]} if name in PATH_EXAMPLES else {})
        for name in sorted(rule.arguments)
    ]
    for name, field in endpoint.query.fields.items():
        parameters.append(
            {"name": name, "in": "query", "schema": schemas.of_field(field), **_about(name)}
        )
    if endpoint.starts_run:
        about = "A repeat of the request with this key returns the first run."
        schema = _TEXT | {"minLength": 1, "maxLength": 255}
        parameters.append(
            {"name": "Idempotency-Key", "in": "header", "schema": schema, "description": about}
        )
    for name in file_parameters(endpoint):
        about = f"Only with a file. {(MEANINGS | READING_PARAMETERS).get(name, '')}".strip()
        parameters.append({"name": name, "in": "query", "schema": _TEXT, "description": about})
    return parameters


def _request_body(endpoint: Endpoint, schemas: _Schemas) -> JsonSchema:
    content: JsonSchema = {}
    if endpoint.body:
        schema = schemas.of_request(endpoint.body)
        example = EXAMPLES[schema["$ref"].rpartition("/")[2]]
        content["application/json"] = {"schema": schema, "example": example}
    if endpoint.file_fields:
        content |= {media_type: {"schema": _BYTES} for media_type in FILE_TYPES}
        content["text/csv"] = {"schema": _TEXT, "example": CSV_EXAMPLE}
        form = {"type": "object", "properties": {"file": _BYTES}, "required": ["file"]}
        content["multipart/form-data"] = {"schema": form}
    return {"requestBody": {"required": True, "content": content}} if content else {}


def _responses(endpoint: Endpoint, schemas: _Schemas) -> JsonSchema:
    answer = endpoint.answer
    responses: JsonSchema = {"204": {"description": "Done."}}
    if answer:
        content = (
            {answer: {"schema": _BYTES}}
            if isinstance(answer, str)
            else {"application/json": {"schema": schemas.of_answer(answer)}}
        )
        responses = {"200": {"description": "The answer.", "content": content}}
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
