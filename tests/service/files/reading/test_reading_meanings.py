"""Units, amounts, dates and the rows that are no jobs."""

import pytest

START = {"start_date": "2027-03-01"}


def table(headers, *rows):
    return "\n".join([headers, *rows])


def column(found, field):
    return [job.get(field) for job in found]


def doubts(reading):
    return [notice for notice in reading.warnings if notice.severity == "doubt"]


@pytest.mark.parametrize(
    ("headers", "cells", "query", "unit", "durations"),
    [
        ("Duration", ["3 Tage", "1,5 Std."], {}, "hours", ["24", "1.5"]),
        ("Duration", ["1d 4h", "1h30", "PT90M"], {}, "hours", ["12", "1.5", "1.5"]),
        ("Duration", ["12:30", "1 day, 2:00:00"], {}, "hours", ["12.5", "26"]),
        ("Duration", ["0:20"], {}, "minutes", ["20"]),
        ("Duration (min)", ["90:30", "2 h"], {}, "minutes", ["90.5", "120"]),
        ("Duration", ["2 days", "5 h"], {"hours_per_day": "10"}, "hours", ["20", "5"]),
        ("Duration", ["3", "4 hrs"], {"duration_unit": "days"}, "days", ["3", "0.5"]),
        ("Duration", ["2 wks", "1 day?"], {"days_per_week": "5"}, "days", ["10", "1"]),
        ("Duration (weeks)", ["1"], {"calendar": {"workdays": ["mon", "tue"]}}, "days", ["2"]),
        ("Duration (s)", ["5400"], {}, "hours", ["1.5"]),
        ("Dauer;Einheit", ["90;MIN", "2;STD"], {}, "minutes", ["90", "120"]),
        ("Unit;Duration", ["m;2"], {}, None, ["2"]),
        ("Duration;Qty;Unit", ["2;1;h"], {}, None, ["2"]),
        ("Setup (min);Run time (h)", ["30;2"], {}, "minutes", ["150"]),
        ("Rüstzeit;Einheit;Bearbeitungszeit;Einheit", ["30;min;2;h"], {}, "minutes", ["150"]),
        ("Setup time;Run time;Duration", ["1;2;3"], {}, None, ["3"]),
        ("Run time per piece (min);Setup time;Qty", ["2;30;100"], {}, "minutes", ["230"]),
        ("Lead Time;BOM No", ["960;B-1"], {}, "minutes", ["960"]),
        ("Lead Time", ["9"], {}, None, ["9"]),
    ],
)
def test_a_unit_counts_wherever_it_stands(read, headers, cells, query, unit, durations):
    text = table(f"{headers};cost;price", *(f"{cell};2;3" for cell in cells))
    [order] = read(text, query).orders
    assert (order.get("duration_unit"), column(order["jobs"], "duration")) == (unit, durations)


@pytest.mark.parametrize(
    ("text", "parameter"),
    [
        (table("duration;cost;price", "3;2;3", "4 hrs;2;3"), "duration_unit"),
        (table("duration;cost;price", "2 weeks;2;3"), "days_per_week"),
        (table("duration;Material cost;Labour cost;price", "1;2;3;9"), "column.cost"),
        (table("duration;Material cost;Operating cost;price", "1;2;3;9"), "column.cost"),
        (table("duration;Cost/h;price", "1;2;9"), "column.cost"),
        (table("duration;Cost (material);price", "1;2;9"), "column.cost"),
        (table("duration;cost;price;due", "1;2;3;19.03", "1;2;3;12.04"), "short_dates"),
        (table("duration;cost;price;due", "1;2;3;19.03."), "start_date"),
        (table("duration;cost;price;Payment terms", "1;2;3;ZB01"), "column.payment_terms"),
        (table("duration;cost;price;Devise doc.", "1;2;3;EUR", "1;2;3;CHF"), "column.currency"),
        (table("duration;cost;price;Late fee (one-off)", "1;2;3;4"), "column.late_fee"),
        (table("duration;cost;price;Outline Level", "1;5;9;1", "1;5;0;2"), "column.outline_level"),
        (table("41;Pedal;2;30;62", "42;Crank;4;110;190"), "column.duration"),
    ],
)
def test_what_a_file_leaves_open_is_asked(refusal, text, parameter):
    fault = refusal(text)
    assert fault.parameter == parameter
    assert parameter in fault.detail


