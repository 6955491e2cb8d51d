"""Encodings, delimiters, headers and the rows that are left out."""

from pathlib import Path

import pytest

from service.files.reading import READING_PARAMETERS

HEADER = "id,duration,cost,price\n"
A, B, C = "A,9,3,13\n", "B,1,6,17\n", "C,2,1,3\n"


def ids(jobs):
    return [job["id"] for job in jobs]


def details(reading, code):
    return [notice.detail for notice in reading.warnings if notice.code == code]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((each, ["Tür ۱"]) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1252", ["Größe", "Façade", "Søren", "Niño", "5 m³"]),
        ("cp1252", ["Crème"]),
        ("cp1250", ["Łożysko główne", "Wał napędowy"]),
        ("cp1250", ["Hřídel převodovky", "Těsnění čerpadla"]),
        ("cp1254", ["Dişli kalıbı", "Bağlantı göbeği"]),
        ("cp1251", ["Штамп двери", "Кронштейн левый", "Ремонт по гарантии"]),
        ("cp1256", ["قالب الباب", "إصلاح الضمان", "قاعدة المحرك"]),
        ("cp1251", ["Левая опора"]),
        ("cp1256", ["قالب درب"]),
        ("cp1253", ["Καλούπι πόρτας", "Επισκευή"]),
        ("cp1255", ["תבנית דלת", "תיקון"]),
        ("gbk", ["车门模具", "左支架", "保修返工"]),
        ("cp949", ["도어 금형", "보증 수리"]),
        ("cp950", ["車門模具", "左支架"]),
        ("cp1252", ["Þórður", "Viðgerð á hjóli"]),
        ("cp932", ["ドアの金型", "ブラケット", "保証による修理"]),
    ],
)
def test_the_encoding_is_found(jobs, encoding, names):
    text = "name,duration,cost,price\r\n" + "".join(f"{name},1,2,3\r\n" for name in names)
    assert [job["name"] for job in jobs(text.encode(encoding))] == names


def test_a_column_of_euro_signs_does_not_decide_the_encoding(jobs):
    text = "duration;cost;price\n" + "".join(f"1;{each},5 €;€{each}\n" for each in range(40))
    assert jobs(text.encode("cp1252"))[1]["cost"] == "1.5"


def test_a_stray_byte_in_utf8_is_refused_rather_than_garbling_the_rest(refusal):
    content = f"{HEADER}Größe-Tür,1,2,3\n".encode() + b"B\xe9,1,2,3"
    assert "Line 3" in refusal(content, status=400).detail


def test_the_encoding_can_be_told(jobs, refusal):
    content = f"{HEADER}č,1,2,3".encode("cp1250")
    assert ids(jobs(content, {"encoding": "Windows-1250"})) == ["č"]
    assert refusal(content, {"encoding": "utf-8"}, status=400).parameter == "encoding"


@pytest.mark.parametrize(
    "query", [{"encoding": "rot13"}, {"encoding": "\0"}, {"decimal": ";"}, {"date_order": "ymd"}]
)
def test_a_bad_parameter_is_named(refusal, query):
    assert refusal(HEADER + A, query).parameter in query


@pytest.mark.parametrize("content", [b"", b" \n,,\n", b"%PDF-1.7", b"\xd0\xcf\x11\xe0", b"PK\3\4"])
def test_what_is_no_table_is_unreadable(refusal, content):
    assert refusal(content, status=400).code == "unreadable"


@pytest.mark.parametrize(
    "text",
    [
        (HEADER + A + B).replace("\n", "\r"),
        "sep=:\r\n" + (HEADER + A + B).replace(",", ":"),
        "Jobs; spring; all; plants; too\n\n" + HEADER + A + ",,,\n" + HEADER.upper() + B,
        "|id|duration|cost|price|\n|--|---|---|---|\n| A | 9 | 3 | 13 |\n|B|1|6|17|\n",
        ',id,duration,cost,price\n, "A" ,9,3,13,\n,B,1,6,17,\n\x1a',
    ],
)
def test_the_layout_does_not_change_the_jobs(jobs, text):
    assert jobs(text) == [
        {"id": "A", "duration": "9", "cost": "3", "price": "13"},
        {"id": "B", "duration": "1", "cost": "6", "price": "17"},
    ]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read):
    reading = read('sep=,\n\nname,duration,cost,price\n"two\nlines",1,2,3\nx,1,,3\n')
    assert ids(reading.orders[0]["jobs"]) == ["3", "4"]
    assert reading.faults[0].row == 4


@pytest.mark.parametrize("rest", ["", "\n4,5,6,jig\n", '\n4,5,6,"jig"\n'])
def test_an_open_quote_does_not_swallow_rows(refusal, rest):
    assert refusal(f'duration,cost,price,name\n1,2,3,"die{rest}', status=400).row == 2


