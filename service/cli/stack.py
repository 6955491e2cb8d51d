"""The whole service on one machine: the same commands that a deployment runs."""

import os
import socket
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from msgspec.structs import replace
from redis import BusyLoadingError, RedisError

from service.cli.embedded import embedded_store
from service.cli.exits import FailedError
from service.cli.startup import metrics_folder
from service.cli.supervisor import Child, Supervisor, supervising
from worker.settings import Settings
from worker.store import Store
from worker.store.vitals import worker_name
from worker.store.work import Queue

# With only one, a search that uses its whole time limit would hold up every other caller.
_FEWEST_INTERACTIVE_PROCESSES = 2


def _role(name: str, arguments: list[str], environment: Mapping[str, str]) -> Child:
    # -P keeps a folder named `service` or `worker` in the current directory out of the path.
    return Child(name, [sys.executable, "-P", "-m", "service.cli", *arguments], dict(environment))


def worker_children(
    queues: list[Queue], processes: int, environment: Mapping[str, str]
) -> list[Child]:
    children = []
    for queue in queues:
        fewest = _FEWEST_INTERACTIVE_PROCESSES if queue is Queue.INTERACTIVE else 1
        arguments = ["worker", "--queue", queue, "--workers", str(max(fewest, processes))]
        children.append(_role(f"{queue} worker", arguments, environment))
    return children


@contextmanager
def running_stack(
    settings: Settings, host: str, port: int, data_folder: Path, workers: int
) -> Iterator[Supervisor]:
    """Yields once the API answers and every queue is consumed."""
    with ExitStack() as held:
        server = None
        if not settings.redis_url:
            server, url = held.enter_context(embedded_store(data_folder))
            settings = replace(settings, redis_url=url)
        held.enter_context(metrics_folder(inherit=False))
        supervisor = held.enter_context(supervising())
        store = Store(settings)
        if server:
            supervisor.start(server)
        supervisor.wait_until(lambda: _store_answers(store, embedded=server is not None))
        environment = {**os.environ, "CASHLINE_REDIS_URL": settings.redis_url}
        supervisor.start(_role("API", ["api", "--host", host, "--port", str(port)], environment))
        for child in worker_children(list(Queue), workers, environment):
            supervisor.start(child)
        supervisor.wait_until(lambda: _listens(host, port) and _consuming(store, supervisor))
        yield supervisor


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


def _consuming(store: Store, supervisor: Supervisor) -> bool:
    try:
        workers = set(store.vitals.workers())
    except RedisError:
        return False
    ours = {worker_name(queue, pid) for queue in Queue for pid in supervisor.process_ids()}
    return len(ours & workers) == len(Queue)
