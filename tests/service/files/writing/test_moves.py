import io
from datetime import datetime

import openpyxl

from service.exports import export_xlsx
from tests.support.orders import fault, order_of


def records(run, sheet="Moves"):
    header, *rows = openpyxl.load_workbook(io.BytesIO(export_xlsx(run)))[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_move_has_both_places_and_what_it_does_to_lateness_and_fee(finish):
    assert records(finish(fault("fees-hidden")))[1] == {
        **{"id": "A", "name": None, "position (as_given)": 1, "position": 2},
        **{"end (as_given)": 10, "end": 15, "days_later": 5},
        **{"days_late (as_given)": 0, "days_late": 5, "days_late_change": 5},
        **{"fee_paid (as_given)": 0, "fee_paid": 200, "fee_change": 200},
    }


def test_a_job_that_keeps_its_position_is_listed_only_if_its_end_moves(finish):
    order = order_of((3, 0, 1), (2, 0, 1), (1, 0, 1), (9, 0, 1), policy="spt")
    rows = records(finish(order))
    assert [(row["id"], row["days_later"]) for row in rows] == [("C", -5), ("B", -2), ("A", 3)]


def test_a_shop_names_a_change_of_machine(finish):
    job = {"machines": ["slow", "fast"], "machine": "slow", "durations": {"fast": 1}}
    order = order_of((4, 0, 10, job), machines=[{"id": "slow"}, {"id": "fast"}])
    (row,) = records(finish(order))
    assert (row["machine (as_given)"], row["machine"], row["days_later"]) == ("slow", "fast", -3)


def test_a_work_list_has_set_ups_and_the_hours_into_the_machines_day(finish):
    order = order_of(
        (13, 0, 10, {"family": "red"}),
        machines=[{"id": "booth", "hours_per_day": 12, "family": "blue"}],
        setups=[{"to": "red", "duration": 1, "cost": 4}],
        duration_unit="hours",
        start_date="2027-03-01",
        policy="as_given",
    )
    (row,) = records(finish(order), "Work lists")
    names = ("setup_hour", "start_hour", "end_hour", "setup_cost", "family")
    assert [row[name] for name in names] == [0, 1, 2, 4, "red"]
    assert (row["setup_date"], row["end_date"]) == (datetime(2027, 3, 1), datetime(2027, 3, 2))
