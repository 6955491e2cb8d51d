import hypothesis
import pytest

from tests.support.processes import redis_server, serving
from tests.support.receiver import CALLBACK_SETTINGS
from worker.settings import Settings
from worker.solver.warming import warm_up

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled_kernel():
    """Compiled once, here, so that every process the tests start finds it cached."""
    warm_up()


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("service"), **CALLBACK_SETTINGS) as running:
        yield running


@pytest.fixture
def settings(tmp_path):
    """Settings for an empty Redis server of the test's own."""
    with redis_server(tmp_path) as url:
        yield Settings(redis_url=url)
