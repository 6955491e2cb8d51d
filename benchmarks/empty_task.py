"""The yardstick for latency: a Celery task that does nothing, in Celery's default setup."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from celery import Celery


def _nothing() -> None:
    pass


def _app(redis_url: str) -> Celery:
    url = redis_url.replace("unix://", "redis+socket://") + "?virtual_host=1"
    app = Celery(broker=url, backend=url)
    app.task(name="empty")(_nothing)
    return app


@contextmanager
def empty_round_trip(redis_url: str) -> Iterator[Callable[[], object]]:
    app = _app(redis_url)
    command = [sys.executable, "-W", "ignore", "-m", __name__, redis_url]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as worker:
        try:
            app.send_task("empty").get(timeout=60)
            yield lambda: app.send_task("empty").get(timeout=60)
        finally:
            worker.terminate()


if __name__ == "__main__":
    _app(sys.argv[1]).worker_main(["worker", "--concurrency", "2", "--loglevel", "error"])
