from hypothesis import given
from hypothesis import strategies as st

from schemas.numbers import UNIT
from tests.support.oracle import around
from tests.support.orders import core_orders, order_of, solved
from worker.solver.group.curve import CurveSum


def summed(curves):
    total = CurveSum()
    for curve in curves:
        total.add_curve(curve)
    return total


@given(st.lists(core_orders(4), min_size=1, max_size=4))
def test_a_sum_has_the_minimum_of_exact_fractions(orders):
    curves = [solved(order).plan.curve for order in orders]
    lowest, at = min(
        (sum(around(curve, time)[side] for curve in curves), time)
        for time in {time for curve in curves for time, _ in curve}
        for side in (0, 1)
    )
    outline = summed(curves).outline()
    assert (outline.minimum_cash // 1, outline.minimum_at) == (lowest // 1, at)
    assert outline.closing_cash == sum(curve[-1][1] for curve in curves)


def test_a_long_horizon_gets_longer_periods():
    periods = summed([solved(order_of(("2500.5", 5001, 6000))).plan.curve]).periods()
    assert len(periods) == 834
    assert (periods[0].end, periods[0].low) == (3 * UNIT, -6 * UNIT)
    assert (periods[-1].end, periods[-1].low) == (2500.5 * UNIT, -5001 * UNIT)
    assert periods[-1].close == 999 * UNIT
