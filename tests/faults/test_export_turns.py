import pytest

from service.api.app import create_app
from service.api.export_turns import ExportLane
from tests.support.orders import three_jobs
from worker.runtime.settings import Settings


@pytest.fixture(scope="module")
def large(service):
    jobs = [{"id": n, "name": "x" * 200, "duration": 1, "cost": 1, "price": 2} for n in range(50)]
    run = service.submit({"orders": [{"jobs": jobs}] * 100}, "batches", wait=60)
    return f"/v1/runs/{run['id']}"


@pytest.fixture
def app(service):
    """An API in this process, so that a test can hold a turn for as long as it likes."""
    app = create_app(Settings(redis_url=service.redis_url))
    app.extensions["cashline"].export_lanes.large = ExportLane(places=1, wait_seconds=0)
    return app


def status(app, path):
    with app.test_client().get(path) as answer:
        return answer.status_code


def test_a_second_large_export_is_told_to_come_back_while_small_ones_go_on(service, app, large):
    small = f"/v1/runs/{service.submit(three_jobs(), wait=60)['id']}"
    with app.extensions["cashline"].export_lanes.large.turn():
        for name in ("export.xlsx", "export.csv"):
            refusal = app.test_client().get(f"{large}/{name}")
            assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "5")
            assert refusal.json["type"] == "urn:cashline:problem:exports_busy"
            assert status(app, f"{small}/{name}") == 200
            assert status(app, f"{large}/{name}?item=3") == 200
        assert status(app, f"{large}/chart.svg") == 200
    assert status(app, f"{large}/export.xlsx") == 200


def test_neither_an_unread_download_nor_a_refusal_keeps_its_turn(app, large):
    for _ in range(5):
        assert status(app, f"{large}/export.csv?item=999") == 404
    with app.test_client().get(f"{large}/export.csv", buffered=False) as unread:
        assert status(app, f"{large}/export.csv") == 200
        assert len(unread.data) == unread.content_length > 2**20
