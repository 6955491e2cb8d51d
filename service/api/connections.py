"""Keeps slow and lingering clients from holding up the others.

gunicorn's threaded worker reads and writes with blocking calls that never time out, each in a
thread of its pool, and it waits for a closing client in the one loop that accepts connections.
Here each connection gets a thread, in which it also closes. When threads run short, the client
that has kept its thread waiting the longest is hung up on.
"""

import resource
import socket
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any

from gunicorn import util
from gunicorn.workers.gthread import ThreadWorker

from worker.runtime.logs import log

MOST_THREADS = 1000  # For each process. They start only when needed.
_FILES_A_THREAD = 4  # Its client, an idle one, Redis and a spooled answer.
_CROWDED = 0.9  # The share of the threads in use from which room is made.
_STALL_SECONDS = 300
_SILENCE_SECONDS = 7  # For a connection's first byte, as in gunicorn.
_PIECE_BYTES = 2**16


def allow_threads() -> int:
    """Raises the limit on open files as far as needed, and gives the threads that it allows."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = MOST_THREADS * _FILES_A_THREAD
    files = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    if soft != resource.RLIM_INFINITY and soft < files:
        resource.setrlimit(resource.RLIMIT_NOFILE, (files, hard))
    return files // _FILES_A_THREAD


class ClientSocket(socket.socket):
    """A connection that knows how long its client has kept the current request waiting."""

    def __init__(self, accepted: socket.socket) -> None:
        super().__init__(accepted.family, accepted.type, accepted.proto, accepted.detach())
        self.waiting_since: float | None = None  # None while it is the service's turn.
        self.waited_seconds = 0.0  # Before that.
        self.has_spoken = False

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        with self._waiting():
            received = super().recv(size, flags)
        self.has_spoken = True
        return received

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        # In pieces, so that a slow download is not taken for a stalled one.
        whole = memoryview(data)
        for start in range(0, len(whole), _PIECE_BYTES):
            with self._waiting():
                super().sendall(whole[start : start + _PIECE_BYTES], flags)

    def hang_up(self) -> None:
        """Ends the call in which its thread waits. That thread then closes it."""
        with suppress(OSError):
            self.shutdown(socket.SHUT_RDWR)

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        self.waiting_since = since = monotonic()
        try:
            yield
        finally:
            self.waiting_since = None
            self.waited_seconds += monotonic() - since


class ConnectionWorker(ThreadWorker):  # type: ignore[misc]
    """gunicorn's threaded worker, whose loop never waits for a client.

    Only `handle` runs outside that loop.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._served: set[ClientSocket] = set()
        self._checked_at = monotonic()
        self._dropped = 0

    def run(self) -> None:
        try:
            super().run()
        finally:
            for client in self._served:  # The process cannot exit while a thread waits.
                client.hang_up()

    def enqueue_req(self, conn: Any) -> None:
        if not isinstance(conn.sock, ClientSocket):
            conn.sock = ClientSocket(conn.sock)
            conn.data_ready = True  # gunicorn's own wait for the first byte would go unseen.
        if len(self._served) >= self.cfg.threads * _CROWDED:
            self._make_room()
        conn.sock.waited_seconds = 0.0
        self._served.add(conn.sock)
        super().enqueue_req(conn)

    def handle(self, conn: Any) -> Any:
        stays_open = super().handle(conn)
        if not stays_open:
            util.close_graceful(conn.sock)
        return stays_open

    def finish_request(self, conn: Any, outcome: Future[Any]) -> None:
        self._served.discard(conn.sock)
        if outcome.cancelled() or outcome.exception() or not outcome.result():
            self.nr_conns -= 1
            conn.close()
        else:
            super().finish_request(conn, outcome)

    def notify(self) -> None:
        """Also ends stalled connections, as the loop calls this at least once a second."""
        super().notify()
        now = monotonic()
        if now - self._checked_at < 1:
            return
        self._checked_at = now
        for client, since in list(self._waits()):
            if now - since > (_STALL_SECONDS if client.has_spoken else _SILENCE_SECONDS):
                self._drop(client)
        if self._dropped:
            log.warning("too many connections, so the slowest were closed", count=self._dropped)
            self._dropped = 0

    def _make_room(self) -> None:
        now = monotonic()
        waited = {client: client.waited_seconds + now - since for client, since in self._waits()}
        if waited:
            self._drop(max(waited, key=waited.__getitem__))
            self._dropped += 1

    def _waits(self) -> Iterator[tuple[ClientSocket, float]]:
        for client in self._served:
            if (since := client.waiting_since) is not None:
                yield client, since

    def _drop(self, client: ClientSocket) -> None:
        self._served.discard(client)
        client.hang_up()
