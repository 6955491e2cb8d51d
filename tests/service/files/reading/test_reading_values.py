"""Numbers, dates, currencies and units."""

import pytest

from schemas.order_schema import load_order
from schemas.problems import ProblemError


def with_costs(*costs, header="cost"):
    rows = [f"J{index};1;{cost};7" for index, cost in enumerate(costs)]
    return "\n".join([f"id;duration;{header};price", *rows])


def with_dues(*dues, header="due"):
    rows = [f"J{index};1;2;3;{due}" for index, due in enumerate(dues)]
    return "\n".join([f"id;duration;cost;price;{header}", *rows])


@pytest.mark.parametrize(
    ("written", "value"),
    {
        "13,75": "13.75",
        "0,250": "0.25",
        "1234,567": "1234.567",
        "1.234.567": "1234567",
        "1,234.5": "1234.5",
        "1\u202f234,567": "1234.567",
        "1’234.50": "1234.5",
        "12,34,567.8": "1234567.8",
        "1,2345,6789": "123456789",
        ".5": "0.5",
        "1,5E+03": "1500",
        "1.250e-2": "0.0125",
        "US$ 12.50": "12.5",
        "12,50 zł": "12.5",
        "Rs.500": "500",
        "EUR12": "12",
        "12,- €": "12",
        "$ -  ": "0",
        "(1,234.50)": "-1234.5",
        "$(12)": "-12",
        "-$12": "-12",
        "12,5-": "-12.5",
        "−12": "-12",
        "۱٬۳۷۵٫۲۵": "1375.25",
        "١٢٫١٢٥": "12.125",
        '="12"': "12",
        "123456789012345678.000001": "123456789012345678.000001",
    }.items(),
)
def test_a_number_is_read_as_its_country_writes_it(jobs, written, value):
    assert jobs(with_costs(written))[0]["cost"] == value


@pytest.mark.parametrize(
    "written", ["12k", "5 MIO", "10%", "1,23,4", "1.2.3", "12 34", "--1", "(5", "-", "NaN", "1²"]
)
def test_a_cell_that_is_no_number_keeps_its_text_and_fails_validation(read, written):
    reading = read(with_costs("1", written))
    [fault] = reading.faults
    assert (fault.code, fault.row, fault.column) == ("invalid", 3, "cost")
    assert fault.pointer == "/jobs/1/cost"
    assert reading.orders[0]["jobs"][1]["cost"] == written
    with pytest.raises(ProblemError):
        load_order(reading.orders[0])


@pytest.mark.parametrize(("witness", "value"), [("2,5", "1.25"), ("2.5", "1250")])
def test_one_cell_in_another_column_settles_the_decimal_mark(jobs, witness, value):
    assert jobs(f"duration;cost;price\n1;1,250;3\n{witness};1;2")[0]["cost"] == value


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_the_delimiter_never_settles_the_decimal_mark(refusal, jobs, delimiter):
    text = with_costs("1.250").replace(";", delimiter)
    assert refusal(text).choices == (".", ",")
    assert jobs(text, {"decimal": ","})[0]["cost"] == "1250"
    assert jobs(text, {"decimal": "."})[0]["cost"] == "1.25"


def test_a_column_that_is_left_out_settles_nothing(refusal):
    assert refusal("duration;cost;price;version\n1;1.250;3;2.1").code == "ambiguous_number"


def test_both_decimal_marks_in_one_file_are_refused(refusal):
    fault = refusal(with_costs("2.5", "13,75"))
    assert (fault.code, fault.row) == ("ambiguous_number", 3)
    assert "row 2" in fault.detail


def test_a_cell_that_contradicts_the_parameter_is_refused(refusal):
    fault = refusal(with_costs("13,75"), {"decimal": "."})
    assert (fault.code, fault.row, fault.parameter) == ("conflict", 2, "decimal")


@pytest.mark.parametrize(
    "text",
    [
        with_costs("$1", "2 €"),
        with_costs("$1", "USD 2", "CAD 3"),
        with_costs("$1", header="Cost (EUR)"),
        "duration;Cost [EUR];Price USD\n1;2;3",
        "duration;cost;price;Currency\n1;2;3;EUR\n2;2;3;USD",
    ],
)
def test_two_currencies_are_refused(refusal, text):
    assert refusal(text).code == "mixed_currencies"


