import gzip
import json
from functools import cache
from pathlib import Path

import pytest

from schemas.batch import book_entries
from schemas.limits import Limits
from schemas.run import Kind
from tests.support.faults import ended
from tests.support.orders import three_jobs
from tests.support.processes import cashline
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.runs import Submission

JSON = {"Content-Type": "application/json"}
TWO_FLOORS = json.dumps(three_jobs())[:-1].encode() + b', "cash_floor": null}'
ORDER_ROUTES = ("POST /v1/schedules", "POST /v1/comparisons", "POST /v1/frontiers")
OTHER_ROUTES = ("POST /v1/studies", "POST /v1/readings", "PUT /v1/group")
LIST_ROUTES = ("POST /v1/batches", "PUT /v1/order-books/north")
CSV = b"id,duration,cost,price,payments\n"


def listed(value, count):
    return b"[" + (value + b",") * (count - 1) + value + b"]"


BOMBS = {
    "numbers": lambda: listed(b"1.5", 15_000_000),
    "arrays": lambda: listed(b"[]", 20_000_000),
    "objects": lambda: listed(b"{}", 20_000_000),
    "strings": lambda: listed(b'","', 15_000_000),
    "keys": lambda: b"{%b}" % b",".join(b'"%x":0' % key for key in range(1_000_000)),
    "short lists": lambda: listed(listed(listed(b"1.5", 150), 100), 1000),
    "nesting": lambda: b"[" * 30_000_000 + b"]" * 30_000_000,
}


@cache
def packed(bomb, frame):
    return gzip.compress(frame % BOMBS[bomb](), 1)


def send(service, route, content, **options):
    method, path = route.split()
    return service.request(method, path, content=content, **{"headers": JSON} | options)


def peak_megabytes(service):
    statuses = [Path(f"/proc/{each.pid}/status") for each in service.process.role("api").children()]
    peaks = [each.read_text().split("VmHWM:")[1].split()[0] for each in statuses if each.exists()]
    return max(map(int, peaks), default=0) / 1024


@pytest.mark.parametrize(
    ("route", "bomb", "frame"),
    [
        *((ORDER_ROUTES[0], bomb, b'{"jobs":%b}') for bomb in BOMBS),
        *((route, "numbers", b'{"jobs":%b}') for route in (*ORDER_ROUTES[1:], *OTHER_ROUTES)),
        *((route, "short lists", b'{"orders":[{"jobs":%b}]}') for route in LIST_ROUTES),
        (LIST_ROUTES[0], "short lists", b'{"orders":%b}'),
        (LIST_ROUTES[0], "short lists", b'{"orders":[{}],"compare":%b}'),
        (LIST_ROUTES[0], "objects", b'{"orders":%b}'),
    ],
)
def test_too_many_values_are_refused_before_they_are_built(service, route, bomb, frame):
    answer = send(service, route, packed(bomb, frame), headers=JSON | {"Content-Encoding": "gzip"})
    assert (answer.status_code, answer.json()["errors"][0]["code"]) == (422, "over_limit")
    assert peak_megabytes(service) < 500


@pytest.mark.parametrize("route", [*ORDER_ROUTES, *OTHER_ROUTES, *LIST_ROUTES])
def test_a_repeated_key_is_refused_on_every_route(service, route):
    many = route in LIST_ROUTES
    answer = send(service, route, b'{"orders": [%b]}' % TWO_FLOORS if many else TWO_FLOORS)
    (fault,) = answer.json()["errors"]
    assert (answer.status_code, fault["code"]) == (422, "duplicate_key")
    assert fault["pointer"] == "/orders/0" * many + "/cash_floor"


def test_a_repeated_key_is_refused_in_a_cell_and_in_a_query(service):
    file = {"headers": {"Content-Type": "text/csv"}}
    row = b'A,1,1,2,"[{""days"":1,""days"":2}]"\n'
    (fault,) = send(service, ORDER_ROUTES[0], CSV + row, **file).json()["errors"]
    assert (fault["code"], fault["row"], fault["column"]) == ("duplicate_key", 2, "payments")
    query = {"late_payers": '{"count": 1, "days": 1, "days": 2}'}
    answer = send(service, ORDER_ROUTES[0], CSV + b"A,1,1,2,\n", params=query, **file)
    (fault,) = answer.json()["errors"]
    assert fault["parameter"] == "late_payers"
    assert "'days' comes twice" in fault["detail"]


def test_the_command_line_refuses_a_repeated_key(tmp_path):
    (path := tmp_path / "order.json").write_bytes(TWO_FLOORS)
    refused = cashline("solve", path)
    assert refused.returncode == 2
    assert "/cash_floor: The key 'cash_floor' comes twice" in refused.stderr


def test_what_was_stored_with_a_repeated_key_still_runs(service):
    store = Store(Settings(redis_url=service.redis_url))
    run, _ = store.runs.submit(Submission(Kind.SCHEDULE, TWO_FLOORS, None, [None], None), None)
    assert ended(service, {"id": run.id})["state"] == "succeeded"
    assert service.get(f"/v1/runs/{run.id}/export.xlsx").is_success
    store.books.put("old", book_entries(b'{"orders": [%b]}' % TWO_FLOORS, Limits()))
    assert service.get("/v1/order-books/old").is_success
    night = ended(service, service.post("/v1/nightly").json())
    assert [item["state"] for item in service.items(night)] == ["succeeded"]
