"""Random orders in random locales, and random damage."""

import csv
import io
import random
import zipfile
from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas import json_text
from schemas.order_schema import load_order
from schemas.problems import ProblemError

FILES = Path(__file__).parents[3] / "files"
FIGURES = ("duration", "cost", "price")
PERSIAN = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00a0"), ("٫", "٬")]
DATES = {"%Y-%m-%d": "dmy", "%d.%m.%Y": "dmy", "%m/%d/%Y": "mdy", "%d/%m/%y %H:%M": "dmy"}


def numbers(most):
    return st.builds(
        lambda digits, places: Decimal(digits).scaleb(-places),
        st.integers(1, most),
        st.sampled_from([0, 2, 3]),
    )


JOBS = st.lists(
    st.fixed_dictionaries(
        {
            "name": st.text("abü é,;|\t\"'\n-1", max_size=8).map(lambda text: f"x{text}x"),
            "duration": numbers(5000),
            "cost": numbers(10**5),
            "price": numbers(10**10),
            "due": st.dates(date(2027, 3, 1), date(2028, 12, 31)),
        }
    ),
    min_size=1,
    max_size=4,
).map(lambda jobs: [{"id": f"{index:04}", **job} for index, job in enumerate(jobs)])
LOCALES = st.fixed_dictionaries(
    {
        "marks": st.sampled_from(MARKS),
        "money": st.sampled_from(["{}", "{} €", "${}", "CHF {}"]),
        "date": st.sampled_from(list(DATES)),
        "delimiter": st.sampled_from(",;\t|"),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    }
)
LAYOUTS = st.fixed_dictionaries(
    {
        "columns": st.permutations(["id", "name", *FIGURES, "due"]),
        "case": st.sampled_from([str.lower, str.upper, " {} ".format]),
        "extras": st.sets(st.sampled_from(["title", "margin", "gap", "repeat", "total"])),
    }
)


def written(field, value, locale):
    if field == "due":
        return value.strftime(locale["date"])
    if field not in FIGURES:
        return value
    mark, grouping = locale["marks"]
    text = f"{value:,f}".translate({ord("."): mark, ord(","): grouping})
    text = text.translate(PERSIAN) if mark == "٫" else text
    return text if field == "duration" else locale["money"].format(text)


def laid_out(jobs, layout, cell):
    columns, extras = layout["columns"], layout["extras"]
    header = [layout["case"](field) for field in columns]
    total = {"id": "Total"} | {field: sum(job[field] for job in jobs) for field in FIGURES}
    rows = [["Open jobs, spring"], []] * ("title" in extras) + [header]
    for job in jobs + [total] * ("total" in extras):
        rows.append([cell(field, job[field]) if field in job else "" for field in columns])
        rows += [[]] * ("gap" in extras) + [header] * ("repeat" in extras)
    return [[""] * ("margin" in extras) + row for row in rows]


def as_values(jobs):
    return [
        job
        | {field: Decimal(job[field]) for field in FIGURES}
        | {"due": date.fromisoformat(job["due"])}
        for job in jobs
    ]


@settings(max_examples=300)
@given(order=JOBS, locale=LOCALES, layout=LAYOUTS)
def test_text_is_read_back_equal_or_refused_as_ambiguous(jobs, order, locale, layout):
    text = io.StringIO()
    for row in laid_out(order, layout, lambda field, value: written(field, value, locale)):
        line = io.StringIO()
        csv.writer(line, delimiter=locale["delimiter"]).writerow(row)
        text.write(line.getvalue().removesuffix("\r\n") + locale["line_end"])
    mark = locale["marks"][0]
    content = text.getvalue().encode("utf-8" if mark == "٫" else locale["encoding"])
    answers = {"decimal": mark, "date_order": DATES[locale["date"]]}
    query = {}
    while True:
        try:
            found = jobs(content, query)
            break
        except ProblemError as problem:
            [fault] = problem.faults
        assert fault.code in ("ambiguous_number", "ambiguous_date")
        query[fault.parameter] = answers.pop(fault.parameter)
    assert as_values(found) == order


@settings(max_examples=40)
@given(order=JOBS, layout=LAYOUTS)
def test_a_workbook_is_read_back_equal(jobs, workbook, order, layout):
    rows = laid_out(order, layout, lambda _, value: value)
    assert as_values(jobs(workbook(Notes=[["Read me"]], Jobs=rows))) == order


SPLINTERS = [
    *(bytes([byte]) for byte in b'",;\t|\r\n\0.-(e9<>/=\xff\x81'),
    *(b"1e999", b"9" * 5000, b"Total", b"sep=", b"(3)", b"after", b"plan_start", b"\xef\xbb\xbf"),
    *(b"99/99/9999", b"\xd9\xab", b' t="d"', b' r="A0"', b"<c/>", b"inf", b"<!DOCTYPE a>"),
]


def damage(content, chance):
    for _ in range(chance.randint(1, 4)):
        at = chance.randint(0, len(content))
        splinter = chance.choice([*SPLINTERS, b"", content[chance.randint(0, at) : at]])
        content = content[:at] + splinter + content[at + chance.choice([0, 0, 1, 9]) :]
    return content


def damage_a_part(content, chance):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        victim = chance.choice([*source.namelist(), *["xl/worksheets/sheet2.xml"] * 10])
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, damage(part, chance) if name == victim else part)
    return result.getvalue()


def outcome(read, content, many):
    try:
        reading = read(content, {"start_date": "2027-03-01"}, many=many)
    except ProblemError as problem:
        json_text.encode(problem.document())
        return problem.type.status
    json_text.encode(reading)
    for index, order in enumerate(reading.orders):
        pointer = f"/orders/{index}" if many else ""
        try:
            load_order(order)
        except ProblemError as problem:
            json_text.encode([reading.located(fault) for fault in problem.under(pointer).faults])
        else:
            assert not any(fault.pointer.startswith(f"{pointer}/") for fault in reading.faults)
    return "read"


@pytest.mark.parametrize("seed", [1, 2])
def test_a_damaged_file_is_read_or_refused(read, seed):
    chance = random.Random(seed)
    texts = [path.read_bytes() for path in sorted([*FILES.glob("*.csv"), *FILES.glob("*.txt")])]
    book = (FILES / "workbook.xlsx").read_bytes()
    damaged = [
        *(damage(chance.choice(texts), chance) for _ in range(600)),
        *(damage(book, chance) for _ in range(100)),
        *(damage_a_part(book, chance) for _ in range(150)),
        *(chance.randbytes(chance.randint(0, 200)) for _ in range(30)),
    ]
    outcomes = Counter(outcome(read, content, chance.random() < 0.5) for content in damaged)
    assert {"read", 400, 422} <= outcomes.keys() <= {"read", 400, 413, 422}
