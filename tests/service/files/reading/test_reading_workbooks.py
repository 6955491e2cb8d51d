"""Sheets, typed cells, and workbooks that would exhaust the memory."""

import io
import struct
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlsxwriter

from service.files.reading.containers import read_grid
from service.files.reading.grid import UNCALCULATED
from service.files.reading.parameters import read_options

HEADER = ["id", "duration", "cost", "price"]
TABLE = [HEADER, ["A", 9, 3, 13]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(content, part, old, new):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            text = source.read(name)
            target.writestr(name, text.replace(old, new) if name == part else text)
    return result.getvalue()


def with_rows(content, rows):
    return edited(content, SHEET, b"</sheetData>", rows + b"</sheetData>")


def test_typed_cells_need_no_format(jobs, workbook):
    content = workbook(
        Jobs=[
            [*HEADER, "due"],
            [410, 1.125, 0.1 + 0.2, 1e15, datetime(2027, 3, 4, 16, 30)],
            ["'0411", 1e-5, "13,75", "1.250", date(2027, 4, 3)],
        ]
    )
    assert [list(job.values()) for job in jobs(content)] == [
        ["410", "1.125", "0.3", "1000000000000000", "2027-03-04"],
        ["'0411", "0.00001", "13.75", "1250", "2027-04-03"],
    ]


def test_a_number_cell_settles_nothing_for_text_cells(refusal, workbook):
    assert refusal(workbook(Jobs=[HEADER, ["A", 2.5, "1,250", 3]])).code == "ambiguous_number"


@pytest.mark.parametrize("cell", ["#N/A", "=B2+1", True])
def test_a_cell_without_a_value_is_not_taken_for_blank(read, cell):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ([], [*HEADER, "due"], ["A", 1, 2, 3, cell]):
        book.active.append(row)
    book.save(content)
    assert [(fault.row, fault.column) for fault in read(content.getvalue()).faults] == [(3, "due")]


def test_the_sheet_with_jobs_is_found(jobs, workbook):
    summary = [["status", "optimal"], ["cost", 3]]
    content = workbook(Summary=summary, Blank=[], Template=[HEADER], Sequence=TABLE)
    assert jobs(content)[0]["id"] == "A"


def test_several_sheets_with_jobs_need_a_choice(jobs, refusal, workbook):
    content = workbook(March=TABLE, April=[HEADER, ["B", 1, 6, 17]])
    fault = refusal(content)
    assert (fault.code, fault.choices) == ("ambiguous_sheet", ("March", "April"))
    assert jobs(content, {"sheet": "april"}) == jobs(content, {"sheet": "2"})
    assert jobs(content, {"sheet": "April"})[0]["id"] == "B"
    assert refusal(content, {"sheet": "May"}).parameter == "sheet"


@pytest.mark.parametrize("declares_truly", [True, False])
def test_a_workbook_that_inflates_past_the_limit_is_refused(refusal, workbook, declares_truly):
    padding = b" " * 5_000_000
    content = with_rows(workbook(Jobs=TABLE), padding)
    if not declares_truly:
        size = zipfile.ZipFile(io.BytesIO(content)).getinfo(SHEET).file_size
        content = content.replace(struct.pack("<I", size), struct.pack("<I", 900))
    assert len(content) < 20_000
    assert "inflates" in refusal(content, status=413, body_bytes=1_000_000).detail


@pytest.mark.parametrize(
    "row",
    [
        b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
        b"<row><c t='n' r='xfd1048576'><v>1</v></c></row>",
        b'<row r="1048576">' + b"<c/>" * 5000 + b"<c><v>1</v></c></row>",
    ],
    ids=["plain", "unusual attributes", "implied address"],
)
def test_one_far_away_cell_is_refused(refusal, workbook, row):
    assert "mostly empty" in refusal(with_rows(workbook(Jobs=TABLE), row), status=413).detail


def test_a_far_away_cell_that_is_only_formatted_is_harmless(jobs, workbook):
    row = b'<row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert len(jobs(with_rows(workbook(Jobs=TABLE), row))) == 1


def test_cells_without_addresses_are_read(jobs, workbook):
    row = b"<row>" + b"<c><v>7</v></c>" * 4 + b"</row>"
    assert jobs(with_rows(workbook(Jobs=TABLE), row))[1]["price"] == "7"


def test_a_long_string_shown_in_many_cells_is_refused(refusal, workbook):
    content = workbook(Jobs=[*TABLE, *[["x" * 30_000]] * 200])
    assert "text" in refusal(content, status=413, body_bytes=1_000_000).detail


def test_a_false_count_of_strings_is_not_believed(jobs, workbook):
    content = workbook(Jobs=TABLE)
    content = edited(content, "xl/sharedStrings.xml", b'uniqueCount="', b'uniqueCount="9999999999')
    assert len(jobs(content)) == 1


def test_a_damaged_sheet_is_unreadable(refusal, workbook):
    content = edited(workbook(Jobs=TABLE), SHEET, b"<v>0</v>", b"<v>999</v>")
    assert refusal(content, status=400).code == "unreadable"


def grid(content, **query):
    return read_grid(content, read_options(query), 10, 2**24)


def formatted(value, code, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options) as book:
        book.add_worksheet().write(0, 0, value, book.add_format({"num_format": code}))
    return content.getvalue()


def only_cell(content):
    [[cell]] = grid(content).rows
    return cell, getattr(cell, "label", None)


@pytest.mark.parametrize(
    ("code", "value", "number", "label"),
    [
        ('0.0 "h"', 16, "16", "h"),
        ('General" Std."', 1.5, "1.5", "Std."),
        ('"$"#,##0', 5, "5", "$"),
        ('_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-', -5, "-5", "€"),
        ("[$CHF-807] #,##0", 5, "5", "CHF"),
        ('#,##0 "kEUR"', 5, "5", "kEUR"),
        ('#,##0, "kEUR"', 5000, "5000", "EUR"),
        ('0.0,,"M"', 5e6, "5000000", None),
        ('[=1]0 "day";0 "days"', 1, "1", "day"),
        ('[=1]0 "day";0 "days"', 2, "2", "days"),
        ("0.0%", 0.075, "7.5", "%"),
        (9, 0.3, "30", "%"),
        (20, 0.0625, "5400", "seconds"),
        ("[mm]:ss", 2, "172800", "seconds"),
        ("h:mm", 46465.5, "2027-03-19 12:00:00", None),
        ("d.m.yy", 0, "1899-12-30", None),
        (7, 5, "5", None),
        ("[Blue]#,##0_);[Red]\\(#,##0\\)", -5, "-5", None),
        ("[$-407]0.00E+00", 5, "5", None),
        ("0000", 41, "0041", None),
    ],
)
def test_a_format_labels_its_number_only_where_it_means_something(code, value, number, label):
    assert only_cell(formatted(value, code)) == (number, label)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (b'<c t="n" s="1" r="A1"><v>16</v></c>', None),
        (b"<c r='A1' s='1' t='n'><f>8*2</f><v>16</v></c>", None),
        (b'<c s="1" t="str" r="A1"><v>16</v></c>', ("16", None)),
        (b'<c t="n" r="A1"><f t="shared" si="0">8*2</f></c>', (UNCALCULATED, None)),
    ],
)
def test_the_spelling_of_a_cell_does_not_hide_its_meaning(cell, expected):
    content = edited(formatted(16, '0 "h"'), SHEET, b'<c r="A1" s="1"><v>16</v></c>', cell)
    assert only_cell(content) == (expected or ("16", "h"))


