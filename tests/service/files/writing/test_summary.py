import io
from datetime import datetime

import openpyxl
import pytest
from msgspec.structs import replace

from schemas.run import Kind
from service.exports import export_xlsx
from tests.support.orders import fault, order_of, three_jobs


def summary(run):
    """Its rows that hold something, by their first cell."""
    rows = openpyxl.load_workbook(io.BytesIO(export_xlsx(run)))["Summary"].values
    return {row[0]: [cell for cell in row[1:] if cell is not None] for row in rows if row[0]}


def text(run):
    return " ".join(summary(run))


def with_result(run, **changes):
    return replace(run, result=run.result | changes)


def test_a_plan_that_pays_more_in_fees_than_it_earns_opens_with_its_loss(finish):
    order = fault("fees-hidden") | {"annual_rate": "0.12", "start_date": "2027-03-01"}
    rows = summary(finish(order | {"policy": "max_average"}))
    # A ends 5 days late at 40 a day. The average rises by 3500/3, for 15 days at 12%.
    assert list(rows)[1:5] == [
        "This plan loses 194.25 in value against the order as given.",
        "Gains: 5.75 in interest; 1,166.67 more cash on average; 500.00 less borrowing.",
        "Costs: 200.00 more in late fees; 1 more late job.",
        "Proved best: no plan that keeps the constraints has a higher average cash.",
    ]
    assert rows["Late fees"] == [200, 0, 200, "worse"]
    assert rows["Closing cash"] == [2300, 2500, -200, "worse"]
    assert rows["Deepest borrowing"] == [500, 1000, -500, "better"]
    assert rows["Lowest on"] == [datetime(2027, 3, 5), datetime(2027, 3, 10)]


@pytest.mark.parametrize(
    ("order", "words"),
    [
        (fault("fees-hidden"), "loses 200.00 in closing cash against"),
        (three_jobs(), "holds 5.58 more cash on average than"),  # 203/24 − 23/8
        (three_jobs(policy="as_given"), "is worth the same as"),
    ],
)
def test_without_a_rate_closing_cash_counts_before_the_average(finish, order, words):
    assert list(summary(finish(order)))[1] == f"This plan {words} the order as given."


def test_a_plan_that_is_not_proved_says_how_far_off_it_can_be(finish):
    run = with_result(finish(three_jobs()), status="feasible", bound="10")
    assert "another plan's average cash can be at most 1.54 higher." in text(run)


def test_it_says_what_the_order_as_given_breaks(finish):
    words = "The order as given breaks a constraint. Cash falls to -3 at day 9"
    assert words in text(finish(three_jobs(cash_floor=-2)))
    assert "breaks" not in text(finish(three_jobs()))


def test_a_job_that_ends_on_its_moved_date_breaks_nothing_though_the_date_is_rounded(finish):
    order = order_of((1, 1, 2, {"due": -1}), duration_unit="hours", hours_per_day=3)
    assert "breaks" not in text(finish(order | {"overdue": "accept"}))


def test_doubts_follow_the_headline_and_notes_come_last(finish):
    old = [{"code": "due_moved", "detail": "Moved."}, {"code": "curve_cut", "detail": "Cut."}]
    of_the_file = {"code": "column_ignored", "detail": "Terms.", "severity": "doubt"}
    run = replace(with_result(finish(three_jobs()), warnings=old), warnings=[of_the_file])
    lines = list(summary(run))
    assert (lines[2:4], lines[-1]) == (["Doubt: Terms.", "Doubt: Cut."], "Moved.")


def test_a_comparison_says_that_a_policy_loses(finish):
    order = fault("fees-hidden") | {"annual_rate": "0.12", "policies": ["max_average"]}
    words = text(finish(order, Kind.COMPARISON))
    assert "max_average loses 194.25 in value against as_given." in words
    assert "Costs: 200.00 more in late fees; 1 more late job." in words


def test_a_batch_adds_up_what_it_gains_and_costs(finish_batch):
    rows = summary(finish_batch(fault("fees-hidden"), fault("fees-hidden"), {"jobs": []}))
    assert list(rows)[1] == "This run pays 400.00 more in late fees than the orders as given."
    assert rows["Deepest borrowing"] == [1000, 2000, -1000, "better"]
    assert rows["Late fees"] == [400, 0, 400, "worse"]
    assert "Orders that failed, and are in none of these figures: 1." in rows


def test_a_batch_that_was_not_compared_says_how_to_see_its_gains(finish_batch):
    run = finish_batch(three_jobs())
    del run.result["group"]["as_given"]
    assert "compare with as_given" in text(with_result(run, policies={}))