def test_a_sign_and_its_code_are_one_currency(jobs):
    assert len(jobs(with_costs("$1", "2 USD", "3", header="Cost (USD)"))) == 3


@pytest.mark.parametrize(
    "header",
    ["Cost (kEUR)", "Cost [T€]", "Cost in thousands", "cost ($000)", "Cost MEUR", "Cost (€m)"],
)
def test_a_scaled_amount_is_refused(refusal, header):
    fault = refusal(with_costs("1", header=header))
    assert (fault.code, fault.column) == ("unsupported_unit", header)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Duration (h)", "hours"),
        ("duration [min]", "minutes"),
        ("Duration in hours", "hours"),
        ("Dauer (Tage)", "days"),
        ("Duration (planned)", None),
    ],
)
def test_the_duration_header_sets_the_unit(read, header, unit):
    assert read(f"{header};cost;price\n1;2;3").orders[0].get("duration_unit") == unit


def test_a_row_of_units_under_the_header_counts(read, refusal):
    assert read("duration;cost;price\nh;EUR;EUR\n1;2;3").orders[0]["duration_unit"] == "hours"
    assert refusal("duration;cost;price\nh;kEUR;EUR\n1;2;3").code == "unsupported_unit"


@pytest.mark.parametrize(
    ("headers", "query", "code"),
    [
        ("Duration (weeks);x", {}, "unsupported_unit"),
        ("Duration (weeks);x", {"duration_unit": "days"}, "unsupported_unit"),
        ("Duration (fortnights);x", {}, "unsupported_unit"),
        ("Duration (h);x", {"duration_unit": "minutes"}, "conflict"),
        ("Duration;Due (weeks)", {}, "unsupported_unit"),
        ("Duration;Deposit %", {}, "unsupported_unit"),
    ],
)
def test_a_unit_that_would_be_misread_is_refused(refusal, headers, query, code):
    assert refusal(f"{headers};cost;price\n1;1;2;3", query).code == code


@pytest.mark.parametrize(
    "written",
    [
        *("2027-03-19", "2027/3/19", "20270319", "2027年3月19日", "۲۰۲۷/۰۳/۱۹", "19.3.27"),
        *("19. 03. 2027", "3/19/2027 4:00 PM", "2027-03-19T23:30:00.5-05:00", "19-Mar-27"),
        *("Friday, March 19th, 2027", "19. März 2027", "19 de marzo de 2027", "19MAR2027"),
    ],
)
def test_a_date_is_read_in_the_usual_spellings(jobs, written):
    assert jobs(with_dues(written))[0]["due"] == "2027-03-19"


def test_one_date_or_the_parameter_settles_the_order_of_day_and_month(jobs, refusal):
    assert jobs(with_dues("03/04/2027", "04/13/2027"))[0]["due"] == "2027-03-04"
    assert jobs(with_dues("03/04/2027"), {"date_order": "dmy"})[0]["due"] == "2027-04-03"
    assert jobs(with_dues("04/04/2027"))[0]["due"] == "2027-04-04"
    assert refusal(with_dues("03.04.2027", "2027-04-13")).choices == ("dmy", "mdy")
    assert refusal(with_dues("13/04/2027", "04/13/2027")).code == "ambiguous_date"


def test_a_due_may_be_days_or_blank(jobs):
    dues = [job.get("due") for job in jobs(with_dues("12,5", "", "n/a", "2027-03-19"))]
    assert dues == ["12.5", None, None, "2027-03-19"]


def test_a_date_serial_is_not_read_as_days(refusal, jobs):
    assert refusal(with_dues("46507")).code == "ambiguous_date"
    assert jobs(with_dues("46507", header="due (days)"))[0]["due"] == "46507"


def test_a_day_that_does_not_exist_is_a_fault_of_its_cell(read):
    assert [fault.pointer for fault in read(with_dues("31.02.2027")).faults] == ["/jobs/0/due"]


def test_a_persian_year_is_refused_though_validation_would_take_it(refusal):
    assert "Gregorian" in refusal(with_dues("1406-02-10")).detail
