import os

import pytest

from tests.image.building import buildah, built_image
from tests.image.container import Container


@pytest.fixture(scope="session")
def compiled_kernel():
    """The image brings its own, so this checkout need compile nothing."""


@pytest.fixture(scope="session")
def image(tmp_path_factory):
    if os.geteuid() != 0:
        pytest.exit("The image test needs root, to change to the image's user.", returncode=1)
    name = built_image(os.environ.get("REVISION") or "HEAD")
    container = Container(name, tmp_path_factory.mktemp("logs"))
    yield container
    buildah("rm", container.name)