@pytest.mark.parametrize(
    "text", [HEADER + A + "B,1,13,75,20\n", "id,duration,cost,price,note\nA,1,2,3,\nB,1,13,75,20,"]
)
def test_a_number_split_by_the_delimiter_is_refused(refusal, text):
    fault = refusal(text)
    assert (fault.code, fault.row) == ("extra_cells", 3)


def test_an_exact_name_beats_a_synonym(read):
    reading = read("Job,ID,Planned cost,COST,Duration,Price,Due Date,due\nx,A,1,2,3,4,5,6")
    assert reading.orders[0]["jobs"] == [
        {"id": "A", "duration": "3", "cost": "2", "price": "4", "due": "6"}
    ]
    assert "'Job', 'Planned cost', 'Due Date'" in details(reading, "ignored_column")[-1]


def test_two_equal_claims_are_refused_until_one_is_chosen(refusal, jobs):
    text = "duration,Planned cost,Total cost,price\n1,2,3,4"
    fault = refusal(text)
    assert (fault.code, fault.parameter) == ("ambiguous_column", "column.cost")
    assert fault.choices == ("Planned cost", "Total cost")
    assert jobs(text, {"column.cost": "total  COST"})[0]["cost"] == "3"


@pytest.mark.parametrize("header", ["Unit cost", "Cost (per hour)", "Cost center"])
def test_a_rate_is_not_taken_for_the_cost(refusal, header):
    assert refusal(f"duration,{header},price\n1,2,3").parameter == "column.cost"


def test_a_column_can_be_ignored_and_a_named_one_must_exist(jobs, refusal):
    text = "id,duration,cost,price,due\nA,1,2,3,soon"
    assert jobs(text, {"column.due": "", "column.id": ""}) == [
        {"id": "2", "duration": "1", "cost": "2", "price": "3"}
    ]
    assert refusal(text, {"column.due": "Wanted"}).code == "missing_column"


def test_unknown_headers_are_listed_rather_than_the_title(refusal):
    assert refusal("Cost, spring\nkod;czas;koszt\nA;1,5;2,5").choices == ("kod", "czas", "koszt")


@pytest.mark.parametrize(
    "body",
    [
        A + B + C + "Total,12,10,33\n",
        A + B + C + ",12,10,33\n",
        A + B + C + ",Summe:,10,\n",
        "Grand total,12,10,33\n" + A + B + C,
        A + B + "Subtotal,10,9,30\n" + C + "Subtotal,2,1,3\nTotal,12,10,33\n",
        "All (3),12,10,33\nOpen (2),10,9,30\n" + A + B + "Held (1),2,1,3\n" + C + "Sum,12,10,33",
    ],
)
def test_totals_are_left_out_with_a_warning(read, body):
    reading = read(HEADER + body)
    assert ids(reading.orders[0]["jobs"]) == ["A", "B", "C"]
    assert len(details(reading, "skipped_row")) == len(body.splitlines()) - 3


def test_a_total_of_rounded_figures_is_still_a_total(jobs):
    assert len(jobs(HEADER + "A,1,33.33,50\nB,1,33.33,50\nTotal,2,66.67,100")) == 2


@pytest.mark.parametrize(
    "text",
    [
        HEADER + A + B + "C,10,9,30\n",
        HEADER + "Bracket (1),1,2,3\nBracket (2),1,2,3\n" + C,
        "id,name,duration,cost,price\nA,Die,1,2,3\nB,Total rebuild,1,2,3\nC,Jig (1),1,2,3",
    ],
)
def test_a_job_that_merely_equals_a_sum_is_kept(jobs, text):
    assert len(jobs(text)) == 3


def test_a_total_that_does_not_add_up_is_kept_with_a_warning(read):
    reading = read(HEADER + A + B + "Total,10,9,31\n")
    assert ids(reading.orders[0]["jobs"]) == ["A", "B", "Total"]
    assert "Row 4" in details(reading, "doubtful_total")[0]


@pytest.mark.parametrize("row", ["Printed on Monday", "Total,,99,", ",1,2,3", "B,,,"])
def test_any_other_bad_row_is_a_fault(read, row):
    assert {fault.row for fault in read(f"{HEADER}{A}{row}\n{C}").faults} == {3}


def test_a_badly_written_first_job_is_not_taken_for_a_note(read):
    assert {fault.row for fault in read(f"{HEADER}A,9 d,3k,13k\n{B}").faults} == {2}


def test_a_header_alone_is_refused(refusal):
    assert refusal(HEADER).code == "no_jobs"


def test_warnings_and_faults_are_bounded(read):
    reading = read(HEADER + A + (HEADER + "\n" + "B,x,y,z\n") * 500)
    assert len(reading.faults) == 100
    assert len(reading.warnings) < 30
    assert max(len(notice.detail) for notice in reading.warnings) < 500


def test_the_manual_names_every_parameter_and_field():
    manual = (Path(__file__).parents[4] / "docs" / "files.md").read_text(encoding="utf-8")
    assert all(f"`{name.removeprefix('column.')}`" in manual for name in READING_PARAMETERS)
