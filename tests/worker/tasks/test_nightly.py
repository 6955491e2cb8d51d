"""The clock's decisions at chosen instants, on a real store."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from msgspec.structs import replace

from schemas.problems import ProblemError
from service.api.app import create_app
from tests.support.orders import booked, three_jobs
from worker.store import Store
from worker.store.runs import RunFilter
from worker.tasks.nightly import nightly_submission, start_night_if_due

NOON = datetime(2027, 3, 1, 12, tzinfo=UTC)


@pytest.fixture
def store(settings):
    store = Store(settings)
    store.books.put("press", booked(three_jobs()))
    return store


def nights(store):
    return [run.reference for run in store.runs.page(RunFilter(), None, 99)[0]][::-1]


@pytest.mark.parametrize(
    ("day", "starts"),
    [
        ("2027-03-27", ["27 01:30", "28 01:30", "29 00:30"]),  # On the 28th, 02:30 is skipped.
        ("2027-10-30", ["30 00:30", "31 00:30", "01 01:30"]),  # On the 31st, it comes twice.
    ],
)
def test_each_date_runs_once_across_a_change_of_the_clocks(store, settings, day, starts):
    settings = replace(settings, nightly_at=time(2, 30), timezone=ZoneInfo("Europe/Berlin"))
    midnight = datetime.fromisoformat(f"{day}T00:00Z")
    store.books.pass_night(midnight.date() - timedelta(days=1))
    ticks = (midnight + timedelta(minutes=minutes) for minutes in range(0, 3 * 24 * 60, 10))
    started = [f"{now:%d %H:%M}" for now in ticks if start_night_if_due(store, settings, now)]
    assert started == starts


def test_racing_clocks_start_one_run(store, settings):
    with ThreadPoolExecutor(8) as clocks:
        list(clocks.map(lambda _: start_night_if_due(store, settings, NOON), range(8)))
    assert nights(store) == ["2027-03-01"]


def test_after_days_down_only_the_latest_night_runs(store, settings):
    for days in (0, 5, 5, 4):
        start_night_if_due(store, settings, NOON + timedelta(days=days))
    assert nights(store) == ["2027-03-01", "2027-03-06"]


def test_a_missed_night_says_why_until_it_has_run(store, settings):
    store.redis.config_set("maxmemory", 1000)
    with pytest.raises(ProblemError):
        start_night_if_due(store, settings, NOON)
    answer = create_app(settings).test_client().get("/v1/nightly/latest").json
    assert answer["detail"].startswith("The night of 2027-03-01 has not run. Redis has no room")
    store.redis.config_set("maxmemory", 0)
    assert start_night_if_due(store, settings, NOON)
    assert store.books.missed_night() is None


def test_a_night_without_books_passes_for_good(store, settings):
    store.books.delete("press")
    start_night_if_due(store, settings, NOON)
    store.books.put("press", booked(three_jobs()))
    start_night_if_due(store, settings, NOON)
    assert nights(store) == []


@pytest.mark.parametrize(("hours", "codes"), [(36, []), (37, ["stale_order_book"])])
def test_an_old_book_is_warned_of(store, settings, hours, codes):
    (book,) = store.books.snapshot()
    submission = nightly_submission(
        store.books, NOON.date(), book.updated_at + timedelta(hours=hours), settings
    )
    run, _ = store.runs.submit(submission)
    assert [
        warning["code"] for warning in json.loads(bytes(store.runs.get(run.id).warnings))
    ] == codes
