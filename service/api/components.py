"""The named schemas of the OpenAPI document, in forms that client generators can read."""

from enum import StrEnum
from typing import Any

import msgspec
from marshmallow import Schema, fields

from schemas.batch import Orders
from schemas.fields import Choice, JsonSchema, Several, Strict
from schemas.kinds import KINDS
from schemas.order_schema import OrderSchema
from schemas.records import Records
from schemas.validation import StrictSchema
from service.api.descriptions import IGNORED, description_of

_REFERENCE = "#/components/schemas/{name}"
_REQUEST_NAMES = {"GroupSchema": "GroupFields"}  # `Group` is the part of a batch's result.


class Components:
    """Collects each named schema once, and hands out references to it."""

    def __init__(self) -> None:
        self._named: JsonSchema = {}

    def of_answer(self, shape: type) -> JsonSchema:
        """Describes what a route answers with."""
        (schema,), named = msgspec.json.schema_components([shape], ref_template=_REFERENCE)
        for name, each in named.items():
            self._add(_public(name), _for_generators(each))
        return _for_generators(schema)

    def of_request(self, schema: Schema) -> JsonSchema:
        """Describes an object that a route accepts."""
        name = type(schema).__name__
        mostly_needed = schema.lacking({}) if isinstance(schema, StrictSchema) else ()
        described = {
            "type": "object",
            "properties": {
                key: self._property(key, field, field.required or key in mostly_needed)
                for key, field in schema.fields.items()
            },
            "required": [key for key, field in schema.fields.items() if field.required],
            "additionalProperties": False,
        }
        return self._add(_REQUEST_NAMES.get(name, name.removesuffix("Schema")), described)

    def of_field(self, field: fields.Field[Any]) -> JsonSchema:
        """Describes the values that a field or a parameter accepts."""
        if isinstance(field, Records | Orders):
            each = field.schema if isinstance(field, Records) else OrderSchema()
            return {"type": "array", "items": self.of_request(each)}
        if isinstance(field, fields.Nested):
            return self.of_request(field.schema)
        if isinstance(field, Choice):
            # By name, so that a client has one `Policy` both to send and to read.
            member: StrEnum = next(iter(field.members.values()))
            return self.of_answer(type(member))
        if isinstance(field, Several):
            return field.json_schema() | {"items": self.of_field(field.each)}
        return field.json_schema() if isinstance(field, Strict) else {}

    def finished(self) -> JsonSchema:
        """Returns all the schemas by name, with the parts that msgspec cannot express."""
        shapes = dict.fromkeys(contract.result for contract in KINDS.values())
        results = [self.of_answer(shape) for shape in shapes]
        order = self.of_request(OrderSchema())
        self._named["Run"]["properties"]["result"] = {"anyOf": [*results, {"type": "null"}]}
        self._named["OrderBook"]["properties"]["orders"]["items"] = order
        return dict(sorted(self._named.items()))

    def _add(self, name: str, schema: JsonSchema) -> JsonSchema:
        if self._named.setdefault(name, schema) != schema:
            raise ValueError(f"Two schemas are named {name}. Rename one.")
        return {"$ref": _REFERENCE.format(name=name)}

    def _property(self, name: str, field: fields.Field[Any], needed: bool) -> JsonSchema:
        if isinstance(field, fields.Raw):
            return {"description": IGNORED}
        schema = self.of_field(field)
        words = dict(field.metadata) or description_of(name)
        return (schema if needed else {"anyOf": [schema, {"type": "null"}]}) | words


def _public(name: str) -> str:
    return name.removesuffix("Document")


def _for_generators(written: JsonSchema) -> JsonSchema:
    """Rewrites a schema of msgspec's with public names, and to the same meaning."""
    schema = dict(written)
    for key, value in written.items():
        if key in ("$ref", "title"):
            schema[key] = _public(value)
        elif key == "properties":
            schema[key] = {name: _for_generators(each) for name, each in value.items()}
        elif key in ("anyOf", "prefixItems"):
            schema[key] = [_for_generators(each) for each in value]
        elif key in ("items", "additionalProperties") and isinstance(value, dict):
            schema[key] = _for_generators(value)
    if schema.get("items") is False:
        del schema["items"]  # openapi-python-client stops at it, and `maxItems` says the same.
    if "default" in schema and schema["default"] is None:
        del schema["default"]  # openapi-typescript takes a field with one to be always there.
    if "enum" in schema and all(isinstance(value, str) for value in schema["enum"]):
        schema["type"] = "string"
    if schema.get("type") == "object" and "properties" not in schema:
        schema.setdefault("additionalProperties", True)  # Else openapi-typescript allows no field.
    return schema
