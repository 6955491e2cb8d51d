import io
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from schemas.run import Kind
from service.exports import Finished, export_xlsx
from service.files.writing import xlsx_writer
from service.files.writing.layout import Table
from service.files.writing.workbook import Sheet, Workbook
from tests.support.orders import order_of, three_jobs


def opened(run):
    return openpyxl.load_workbook(io.BytesIO(export_xlsx(run)))


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def facts(book):
    return {row[0]: row[1] if row[1:] else None for row in book["Summary"].values}


def plotted(book):
    return [series.val.numRef.f for chart in book["Summary"]._charts for series in chart.series]


def test_a_schedule_has_its_summary_sequence_weeks_and_chart(finish):
    book = opened(finish(three_jobs(reference="SO-1041")))
    assert book.sheetnames == ["Summary", "Sequence", "Weekly", "Weekly by customer", "Moves"]
    wanted = {"Reference": "SO-1041", "Status": "optimal", "Average cash": 8.458333, "Floor": -5}
    assert wanted.items() <= facts(book).items()
    assert [(row["id"], row["cash_low"]) for row in records(book["Sequence"])] == [
        *(("C", -1), ("B", -4), ("A", 10))
    ]
    assert list(book["Weekly"].values) == [
        ("week", "start", "end", "cash_in", "cash_out", "low", "close", "floor"),
        (1, 0, 7, 20, 8.333333, -4, 11.666667, -5),
        (2, 7, 12, 13, 1.666667, 10, 23, -5),
    ]
    assert plotted(book) == ["Weekly!$G$2:$G$3", "Weekly!$F$2:$F$3", "Weekly!$H$2:$H$3"]
    assert (book["Weekly"].freeze_panes, book["Weekly"]["D2"].number_format) == ("B2", "#,##0.00")


def test_dates_are_dates_unless_excel_cannot_count_them(finish):
    job = (2, 1, 3, {"due": "2027-03-09", "release": "1899-01-01"})
    (row,) = records(opened(finish(order_of(job, start_date="2027-03-01")))["Sequence"])
    assert (row["due"], row["end_date"]) == (datetime(2027, 3, 9), datetime(2027, 3, 2))
    assert row["release"] == "1899-01-01"


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "007", "https://example.com", "<r><t>x</t></r>", "<b>Die</b> & jig"]
)
def test_users_text_is_a_plain_string(finish, text):
    book = opened(finish(order_of((1, 1, 2, {"id": text, "name": text}), reference=text)))
    reference = next(row[1] for row in book["Summary"].rows if row[0].value == "Reference")
    for cell in (book["Sequence"]["A2"], book["Sequence"]["B2"], reference):
        assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_characters_that_xml_forbids_are_escaped_as_excel_does(finish):
    book = opened(finish(order_of((1, 1, 2, {"name": "a\x01b\uffff"}))))
    assert book["Sequence"]["B2"].value == "a_x0001_b_xFFFF_"


def written(columns, rows, **options):
    sheet = Sheet("Rows", Table(columns, rows), **options)
    return io.BytesIO(xlsx_writer.write_xlsx(Workbook("Test", [], [sheet])))


@pytest.mark.parametrize(
    "text", [" a ", "a\nb", "a\r\x01", "_x0041_x0042_", "</sheetData>", "قالب"]
)
def test_text_comes_back_letter_for_letter(text):
    sheet = CalamineWorkbook.from_filelike(written([text], [[text]])).get_sheet_by_name("Rows")
    assert sheet.to_python()[1] == [text]


@pytest.mark.parametrize("width", [1, 28])
def test_a_streaming_reader_gets_every_row_of_several_blocks(width):
    rows = [(Decimal(number),) * width for number in range(1201)]
    content = written([f"column {place}" for place in range(width)], rows)
    assert list(openpyxl.load_workbook(content, read_only=True)["Rows"].values)[1:] == rows


def test_a_sheet_sent_back_without_a_position_keeps_the_digits_of_every_column():
    content = written(["amount"], [[Decimal("-1234567890123456.5")]], is_sent_back=True)
    assert openpyxl.load_workbook(content)["Rows"]["A2"].value == "-1234567890123456.5"


def test_a_field_too_long_for_a_number_cell_keeps_its_digits_as_text(finish):
    (row,) = records(opened(finish(order_of((1, "1234567890123.456", 10**16))))["Sequence"])
    assert (row["cost"], row["price"]) == ("1234567890123.4560", 10**16)
    assert row["cash_low"] == pytest.approx(-1234567890123.456)


