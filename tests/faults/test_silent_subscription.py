import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import pytest

from schemas import json_text
from schemas.run import Kind, State
from tests.support.orders import three_jobs
from tests.support.processes import eventually
from worker.runtime.settings import Settings
from worker.store import Store, endings
from worker.store.runs import Submission

SUBMISSION = Submission(Kind.SCHEDULE, json_text.encode(three_jobs()), None, [None])


class Relay:
    """Passes bytes to Redis and back, but can drop those of subscriptions without closing them."""

    def __init__(self, held, socket_path):
        self.subscriptions, self.silenced = [], []
        self._held, self._path = held, socket_path
        self._listener = held.enter_context(socket.create_server(("127.0.0.1", 0)))
        self.url = f"redis://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._held.enter_context(self._listener.accept()[0])
                far = self._held.enter_context(socket.socket(socket.AF_UNIX))
                far.connect(self._path)
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._pass, args=ends, daemon=True).start()

    def _pass(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if source not in self.silenced:
                    target.sendall(data)
                if b"\r\nsubscribe\r\n" in data:
                    self.subscriptions.append(source)


@pytest.mark.parametrize("unused_remedy", ["_PING_SECONDS", "_LOOK_SECONDS"])
def test_a_wait_ends_with_its_run_though_the_subscription_died_silently(
    settings, monkeypatch, unused_remedy
):
    """Either remedy must do alone."""
    monkeypatch.setattr(endings, unused_remedy, 3600)
    with ExitStack() as held:
        relay = Relay(held, settings.redis_url.removeprefix("unix://"))
        store = Store(Settings(relay.url))
        waits = endings.Endings(store, 1)
        run, _ = store.runs.submit(SUBMISSION)
        waiting = held.enter_context(ThreadPoolExecutor(1)).submit(waits.wait, run.id, 3600)
        held.callback(waits.close)
        relay.silenced += eventually(lambda: relay.subscriptions)
        with pytest.raises(TimeoutError):
            waiting.result(0.5)
        store.runs.cancel(run.id)
        assert waiting.result(60).state is State.CANCELLED
