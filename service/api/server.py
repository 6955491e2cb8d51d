"""Runs the app under gunicorn."""

import logging
import signal
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from service.api.app import MOST_WAITERS, create_app
from worker.settings import Settings

_PROCESSES = 2
_SPARE_THREADS = 24  # Beyond those that waiters may hold.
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
        options = {
            "bind": self._address,
            "workers": _PROCESSES,
            "worker_class": "gthread",
            "threads": MOST_WAITERS + _SPARE_THREADS,
            "graceful_timeout": _GRACE_SECONDS,
            "logger_class": RootLogger,
            "control_socket_disable": True,
            "post_worker_init": _release_waiters_on_stop,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return create_app(self._settings)


def _release_waiters_on_stop(worker: Any) -> None:
    """A client that waits on its POST has yet to learn its run's id, so it must get an answer."""

    def stop(number: int, frame: Any) -> None:
        worker.wsgi.extensions["cashline"].endings.close()
        worker.handle_exit(number, frame)

    signal.signal(signal.SIGTERM, stop)
