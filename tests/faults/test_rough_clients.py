"""Each test gets its answers while the rough clients still hold on."""

import socket
import sys
from contextlib import ExitStack, contextmanager, suppress

import pytest

from tests.support.orders import three_jobs
from tests.support.processes import CASHLINE, Api, Process, eventually, free_port

HEAD = b" HTTP/1.1\r\nHost: localhost\r\n"
POST = b"POST /v1/schedules" + HEAD + b"Content-Type: application/json\r\n"
MANNERS = {
    "lingers": b"GET /healthz" + HEAD + b"Connection: close\r\n\r\n",
    "lingers after nonsense": b"nonsense\r\n\r\n",
    "says nothing": b"",
    "stops in its headers": POST + b"X-Slow: ",
    "stops in its body": POST + b"Content-Length: 1000\r\n\r\n{",
    "stops in a chunk": POST + b"Transfer-Encoding: chunked\r\n\r\nff\r\n{",
    "stops in a body that is not read": b"GET /healthz" + HEAD + b"Content-Length: 9\r\n\r\n{",
}
# Starts a command with so few open files that each API process has 50 threads.
WITH_FEW_FILES = (
    "import os, resource, sys; resource.setrlimit(resource.RLIMIT_NOFILE, (200, 200)); "
    "os.execv(sys.argv[1], sys.argv[1:])"
)


@contextmanager
def rough_clients(port, request, count):
    with ExitStack() as held:
        clients = [held.enter_context(socket.socket()) for _ in range(count)]
        for client in clients:
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            client.settimeout(60)
            client.connect(("127.0.0.1", port))
            client.sendall(request)
        yield clients


def assert_serves_newcomers(port):
    for _ in range(4):  # Each on a new connection, so that both processes are likely to be asked.
        with Api(port) as api:
            assert api.get("/healthz", timeout=30).is_success
    with Api(port) as api:
        assert api.result(three_jobs())["status"] == "optimal"


@contextmanager
def cramped_api(service, folder):
    port = free_port()
    command = [sys.executable, "-c", WITH_FEW_FILES, CASHLINE, "api", "--port", port]
    process = Process(command, folder / "api.log", redis_url=service.redis_url)
    try:
        with Api(port) as api:
            eventually(api.answers)
        yield process, port
    finally:
        process.stop()


@pytest.mark.parametrize("manner", MANNERS)
def test_300_rough_clients_hold_up_nobody(service, manner):
    with rough_clients(service.port, MANNERS[manner], 300):
        assert_serves_newcomers(service.port)


def test_clients_that_do_not_read_hold_up_nobody(service, tmp_path):
    # More than the buffers of both ends hold.
    jobs = [{"id": n, "name": "x" * 200, "duration": 1, "cost": 1, "price": 2} for n in range(2500)]
    run = service.submit({"jobs": jobs})
    request = (f"GET /v1/runs/{run['id']}/request".encode() + HEAD + b"\r\n") * 12
    with cramped_api(service, tmp_path) as (_, port), rough_clients(port, request, 110):
        assert_serves_newcomers(port)


def test_a_slow_sender_is_served_once_it_has_finished(service):
    with rough_clients(service.port, b"GET /healthz" + HEAD, 300) as clients:
        assert_serves_newcomers(service.port)
        for client in clients:
            client.sendall(b"\r\n")
        assert {client.recv(12) for client in clients} == {b"HTTP/1.1 200"}


def test_with_more_clients_than_threads_the_slowest_is_closed(service, tmp_path):
    with (
        cramped_api(service, tmp_path) as (process, port),
        rough_clients(port, MANNERS["stops in its headers"], 400) as clients,
    ):
        assert_serves_newcomers(port)
        closed = 0
        for client in clients:
            client.setblocking(False)
            with suppress(BlockingIOError):
                closed += client.recv(1) == b""
        assert 200 < closed < 400
        process.await_output("the slowest were closed")


def test_sigterm_does_not_wait_for_rough_clients(service, tmp_path):
    with (
        cramped_api(service, tmp_path) as (process, port),
        rough_clients(port, MANNERS["stops in its body"], 30),
    ):
        assert_serves_newcomers(port)
        assert process.stop() == []
        assert process.popen.returncode == 0
