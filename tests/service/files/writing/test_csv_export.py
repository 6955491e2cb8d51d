import csv
import io

import pytest

from schemas.run import Kind
from service.exports import Finished, export_csv
from tests.support.orders import order_of, three_jobs


def lines(run):
    return export_csv(run).decode("utf-8-sig").splitlines()


def records(run):
    return list(csv.DictReader(io.StringIO(export_csv(run).decode("utf-8-sig"), newline="")))


def test_a_schedule_has_its_jobs_in_running_order_with_their_cash(finish):
    run = finish(three_jobs(opening_cash=0))
    assert export_csv(run).startswith(b"\xef\xbb\xbfid,")
    assert lines(run) == [
        "id,name,duration,cost,price,opening_cash,cash_floor,"
        "position,start,end,cash_before,cash_low,cash_after",
        "C,,2,1,3,0,-5,1,0,2,0,-1,2",
        "B,,1,6,17,0,-5,2,2,3,2,-4,13",
        "A,,9,3,13,0,-5,3,3,12,13,10,23",
    ]


def test_terms_dates_and_hours_leave_as_they_were_sent(finish):
    first = {"due": "2027-03-01", "late_fee": 0, "deposit": 2, "after": []}
    second = {"due": "9.5", "release": "2027-02-01", "after": ["A"], "payment_delay": 3}
    fields = {"start_date": "2027-03-01", "duration_unit": "hours", "hours_per_day": 7}
    terms = ',"{""hours_per_day"":7}"'
    assert lines(finish(order_of((14, 4, 9, first), (7, 1, 2, second), **fields))) == [
        "id,name,duration (hours),cost,price,due,late_fee,release,after,deposit,payment_delay,"
        "plan_start,position,start,end,start_date,end_date,days_late,"
        "cash_before,cash_low,cash_after,fee_paid,plan_terms",
        "A,,14,4,9,2027-03-01,0,,,2,,2027-03-01,1,0,2,2027-03-01,2027-03-02,1,0,-2,5,0" + terms,
        "B,,7,1,2,9.5,,2027-02-01,A,,3,2027-03-01,2,2,3,2027-03-03,2027-03-03,0,5,4,4,0" + terms,
    ]


@pytest.mark.parametrize(
    ("ids", "written"),
    [
        ([1, "007"], "1, 007"),
        (["a,b", "c"], '["a,b","c"]'),
        (["a;b"], '["a;b"]'),
        (["[1]"], '["[1]"]'),
    ],
)
def test_after_is_a_plain_list_unless_that_would_split_wrongly(finish, ids, written):
    order = order_of(*((1, 1, 2, {"id": each}) for each in ids), (1, 1, 2, {"after": ids}))
    assert records(finish(order))[-1]["after"] == written


def test_three_decimals_get_a_fourth_so_that_they_are_no_thousands(finish):
    (row,) = records(finish(order_of(("1.125", "2.5", "1e3", {"id": "1.125"}))))
    assert [row[name] for name in ("id", "duration", "cost", "price")] == [
        *("1.125", "1.1250", "2.5", "1000")
    ]


@pytest.mark.parametrize("text", ["=1+1", "+49 tooling", "-3", "@job", " =A1", "'quoted", "\tx"])
def test_text_that_would_run_as_a_formula_is_guarded(finish, text):
    (row,) = records(finish(order_of((1, 1, 2, {"id": text, "name": text}))))
    assert (row["id"], row["name"], row["cash_low"]) == ("'" + text, "'" + text, "-1")


def test_a_comparison_has_a_row_for_each_policy(finish):
    rows = records(finish(three_jobs(policies=["max_average"]), Kind.COMPARISON))
    assert [(row["policy"], row["average_gain"], row["sequence"]) for row in rows] == [
        ("as_given", "0", "A, B, C"),
        ("max_average", "5.583333", "C, B, A"),  # 203/24 − 23/8
    ]


def test_a_frontier_has_a_row_for_each_point_and_none_when_infeasible(finish):
    header = "point,minimum_cash,average_cash,sequence"
    assert lines(finish(three_jobs(), Kind.FRONTIER))[:3] == [
        *(header, '1,-4,8.458333,"C, B, A"', '2,-3,2.8750,"A, B, C"')
    ]
    assert lines(finish(three_jobs(cash_floor=0), Kind.FRONTIER)) == [header]


def test_a_batch_has_a_row_for_each_job_and_each_failure(finish_batch):
    run = finish_batch(three_jobs(reference="SO-1"), {"jobs": []})
    rows = records(Finished(Kind.NIGHTLY, None, None, run.items))
    assert [(row["index"], row["id"], row["state"]) for row in rows] == [
        *(("0", job, "succeeded") for job in "CBA"),
        ("1", "", "failed"),
    ]
    assert "at least one job" in rows[3]["error"]


def test_a_study_has_its_rows(study):
    assert lines(study)[1] == "5,0,0.01,spt,15.2,-30.1,161.4"
