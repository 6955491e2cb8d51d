import json
from base64 import b64decode
from contextlib import ExitStack

import pytest

from schemas.problems import ProblemError
from tests.support.faults import ended
from tests.support.orders import booked, three_jobs
from tests.support.processes import role, separate_api
from tests.upgrades.record import FOLDER, REQUESTS
from worker.store import Store
from worker.store.connection import FORMAT


def load(redis, keys):
    for key, (kind, value) in keys.items():
        if kind == "string":
            redis.set(key, b64decode(value))
        elif kind == "hash":
            redis.hset(key, mapping={name: b64decode(each) for name, each in value.items()})
        else:
            redis.zadd(key, value)


def holds(now, then):
    """Whether an answer still has all that it had. It may have gained fields."""
    if isinstance(then, dict):
        return all(name in now and holds(now[name], value) for name, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_data_of_each_format_opens_whole(settings, tmp_path, number):
    recorded = json.loads((FOLDER / f"format-{number}.json").read_text())
    load(Store(settings).redis, recorded["keys"])
    with ExitStack() as running:
        api = running.enter_context(separate_api(tmp_path, settings.redis_url))
        running.enter_context(role(tmp_path, settings.redis_url, "worker", "--workers", 1))
        for path, answer in recorded["answers"].items():
            assert holds(api.get(path).json(), answer), path
            if answer.get("state") == "succeeded":
                assert api.get(f"{path}/export.xlsx").status_code == 200, path
        for route, body in REQUESTS:
            repeat = api.post(f"/v1/{route}", json=body, headers={"Idempotency-Key": route})
            assert repeat.headers["Location"] in recorded["answers"]
        for run_id in recorded["unfinished"]:
            assert ended(api, {"id": run_id})["state"] == "succeeded"
        assert len(api.get("/v1/runs").json()["items"]) == 2 * len(REQUESTS)


def test_a_book_of_a_newer_format_is_refused_and_left_alone(settings):
    store = Store(settings)
    store.redis.hset("cashline:books", "press", heading := b'{"format": %d}' % (FORMAT + 1))
    for action in (
        store.books.get,
        store.books.delete,
        lambda name: store.books.put(name, booked(three_jobs())),
    ):
        with pytest.raises(ProblemError, match="Upgrade Cashline"):
            action("press")
    assert store.redis.hget("cashline:books", "press") == heading
