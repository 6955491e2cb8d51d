import json
import re
from io import BytesIO
from zipfile import ZipFile

import pytest

from service.api.app import create_app
from tests.support.orders import ROOT, three_jobs
from tests.support.processes import Api, cashline, serving
from worker.runtime.settings import Settings

KEYS = {"key-of-all": "*", "key-of-press": ["press"], "key-of-two": ["press", "paint"]}
OPEN = {
    "/",
    "/healthz",
    "/readyz",
    "/metrics",
    "/openapi.json",
    "/docs",
    "/docs/<name>",
    "/static/<name>",
}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    (folder / "keys.json").write_text(json.dumps(KEYS))
    with serving(folder, api_keys_file=folder / "keys.json", log_level="debug") as running:
        yield running
    assert "key-of" not in running.process.output


@pytest.fixture
def clients(service):
    made = [Api(service.port) for _ in KEYS]
    for client, key in zip(made, KEYS, strict=True):
        client.headers["Authorization"] = f"Bearer {key}"
    return made


def routes():
    for rule in create_app(Settings(redis_url="unix:///nowhere")).url_map.iter_rules():
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield method, rule.rule


def test_every_route_is_guarded_or_listed_as_open(service):
    for method, rule in routes():
        for headers in ({}, {"Authorization": "Bearer key-of-al"}):
            answer = service.request(method, re.sub("<.*?>", "x", rule), headers=headers)
            assert (answer.status_code == 401) == (rule not in OPEN), rule


def test_every_route_of_a_run_hides_anothers(clients):
    everyone, press, _ = clients
    run = everyone.submit({"orders": [three_jobs(subsidiary="paint")]}, "batches", wait=60)
    of_a_run = [(method, rule) for method, rule in routes() if "<id>" in rule]
    assert len(of_a_run) >= 8
    for method, rule in of_a_run:
        assert press.request(method, rule.replace("<id>", run["id"])).status_code == 404, rule
    assert everyone.run(run)["state"] == "succeeded"


def test_a_key_sees_only_runs_wholly_within_its_subsidiaries(clients):
    everyone, press, two = clients
    batches = [["press"], ["press", "paint"], ["press", None]]
    runs = [
        everyone.submit({"orders": [three_jobs(subsidiary=name) for name in names]}, "batches")[
            "id"
        ]
        for names in batches
    ]
    for client, count in ((press, 1), (two, 2), (everyone, 3)):
        listed = {run["id"] for run in client.get("/v1/runs").json()["items"]}
        assert listed & set(runs) == set(runs[:count])


def test_a_key_submits_only_for_its_subsidiaries_and_a_single_one_is_the_default(clients):
    _, press, two = clients
    run = press.submit(three_jobs())
    assert press.get(f"/v1/runs/{run['id']}/request").json()["subsidiary"] == "press"
    result = press.result({"orders": [three_jobs(), "nonsense"]}, "batches")
    assert [(row["subsidiary"], row["failed"]) for row in result["subsidiaries"]] == [("press", 1)]
    study = press.submit({"sizes": [2], "instances": 1}, "studies")
    assert press.run(study, wait=60)["state"] == "succeeded"
    foreign = three_jobs(subsidiary="paint")
    assert press.post("/v1/schedules", json=foreign).status_code == 403
    assert press.post("/v1/batches", json={"orders": [three_jobs(), foreign]}).status_code == 403
    assert two.post("/v1/schedules", json=three_jobs()).status_code == 403


def test_a_key_reads_its_own_book_and_plan_but_not_the_groups_night(clients):
    everyone, press, _ = clients
    book = {"orders": [three_jobs()]}
    assert press.put("/v1/order-books/paint", json=book).status_code == 403
    press.put("/v1/order-books/press", json=book)
    everyone.put("/v1/order-books/paint", json=book)
    assert press.post("/v1/nightly").status_code == 403
    everyone.result(None, "nightly")
    assert [each["subsidiary"] for each in press.get("/v1/order-books").json()["items"]] == [
        "press"
    ]
    assert len(press.get("/v1/order-books/press/plan").json()["items"]) == 1
    for path in ("nightly/latest", "order-books/paint", "order-books/paint/plan"):
        assert press.get(f"/v1/{path}").status_code == 404
    assert press.delete("/v1/order-books/paint").status_code == 404


