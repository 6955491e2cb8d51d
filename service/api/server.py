"""Runs the app under gunicorn."""

import logging
import signal
from typing import Any

from flask import Flask
from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from schemas import json_text
from schemas.problems import ProblemError, ProblemType
from service.api.app import create_app
from service.api.connections import ConnectionWorker, allow_threads
from worker.runtime.settings import Settings

_PROCESSES = 2
_GRACE_SECONDS = 5


class RootLogger(Logger):  # type: ignore[misc]
    """Sends gunicorn's own lines through the structured log."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True
        self.error_log.setLevel(logging.WARNING)


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, address: str) -> None:
        self._settings = settings
        self._address = address
        super().__init__()

    def load_config(self) -> None:
        threads = allow_threads()
        options = {
            "bind": self._address,
            "workers": _PROCESSES,
            "worker_class": ConnectionWorker,
            "threads": threads,
            "worker_connections": threads * 3 // 2,  # The rest are idle, and kept alive.
            "sendfile": False,  # It would hide a slow reader from the worker.
            "graceful_timeout": _GRACE_SECONDS,
            "limit_request_line": 8190,  # The most that gunicorn allows.
            "logger_class": RootLogger,
            "control_socket_disable": True,
            "post_worker_init": _release_waiters_on_stop,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        util.write_error = _write_problem  # gunicorn has no setting for this.
        return create_app(self._settings)


def _write_problem(client: Any, _status: int, _reason: str, _message: str) -> None:
    """Instead of a page of HTML, for a request that never reaches the app."""
    detail = "The request is not well-formed HTTP, or its URL or a header is over 8,190 bytes."
    body = json_text.encode(ProblemError(ProblemType.UNREADABLE, detail).document())
    head = b"HTTP/1.1 400 Bad Request\r\nConnection: close\r\nContent-Length: %d\r\n" % len(body)
    util.write_nonblock(client, head + b"Content-Type: application/problem+json\r\n\r\n" + body)


def _release_waiters_on_stop(worker: Any) -> None:
    """A client that waits on its POST has yet to learn its run's id, so it must get an answer."""

    def stop(number: int, frame: Any) -> None:
        worker.wsgi.extensions["cashline"].endings.close()
        worker.handle_exit(number, frame)

    signal.signal(signal.SIGTERM, stop)
