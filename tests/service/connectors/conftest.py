import pytest

from service.connectors.odoo.json2 import Odoo
from tests.odoo.recording import KEY, replaying


@pytest.fixture
def replay():
    with replaying() as running:
        yield running


@pytest.fixture
def odoo(replay):
    return Odoo(replay.url, "plant", KEY)
