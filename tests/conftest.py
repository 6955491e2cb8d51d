from contextlib import ExitStack
from pathlib import Path

import hypothesis
import pytest

from tests.support.processes import SeparateRoles, redis_server, serving, system_program
from tests.support.receiver import CALLBACK_SETTINGS
from worker.runtime.settings import Settings
from worker.solver.warming import warm_up

SERVER_FOLDERS = {"deploy", "end_to_end", "faults", "page"}
SERVER_FIXTURES = {"service", "settings", "browser"}

pytest.register_assert_rewrite("tests.support.brute_force")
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


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail a test that would be skipped.")
    parser.addoption("--list-skips", type=Path, help="Write the ids of skipped tests to this file.")
    parser.addoption(
        "--separate-roles",
        action="store_true",
        help="Run the shared service's tests on api, worker and beat, with the system's Redis.",
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if SERVER_FOLDERS & set(item.path.parts) or SERVER_FIXTURES & set(item.fixturenames):
            item.add_marker("server")
    # The slowest files start first, so that no worker is left with one of them at the end.
    items.sort(
        key=lambda item: (item.path.name != "test_openapi.py", "server" not in item.keywords)
    )

    def shares_the_service(item):
        own = hasattr(item.module, "service") or item.get_closest_marker("needs_serve")
        return "service" in item.fixturenames and "end_to_end" in item.path.parts and not own

    if config.getoption("separate_roles"):
        items[:] = filter(shares_the_service, items)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("no_skips"):
        report.outcome = "failed"
    return report


def pytest_terminal_summary(terminalreporter, config):
    if path := config.getoption("list_skips"):
        skipped = terminalreporter.stats.get("skipped", ())
        path.write_text("".join(f"{report.nodeid}\n" for report in skipped))


@pytest.fixture(scope="module")
def browser():
    program = system_program("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def service(tmp_path_factory, pytestconfig):
    folder = tmp_path_factory.mktemp("service")
    with ExitStack() as running:
        if pytestconfig.getoption("separate_roles"):
            yield SeparateRoles(running, folder, **CALLBACK_SETTINGS)
        else:
            yield running.enter_context(serving(folder, **CALLBACK_SETTINGS))


@pytest.fixture
def settings(tmp_path):
    """Settings for an empty Redis server of the test's own."""
    with redis_server(tmp_path) as url:
        yield Settings(redis_url=url)
