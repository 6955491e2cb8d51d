"""Starts processes, restarts those that die, and leaves none behind."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from msgspec import Struct

from service.exits import FailedError
from worker.runtime.logs import log

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_GLANCE_SECONDS = 0.05
_RESTART_SECONDS = 1
_PR_SET_PDEATHSIG = 1


class Child(Struct, frozen=True):
    name: str
    command: list[str]
    environment: Mapping[str, str]
    stops_last: bool = False
    open_files: tuple[int, ...] = ()


class Supervisor:
    def __init__(self) -> None:
        self._running: list[tuple[Child, subprocess.Popen[bytes]]] = []

    def start(self, child: Child) -> None:
        self._running.append((child, _spawn(child)))

    def process_ids(self) -> list[int]:
        return [process.pid for _, process in self._running]

    def wait_until(self, ready: Callable[[], bool]) -> None:
        """A process that dies before the service is ready would die again, so that is fatal."""
        while not ready():
            for child, process in self._running:
                if process.poll() is not None:
                    raise FailedError(f"The {child.name} stopped while starting. See its log.")
            time.sleep(_GLANCE_SECONDS)

    def watch(self) -> NoReturn:
        while True:
            time.sleep(_RESTART_SECONDS)
            for position, (child, process) in enumerate(self._running):
                if process.poll() is not None:
                    log.error(
                        "process died; restarting", role=child.name, status=process.returncode
                    )
                    _kill_group(process)
                    self._running[position] = child, _spawn(child)

    def stop(self) -> None:
        """The store stops last, so that workers can hand their work back to it."""
        for stops_last, grace_seconds in ((False, 10), (True, 4)):
            processes = [
                process for child, process in self._running if child.stops_last == stops_last
            ]
            deadline = time.monotonic() + grace_seconds
            for process in processes:
                process.terminate()
            for process in processes:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(deadline - time.monotonic())
                _kill_group(process)
                process.wait()


@contextmanager
def supervising(stop_status: int = 0) -> Iterator[Supervisor]:
    """Ctrl-C or SIGTERM exits the program. However the block is left, the processes stop."""

    def handle(handler: Any) -> None:
        for number in _STOP_SIGNALS:
            signal.signal(number, handler)

    def request_stop(*_: Any) -> NoReturn:
        handle(signal.SIG_IGN)
        sys.exit(stop_status)

    supervisor = Supervisor()
    handle(request_stop)
    try:
        yield supervisor
    finally:
        handle(signal.SIG_IGN)
        supervisor.stop()


def _spawn(child: Child) -> subprocess.Popen[bytes]:
    # In a session of its own, Ctrl-C reaches a child only through the supervisor, in due order.
    return subprocess.Popen(
        child.command,
        env=child.environment,
        stdin=subprocess.DEVNULL,
        stdout=sys.stderr if child.stops_last else subprocess.DEVNULL,
        start_new_session=True,
        pass_fds=child.open_files,
        preexec_fn=_stop_with_parent(),
    )


def _stop_with_parent() -> Callable[[], Any] | None:
    """On Linux, even a supervisor that is killed outright takes its children along."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
