import signal

import pytest
from standardwebhooks import Webhook

from tests.support.orders import three_jobs
from tests.support.processes import eventually, serving
from tests.support.receiver import CALLBACK_SETTINGS, SECRET, receiving


@pytest.fixture
def receiver():
    with receiving() as running:
        yield running


def verified(call):
    _, headers, body = call
    return Webhook(SECRET).verify(body, headers)


def test_the_ended_run_is_posted_signed_and_without_its_result(service, receiver):
    run = service.submit(three_jobs(), callback_url=receiver.url, wait=60)
    (call,) = eventually(lambda: receiver.calls)
    assert verified(call) | {"callback": run["callback"]} == run | {"result": None}


def test_a_redirect_is_not_followed_and_counts_as_a_failure(service, receiver):
    receiver.status = 307
    failures = service.metric("callback_attempts_total", outcome="failed")
    run = service.submit(three_jobs(), callback_url=receiver.url)
    eventually(lambda: service.run(run)["callback"]["error"] == "status 307")
    receiver.status = 200
    eventually(lambda: service.run(run)["callback"]["state"] == "delivered")
    delivery = {"state": "delivered", "attempts": len(receiver.calls), "error": None}
    assert service.run(run)["callback"] == delivery
    assert service.metric("callback_attempts_total", outcome="failed") > failures
    assert {path for path, _, _ in receiver.calls} == {"/hook"}
    assert len({headers["webhook-id"] for _, headers, _ in receiver.calls}) == 1
    eventually(lambda: not service.redis().exists("cashline:callbacks"))


def test_a_receiver_that_hangs_holds_up_no_solving(service, receiver):
    receiver.may_answer.clear()
    for _ in range(6):
        assert service.submit(three_jobs(), callback_url=receiver.url, wait=60)["result"]
    eventually(lambda: len(receiver.calls) >= 6)


@pytest.mark.parametrize(
    "url", ["http://localhost/", "http://127.0.0.1@localhost/", "ftp://127.0.0.1/", "127.0.0.1", ""]
)
def test_only_listed_hosts_are_accepted(service, url):
    refusal = service.post("/v1/schedules", json=three_jobs(), params={"callback_url": url})
    assert refusal.json()["errors"][0]["code"] == "host_not_allowed"


def test_a_nights_callback_outlives_a_restart(tmp_path, receiver):
    settings = CALLBACK_SETTINGS | {"nightly_callback_url": receiver.url}
    receiver.status = 503
    with serving(tmp_path, **settings) as service:
        service.put("/v1/order-books/press", json={"orders": [three_jobs()]})
        run = service.submit(None, "nightly")
        service.process.await_output("callback failed")
        service.process.stop(signal.SIGTERM)
    receiver.calls.clear()
    receiver.status = 204
    with serving(tmp_path, **settings):
        assert verified(eventually(lambda: receiver.calls)[0])["id"] == run["id"]
