"""Generates both clients from a running service, by the guide's own commands."""

import sys

import pytest

from tests.clients.guide import HERE, blocks, run
from tests.support.processes import serving

KEY = "a-key-for-all"


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    """Its own, with a key, so that the clients must send one."""
    with serving(tmp_path_factory.mktemp("service"), api_keys=f'{{"{KEY}": "*"}}') as running:
        running.key = KEY
        yield running


@pytest.fixture(scope="package")
def python_project(service, tmp_path_factory):
    """The folder that holds the package `cashline_client`, which can then be imported."""
    folder = tmp_path_factory.mktemp("python")
    run(blocks("shell")[0], folder, service)
    project = folder / "cashline-client"
    sys.path.append(str(project))
    yield project
    sys.path.remove(str(project))


@pytest.fixture(scope="package")
def typescript_project(service, tmp_path_factory):
    """The folder that holds `cashline.d.ts`."""
    folder = tmp_path_factory.mktemp("typescript")
    (folder / "node_modules").symlink_to(HERE / "node_modules")
    (folder / "package.json").write_text('{"type": "module"}')
    printed = run(blocks("shell")[1], folder, service)
    # It has no flag to fail on a warning, and prints two lines when it has none.
    assert len(printed.splitlines()) == 2, printed
    return folder
