"""Text files: their delimiter, their code page, and text that is no table."""

import pytest

from tests.support.grids import doubts, grid, refused


@pytest.mark.parametrize(
    ("text", "delimiter"),
    [
        ("41\tPedal, left\t2,5\t30,5\t62,5\n42\tCrank, long\t4,5\t11,5\t19,5\n", "\t"),
        ("41;2,5;30,5;62,5\n42;4;110,25;190\n", ";"),
        ("41,Pedal; left,2,30.5,62\n42,Crank; long,4,110,190\n", ","),
        ("41|2|30|62\n", "|"),
    ],
)
@pytest.mark.parametrize("query", [{}, {"column.duration": "2", "column.cost": "3"}])
def test_a_file_without_a_header_gets_its_delimiter(text, delimiter, query):
    assert grid(text, **query).delimiter == delimiter


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["车门模具", "焊接夹具"]),
        ("cp950", ["齒輪", "軸承"]),
        ("cp949", ["금형", "용접"]),
        ("cp932", ["ドア", "ボルト"]),
        ("cp1251", ["ВАЛ", "КОРПУС"]),
        ("cp866", ["Вал", "Корпус"]),
        ("koi8-r", ["Вал", "Корпус"]),
        ("cp1253", ["Πόρτα", "Άξονας"]),
        ("cp1252", ["È pronto", "Il tipo è nuovo"]),
    ],
)
def test_two_short_names_tell_their_code_page(encoding, names):
    assert grid("\n".join(names).encode(encoding)).rows == [[name] for name in names]


@pytest.mark.parametrize(("name", "encoding"), [("בית", "cp1255"), ("Hangerő", "cp1250")])
def test_an_uncertain_code_page_is_doubted_until_it_is_sent(name, encoding):
    content = f"name\n{name}".encode(encoding)
    assert "encoding" in doubts(grid(content))[0]
    told = grid(content, encoding=encoding)
    assert (told.rows[1], doubts(told)) == ([name], [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('// week 9\n{"jobs": [{"id": "A", "duration": 2, "cost": 10, "price": 30}]}', "JSON"),
        ('var order = {\n "jobs": [\n  {\n   "id": "A"\n  }\n ]\n};', "JSON"),
        ('{"id": "A", "duration": 2, "cost": 1, "price": 3}\n' * 2, "JSON Lines"),
        ('<?xml version="1.0"?><jobs><job id="A"/></jobs>', "XML, but no spreadsheet"),
        ("<jobs><job>A</job></jobs>", "XML, but no spreadsheet"),
        ("<!DOCTYPE html><html><p>Sign in</p></html>", "no table"),
    ],
)
def test_text_that_is_no_table_is_refused_by_its_kind(text, cause):
    assert cause in refused(text, 400)


@pytest.mark.parametrize("title", ['# {"plant": 7}', "<Week 9>"])
def test_a_csv_file_may_have_json_or_tags_in_it(title):
    read = grid(f"{title}\nid,duration,cost,price,name\nA,1,2,3,<table><td>x\n")
    assert read.rows[-1] == ["A", "1", "2", "3", "<table><td>x"]
