import pytest

from tests.support.processes import serving


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """With a short lease, which is all that differs from a real one."""
    with serving(tmp_path_factory.mktemp("faults"), lease_seconds=2) as running:
        yield running