def test_a_key_learns_its_subsidiaries(clients):
    answers = [client.get("/v1/key").json() for client in clients]
    assert [each["subsidiaries"] for each in answers] == [None, ["press"], ["paint", "press"]]
    assert answers[0]["annual_rate"] is None


OF_AN_ITEM = ("request", "as-given", "chart.svg", "export.csv", "export.xlsx")


def test_a_key_sees_its_own_items_of_a_shared_batch_and_cannot_tell_the_rest_from_nothing(clients):
    everyone, press, _ = clients
    orders = [three_jobs(subsidiary=name) for name in ("paint", "press", None, "press", "paint")]
    run = f"/v1/runs/{everyone.submit({'orders': orders}, 'batches', wait=60)['id']}"
    for route in OF_AN_ITEM:
        assert press.get(f"{run}/{route}?item=1").status_code == 200, route
    first = press.get(f"{run}/items?subsidiary=press&limit=1").json()
    last = press.get(f"{run}/items?subsidiary=press&cursor={first['next_cursor']}").json()
    assert [each["index"] for each in first["items"] + last["items"]] == [1, 3]
    assert last["next_cursor"] is None

    queries = "", "item=0", "item=2", "item=5", "item=-1", "item=x", "item=1&item=0"
    hidden = [f"/{route}?{query}" for route in OF_AN_ITEM for query in queries]
    hidden += ["", "?item=1", "/best", "/items", "/items?item=1", "/items?subsidiary=paint"]
    hidden += ["/items?subsidiary=press&subsidiary=paint", "/chart.svg?subsidiary=press"]
    nothing = press.get("/v1/runs/none").json()
    for path in hidden:
        assert press.get(run + path).json() == nothing, path
    for action in ("cancel", "stop"):
        assert press.post(f"{run}/{action}?item=1").json() == nothing
    assert press.get(f"{run}/chart.svg?item=1&subsidiary=paint").status_code == 422


def test_an_items_workbook_has_the_doubts_of_the_run_only_for_a_key_that_sees_the_run(clients):
    everyone, press, _ = clients
    orders = [
        three_jobs(subsidiary="press", currency="EUR"),
        three_jobs(subsidiary="paint", currency="NOK"),
    ]
    run = everyone.submit({"orders": orders}, "batches", wait=60)

    def words(client):
        workbook = ZipFile(BytesIO(client.get(f"/v1/runs/{run['id']}/export.xlsx?item=0").content))
        return b"".join(map(workbook.read, workbook.namelist()))

    assert b"Of the whole run" in words(everyone)
    assert b"Of the whole run" not in words(press)
    assert b"NOK" not in words(press)


def test_a_key_has_the_totals_and_the_chart_of_its_own_night(clients):
    everyone, press, _ = clients
    for name in ("press", "paint"):
        everyone.put(f"/v1/order-books/{name}", json={"orders": [three_jobs()]})
    night = everyone.submit(None, "nightly", wait=60)
    totals = press.get("/v1/order-books/press/plan").json()["totals"]
    assert (totals["subsidiary"], totals["closing_cash"]) == ("press", "23")
    assert totals in night["result"]["subsidiaries"]
    chart, of_the_run = "/v1/order-books/press/chart.svg", f"/v1/runs/{night['id']}/chart.svg"
    drawn = press.get(f"{chart}?width=400").text
    assert drawn == everyone.get(f"{of_the_run}?subsidiary=press&width=400").text
    assert "Closing 23" in drawn
    assert "Booked work ends" in drawn
    assert press.get("/v1/order-books/paint/chart.svg").status_code == 404
    assert everyone.get(f"{of_the_run}?subsidiary=nobody").status_code == 404


def test_idempotency_keys_are_per_client(clients):
    def run_id(client):
        body, headers = three_jobs(subsidiary="press"), {"Idempotency-Key": "1"}
        return client.post("/v1/schedules", json=body, headers=headers).json()["id"]

    assert run_id(clients[1]) == run_id(clients[1]) != run_id(clients[2])


def test_the_command_line_sends_its_key(service):
    arguments = "solve", ROOT / "examples" / "three-jobs.json", "--url", service.url
    assert cashline(*arguments, api_key="key-of-press").returncode == 0
    assert "CASHLINE_API_KEY" in cashline(*arguments).stderr
