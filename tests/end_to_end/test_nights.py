from datetime import UTC, datetime, timedelta

import pytest

from tests.support.orders import booked, order_of, three_jobs
from tests.support.processes import eventually, role, serving
from worker.store import Store
from worker.store.runs import RunFilter

EVERY_DAY = {"workdays": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]}
BOOK = {"orders": [three_jobs(reference="SO-1", calendar=EVERY_DAY)]}  # It has no start_date.


def nights(service):
    return service.get("/v1/runs", params={"kind": "nightly"}).json()["items"]


def test_books_are_kept_listed_run_and_deleted(service):
    for name in ("press", "paint"):
        assert service.put(f"/v1/order-books/{name}", json=BOOK).json()["job_count"] == 3
    first = service.get("/v1/order-books", params={"limit": 1}).json()
    second = service.get("/v1/order-books", params={"cursor": first["next_cursor"]}).json()
    assert [book["subsidiary"] for book in first["items"] + second["items"]] == ["paint", "press"]
    book = service.get("/v1/order-books/press").json()
    assert book["orders"] == BOOK["orders"]
    assert service.put("/v1/order-books/press", json=book).status_code == 200

    run = service.submit(None, "nightly")
    for name in ("press", "paint"):  # The run has its own snapshot.
        assert service.delete(f"/v1/order-books/{name}").status_code == 204
    night = service.get(f"/v1/nightly/{run['reference']}", params={"wait": 60}).json()
    assert night == service.get("/v1/nightly/latest").json()
    assert night["result"]["policies"]["as_given"]["average_cash"] == "5.75"
    (item,) = service.get("/v1/order-books/press/plan").json()["items"]
    assert (item["subsidiary"], item["result"]["sequence"]) == ("press", ["C", "B", "A"])
    assert item["result"]["start_date"] == run["reference"]
    again = service.result(service.get(f"/v1/runs/{run['id']}/request").json(), "batches")
    assert again == night["result"]
    assert service.metric("nightly_last_success_timestamp_seconds") > 1e9
    assert service.post("/v1/nightly").json()["errors"][0]["code"] == "no_order_books"
    for path in ("order-books/press", "order-books/weld/plan", "nightly/1999-01-01", "nightly/x"):
        assert service.get(f"/v1/{path}").status_code == 404


@pytest.mark.parametrize(
    ("order", "pointer"),
    [
        (order_of((0, 1, 2)), "/orders/1/jobs/0/duration"),
        (three_jobs(subsidiary="paint"), "/orders/1/subsidiary"),
    ],
)
def test_a_book_with_a_bad_order_is_refused_whole(service, order, pointer):
    refusal = service.put("/v1/order-books/press", json={"orders": [three_jobs(), order]})
    assert [fault["pointer"] for fault in refusal.json()["errors"]] == [pointer]
    assert service.get("/v1/order-books/press").status_code == 404


def test_a_missed_night_runs_once_at_the_next_start_with_two_clocks(tmp_path):
    now = datetime.now(UTC)
    # A zone in which it is about noon, so that neither hour falls on another date.
    zone = f"Etc/GMT{now.hour - 12:+d}"
    with serving(tmp_path, timezone=zone, nightly_at="18:00") as service:
        service.put("/v1/order-books/press", json=BOOK)
        assert nights(service) == []
    settings = {"timezone": zone, "nightly_at": "06:00"}
    with (
        serving(tmp_path, **settings) as service,
        role(tmp_path, service.redis_url, "beat", **settings) as second_clock,
    ):
        second_clock.await_output("clock started")
        (run,) = nights(service)
        assert run["reference"] == str((now + timedelta(hours=12 - now.hour)).date())
        assert service.run(run, wait=60)["result"]["succeeded"] == 1


def test_the_clock_starts_the_night_when_its_hour_comes(settings, tmp_path):
    store, due = Store(settings), datetime.now(UTC) + timedelta(seconds=4)
    store.books.pass_night(due.date() - timedelta(days=1))
    store.books.put("press", booked(three_jobs()))
    with role(tmp_path, settings.redis_url, "beat", nightly_at=f"{due:%H:%M:%S}"):
        (run,) = eventually(lambda: store.runs.page(RunFilter(), None, 9)[0])
    assert run.created_at >= due.replace(microsecond=0)
