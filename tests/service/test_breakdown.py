"""A batch's figures, which are summed from curves, equal the sums of their single payments."""

import random
from decimal import Decimal

import pytest
from msgspec import Raw

from schemas import json_text
from schemas.batch import load_batch, with_group_defaults
from schemas.documents.breakdowns import CashFigure
from schemas.run import Item, State
from service.breakdown.figures import BatchFigures
from service.files.writing.weekly import group_weeks
from tests.support.groups import planned
from tests.support.orders import TERMS, fault, order_of, order_with
from tests.support.shops import FEATURES, shop_with

ROUNDING = Decimal("0.0001")
# Given starts may put two operations on one machine at once, and then no set-up is well defined.
SHOP_FEATURES = [each for each in FEATURES if each not in ("start", "fixed")]


class Planned:
    def __init__(self, batch):
        text = json_text.encode(batch)
        self.request, _ = with_group_defaults(text, load_batch(text, None), {})
        self.result = planned(batch)
        self.items = [
            Item(each["index"], None, each["subsidiary"], State.SUCCEEDED, Raw(plan))
            for each in self.result["items"]
            if each["result"] and (plan := json_text.encode(each["result"]))
        ]

    def check(self, figure, subsidiary=None, week=None):
        """Returns the breakdown, having added it up at every level."""
        items = {each.index: each for each in self.items if subsidiary in (None, each.subsidiary)}
        figures = BatchFigures(self.request, self.result, subsidiary, items.values)
        span = figures.span_of(figure, week)
        whole = figures.down_to_orders(figure, week, span)
        assert abs(Decimal(whole.remainder)) < ROUNDING, (figure, subsidiary, week)
        assert added(whole.shares) + Decimal(whole.remainder) == Decimal(whole.amount)
        for order in (each for share in whole.shares for each in share.shares or [share]):
            own = figures.down_to_payments(items[order.item], span).shares
            own = [each for each in own if each.kind is order.kind]
            assert added(own) == Decimal(order.own_amount or order.amount)
        return whole

    def check_all(self):
        for totals in (self.result["group"], *self.result["subsidiaries"]):
            if "periods" not in totals:
                continue
            name = totals.get("subsidiary")
            assert self.check(CashFigure.MINIMUM_CASH, name).amount == totals["minimum_cash"]
            assert self.check(CashFigure.CLOSING_CASH, name).amount == totals["closing_cash"]
            clock = self.result["group"] or {"start_date": "2027-03-03"}
            for week in range(1, min(5, len(group_weeks(clock, totals["periods"]))) + 1):
                for figure in (CashFigure.CASH_IN, CashFigure.CASH_OUT, CashFigure.CLOSING_CASH):
                    self.check(figure, name, week)


def added(shares):
    for share in shares:
        assert not share.shares or added(share.shares) == Decimal(share.amount)
    return sum(Decimal(share.amount) for share in shares)


def amounts(breakdown):
    return [(share.kind, share.amount) for share in breakdown.shares]


def test_later_events_explain_why_a_subsidiary_falls_lower_than_its_order():
    batch = Planned(fault("subsidiary-low"))
    low = batch.check(CashFigure.MINIMUM_CASH, "Short")
    assert (low.amount, amounts(low)) == ("-8000", [("order", "1000"), ("later_events", "-9000")])
    batch.check_all()


def test_a_low_at_a_time_that_decimals_cannot_write_loses_no_money():
    short, long = order_of((1, 9 * 10**9, 2 * 10**10)), order_of((8, 8 * 10**9, 10**10))
    hours = {"duration_unit": "hours", "hours_per_day": 3}
    batch = Planned({"orders": [each | hours | {"subsidiary": "a"} for each in (short, long)]})
    low = batch.check(CashFigure.MINIMUM_CASH, "a")
    assert amounts(low) == [("order", "-9000000000"), ("order", "-1000000000")]


def test_a_subsidiary_is_broken_down_where_the_group_has_no_sum():
    orders = [
        order_of((9, 5, 8), subsidiary=code, currency=code, start_date=start)
        for code, start in (("EUR", "2027-03-03"), ("USD", "2027-03-09"))
    ]
    batch = Planned({"orders": orders})
    assert batch.result["group"] is None
    # It works from Tuesday, so six of its nine days fall in the batch's second week.
    assert batch.check(CashFigure.CASH_OUT, "USD", week=2).amount == "3.333333"


@pytest.mark.parametrize("seed", range(25))
def test_every_figure_of_a_drawn_group_adds_up(seed):
    draw = random.Random(seed)
    orders = [order_with(tuple(draw.sample(list(TERMS), size)), seed, 4) for size in (0, 5, 12)]
    orders.append(shop_with(tuple(draw.sample(SHOP_FEATURES, 14)), seed))
    wages = {"at": draw.randint(0, 9), "amount": "-2.5", "every_days": 7}
    orders.append({"jobs": [], "opening_cash": 3, "cash_events": [wages]})
    for order in orders:
        order |= {"subsidiary": draw.choice("ab"), "currency": draw.choice(["EUR", "USD"])}
        order |= {"policy": "as_given"}
        if seed % 2:
            order.setdefault("start_date", f"2027-03-0{draw.randint(1, 9)}")
    group = {"currency": "EUR", "exchange_rates": {"USD": "0.923457"}}
    group |= {"until": draw.choice(["4.5", 60])} if seed % 3 == 0 else {}
    batch = Planned({"orders": orders} | group)
    assert batch.result["succeeded"] >= 4
    batch.check_all()
