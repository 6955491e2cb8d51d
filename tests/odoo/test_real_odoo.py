"""The round trip through a real Odoo. `make test-odoo` runs it; each test builds on the last."""

import json
from datetime import date
from decimal import Decimal

import pytest

from service.connectors.odoo.json2 import Odoo
from tests.odoo import seeded
from tests.odoo.server import real_odoo
from tests.support.processes import cashline, serving

pytestmark = pytest.mark.timeout(1800)

WORK_ORDERS = """
select json_object_agg(w.id, json_build_object('order', p.name, 'centre', c.name, 'state', w.state,
    'sequence', w.sequence, 'date_start', w.date_start, 'date_finished', w.date_finished,
    'duration_expected', w.duration_expected, 'order_start', p.date_start))
from mrp_workorder w join mrp_production p on p.id = w.production_id
join mrp_workcenter c on c.id = w.workcenter_id where p.state not in ('draft', 'cancel')
"""


@pytest.fixture(scope="module")
def erp():
    with real_odoo() as running:
        yield running


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("odoo")) as running:
        yield running


@pytest.fixture(scope="module")
def run(erp, service, tmp_path_factory):
    own = {"url": service.url, "odoo_state_dir": tmp_path_factory.mktemp("state"), **erp.settings}
    return lambda *words, **changed: cashline("odoo", *words, **own | changed)


def work_orders(erp):
    """Straight from Odoo's tables."""
    return {int(key): row for key, row in json.loads(erp.psql("plant", "-c", WORK_ORDERS)).items()}


def night(run, service, *flags):
    pulled = run("pull", "--annual-rate", "0.12", "--time-limit", "2", *flags)
    assert pulled.returncode == 0, pulled.stderr
    assert service.post("/v1/nightly?wait=60").json()["state"] == "succeeded"
    return plans(service)


def plans(service):
    pages = (service.get(f"/v1/order-books/{name}/plan") for name in ("nord works", "south tools"))
    return [page.json()["items"][0]["result"] for page in pages]


def test_each_book_closes_at_the_sum_made_by_hand(run, service):
    north, south = night(run, service, "--group-currency", "EUR")
    assert {job["id"]: Decimal(job["price"]) for job in north["jobs"]} == seeded.PRICES
    assert (north["currency"], Decimal(north["closing_cash"])) == (
        "EUR",
        seeded.north_closes_at(north),
    )
    assert (south["currency"], Decimal(south["closing_cash"])) == ("USD", seeded.SOUTH_CLOSES_AT)
    group = service.get("/v1/nightly/latest").json()["result"]["group"]
    closing = seeded.north_closes_at(north) + seeded.SOUTH_CLOSES_AT * Decimal("0.8")
    assert (group["currency"], Decimal(group["closing_cash"])) == ("EUR", closing)


def test_the_plan_reaches_odoos_tables_once_and_can_be_taken_back(erp, run, service):
    before = work_orders(erp)
    dry = run("apply", "--dry-run")
    assert work_orders(erp) == before
    assert run("apply").returncode == 0
    after = work_orders(erp)
    seeded.check_applied(before, after, plans(service), date.today())
    moved = [
        key
        for key in after
        if {**after[key], "order_start": 0} != {**before[key], "order_start": 0}
    ]
    assert dry.stdout.count(" -> ") == len(moved) > 5
    assert run("apply").stdout.count(": 0 work orders moved") == 2
    assert work_orders(erp) == after
    assert run("apply", "--undo").returncode == 0
    assert work_orders(erp) == before


def test_the_next_night_starts_from_the_dates_that_were_applied(erp, run, service):
    assert run("apply").returncode == 0
    before, again = work_orders(erp), night(run, service, "--late-fee-rate", "0.002")
    book = service.get("/v1/order-books/nord works").json()["orders"][0]
    assert all("start" in step for job in book["jobs"] for step in job["operations"])
    assert service.result(book | {"policy": "as_given"})["violations"] == []
    assert run("apply").returncode == 0
    seeded.check_applied(before, work_orders(erp), again, date.today())


@pytest.mark.parametrize(
    ("model", "domain", "values", "named"),
    [
        ("mrp.workorder", [["name", "=", "Fit"]], {"duration_expected": 601}, "another duration"),
        ("sale.order", [["name", "=", "S00006"]], {"commitment_date": "2031-01-01"}, "delivery"),
    ],
)
def test_a_plan_older_than_a_change_is_refused(erp, run, service, model, domain, values, named):
    night(run, service)
    odoo = Odoo(*erp.settings.values())
    odoo.call(model, "write", ids=odoo.call(model, "search", domain=domain, limit=1), vals=values)
    before, refused = work_orders(erp), run("apply")
    assert (refused.returncode, named in refused.stderr) == (1, True)
    assert work_orders(erp) == before


def test_each_failure_gets_one_line_and_leaves_the_books(erp, run, service):
    erp.restore("bare", "web,rpc,mrp")
    make_key = "print(env['res.users.apikeys'].with_user(2).sudo()._generate(None, 'a', None))"
    bare_key = erp.shell(f"{make_key}; env.cr.commit()", "bare").strip()
    books = service.get("/v1/order-books").json()
    for changed, named in [
        ({"odoo_api_key": "0123456789abcdef"}, "CASHLINE_ODOO_API_KEY"),
        ({"odoo_api_key": erp.keys["weak_key"]}, "All Documents"),
        ({"odoo_database": "none"}, "CASHLINE_ODOO_DATABASE"),
        ({"odoo_database": "bare", "odoo_api_key": bare_key}, "module sale_management"),
        ({"odoo_url": service.url}, "CASHLINE_ODOO_URL"),
    ]:
        failed = run("pull", **changed)
        assert (failed.returncode, failed.stderr.count("\n")) == (1, 1)
        assert named in failed.stderr
        assert (erp.settings | changed)["odoo_api_key"] not in failed.stdout + failed.stderr
    assert service.get("/v1/order-books").json() == books
