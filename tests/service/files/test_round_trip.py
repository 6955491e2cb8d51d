"""An export that is sent back is the same order, and holds the same plan."""

import io
import random

import openpyxl
import pytest

from schemas import json_text
from schemas.limits import Limits
from schemas.order_schema import load_order
from schemas.problems import ProblemError
from schemas.run import Kind
from service.exports import Finished, export_csv, export_xlsx
from service.files.reading import read_file
from service.files.writing.template import template_workbook
from tests.support.orders import TERMS, answered, order_with, three_jobs
from tests.support.shops import FEATURES, shop_with

OF_THE_PLAN = (
    *("sequence", "jobs", "machines", "curve", "average_cash", "minimum_cash", "closing_cash"),
    *("late_fees", "value", "stress", "horizon", "cash_floor", "currency"),
)


def read(content):
    return read_file(content, {}, {}, many=False, limits=Limits())


def drawn_order(seed):
    draw = random.Random(seed)
    if seed % 2:
        order = order_with(draw.sample(TERMS, 7), seed)
    else:
        order = shop_with(draw.sample(FEATURES, 12), seed)
        order |= {"duration_unit": "hours", "hours_per_day": 2} if seed % 3 == 0 else {}
    for job in order["jobs"]:
        job |= draw.choice(
            [{}, {"customer": "Müller, Söhne"}, {"name": "=Total", "external_id": "07"}]
        )
    return order | {"policy": draw.choice(["spt", "mprf", "edd"]), "currency": "CHF"}


def exported(order, export):
    plan = answered(order)
    stored = json_text.decode(json_text.encode([order, plan]))
    return plan, export(Finished(Kind.SCHEDULE, *stored))


@pytest.mark.parametrize("export", [export_csv, export_xlsx])
@pytest.mark.parametrize("seed", range(40))
def test_an_export_that_is_sent_back_gives_the_same_plan(seed, export):
    plan, content = exported(drawn_order(seed), export)
    reading = read(content)
    assert [each.detail for each in reading.warnings if each.severity == "doubt"] == []
    again = answered(reading.orders[0] | {"policy": "as_given"})
    assert [again.get(name) for name in OF_THE_PLAN] == [plan.get(name) for name in OF_THE_PLAN]


def edited(content, change):
    book, saved = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    change(book)
    book.save(saved)
    return saved.getvalue()


def test_an_edit_on_a_sheet_beats_what_the_column_carries():
    order = three_jobs(cash_events=[{"at": 1, "amount": -5}, {"at": 2, "amount": -7}])
    _, content = exported(order, export_xlsx)
    changed = edited(content, lambda book: book["Cash events"].delete_rows(2))
    assert read(changed).orders[0]["cash_events"] == [{"at": "2", "amount": "-7"}]
    emptied = edited(content, lambda book: book["Cash events"].delete_rows(2, 2))
    assert "cash_events" not in read(emptied).orders[0]


def test_a_list_too_long_for_a_cell_goes_by_its_sheet_alone():
    order = three_jobs(cash_events=[{"at": 1, "amount": -each} for each in range(1, 2001)])
    _, content = exported(order, export_xlsx)
    assert len(read(content).orders[0]["cash_events"]) == 2000
    with pytest.raises(ProblemError, match="whole workbook"):
        read(edited(content, lambda book: book.remove(book["Cash events"])))


def test_the_template_reads_once_it_is_filled_in():
    with pytest.raises(ProblemError, match="No job follows"):
        read(template_workbook())

    def fill(book):
        book["Jobs"].append(["007", "Die", None, 2, 600, 1000, *[None] * 4, "Net 30"])
        book["Settings"]["B3"] = 50

    reading = read(edited(template_workbook(), fill))
    assert [each for each in reading.warnings if each.severity == "doubt"] == []
    job = {"id": "007", "name": "Die", "duration": 2, "cost": 600, "price": 1000}
    assert load_order(reading.orders[0]) == load_order(
        {"opening_cash": 50, "jobs": [job | {"payment_delay": 30}]}
    )
