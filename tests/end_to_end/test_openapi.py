import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from marshmallow import Schema

from schemas.documents.schedules import ScheduleDocument
from service.api.app import create_app
from service.api.components import Components
from tests.support.orders import ROOT, three_jobs
from tests.support.processes import serving
from worker.runtime.settings import Settings

DATED = json.loads((ROOT / "examples" / "dated-order.json").read_text())


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """Its own, since the fuzzer leaves work behind, and with no host that it could call back."""
    with serving(tmp_path_factory.mktemp("openapi"), max_batch_jobs=5000) as running:
        yield running


@pytest.fixture(scope="module")
def document(service):
    return service.get("/openapi.json").json()


ORDER_ROUTES = "^/v1/(schedules|comparisons|frontiers)$"


@pytest.mark.timeout(900)  # Thousands of requests, on cores that the other tests share.
@pytest.mark.parametrize(
    "part",
    [
        ["--phases", "examples,fuzzing,stateful"],
        ["--phases", "coverage", "--include-path-regex", ORDER_ROUTES],
        ["--phases", "coverage", "--exclude-path-regex", ORDER_ROUTES],
    ],
    ids=["random", "edges of orders", "edges of the rest"],
)
def test_schemathesis_finds_no_500_and_no_answer_off_the_document(service, tmp_path, part):
    checks = [
        *("not_a_server_error", "status_code_conformance", "content_type_conformance"),
        *("response_headers_conformance", "response_schema_conformance"),
    ]
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"query.wait" = 0.05\n')
    flags = ["--checks", ",".join(checks), "--seed", "1", "--max-examples", "15", *part]
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{service.url}/openapi.json"]
    done = subprocess.run([*command, *flags], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:]


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("schedules", DATED | {"cash_floor": 0}),
        ("schedules", DATED | {"start_date": "2027-05-01"}),
        ("comparisons", DATED | {"annual_rate": 1}),
        ("frontiers", DATED),
        ("batches", {"orders": [DATED, {"subsidiary": "x"}, three_jobs()], "compare": ["spt"]}),
        ("studies", {"sizes": [3], "instances": 1}),
    ],
)
def test_every_field_of_a_result_is_in_the_document(service, document, route, body):
    schemas = document["components"]["schemas"]
    closed = {name: schema | {"additionalProperties": False} for name, schema in schemas.items()}

    def check(answer, name):
        root = {"$ref": f"#/components/schemas/{name}", "components": {"schemas": closed}}
        jsonschema.validate(answer, root)

    run = service.submit(body, route, wait=60)
    assert run["result"]
    check(run, "Run")
    for item in service.items(run) if route == "batches" else ():
        check(item, "Item")


def test_each_example_is_accepted_under_each_of_its_labels(service, document):
    examples = [
        (method, path.replace("{subsidiary}", "press"), label, content["example"])
        for path, operations in document["paths"].items()
        for method, operation in operations.items()
        for media_type, content in operation.get("requestBody", {}).get("content", {}).items()
        if "example" in content
        for label in [media_type, *content.get("x-other-labels", ())]
    ]
    assert len(examples) >= 12
    for method, path, media_type, example in examples:
        body = example if isinstance(example, str) else json.dumps(example)
        assert service.request(
            method, path, content=body, headers={"Content-Type": media_type}
        ).is_success


def test_each_route_of_the_api_is_in_the_document(document):
    rules = create_app(Settings(redis_url="unix:///nowhere")).url_map.iter_rules()
    routes = {
        (rule.rule.replace("<", "{").replace(">", "}"), method.lower())
        for rule in rules
        if rule.rule.startswith("/v1/")
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    assert ("/v1/group", "put") in routes
    assert routes <= {(path, each) for path, item in document["paths"].items() for each in item}


def test_two_schemas_cannot_share_a_name():
    components = Components()
    components.of_answer(ScheduleDocument)
    with pytest.raises(ValueError, match="Two schemas are named Schedule"):
        components.of_request(Schema.from_dict({}, name="ScheduleSchema")())
