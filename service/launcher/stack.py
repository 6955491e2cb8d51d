"""The whole service on one machine: the same commands that a deployment runs."""

import os
import socket
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from msgspec.structs import replace
from redis import BusyLoadingError, RedisError

from service.exits import FailedError
from service.launcher.embedded import embedded_store
from service.launcher.supervisor import Child, Supervisor, supervising
from worker.runtime.metric_file import metric_file
from worker.runtime.queues import Queue
from worker.runtime.settings import Settings
from worker.store import Store
from worker.store.vitals import worker_name

CALLBACKS = "callbacks"  # Not a Celery queue: its worker only sends what ended runs owe.
ALL_QUEUES = (*Queue, CALLBACKS)

# With only one, a search that uses its whole time limit would hold up every other caller.
_FEWEST_INTERACTIVE_PROCESSES = 2


def _role(name: str, arguments: list[str], environment: Mapping[str, str]) -> Child:
    # -P keeps a folder named `service` or `worker` in the current directory out of the path.
    command = [sys.executable, "-P", "-m", "service.cli", *arguments]
    return Child(name, command, dict(environment), open_files=(metric_file(),))


def worker_children(
    queues: Iterable[str], processes: int, environment: Mapping[str, str]
) -> list[Child]:
    children = []
    for queue in queues:
        fewest = _FEWEST_INTERACTIVE_PROCESSES if queue == Queue.INTERACTIVE else 1
        arguments = ["worker", "--queue", queue, "--workers", str(max(fewest, processes))]
        children.append(_role(f"{queue} worker", arguments, environment))
    return children


@contextmanager
def running_stack(
    settings: Settings, host: str, port: int, data_folder: Path, workers: int
) -> Iterator[Supervisor]:
    """Yields once the API answers and every queue is consumed."""
    with _with_store(settings, data_folder, stop_status=0) as (supervisor, store, environment):
        supervisor.start(_role("clock", ["beat"], environment))
        for child in worker_children(ALL_QUEUES, workers, environment):
            supervisor.start(child)
        # On a first start, the last night must pass empty before any order book can arrive.
        supervisor.wait_until(lambda: _clock_has_ticked(store))
        _start_api(supervisor, store, host, port, environment, len(Queue))
        yield supervisor


@contextmanager
def temporary_service(workers: int) -> Iterator[str]:
    """A private service for one command's batch or study. Yields its URL."""
    host = "127.0.0.1"
    with socket.create_server((host, 0)) as probe:
        port = probe.getsockname()[1]
    with (
        tempfile.TemporaryDirectory(prefix="cashline-") as folder,
        _with_store(Settings(), Path(folder), stop_status=1) as (supervisor, store, environment),
    ):
        environment |= {
            "CASHLINE_LOG_LEVEL": "error",
            "CASHLINE_REDIS_REPLICAS": "",
            "CASHLINE_API_KEYS": "",
            "CASHLINE_API_KEYS_FILE": "",
        }
        supervisor.start(*worker_children([Queue.BULK], workers, environment))
        _start_api(supervisor, store, host, port, environment, queue_count=1)
        yield f"http://{host}:{port}"


@contextmanager
def _with_store(
    settings: Settings, data_folder: Path, stop_status: int
) -> Iterator[tuple[Supervisor, Store, dict[str, str]]]:
    """Yields once Redis answers, with the environment for the roles."""
    with ExitStack() as held:
        server = None
        if not settings.redis_url:
            server, url = held.enter_context(
                embedded_store(data_folder, settings.embedded_memory_mb)
            )
            settings = replace(settings, redis_url=url)
        metric_file()  # Before the environment, which names it, is copied.
        supervisor = held.enter_context(supervising(stop_status))
        store = Store(settings)
        if server:
            supervisor.start(server)
        supervisor.wait_until(lambda: _store_answers(store, embedded=server is not None))
        yield supervisor, store, {**os.environ, "CASHLINE_REDIS_URL": settings.redis_url}


def _start_api(
    supervisor: Supervisor,
    store: Store,
    host: str,
    port: int,
    environment: Mapping[str, str],
    queue_count: int,
) -> None:
    supervisor.start(_role("API", ["api", "--host", host, "--port", str(port)], environment))
    supervisor.wait_until(
        lambda: _listens(host, port) and _consumers(store, supervisor) == queue_count
    )


def _clock_has_ticked(store: Store) -> bool:
    try:
        return store.books.last_night() is not None or bool(store.books.headings())
    except RedisError:
        return False


def _store_answers(store: Store, embedded: bool) -> bool:
    try:
        return bool(store.redis.ping())
    except RedisError as error:
        if embedded or isinstance(error, BusyLoadingError):
            return False
        raise FailedError(
            f"Redis does not answer: {error} Start it, or correct CASHLINE_REDIS_URL."
        ) from None


def _listens(host: str, port: int) -> bool:
    try:
        socket.create_connection((host, port), timeout=1).close()
    except OSError:
        return False
    return True


def _consumers(store: Store, supervisor: Supervisor) -> int:
    try:
        workers = set(store.vitals.workers())
    except RedisError:
        return 0
    ours = {worker_name(queue, pid) for queue in Queue for pid in supervisor.process_ids()}
    return len(ours & workers)
