"""The books that are made of Odoo's recorded replies."""

import json
from datetime import date, timedelta
from decimal import Decimal

import pytest

from schemas import json_text
from service.connectors.odoo import json2
from service.connectors.odoo.book import BookRules
from service.connectors.odoo.pull import exchange_rates, read_books
from service.connectors.odoo.records import Production
from service.connectors.odoo.terms import Delay
from service.exits import FailedError
from tests.odoo import seeded
from tests.odoo.recording import KEY
from tests.support.orders import answered
from tests.support.processes import cashline, free_port


@pytest.fixture
def pull(odoo, replay):
    def pulled(rules=None, fields=()):
        said = []
        books = read_books(odoo, [], rules or BookRules(), fields, replay.now, said.append)
        north, south = json_text.decode(json_text.encode([book.order for book in books]))
        return north, south, said

    return pulled


def jobs_of(order):
    return {job["id"]: job for job in order["jobs"]}


def row_called(replay, model, name):
    return next(row for row in replay.rows(model, "name").values() if row["name"] == name)


def test_each_book_closes_at_the_sum_made_by_hand_and_todays_plan_is_valid(pull):
    north, south = (answered(order | {"policy": "as_given"}) for order in pull()[:2])
    assert {job["id"]: Decimal(job["price"]) for job in north["jobs"]} == seeded.PRICES
    assert Decimal(north["closing_cash"]) == seeded.north_closes_at(north)
    assert Decimal(south["closing_cash"]) == seeded.SOUTH_CLOSES_AT
    assert {each["constraint"] for each in north["violations"]} <= {"due"}
    assert south["violations"] == []


def test_a_job_has_its_terms_its_parts_and_what_remains_of_begun_work(pull):
    north = pull(BookRules(late_fee_rate=Decimal("0.002")))[0]
    press, gate = jobs_of(north)["N/MO/00001"], jobs_of(north)["N/MO/00003"]
    assert press["payments"] == [
        {"amount": "2700.00"},
        {"amount": "6300.00", "month_end": 0, "then_days": 10},
    ]
    assert (press["after"], press["late_fee"]) == (["N/MO/00002"], "18.00")
    assert press["operations"][0]["costs"] == {"Mill 1": "900.00", "Mill 2": "1200.00"}
    begun = gate["operations"][0]
    assert (begun["duration"], begun["start"], begun["fixed"]) == (4 * 90 - 60, 0, True)
    assert gate["purchases"] == [{"amount": "720.00", "days": 45}]
    hours = {machine["id"]: machine["hours_per_day"] for machine in north["machines"]}
    assert hours == dict.fromkeys(("Saw", "Mill 1", "Mill 2"), Decimal("7.6")) | {"Paint": 16}
    assert len(north["calendar"]["holidays"]) == 1
    assert [machine["id"] for machine in north["machines"] if "down" in machine] == ["Saw"]


def test_every_order_is_in_a_book_or_named_and_each_assumption_stands_once(pull, replay):
    north, south, said = pull()
    left_out = [line.split()[5] for line in said if line.startswith("Left out of nord works")]
    assert left_out == ["N/MO/00007", "N/MO/00009"]
    names = {row["name"] for row in replay.rows("mrp.production").values()}
    assert names == {*jobs_of(north), *jobs_of(south), *left_out}
    assert len(set(said)) == len(said)


def test_a_merged_order_has_both_sales_and_waits_for_parts_that_are_not_in_stock(pull, replay):
    tap = jobs_of(pull()[1])["S/MO/00007"]
    assert [payment["amount"] for payment in tap["payments"]] == ["1200.00", "1800.00"]
    today = replay.now.date()
    assert (tap["due"], tap["release"]) == (str(today + timedelta(45)), str(today + timedelta(9)))
    assert (tap["after"], tap["cost"]) == (["S/MO/00004"], "0")


def test_a_backorder_gets_all_that_is_not_invoiced(pull, replay):
    row_called(replay, "mrp.production", "N/MO/00003")["product_qty"] = 3
    assert jobs_of(pull()[0])["N/MO/00003"]["price"] == "3600.00"


def test_two_work_orders_in_progress_on_one_machine_take_turns(pull, replay):
    frame = row_called(replay, "mrp.production", "N/MO/00002")["id"]
    for row in replay.rows("mrp.workorder", "name").values():
        row |= {"state": "progress"} if row["production_id"] == frame else {}
    plan = answered(pull()[0] | {"policy": "as_given"})
    assert {each["constraint"] for each in plan["violations"]} <= {"due"}


def test_an_overdue_invoice_comes_when_the_setting_says_and_own_events_are_added(pull):
    wages = {"at": 3, "amount": -9}
    north, south, _ = pull(BookRules(overdue_days=7), [("nord works", {"cash_events": [wages]})])
    overdue = next(event for event in north["cash_events"] if event["amount"] == "700.00")
    assert overdue["at"] == str(date.fromisoformat(north["start_date"]) + timedelta(days=7))
    assert north["cash_events"][-1] == wages
    assert wages not in south["cash_events"]


def test_the_group_gets_only_rates_that_odoo_has(odoo, replay):
    books = read_books(odoo, [], BookRules(), [], replay.now, print)
    assert exchange_rates(books, "EUR") == {"USD": "0.800000"}
    with pytest.raises(FailedError, match="no rate between EUR and CHF"):
        exchange_rates(books, "CHF")


@pytest.mark.parametrize(
    ("delay", "due"),
    [
        (Delay(30), "2027-02-19"),
        (Delay(0, 1, 10), "2027-03-10"),
        (Delay(45, 0, 0), "2027-03-31"),
    ],
)
def test_a_bill_falls_due_by_its_terms(delay, due):
    assert str(delay.after(date(2027, 1, 20))) == due


def test_a_long_list_is_read_in_pages(odoo, replay, monkeypatch):
    rows = list(replay.rows("mrp.production").values())

    def page(_path, body, _authorization):
        call = json.loads(body)
        return 200, [row for row in rows if row["id"] > call["domain"][0][2]][: call["limit"]]

    monkeypatch.setattr(json2, "_PAGE", 4)
    replay.answer = page
    assert list(odoo.search(Production, 1, [])) == [row["id"] for row in rows]


def test_the_command_writes_books_that_can_be_solved(replay, tmp_path):
    odoo = {"odoo_url": replay.url, "odoo_database": "plant", "odoo_api_key": KEY}
    done = cashline("odoo", "pull", "SOUTH Tools", "--output", tmp_path, "--cash-floor", -5, **odoo)
    assert done.returncode == 0, done.stderr
    [path] = tmp_path.iterdir()
    [order] = json_text.decode(path.read_bytes())["orders"]
    assert (path.name, order["cash_floor"]) == ("south tools.json", "-5")
    assert len(answered(order | {"policy": "spt"})["jobs"]) == 5


def test_a_wrong_key_or_an_absent_odoo_gets_one_line_without_the_key(replay):
    for url, named in ((replay.url, "API_KEY"), (f"http://127.0.0.1:{free_port()}", "ODOO_URL")):
        done = cashline(
            "odoo", "pull", odoo_url=url, odoo_database="a", odoo_api_key="secret-key-1"
        )
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
        assert named in done.stderr
        assert "secret-key-1" not in done.stderr
