"""Applying a real service's night to Odoo's recorded replies."""

from copy import deepcopy

import pytest

from service.client import Client
from service.connectors.odoo.apply import apply_plans, undo
from service.connectors.odoo.book import BookRules
from service.connectors.odoo.pull import read_books, send_books
from service.exits import FailedError
from tests.odoo import seeded
from tests.support.processes import serving


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("odoo")) as running:
        yield running


class Connector:
    def __init__(self, odoo, replay, service, state):
        self.odoo, self.replay, self.service, self.state = odoo, replay, service, state
        self.said = []

    def pull(self, **fields):
        own = [("*", {"time_limit": 1, **fields})]
        books = read_books(self.odoo, [], BookRules(), own, self.replay.now, print)
        send_books(Client(self.service.url), books, None, print)

    def night(self, **fields):
        self.pull(**fields)
        run = self.service.post("/v1/nightly?wait=60").json()
        return [item["result"] for item in self.service.items(run)]

    def apply(self, is_dry=False):
        client, now = Client(self.service.url), self.replay.now
        apply_plans(self.odoo, client, [], self.state, now, is_dry, self.said.append)

    def undo(self):
        undo(self.odoo, [], self.state, self.replay.now, False, self.said.append)

    def work_orders(self):
        orders, centres = self.replay.rows("mrp.production"), self.replay.rows("mrp.workcenter")
        return {
            key: row | {"order": order["name"], "centre": centres[row["workcenter_id"]]["name"]}
            for key, row in deepcopy(self.replay.rows("mrp.workorder", "name")).items()
            if (order := orders[row["production_id"]])["state"] != "draft"
        }


@pytest.fixture
def connector(odoo, replay, service, tmp_path):
    return Connector(odoo, replay, service, tmp_path)


def test_an_interrupted_apply_goes_on_and_a_second_one_changes_nothing(connector, replay):
    plans, before = connector.night(), connector.work_orders()
    connector.apply(is_dry=True)
    assert replay.writes == 0
    assert sum(" -> " in line for line in connector.said) > 5
    for _ in range(4):
        replay.fails_at = replay.writes + 2
        with pytest.raises(FailedError, match="connection to the database"):
            connector.apply()
    connector.apply()
    seeded.check_applied(before, connector.work_orders(), plans, replay.now.date())
    writes = replay.writes
    connector.apply()
    assert replay.writes == writes
    connector.undo()
    assert connector.work_orders() == before


@pytest.mark.parametrize(
    ("model", "having", "values", "named"),
    [
        ("mrp.workorder", "name", {"duration_expected": 7}, "has another duration"),
        ("mrp.workorder", "name", {"date_start": "2099-01-05 15:00:00"}, "was moved"),
        ("mrp.production", "id", {"state": "draft"}, "S/MO/00007 is no longer open"),
        ("sale.order.line", "price_total", {"price_total": 1}, "its price"),
        ("account.move.line", "amount_residual", {"amount_residual": 1}, "changed"),
    ],
)
def test_a_plan_older_than_a_change_is_refused_whole(
    connector, replay, model, having, values, named
):
    connector.night()
    rows = replay.rows(model, having)
    rows[max(key for key, row in rows.items() if all(map(row.get, values)))].update(values)
    with pytest.raises(FailedError, match=f"older than a change in Odoo: .*{named}"):
        connector.apply()
    assert replay.writes == 0


def test_a_planners_later_move_is_neither_overwritten_nor_undone(connector, replay):
    connector.night()
    before = connector.work_orders()
    connector.apply()
    key = next(key for key, row in connector.work_orders().items() if row != before[key])
    replay.rows("mrp.workorder", "name")[key]["date_start"] = "2099-01-05 15:00:00"
    with pytest.raises(FailedError, match="was changed"):
        connector.apply()
    connector.undo()
    assert [each for each, row in connector.work_orders().items() if row != before[each]] == [key]


def test_a_second_night_of_one_book_is_not_refused_for_the_firsts_moves(connector, service, replay):
    connector.night()
    before = connector.work_orders()
    connector.apply()
    run = service.post("/v1/nightly?wait=60").json()
    connector.apply()
    plans = [item["result"] for item in service.items(run)]
    seeded.check_applied(before, connector.work_orders(), plans, replay.now.date())


def test_a_stale_or_invalid_plan_is_refused(connector, replay):
    connector.night(cash_floor=10**6)
    with pytest.raises(FailedError, match=r"is invalid \(infeasible\)"):
        connector.apply()
    connector.pull()
    with pytest.raises(FailedError, match="is stale"):
        connector.apply()
    assert replay.writes == 0
