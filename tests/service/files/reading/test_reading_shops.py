"""Routings, work centres, and the sheets beside that of the jobs."""

from datetime import date

import pytest

from schemas.order_schema import load_order
from schemas.problems import ProblemError

HEADER = "id;Operation No.;Work Center;duration;cost;price"
JOBS = [["id", "machine", "duration (h)", "cost", "price", "family"], ["A", "saw", 2, 3, 9, "oak"]]


def routing(*rows, header=HEADER):
    return "\n".join([header, *rows])


def located_fault(reading):
    with pytest.raises(ProblemError) as caught:
        load_order(reading.orders[0])
    return reading.located(caught.value.faults[0])


def test_a_jobs_rows_need_not_be_together_and_its_price_stands_once(read):
    [order] = read(routing("A;20;mill;2;5;0", "B;10;saw;1;1;4", "A;10;saw;1;3;30")).orders
    assert order == {
        "machines": [{"id": "mill"}, {"id": "saw"}],
        "jobs": [
            {
                **{"id": "A", "price": "30", "cost": "0"},
                "operations": [
                    {"machine": "saw", "duration": "1", "cost": "3"},
                    {"machine": "mill", "duration": "2", "cost": "5"},
                ],
            },
            {"id": "B", "duration": "1", "cost": "1", "price": "4", "machine": "saw"},
        ],
    }


def test_one_work_centre_is_one_line(read):
    [order] = read("id;Work Center;duration;cost;price\nA;saw;1;2;3\nB;saw;1;2;3").orders
    assert order.keys() == {"jobs"}


def test_a_machine_that_is_spelt_in_two_ways_is_one(read):
    [order] = read(routing("A;1;Mill;1;2;3", "B;1;saw;1;2;3", "C;1;MILL.;1;2;3")).orders
    assert order["machines"] == [{"id": "Mill"}, {"id": "saw"}]


def test_a_heading_and_a_total_are_not_added_to_the_operations(jobs):
    rows = ["A;;0.3;150;900", "A;OP20;0.2;100;900", "A;OP10;0.1;50;900", "Total;;0.3;150;900"]
    text = routing(*rows, header="id;Operation;duration;cost;price")
    assert jobs(text.rpartition("\n")[0]) == [
        {"id": "A", "price": "900", "duration": "0.3", "cost": "150"}
    ]
    assert len(jobs(text.replace(f"{rows[0]}\n", ""))) == 1


def test_operations_that_are_read_as_jobs_are_doubted(read):
    text = "Lot;Operation;duration;cost;price\nA;Cut;1;2;90\nA;Weld;2;3;90"
    assert (read(text).warnings[0].parameter, read(text).warnings[0].choices) == (
        "column.id",
        ("Lot",),
    )


def test_two_like_operations_are_not_taken_for_a_total(jobs):
    text = "id;Operation;duration;cost;price\nA;Cut;1;2;9\n;Cut;1;2;\n;Weld;2;4;"
    assert jobs(text) == [{"id": "A", "price": "9", "duration": "4", "cost": "8"}]


def test_a_finished_operation_goes_but_leaves_its_job_the_price(jobs):
    rows = ["A;10;saw;1;3;30;Done", ";20;mill;2;5;;Ready", "B;10;saw;1;1;4;Done", ";20;mill;1;1;;"]
    assert jobs(routing(*rows, header=f"{HEADER};Status")) == [
        {
            **{"id": "A", "price": "30", "cost": "0"},
            "operations": [{"machine": "mill", "duration": "2", "cost": "5"}],
        }
    ]


@pytest.mark.parametrize(
    ("rows", "code", "column"),
    [
        (["A;10;saw;1;3;30", "A;20;mill;2;5;31"], "conflict", "price"),
        (["A;10;saw;1;3;30", "A;10;mill;2;5;30"], "duplicate_id", "Operation No."),
        (["A;10;saw;1;3;30", "A;20;;2;5;30", "B;10;mill;1;1;4"], "required", "Work Center"),
    ],
)
def test_rows_that_make_no_one_job_are_refused(refusal, rows, code, column):
    fault = refusal(routing(*rows))
    assert (fault.code, fault.row, fault.column) == (code, 3, column)


def test_a_cost_in_every_row_of_its_job_is_not_multiplied_unasked(refusal, jobs):
    text = routing("A;1;saw;1;7;30", "A;2;mill;2;7;30", "B;1;saw;1;2;4", "B;2;mill;1;2;4")
    fault = refusal(text)
    own = jobs(text, {fault.parameter: fault.choices[0]})[0]
    assert (own["cost"], [each.get("cost") for each in own["operations"]]) == ("7", [None, None])
    each = jobs(text, {"column.cost": "cost"})[0]
    assert (each["cost"], [step["cost"] for step in each["operations"]]) == ("0", ["7", "7"])


def test_a_fault_of_an_operation_is_traced_to_its_own_row(read):
    fault = located_fault(read(routing("A;20;mill;0;5;30", "A;10;saw;1;3;30")))
    assert (fault.row, fault.column) == (2, "duration")


def test_the_other_sheets_complete_the_order(read, workbook):
    content = workbook(
        Jobs=JOBS,
        Machines=[["Machine", "Hours per day"], ["saw", 16], ["mill"]],
        Downtime=[["machine", "from", "to"], ["mill", date(2027, 3, 2), "3 March 2027"]],
        **{
            "Set-ups": [["From", "To", "Duration (min)", "Cost"], [None, "oak", 90, 4]],
            "Cash events": [["Date", "Amount", "Every months"], [date(2027, 3, 31), -50, 1]],
        },
        Settings=[
            ["Start date", date(2027, 3, 1)],
            ["annual_rate", "12%"],
            ["workdays", "Mon, Tue"],
            ["late payers count", 1],
            ["late payers days", 30],
        ],
    )
    [order] = read(content).orders
    assert order == {
        "start_date": "2027-03-01",
        "annual_rate": "0.12",
        "calendar": {"workdays": ["mon", "tue"]},
        "late_payers": {"count": "1", "days": "30"},
        "duration_unit": "hours",
        "machines": [
            {"id": "saw", "hours_per_day": "16"},
            {"id": "mill", "down": [{"from": "2027-03-02", "to": "2027-03-03"}]},
        ],
        "setups": [{"to": "oak", "duration": "1.5", "cost": "4"}],
        "cash_events": [{"at": "2027-03-31", "amount": "-50", "every_months": "1"}],
        "jobs": [
            {
                "id": "A",
                "duration": "2",
                "cost": "3",
                "price": "9",
                "family": "oak",
                "machine": "saw",
            }
        ],
    }
    assert load_order(order).machines


def test_a_fault_on_another_sheet_names_that_sheet(read, workbook):
    content = workbook(Jobs=JOBS, Machines=[["id", "hours per day"], ["saw", 8], ["mill", 25]])
    assert located_fault(read(content)).sentence.startswith(
        "sheet Machines, row 3, column hours per"
    )


def test_a_cash_event_of_a_batch_counts_for_one_order(read, refusal, workbook):
    rows = [["Company", "duration", "cost", "price"], ["a", 1, 2, 3], ["b", 1, 2, 3]]
    events = [["at", "amount", "subsidiary"], [1, -5, "b"]]
    orders = read(workbook(Jobs=rows, Events=events), many=True).orders
    assert [order.get("cash_events") for order in orders] == [None, [{"at": "1", "amount": "-5"}]]
    fault = refusal(workbook(Jobs=rows, Events=[*events, [1, -5]]), many=True)
    assert (fault.code, fault.sheet, fault.row) == ("conflict", "Events", 3)
