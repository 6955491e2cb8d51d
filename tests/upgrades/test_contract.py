"""The OpenAPI document may grow, but must keep all that its snapshot promised."""

import json

import pytest

from schemas import json_text
from service.api.app import create_app
from service.api.openapi import openapi_document
from tests.upgrades.record import FOLDER
from worker.runtime.settings import Settings

PROMISED = (FOLDER / "openapi.json").read_text()
WORDS = {"description", "summary", "title", "example", "examples", "tags", "info"}
REQUEST_SCHEMAS = {"Order", "Comparison", "Job", "CashEvent", "Calendar", "Batch", "Book", "Study"}
# Only orders that name a currency, which the snapshot did not allow, can make this sum null.
NULL_OVER_MIXED_CURRENCIES = ("PolicyTotals", "properties", "average_cash")


def broken_promises(old, new):
    return list(breaks(meaning(old, old), meaning(new, new)))


def meaning(part, document):
    """Spells in one way what a document may say in several."""
    if isinstance(part, list):
        return [meaning(each, document) for each in part]
    if not isinstance(part, dict):
        return part
    if "$ref" in part and "enum" in (named := document["components"]["schemas"][name_in(part)]):
        part = named
    part = {
        key: {name: meaning(each, document) for name, each in value.items()}
        if key == "properties"
        else meaning(value, document)
        for key, value in part.items()
    }
    if "content" in part:
        part["content"] = by_label(part["content"])
    if "enum" in part and all(isinstance(value, str) for value in part["enum"]):
        part.setdefault("type", "string")
    if "prefixItems" in part and part.get("maxItems") == len(part["prefixItems"]):
        part.pop("items", None)  # No item can follow.
    if part.get("default") is None:
        part.pop("default", None)
    if part.get("additionalProperties") is True:
        del part["additionalProperties"]
    if part.get("anyOf") == [{}, {"type": "null"}]:
        del part["anyOf"]  # Anything at all.
    return part


def by_label(content):
    """Lists each media type of a body. Text is bytes too."""
    bodies = {}
    for label, body in content.items():
        if body["schema"] == {"type": "string"}:
            body = body | {"schema": {"type": "string", "format": "binary"}}
        bodies |= dict.fromkeys([label, *body.pop("x-other-labels", ())], body)
    return bodies


def name_in(reference):
    return reference["$ref"].rpartition("/")[2]


def breaks(old, new, path=(), sent=False):
    """Yields the path of each change that could break a client. `sent` is for what it sends."""
    name = path[-1] if path else None
    sent = sent or name in ("parameters", "requestBody") or name in REQUEST_SCHEMAS
    if old == {"type": "object"} and not sent and "$ref" in new:
        return  # An answer may name the fields of an open object. Only objects keep their $ref.
    if isinstance(old, dict) and isinstance(new, dict):
        if name != "properties":
            old = {key: value for key, value in old.items() if key not in WORDS}
            limits = (
                key
                for key in new.keys() - old.keys()
                if key.startswith(("min", "max", "req", "enum", "pattern", "type", "anyOf", "$ref"))
            )
            yield from ((*path, key) for key in limits if sent)
        for key, value in old.items():
            yield from breaks(value, new[key], (*path, key), sent) if key in new else [(*path, key)]
    elif name == "parameters":
        old, new = ({each["name"]: each for each in side} for side in (old, new))
        yield from ((*path, key) for key in new.keys() - old.keys() if new[key].get("required"))
        yield from breaks(old, new, (*path, "properties"), sent)
    elif name in ("anyOf", "prefixItems") and len(new) >= len(old):
        for place, option in enumerate(old):
            yield from breaks(option, new[place], (*path, place), sent)
    elif not compatible(name, old, new, sent):
        yield path


def compatible(name, old, new, sent):
    if name == "required" and isinstance(old, list):
        return set(new) <= set(old) if sent else set(old) <= set(new)
    if name == "enum":
        return set(old) <= set(new)
    if sent and str(name).startswith(("min", "max")):
        return new <= old if name.startswith("min") else new >= old
    return old == new


def test_nothing_that_was_promised_is_broken():
    document = openapi_document(create_app(Settings(redis_url="unix:///nowhere")))
    found = broken_promises(json.loads(PROMISED), json.loads(json_text.encode(document)))
    assert [path for path in found if path[2:5] != NULL_OVER_MIXED_CURRENCIES] == []


def reference(name):
    return {"$ref": f"#/components/schemas/{name}"}


def kind_filter(paths):
    return next(each for each in paths["/v1/runs"]["get"]["parameters"] if each["name"] == "kind")


def uploads(paths):
    return paths["/v1/schedules"]["post"]["requestBody"]["content"]


def list_as_other_label(paths, removed, listed):
    del uploads(paths)[removed]
    uploads(paths)["application/octet-stream"]["x-other-labels"] = [listed]


def point_of_curve(schemas):
    return schemas["Schedule"]["properties"]["curve"]["items"]


def booked(schemas):
    return schemas["OrderBook"]["properties"]["orders"]


@pytest.mark.parametrize(
    ("breaking", "change"),
    [
        (True, lambda paths, _: paths.pop("/v1/studies")),
        (True, lambda paths, _: paths["/v1/runs"]["get"]["parameters"].pop()),
        (True, lambda _, schemas: schemas["Schedule"]["properties"].pop("bound")),
        (True, lambda _, schemas: schemas["Schedule"]["required"].pop()),
        (True, lambda _, schemas: schemas["Job"]["required"].append("name")),
        (True, lambda _, schemas: schemas["Job"]["properties"]["id"].update(maxLength=9)),
        (True, lambda _, schemas: schemas["Job"]["properties"]["cost"].update(maximum=9)),
        (True, lambda _, schemas: schemas["Period"]["properties"]["low"].update(type="number")),
        (True, lambda paths, _: paths["/v1/runs"]["get"].update(operationId="runs")),
        (True, lambda paths, _: kind_filter(paths).update(schema=reference("State"))),
        (True, lambda paths, _: uploads(paths).pop("text/csv")),
        (True, lambda paths, _: list_as_other_label(paths, "text/csv", "text/plain")),
        (True, lambda _, schemas: point_of_curve(schemas).update(items={}, maxItems=3)),
        (True, lambda _, schemas: point_of_curve(schemas)["prefixItems"].reverse()),
        (True, lambda _, schemas: schemas["Book"]["properties"].update(job_count={"type": "null"})),
        (True, lambda _, schemas: booked(schemas).update(items=reference("Kind"))),
        (False, lambda paths, _: kind_filter(paths).update(schema=reference("Kind"))),
        (False, lambda paths, _: list_as_other_label(paths, "text/csv", "text/csv")),
        (False, lambda _, schemas: point_of_curve(schemas).pop("items")),
        (False, lambda _, schemas: booked(schemas).update(items=reference("Order"))),
        (False, lambda _, schemas: schemas["Job"]["properties"].update(colour={})),
        (False, lambda _, schemas: schemas["Job"]["properties"]["id"].update(maxLength=999)),
        (False, lambda paths, _: paths["/v1/runs"]["get"].update(summary="Reworded.")),
    ],
)
def test_the_check_tells_a_break_from_an_addition(breaking, change):
    changed = json.loads(PROMISED)
    change(changed["paths"], changed["components"]["schemas"])
    assert bool(broken_promises(json.loads(PROMISED), changed)) == breaking
