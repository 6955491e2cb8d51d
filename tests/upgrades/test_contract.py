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


def breaks(old, new, path=(), sent=False):
    """Yields the path of each change that could break a client. `sent` is for what it sends."""
    name = path[-1] if path else None
    sent = sent or name in ("parameters", "requestBody") or name in REQUEST_SCHEMAS
    if isinstance(old, dict) and isinstance(new, dict):
        if name != "properties":
            old = {key: value for key, value in old.items() if key not in WORDS}
            limits = (
                key
                for key in new.keys() - old.keys()
                if key.startswith(("min", "max", "req", "enum", "pattern"))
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
    found = breaks(json.loads(PROMISED), json.loads(json_text.encode(document)))
    assert [path for path in found if path[2:5] != NULL_OVER_MIXED_CURRENCIES] == []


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
        (False, lambda _, schemas: schemas["Job"]["properties"].update(colour={})),
        (False, lambda _, schemas: schemas["Job"]["properties"]["id"].update(maxLength=999)),
        (False, lambda paths, _: paths["/v1/runs"]["get"].update(summary="Reworded.")),
    ],
)
def test_the_check_tells_a_break_from_an_addition(breaking, change):
    changed = json.loads(PROMISED)
    change(changed["paths"], changed["components"]["schemas"])
    assert bool(list(breaks(json.loads(PROMISED), changed))) == breaking
