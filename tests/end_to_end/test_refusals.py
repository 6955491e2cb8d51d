import gzip
import json

import pytest

from tests.support.orders import three_jobs

ORDER = json.dumps(three_jobs()).encode()
GZIP = {"Content-Encoding": "gzip"}
REFUSALS = {
    "empty": (400, b"", {}, "", "empty"),
    "malformed": (400, b'{\n "jobs": ]', {}, "", "line 2, column 10"),
    "not a number": (400, b'{"cash_floor": NaN}', {}, "", "NaN"),
    "not utf-8": (400, b'{"reference": "T\xfcr"}', {}, "", "UTF-8"),
    "half a surrogate": (400, b'{"reference": "\\ud800 and more"}', {}, "", "malformed"),
    "deep": (400, b"[" * 100_000, {}, "", "nested"),
    "long integer": (400, b"9" * 5000, {}, "", "too long"),
    "long exponent": (400, b"1e" + b"9" * 30, {}, "", "too long"),
    "not gzip": (400, ORDER, GZIP, "", "gzip"),
    "torn gzip": (400, gzip.compress(ORDER)[:-9], GZIP, "", "gzip"),
    "gzip bomb": (413, gzip.compress(b" " * 2**20) * 1000, GZIP, "", "after inflating"),
    "pdf": (415, ORDER, {"Content-Type": "application/pdf"}, "", "application/json"),
    "brotli": (415, ORDER, {"Content-Encoding": "br"}, "", "gzip"),
    "bad field": (422, ORDER.replace(b'"6"', b'"six"'), {}, "", "/jobs/1/cost"),
    "misspelt parameter": (422, ORDER, {}, "wiat=1", "Did you mean wait?"),
    "long wait": (422, ORDER, {}, "wait=61", "at most 60"),
    "two waits": (422, ORDER, {}, "wait=1&wait=2", "only once"),
    "long key": (422, ORDER, {"Idempotency-Key": "k" * 256}, "", "255"),
    "foreign host": (403, ORDER, {"Host": "plant.example"}, "", "own machine"),
    "foreign origin": (403, ORDER, {"Origin": "http://plant.example"}, "", "other web pages"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_a_bad_request_gets_a_problem_and_stores_nothing(service, name):
    status, body, headers, query, words = REFUSALS[name]
    newest = service.get("/v1/runs?limit=1").json()
    headers = {"Content-Type": "application/json"} | headers
    response = service.post(f"/v1/schedules?{query}", content=body, headers=headers)
    problem = response.json()
    assert response.status_code == problem["status"] == status
    assert response.headers["Content-Type"] == "application/problem+json"
    assert problem.keys() == {"type", "title", "status", "detail", "errors"}
    assert words in problem["detail"]
    assert service.get("/v1/runs?limit=1").json()["next_cursor"] == newest["next_cursor"]


def test_a_body_over_the_limit_is_refused(service):
    response = service.post("/v1/schedules", content=b" " * (64 * 2**20 + 1))
    assert (response.status_code, response.json()["errors"][0]["code"]) == (413, "over_limit")


def test_a_bad_parameter_is_named_with_its_choices(service):
    (error,) = service.get("/v1/runs?state=done").json()["errors"]
    assert error["parameter"] == "state"
    assert error["choices"] == ["queued", "running", "succeeded", "failed", "cancelled"]


def test_unknown_paths_and_methods_are_problems_too(service):
    assert service.get("/v2/schedules").json()["status"] == 404
    response = service.get("/v1/schedules")
    assert (response.json()["status"], response.headers["Allow"]) == (405, "OPTIONS, POST")
