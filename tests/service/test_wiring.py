import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("service.cli.main", {"celery", "flask", "marshmallow", "numba", "numpy", "redis"}),
        ("service.api.server", {"numba"}),
        ("service.cli.roles", {"prometheus_client"}),
    ],
)
def test_entry_points_import_only_what_they_need(module, heavy):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert module in loaded
    assert not heavy & set(loaded)
