"""Finds and harms a service's own processes, by their ids."""

from contextlib import contextmanager, suppress

import psutil

from tests.support.processes import alive, eventually


def busy_solver(service, queue="interactive"):
    """A pool process that is using the processor."""

    def look():
        with suppress(psutil.NoSuchProcess, StopIteration):
            children = alive(service.process.role(queue).children())
            return next((child for child in children if child.cpu_percent(0.1) > 5), None)

    return eventually(look)


def kill(*processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    eventually(lambda: not alive(processes))


@contextmanager
def frozen(*processes):
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in alive(processes):
            process.resume()


def ended(service, run):
    """The run once it has ended, however often the service is away meanwhile."""

    def look():
        now = service.run(run, wait=5) if service.answers() else {}
        return now.get("finished_at") and now

    return eventually(look)


def events(service, run, event):
    return [
        line for line in service.log if line.get("run_id") == run["id"] and line["event"] == event
    ]
