"""Real Cashline processes on loopback, each ended by the test that started it."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

import httpx
import psutil
import pytest
import redis
from prometheus_client.parser import text_string_to_metric_families

from service.launcher.embedded import embedded_store

CASHLINE = str(Path(sys.executable).with_name("cashline"))


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if "CASHLINE_" not in name}
    return inherited | {f"CASHLINE_{name.upper()}": str(value) for name, value in settings.items()}


def cashline(*arguments, stdin=None, **settings):
    return subprocess.run(
        [CASHLINE, *map(str, arguments)],
        input=stdin,
        env=environment(**settings),
        capture_output=True,
        text=True,
        timeout=150,
        check=False,
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return outcome


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


class Process:
    """One command, with its output in a file."""

    def __init__(self, command, log_path, **settings):
        self.log_path = log_path
        with log_path.open("w") as log:
            self.popen = subprocess.Popen(
                [str(word) for word in command],
                env=environment(**settings),
                stdout=log,
                stderr=subprocess.STDOUT,
            )

    @property
    def output(self):
        return self.log_path.read_text()

    @property
    def log(self):
        return [json.loads(line) for line in self.output.splitlines() if line.startswith("{")]

    def await_output(self, text):
        eventually(lambda: text in self.output or self.popen.poll() is not None, 150)
        assert text in self.output, self.output

    def family(self):
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(self.popen.pid)
            return [parent, *parent.children(recursive=True)]
        return []

    def role(self, word):
        """The direct child whose command line has this word."""
        children = alive(psutil.Process(self.popen.pid).children())
        return next(
            child for child in children if word in " ".join(child.cmdline()[1:]) + child.name()
        )

    def stop(self, number=signal.SIGTERM):
        """Returns the processes that outlived it, after killing them."""
        family = self.family() if self.popen.poll() is None else []
        self.popen.send_signal(number)
        with suppress(subprocess.TimeoutExpired):
            self.popen.wait(20)
        survivors = alive(family)
        for process in survivors:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        return survivors


class Api(httpx.Client):
    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}"
        super().__init__(base_url=self.url, timeout=90, trust_env=False)

    def submit(self, body, route="schedules", **query):
        response = self.post(f"/v1/{route}", json=body, params=query)
        assert response.status_code in (200, 202), response.text
        return response.json()

    def result(self, body, route="schedules"):
        run = self.submit(body, route, wait=60)
        assert run["state"] == "succeeded", run
        return run["result"]

    def run(self, run, **query):
        return self.get(f"/v1/runs/{run['id']}", params=query).json()

    def items(self, run, **query):
        page = self.get(f"/v1/runs/{run['id']}/items", params=query).json()
        more = page["next_cursor"] and self.items(run, **query | {"cursor": page["next_cursor"]})
        return page["items"] + (more or [])

    def started(self, body, route="schedules"):
        run = self.submit(body, route)
        eventually(lambda: self.run(run)["state"] == "running")
        return run

    def answers(self, path="/readyz"):
        with suppress(httpx.TransportError):
            return self.get(path).status_code == 200
        return False

    def scrape(self):
        return self.get("/metrics").text

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.scrape())
        return sum(
            sample.value
            for family in families
            for sample in family.samples
            if sample.name == f"cashline_{name}" and labels.items() <= sample.labels.items()
        )


class Service(Api):
    """`cashline serve`, with a client for it."""

    def __init__(self, folder, *flags, **settings):
        self.port, self.data = free_port(), folder / "data"
        super().__init__(self.port)
        command = [CASHLINE, "serve", "--port", self.port, "--data-dir", self.data, "--workers", 2]
        self.process = Process([*command, *flags], folder / f"serve-{self.port}.log", **settings)

    @property
    def log(self):
        return self.process.log

    def redis(self):
        return redis.Redis.from_url(self.redis_url)

    @property
    def redis_url(self):
        return (self.data / "url").read_text()


@contextmanager
def serving(folder, *flags, **settings):
    service = Service(folder, *flags, **settings)
    try:
        service.process.await_output("Cashline is serving")
        yield service
    finally:
        service.close()
        service.process.stop()


@contextmanager
def role(folder, redis_url, *arguments, **settings):
    log_path = folder / f"{arguments[0]}-{uuid4()}.log"
    process = Process([CASHLINE, *arguments], log_path, redis_url=redis_url, **settings)
    try:
        yield process
    finally:
        process.stop()


@contextmanager
def separate_api(folder, redis_url, **settings):
    port = free_port()
    with role(folder, redis_url, "api", "--port", port, **settings), Api(port) as api:
        eventually(api.answers)
        yield api


def pings(url):
    with suppress(redis.RedisError), redis.Redis.from_url(url) as client:
        return client.ping()


@contextmanager
def redis_server(folder):
    """The embedded server alone. Yields its URL."""

    with embedded_store(folder / "data", 512) as (child, url):
        server = Process(child.command, folder / "redis.out")
        try:
            eventually(lambda: pings(url))
            yield url
        finally:
            server.stop()


def system_program(name):
    return shutil.which(name) or pytest.skip(f"needs {name}, which .ci/run installs")


@contextmanager
def system_redis(folder, *flags, url="redis://:pass@127.0.0.1:{port}/0"):
    """Yields the URL of the system's server, with a password. `{port}` in a flag is its port."""
    port = free_port()
    options = ["--bind", "127.0.0.1", "--port", port, "--dir", folder, "--requirepass", "pass"]
    options += ["--appendonly", "yes", "--appendfsync", "always"]
    command = [
        system_program("redis-server"),
        *options,
        *(str(flag).format(port=port) for flag in flags),
    ]
    server = Process(command, folder / "redis.out")
    try:
        eventually(lambda: pings(url.format(port=port)))
        yield url.format(port=port)
    finally:
        server.stop()


class SeparateRoles(Api):
    """A deployment's processes, with a client for them."""

    def __init__(self, running, folder, **settings):
        self.port, self.metrics_port = free_port(), free_port()
        super().__init__(self.port)
        self.redis_url = running.enter_context(system_redis(folder))

        def start(*command):
            return running.enter_context(role(folder, self.redis_url, *command, **settings))

        self.roles = [
            start("api", "--port", self.port),
            start("worker", "--workers", 2, "--metrics-port", self.metrics_port),
            start("beat"),
        ]
        self.roles[-1].await_output("clock started")
        eventually(lambda: self.answers() and Api(self.port).metric("workers") == 2)

    @property
    def log(self):
        return [line for process in self.roles for line in process.log]

    def scrape(self):
        return super().scrape() + self.get(f"http://127.0.0.1:{self.metrics_port}/metrics").text

    def redis(self):
        return redis.Redis.from_url(self.redis_url)
