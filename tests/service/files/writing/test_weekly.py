from datetime import date
from decimal import Decimal

import pytest

from schemas.documents.figures import minimum_text
from schemas.numbers import amount_text
from schemas.order_schema import load_order
from service.files.writing import batch_customers
from service.files.writing.weekly import WeeklyCash, group_weekly_table
from tests.support.orders import TERMS, order_of, order_with
from worker.solver.evaluator import evaluate
from worker.solver.placing import line_up


def weekly_cash(document):
    order = load_order(document)
    return WeeklyCash(order, line_up(order, order.jobs))


def weeks(document):
    return [tuple(row) for row in weekly_cash(document).table().rows]


def test_a_job_spends_in_each_week_that_it_runs():
    # The last job pays 4/9 of its cost of 3 in the first week.
    assert weeks(order_of((2, 1, 3), (1, 6, 17), (9, 3, 13))) == [
        (1, 0, 7, 20, Decimal("8.333333"), -4, Decimal("11.666667")),
        (2, 7, 12, 13, Decimal("1.666667"), 10, 23),
    ]


def test_payments_at_one_instant_show_gross():
    order = order_of((2, 10, 30), cash_events=[{"at": 2, "amount": -25}])
    assert weeks(order) == [(1, 0, 2, 30, 35, -10, -5)]


def test_at_a_weeks_edge_a_price_looks_back_and_what_begins_looks_ahead():
    second = (7, 9, 12, {"upfront_cost": 2, "deposit": 1})
    order = order_of((7, 7, 10), second, cash_events=[{"at": 7, "amount": -20}])
    assert weeks(order) == [(1, 0, 7, 10, 7, -7, 3), (2, 7, 14, 12, 29, -25, -14)]


def test_dated_weeks_end_on_sunday_and_days_off_spend_nothing():
    order = order_of((4, 40, 100, {"payment_delay": 6}), start_date="2027-03-04", calendar={})
    assert weeks(order) == [
        (1, date(2027, 3, 4), date(2027, 3, 7), 0, 20, -20, -20),
        (2, date(2027, 3, 8), date(2027, 3, 14), 0, 20, -40, -40),
        (3, date(2027, 3, 15), date(2027, 3, 15), 100, 0, -40, 60),
    ]


def test_a_late_fee_lessens_the_last_payment_and_may_turn_it_round():
    assert weeks(order_of((4, 0, 100, {"due": 2, "late_fee": 10}))) == [(1, 0, 4, 80, 0, 0, 80)]
    assert weeks(order_of((4, 0, 10, {"due": 2, "late_fee": 10}))) == [(1, 0, 4, 0, 10, -10, -10)]


def test_a_huge_horizon_takes_several_weeks_to_a_row():
    rows = weeks(order_of((74_200, 74_200, 80_000)))  # 10,600 weeks.
    assert len(rows) == 5300
    assert (rows[1], rows[-1][-1]) == ((3, 14, 28, 0, 14, -28, -28), 5800)


@pytest.mark.parametrize("seed", range(25))
def test_the_weeks_add_up_and_agree_with_the_curve(seed):
    document = order_with(TERMS[: 9 + seed % 3], seed, size=8)
    order = load_order(document)
    plan, rows = evaluate(order, order.jobs), weeks(document)
    cash = Decimal(document["opening_cash"])
    for *_, cash_in, cash_out, low, close in rows:
        cash += cash_in - cash_out
        assert abs(cash - close) <= Decimal("0.000001")
        assert low <= close
    assert rows[-1][-1] == Decimal(amount_text(plan.closing_cash))
    assert min(row[-2] for row in rows) == Decimal(minimum_text(plan.minimum_cash))


def test_a_week_is_shared_among_customers_other_jobs_and_cash_events():
    jobs = (2, 4, 10, {"customer": "cash events"}), (7, 14, 30), (1, 1, 5, {"customer": "Acme"})
    order = order_of(*jobs, cash_events=[{"at": 1, "amount": 3}, {"at": 2, "amount": -8}])
    assert [(row[0], *row[3:]) for row in weekly_cash(order).by_customer().rows] == [
        (1, "customer", "cash events", 10, 4),
        (1, "jobs without a customer", None, 0, 10),
        (1, "cash events", None, 3, 8),
        (2, "customer", "Acme", 5, 1),
        (2, "jobs without a customer", None, 30, 4),
    ]


@pytest.mark.parametrize("seed", range(25))
def test_the_customers_add_up_to_each_week_to_the_last_digit(seed):
    document = order_with(TERMS[:15], seed, size=8)
    for index, job in enumerate(document["jobs"][2:]):
        job["customer"] = f"customer {index % 3}"
    parts = list(weekly_cash(document).by_customer().rows)
    for week, _, _, *flows, _, _ in weeks(document):
        assert [sum(row[at] for row in parts if row[0] == week) for at in (5, 6)] == flows


def receipts(run, **changes):
    gathered = batch_customers.GroupReceipts(run.result["group"])
    for item in run.items:
        gathered.add(item["result"] | changes)
    return [(row[0], *row[3:]) for row in gathered.table().rows]


TWO_ORDERS = (
    order_of((7, 1, 10, {"customer": "Acme"}), start_date="2027-03-01"),
    order_of(
        (2, 1, 20, {"customer": "Bolt", "deposit": 5}),
        (1, 1, 7),
        start_date="2027-03-08",
        cash_events=[{"at": 1, "amount": 3}],
        policy="as_given",
    ),
)


def test_a_batchs_customers_are_on_the_groups_clock(finish_batch):
    # The deposit falls at the midnight that ends the group's first week.
    assert receipts(finish_batch(*TWO_ORDERS)) == [
        (1, "customer", "Acme", 10),
        (1, "customer", "Bolt", 5),
        (2, "customer", "Bolt", 15),
        (2, "jobs without a customer", None, 7),
        (2, "cash events and rounding", None, 3),
    ]


def test_too_many_customers_are_added_together(finish_batch, monkeypatch):
    monkeypatch.setattr(batch_customers, "MOST_ROWS", 0)
    assert receipts(finish_batch(*TWO_ORDERS))[:3] == [
        (1, "customers, too many to list", None, 15),
        (2, "customers, too many to list", None, 15),
        (2, "jobs without a customer", None, 7),
    ]


def test_money_in_another_currency_is_not_taken_for_the_groups(finish_batch):
    rest = "cash events, other currencies and rounding"
    rows = receipts(finish_batch(*TWO_ORDERS), currency="USD")
    assert rows == [(1, rest, None, 15), (2, rest, None, 25)]


def test_the_groups_days_gather_into_weeks():
    periods = [
        {"start": day, "end": day + 1, "low": str(low), "close": str(low + 1)}
        for day, low in enumerate([5, -2, 3, 8])
    ]
    assert group_weekly_table({"start_date": "2027-03-05", "periods": periods}).rows == [
        [1, date(2027, 3, 5), date(2027, 3, 7), -2, 4],
        [2, date(2027, 3, 8), date(2027, 3, 8), 8, 9],
    ]