@pytest.mark.parametrize(
    ("owner", "has_condition", "is_filtered"),
    [("sheet", True, True), ("table", True, True), ("sheet", False, False), (None, False, False)],
)
def test_hidden_rows_are_told_apart_by_what_hides_them(owner, has_condition, is_filtered):
    book, content = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    for row in (*TABLE, ["B", 1, 6, 17]):
        sheet.append(row)
    sheet.row_dimensions[3].hidden = sheet.row_dimensions[9].hidden = True
    rule = openpyxl.worksheet.filters.AutoFilter("A1:D3")
    if has_condition:
        rule.add_filter_column(0, ["A"])
    if owner == "sheet":
        sheet.auto_filter = rule
    elif owner == "table":
        sheet.add_table(openpyxl.worksheet.table.Table(1, "Jobs", "A1:D3", autoFilter=rule))
    book.save(content)
    read = grid(content.getvalue())
    assert (len(read.rows), read.hidden, read.is_filtered) == (3, {3}, is_filtered)


def test_a_side_sheet_is_the_jobs_only_when_named_or_alone(workbook):
    other = [HEADER, ["B", 1, 6, 17]]
    content = workbook(Setups=other, Orders=TABLE, Notes=[["Ask Ann"]])
    assert (grid(content).rows[1][0], list(grid(content).side_sheets)) == ("A", ["Setups"])
    for read in (grid(content, sheet="Setups"), grid(workbook(Notes=[["Ask"]], Setups=other))):
        assert (read.rows[1][0], read.side_sheets) == ("B", {})


def test_a_side_sheet_may_be_longer_than_the_jobs_allowed(workbook):
    read = grid(workbook(Jobs=TABLE, Setups=[["a", "b", 1]] * 2000))
    assert len(read.side_sheets["Setups"].rows) == 2000


def test_an_empty_template_has_no_jobs(refusal, workbook):
    content = workbook(Machines=[["machine"], ["Lathe"]], Jobs=[HEADER])
    assert refusal(content).code == "no_jobs"