def test_a_comparison_has_its_policies_side_by_side(finish):
    book = opened(finish(three_jobs(policies=["max_average"]), Kind.COMPARISON))
    assert list(book["Sequence"].values) == [
        *(("position", "as_given", "max_average"), (1, "A", "C"), (2, "B", "B"), (3, "C", "A"))
    ]
    closes = [(row["policy"], row["close"]) for row in records(book["Weekly"])]
    assert closes[::2] == [("as_given", -2.333333), ("max_average", 11.666667)]
    assert plotted(book) == ["Weekly!$H$2:$H$3", "Weekly!$H$4:$H$5"]
    assert facts(book)["max_average"] == "optimal"


def test_a_frontier_plots_its_points(finish):
    book = opened(finish(three_jobs(), Kind.FRONTIER))
    assert [row["minimum_cash"] for row in records(book["Sequence"])] == [-4, -3, -1]
    assert book["Summary"]._charts[0].series[0].yVal.numRef.f == "Sequence!$C$2:$C$4"


def test_an_infeasible_frontier_says_why_and_has_no_chart(finish):
    run = finish(three_jobs(cash_floor=0), Kind.FRONTIER)
    book = opened(run)
    assert (facts(book)["Status"], records(book["Sequence"]), plotted(book)) == (
        "infeasible",
        [],
        [],
    )
    assert run.result["explanation"]["detail"] in " ".join(filter(None, facts(book)))


def test_a_sequence_too_long_for_a_cell_says_that_it_is_cut(finish):
    order = order_of(*((1, 1, 2, {"id": f"{number:0200}"}) for number in range(170)))
    (row,) = records(opened(finish(order, Kind.FRONTIER))["Sequence"])
    assert len(row["sequence"]) == 32_767
    assert "cut short" in row["sequence"][-50:]


def test_a_batch_has_its_orders_jobs_and_the_groups_weeks(finish_batch):
    book = opened(finish_batch(three_jobs(subsidiary="press"), {"jobs": []}, three_jobs()))
    assert book.sheetnames == [
        "Summary",
        "Sequence",
        "Weekly",
        "Orders",
        "Weekly by subsidiary",
        "Weekly by customer",
    ]
    assert {"Orders failed": 1, "Lowest cash": -8, "press": 1}.items() <= facts(book).items()
    assert [row["id"] for row in records(book["Sequence"])] == [*"CBA", None, *"CBA"]
    assert list(book["Weekly"].values)[1:] == [
        (1, 0, 7, 40, 16.666667, -8, 23.333333),
        (2, 7, 12, 26, 3.333333, 20, 46),
    ]
    orders = records(book["Orders"])
    assert [row["average_cash (as_given)"] for row in orders] == [2.875, None, 2.875]


def test_a_batch_without_a_curve_still_lists_its_orders(finish_batch):
    failed = opened(finish_batch({"jobs": []}))
    assert "at least one job" in records(failed["Orders"])[0]["error"]
    cancelled = opened(Finished(Kind.BATCH, None, None, finish_batch(three_jobs()).items))
    assert records(cancelled["Orders"])[0]["minimum_cash"] == -4
    assert failed.sheetnames == cancelled.sheetnames == ["Summary", "Sequence", "Orders"]


def test_rows_beyond_a_sheet_go_on_in_the_next(finish_batch, monkeypatch):
    monkeypatch.setattr(xlsx_writer, "MOST_ROWS", 3)
    book = opened(finish_batch(three_jobs(), three_jobs()))
    assert book.sheetnames == [
        "Summary",
        "Sequence",
        "Sequence 2",
        "Weekly",
        "Orders",
        "Weekly by subsidiary",
        "Weekly by customer",
    ]
    assert [row["index"] for row in records(book["Sequence 2"])] == [1, 1, 1]


def test_a_study_has_its_distances_as_percentages(study):
    book = opened(study)
    assert list(book["Distances"].values)[1:] == [
        *(("spt", None, 0.12, 0.6), ("greedy", None, 0.06, None), ("greedy", 0.01, 0.09, 0.001))
    ]
    assert book["Distances"]["C2"].number_format == "0.0%"
    assert plotted(book) == ["Distances!$C$2:$C$3", "Distances!$D$2:$D$3"]
    assert records(book["Cells"])[0]["minimum_cash"] == -30.1
