"""Rows into orders, the request's own fields, and Cashline's exports read again."""

from datetime import date
from decimal import Decimal

import pytest

from schemas.order_schema import load_order
from schemas.problems import Fault, ProblemError
from service.files.writing.csv_writer import write_csv
from service.files.writing.layout import Table

TWO_ORDERS = (
    "subsidiary,reference,opening_cash,cash_floor,plan_start,id,duration,cost,price\n"
    "press,SO-1,100,(5),19.03.2027,A,9,3,13\n"
    ",SO-2,,,,A,1,6,17\n"
    "press,SO-1,100.00,,,B,2,1,3\n"
)
ONE_ORDER = TWO_ORDERS.replace(",SO-2,,,,A", ",,,,,C")


def own_fields(order):
    return {name: value for name, value in order.items() if name != "jobs"}


def test_columns_give_one_order_its_fields(read):
    assert own_fields(read(ONE_ORDER).orders[0]) == {
        "subsidiary": "press",
        "reference": "SO-1",
        "opening_cash": "100",
        "cash_floor": "-5",
        "start_date": "2027-03-19",
    }


def test_the_request_wins_over_the_columns_of_one_order(read):
    fields = {
        "subsidiary": "paint",
        "reference": "X",
        "opening_cash": "1",
        "floor_tolerance": "0.1",
        "start_date": "2027-01-01",
    }
    assert own_fields(read(ONE_ORDER.replace("100.00", "7"), fields).orders[0]) == fields


def test_the_request_only_fills_the_gaps_of_many_orders(read):
    fields = {"subsidiary": "paint", "opening_cash": "1", "start_date": "2027-01-01"}
    first, second = read(TWO_ORDERS, fields, many=True).orders
    assert (first["subsidiary"], first["opening_cash"]) == ("press", "100")
    assert first["start_date"] == "2027-01-01"
    assert own_fields(second) == fields | {"reference": "SO-2"}


def test_rows_without_a_label_are_pointed_out(read):
    assert "ungrouped_rows" in [notice.code for notice in read(TWO_ORDERS, many=True).warnings]


def test_labels_that_differ_only_in_spelling_are_pointed_out(read):
    reading = read(TWO_ORDERS.replace(",SO-2", "Press.,SO-2"), many=True)
    assert "similar_labels" in [notice.code for notice in reading.warnings]


def test_an_order_has_one_opening_cash(refusal):
    fault = refusal(TWO_ORDERS.replace("100.00", "7"), many=True)
    assert (fault.code, fault.row, fault.column) == ("conflict", 4, "opening_cash")


def test_a_route_for_one_order_refuses_several(refusal):
    fault = refusal(TWO_ORDERS)
    assert (fault.code, fault.row, fault.parameter) == ("several_orders", 3, "column.reference")


def test_a_column_that_serves_as_the_id_never_groups(read):
    [order] = read("Reference,duration,cost,price\nA,1,2,3\nB,1,2,3", many=True).orders
    assert [job["id"] for job in order["jobs"]] == ["A", "B"]
    assert "reference" not in order


def test_an_order_number_beside_an_id_groups_only_a_batch(read):
    text = "Order,id,duration,cost,price\nSO-1,A,1,2,3\nSO-2,B,1,2,3"
    assert len(read(text, many=True).orders) == 2
    assert len(read(text).orders[0]["jobs"]) == 2


@pytest.mark.parametrize(
    ("cell", "after"),
    [("A; B", ["A", "B"]), ("A, B", ["A, B"]), ('["A, B", "A"]', ["A, B", "A"]), ("-", None)],
)
def test_after_lists_ids(jobs, cell, after):
    text = f"id|duration|cost|price|after\nA, B|1|2|3\nC|1|2|3|{cell}"
    assert jobs(text)[1].get("after") == after


def test_a_fault_in_a_batch_points_into_its_order(read):
    [fault] = read(TWO_ORDERS.replace("B,2,1", "B,2,x"), many=True).faults
    assert (fault.pointer, fault.row, fault.column) == ("/orders/0/jobs/1/cost", 4, "cost")


def test_a_validation_fault_is_traced_to_its_cell(read):
    reading = read(TWO_ORDERS.replace("B,2", "A,2"), many=True)
    with pytest.raises(ProblemError) as caught:
        load_order(reading.orders[0])
    fault = reading.located(caught.value.under("/orders/0").faults[0])
    assert (fault.row, fault.column) == (4, "id")
    assert "row 2 and row 4" in fault.detail
    start = reading.located(Fault("over_limit", "", "/orders/0/start_date"))
    assert (start.row, start.column) == (2, "plan_start")


@pytest.mark.parametrize("pointer", [None, "/jobs", "/jobs/9/id", "/opening_cash", "/reference"])
def test_a_fault_outside_the_file_is_left_alone(read, pointer):
    fault = Fault("invalid", "Send another.", pointer)
    assert read(ONE_ORDER, {"opening_cash": "x", "reference": "y"}).located(fault) == fault


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (3, {"jobs": 2}),
        (50_000, {"jobs": 2}),
        (3, {"many": True, "batch_jobs": 2}),
        (3, {"many": True, "batch_orders": 2}),
    ],
)
def test_too_many_rows_or_orders_are_refused(refusal, rows, options):
    text = "reference,id,duration,cost,price\n" + "".join(f"{n},A,1,2,3\n" for n in range(rows))
    assert refusal(text, **options).code == "over_limit"


def test_an_export_is_read_again(read):
    headers = "position,id,name,duration (minutes),cost,price,start,end,start_date,end_date"
    headers += ",due_date,due,days_late,cash_before,cash_low,cash_after,status"
    day = date(2027, 3, 1)
    texts = ["=1+1", "-3", "'quoted", "''7", "\tx", " @y", "O'Neil", "two\r\nlines"]
    rows = [
        [1, text, text, Decimal("1.125"), 2, 3, 0, 1, day, day, day, 5, 0, 0, -2, 1, "optimal"]
        for text in texts
    ]
    [order] = read(write_csv(Table(headers.split(","), rows))).orders
    assert order == {
        "duration_unit": "minutes",
        "jobs": [
            {"id": text, "name": text, "duration": "1.125", "cost": "2", "price": "3", "due": "5"}
            for text in texts
        ],
    }


def test_an_exported_batch_keeps_unlabelled_orders_apart(read):
    text = "index,reference,id,duration,cost,price,cash_before,cash_low,cash_after\n"
    assert len(read(text + "0,,A,1,2,3,0,0,0\n1,,A,1,2,3,0,0,0", many=True).orders) == 2