@pytest.mark.parametrize(
    ("headers", "row", "query", "amounts"),
    [
        ("Qty;Unit cost;Price per piece", "400 pcs;3.25;5", {}, ("1300", "2000")),
        ("Menge;Stückkosten;Einzelpreis;Gesamtpreis", "4;3;5;19", {}, ("12", "19")),
        ("Qty;Cost;Price;Sales Amount", "4;3;5;20", {}, ("3", "20")),
        ("Qty;Cost;Price", "4;3;5", {"per_unit": "cost,price"}, ("12", "20")),
        ("Steel;Wages;Price", "4.5;3;9", {"column.cost": "Steel + Wages"}, ("7.5", "9")),
        ("Kosten (Ist);Plankosten;Preis", "1;3;5", {}, ("3", "5")),
        ("Cost (labour);Total cost;Price", "1;3;5", {}, ("3", "5")),
    ],
)
def test_the_whole_amount_is_found(jobs, headers, row, query, amounts):
    [job] = jobs(table(f"duration;{headers}", f"1;{row}"), query)
    assert (job["cost"], job["price"]) == amounts


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("duration;Qty", "1;40"),
        ("duration;Freight charge", "1;40"),
        ("duration;Notes", "1;€40"),
        ("duration;Cooling time", "1;4"),
        ("duration;Agreed", "1;Net 30"),
        ("duration;Ship by", "1;2027-03-19"),
        ("duration;Status", "1;On hold"),
        ("duration;% Complete", "1;40%"),
        ("duration;due;Late penalty", "1;5;400"),
        ("Expected Duration", "960"),
    ],
)
def test_a_doubt_comes_first_and_its_answer_ends_it(read, headers, row):
    text = table(f"{headers};cost;price", f"{row};2;3")
    reading = read(text)
    [doubt] = doubts(reading)
    assert reading.warnings[0] == doubt
    assert doubts(read(text, {doubt.parameter: doubt.choices[0]})) == []


def test_a_due_date_of_years_ago_is_doubted(read):
    reading = read(table("duration;cost;price;due", "1;2;3;27-03-19"), START)
    assert [notice.code for notice in doubts(reading)] == ["doubtful_date"]


def test_a_plain_file_has_no_doubt(read):
    headers = "id;name;duration;cost;price;Created on;Cost center;Qty;Real Duration;Status;Colour"
    assert doubts(read(table(headers, "A;Die;2;30;40;2027-01-04;4100;1;0.0;Open;red"))) == []


@pytest.mark.parametrize(
    ("header", "open", "closed"),
    [
        ("Status", "Not completed", "90 - Closed"),
        ("System status", "REL PCNF", "REL CNF TECO"),
        ("État", "Ferme", "Fermé"),
        ("Status", "Awaiting dlv", "Done"),
        ("Cancelled", "no", "TRUE"),
        ("% Complete", "0", "100%"),
    ],
)
def test_a_closed_order_is_left_out_and_no_job_waits_for_it(read, header, open, closed):
    text = table(
        f"id;duration;cost;price;after;{header}", f"A;1;x;3;;{closed}", f"B;1;2;3;A;{open}"
    )
    reading = read(text)
    assert reading.orders[0]["jobs"] == [{"id": "B", "duration": "1", "cost": "2", "price": "3"}]
    assert reading.faults == ()
    assert any("Row 2 was left out" in notice.detail for notice in reading.warnings)


