"""Sheets, typed cells, and workbooks that would exhaust the memory."""

import io
import struct
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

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
