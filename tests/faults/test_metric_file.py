import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests.support.faults import kill
from tests.support.orders import three_jobs
from tests.support.processes import SeparateRoles, alive, eventually, serving


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The temporary folder of the processes that a test starts."""
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


def counts(service):
    accepted = service.metric("http_requests_total", route="/v1/schedules")
    return accepted, service.metric("jobs_scheduled_total"), service.metric("runs_total")


def assert_counts_outlast_a_cleaner(service, temporary):
    service.result(three_jobs())
    eventually(lambda: counts(service) == (1, 3, 1))
    shutil.rmtree(temporary)
    temporary.mkdir()
    assert counts(service) == (1, 3, 1)
    service.result(three_jobs())
    eventually(lambda: counts(service) == (2, 6, 2))


def test_serve_keeps_its_counts_through_a_cleaner_and_kills(tmp_path, temporary):
    with serving(tmp_path) as service:
        assert_counts_outlast_a_cleaner(service, temporary)
        for name in ("api", "interactive"):
            role = service.process.role(name)
            family = [role, *role.children()]
            kill(role)
            eventually(lambda family=family: not alive(family))
        eventually(service.answers)
        service.result(three_jobs())
        eventually(lambda: counts(service) == (3, 9, 3))
        service.process.stop(signal.SIGKILL)
    assert not list(temporary.glob("cashline*"))


def test_separate_roles_keep_their_counts_through_a_cleaner(tmp_path, temporary):
    with ExitStack() as running:
        assert_counts_outlast_a_cleaner(SeparateRoles(running, tmp_path), temporary)


def test_the_file_does_not_grow_as_processes_die():
    code = """
import os, signal
from worker.runtime.metric_file import add, metric_file, totals

add((b"count", 1))
for _ in range(10):
    children = []
    for _ in range(3):
        if (child := os.fork()) == 0:
            for _ in range(1000):
                add((b"count", 1))
            os.kill(os.getpid(), signal.SIGKILL)
        children.append(child)
    for child in children:
        os.waitpid(child, 0)
print(totals()[b"count"], os.fstat(metric_file()).st_size // 2**22)
"""
    inherited = {name: value for name, value in os.environ.items() if "CASHLINE_" not in name}
    count, regions = subprocess.check_output([sys.executable, "-c", code], env=inherited).split()
    assert float(count) == 30_001
    assert int(regions) <= 4