@pytest.mark.parametrize(
    ("header", "levels"),
    [("Outline Level", "1 1 2 2 1"), ("WBS", "1 2 2.1 2.2 3")],
)
def test_a_summary_hands_its_links_to_its_tasks(jobs, header, levels):
    rows = ["1;1;1;2;", "2;5;14;23;1", "3;2;5;8;", "4;3;9;15;3FS", "5;1;1;3;2FS+0d"]
    rows = [f"{row};{level}" for row, level in zip(rows, levels.split(), strict=True)]
    found = jobs(table(f"id;duration;cost;price;Predecessors;{header}", *rows))
    assert [(job["id"], job.get("after")) for job in found] == [
        ("1", None),
        ("3", ["1"]),
        ("4", ["3", "1"]),
        ("5", ["3", "4"]),
    ]


def test_an_indented_summary_is_left_out_only_if_it_adds_up(jobs):
    text = "duration\tcost\tprice\tname\n5\t14\t23\tRoof\n2\t5\t8\t\xa0Cut\n3\t9\t15\t\xa0Weld"
    assert column(jobs(text), "name") == ["Cut", "Weld"]
    assert len(jobs(text.replace("14", "13"))) == 3


@pytest.mark.parametrize(("link", "word"), [("1FS+2d", "lag"), ("1EA-1 Tag", "lag"), ("1SS", "SS")])
def test_a_link_that_cannot_be_planned_is_refused_by_its_name(refusal, link, word):
    fault = refusal(table("id;duration;cost;price;after", "1;1;2;3;", f"2;1;2;3;{link}"))
    assert word in fault.detail
    assert fault.row == 3


@pytest.mark.parametrize(
    "footer", ["Printed by J. on 1 March", "\nAll figures without tax", "Page 1 of 1", "Rows:;2"]
)
def test_a_footer_is_left_out(jobs, footer):
    assert column(jobs(table("id;duration;cost;price", "A;1;2;3", footer)), "id") == ["A"]


def test_a_last_job_without_figures_is_no_footer(read):
    assert read(table("id;duration;cost;price", "A;1;2;3", "", "B;;;")).faults[0].row == 4


@pytest.mark.parametrize(
    ("cells", "query", "dues"),
    [
        (["19.03.", "15.1."], {}, ["2027-03-19", "2027-01-15"]),
        (["19 Mar", "3/11"], {"date_order": "dmy"}, ["2027-03-19", "2027-11-03"]),
        (["19.03"], {"short_dates": "dates"}, ["2027-03-19"]),
        (["19.03"], {"short_dates": "days"}, ["19.03"]),
        (["19.03", "30"], {}, ["19.03", "30"]),
        (["00.00.0000", "9999-12-31", "False", "0", "19.03.2027"], {}, [None] * 4 + ["2027-03-19"]),
    ],
)
def test_a_date_is_told_from_a_number_and_from_no_date(jobs, cells, query, dues):
    text = table("duration;cost;price;due", *(f"1;2;3;{cell}" for cell in cells))
    assert column(jobs(text, START | query), "due") == dues


@pytest.mark.parametrize(
    ("header", "cell"),
    [("due", "KW 12"), ("due", "2027-W12"), ("due", "12.2027"), ("Liefertermin KW", "12")],
)
def test_a_calendar_week_is_refused_by_that_name(refusal, header, cell):
    fault = refusal(table(f"duration;cost;price;{header}", f"1;2;3;{cell}"), START)
    assert "calendar week" in fault.detail


def test_the_orders_of_a_batch_may_each_have_their_own_currency(read):
    text = table("Company;duration;cost;price;Currency", "a;1;2;3;EUR", "b;1;2;3;USD")
    assert column(read(text, many=True).orders, "currency") == ["EUR", "USD"]


def test_a_column_is_named_by_its_number_under_a_header_too(jobs):
    query = {"column.duration": "1", "column.cost": "2027", "column.price": "3"}
    assert jobs(table("Czas;2027;Cena;id", "4;5;6;A"), query) == [
        {"id": "A", "duration": "4", "cost": "5", "price": "6"}
    ]
