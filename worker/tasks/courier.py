"""Sends callbacks, from a process of its own, so that a slow receiver holds up no solving."""

import hmac
import signal
import threading
import time
from base64 import b64encode
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

import httpx
from msgspec import UNSET
from msgspec.structs import replace
from redis import RedisError

from schemas import json_text
from schemas.problems import ProblemError
from worker.runtime.addresses import is_loopback, may_call_back
from worker.runtime.logs import log
from worker.runtime.metrics import Metrics
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.callbacks import Callback

_SENDERS = 32
_TIMEOUT_SECONDS = 5
_GLANCE_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 3600
_MOST_ATTEMPTS = 36  # About a day.


def run_courier(settings: Settings) -> None:
    store, metrics, stopping = Store(settings), Metrics(), threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    sending: set[Future[None]] = set()
    with ThreadPoolExecutor(_SENDERS) as senders:
        while not stopping.is_set():
            with suppress(RedisError), store.callbacks.news() as wait:
                while not stopping.is_set():
                    sending = {future for future in sending if not future.done()}
                    for callback in store.callbacks.claim(_SENDERS - len(sending)):
                        sending.add(senders.submit(_deliver, store, settings, metrics, callback))
                    wait(_GLANCE_SECONDS)
            stopping.wait(_GLANCE_SECONDS)


def _deliver(store: Store, settings: Settings, metrics: Metrics, callback: Callback) -> None:
    """If Redis goes away meanwhile, the callback falls due again by itself."""
    try:
        run = store.runs.get(callback.run_id, with_result=False)
    except ProblemError:
        return
    failure = _send(settings, callback, json_text.encode(replace(run, callback=UNSET)))
    # The URL is left out, as it may hold a token.
    about = {"run_id": callback.run_id, "attempt": callback.attempt}
    if failure is None:
        store.callbacks.settle(callback, None)
        metrics.callbacks.labels("delivered").inc()
        log.info("callback delivered", **about)
    elif callback.attempt >= _MOST_ATTEMPTS:
        store.callbacks.settle(callback, failure)
        metrics.callbacks.labels("given_up").inc()
        log.error("callback given up", cause=failure, **about)
    else:
        pause = min(2 ** (callback.attempt - 1), _LONGEST_PAUSE_SECONDS)
        store.callbacks.put_off(callback, failure, pause)
        metrics.callbacks.labels("failed").inc()
        log.warning("callback failed, and will be tried again", cause=failure, **about)


def _send(settings: Settings, callback: Callback, body: bytes) -> str | None:
    """Returns what went wrong, if anything."""
    if not may_call_back(callback.url, settings.webhook_hosts):
        return "its host is not in this worker's CASHLINE_WEBHOOK_HOSTS"
    try:
        with httpx.stream(
            "POST",
            callback.url,
            content=body,
            headers=_signed(settings.webhook_secret, callback.run_id, body),
            timeout=_TIMEOUT_SECONDS,
            follow_redirects=False,
            trust_env=not is_loopback(httpx.URL(callback.url).host),
        ) as response:
            return None if response.is_success else f"status {response.status_code}"
    except (httpx.HTTPError, OSError, OverflowError) as error:
        return type(error).__name__


def _signed(secret: bytes, message_id: str, body: bytes) -> dict[str, str]:
    """As the Standard Webhooks specification has it."""
    timestamp = str(int(time.time()))
    signature = hmac.digest(secret, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": f"v1,{b64encode(signature).decode()}",
    }
