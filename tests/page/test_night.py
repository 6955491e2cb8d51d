"""The finance lead's morning, in a real browser."""

import re
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.page.accessibility import assert_accessible
from tests.page.shop_group import FIELDS, books, run_a_night, send_books
from tests.support.orders import fault, order_of, three_jobs
from tests.support.processes import serving

KEYS = '{"all": "*", "own": ["Austin"], "two": ["Austin", "Graz"]}'

# For each open list of shares: its lines, its sum, and the figure that it was opened from.
READ_SHARES = """() => [...document.querySelectorAll(".shares")].map((list) => {
  const amount = (line) => line.querySelector(".amount").textContent;
  const converted = list.parentNode.querySelector(":scope > .converted");
  const above = list.closest("details")?.querySelector("summary");
  return {
    lines: [...list.children].map(amount),
    converted: converted && amount(converted),
    figure: above ? amount(above) : document.querySelector(".headline strong").textContent,
  };
})"""


@pytest.fixture(scope="module")
def service(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("night"), api_keys=KEYS) as running:
        running.headers["Authorization"] = "Bearer all"
        yield running


@pytest.fixture(scope="module")
def nights(service):
    """The books planned alone, and then within four fifths of the credit that that needs."""
    impossible = three_jobs(reference="SO-2", cash_floor=0, start_date="2027-03-01")
    send_books(service, books() | {"Turin": [impossible]})
    alone = run_a_night(service, until="2027-06-30")["result"]["group"]
    floor = round(Decimal(alone["minimum_cash"]) * 4 / 5)
    return alone, run_a_night(service, until="2027-06-30", group_floor=floor)


def enter(page, key, place="night"):
    page.evaluate("(key) => sessionStorage.setItem('key', key)", key)
    page.goto(f"/#/{place}")
    page.errors.clear()  # The first view had no key.


def number(text):
    return Decimal(re.search(r"−?[\d,]+\.\d\d", text)[0].replace("−", "-").replace(",", ""))


def cents(amount):
    return round(Decimal(amount), 2)


def tile(page, name):
    return page.locator("dl > div", has=page.get_by_text(name, exact=True)).locator("dd")


def part(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title))


def open_and_add_up(page):
    """Opens every line, down to the payments, and returns the figure that they add up to."""
    expect(page.locator(".shares")).to_be_visible()
    closed = page.locator(".shares details:not([open])")
    while closed.count():
        closed.evaluate_all("(all) => all.forEach((each) => (each.open = true))")
        expect(page.locator(".inside:not(:has(.shares)):visible")).to_have_count(0)
        expect(page.locator("details[open] > .inside:empty")).to_have_count(0)
    for each in page.evaluate(READ_SHARES):
        *lines, total = map(number, each["lines"])
        assert sum(lines) == total
        if each["converted"]:
            converted = number(each["converted"])
            assert abs(total * Decimal(FIELDS["exchange_rates"]["USD"]) - converted) <= 0.01
            total = converted
        assert total == number(each["figure"])
    for rounding in page.locator(".shares > .quiet").all_inner_texts():
        assert "Rounding" in rounding
        assert abs(number(rounding)) < Decimal("0.05")
    return number(page.locator(".headline").inner_text())


def test_the_night_opens_on_the_credit_line_and_what_it_compares_with(page, service, nights):
    before, run = nights
    group = run["result"]["group"]
    enter(page, "all")
    headline, low = page.locator(".headline"), cents(group["minimum_cash"])
    expect(headline).to_contain_text(f"The group needs a credit line of {-low:,} EUR on Mar")
    expect(headline).to_contain_text("1 of 7 orders needs a decision")
    for name, other in (
        ("the floor", group["cash_floor"]),
        ("plans made alone", group["alone"]["minimum_cash"]),
        ("the orders as given", group["as_given"]["minimum_cash"]),
        ("the night before", before["minimum_cash"]),
    ):
        assert number(tile(page, f"Against {name}").inner_text()) == abs(low - cents(other))
    expect(tile(page, "Against the night before")).to_contain_text("run of the same date")
    expect(part(page, "Needs a decision")).to_contain_text(re.compile(r"SO-2.*1\.00\sEUR more"))
    expect(part(page, "Subsidiaries").locator("tbody tr").first).to_contain_text("Turin")

    gave_way = [each for each in service.items(run) if "group_cost" in each["result"]]
    assert gave_way
    for item in gave_way:
        row = part(page, "Who gave way").locator("tr", has_text=item["reference"])
        expect(row).to_contain_text(f"{abs(cents(item['result']['group_cost'])):,}")
    expect(page.locator("figure svg")).to_be_visible()
    assert_accessible(page)

    part(page, "Subsidiaries").get_by_role("link", name="Head office").click()
    expect(headline).to_contain_text("Head office needs to borrow 6,254.50")  # Nine payrolls.
    assert_accessible(page)
    page.go_back()
    part(page, "Needs a decision").get_by_role("link", name="SO-2").click()
    expect(page.locator("h1")).to_have_text("SO-2")
    page.get_by_role("link", name="Runs").click()
    expect(page.locator("tbody tr").first).to_contain_text("Nightly run")
    assert_accessible(page)


def test_each_figure_opens_down_to_its_payments_and_they_add_up(page, nights):
    enter(page, "all")
    week = part(page, "Week by week").locator("tbody tr").nth(1).locator("a")
    figures = [tile(page, name).locator("a") for name in ("Lowest cash", "Closing cash")]
    for figure in (*figures, week.nth(0), week.nth(1), week.nth(2)):
        part(page, "Week by week").locator("details").evaluate("(each) => (each.open = true)")
        shown = number(figure.inner_text())
        figure.click()
        assert open_and_add_up(page) == shown
        expect(page.locator(".shares").first).to_contain_text("USD × 0.923457")
        page.get_by_role("link", name="← The night of").click()
    figures[1].click()
    page.locator("summary", has_text="Bremen").click()
    page.locator("summary", has_text="Bremen shop").click()
    page.locator("summary", has_text="Gear housings").click()
    expect(page.locator(".share", has_text="Purchase")).to_contain_text("−14,000.00")
    assert_accessible(page)


def test_a_key_for_one_subsidiary_sees_its_own_morning_and_nothing_else(page, nights):
    page.goto("/#/night")
    for key, hint in (("wrong", "Ask the operator"), ("own", "not known")):
        expect(page.get_by_role("dialog")).to_contain_text(hint)
        page.get_by_label("Key", exact=True).fill(key)
        page.keyboard.press("Enter")
    expect(page.locator(".headline")).to_contain_text("Austin needs to borrow")
    page.errors[:] = [each for each in page.errors if "401" not in each]
    expect(page.locator("figure svg")).to_be_visible()
    expect(page.locator("main")).not_to_contain_text(re.compile("Bremen|Graz|Turin"))
    expect(page.locator("main :is(button, input)")).to_have_count(0)
    assert_accessible(page)

    shown = number(tile(page, "Lowest cash").inner_text())
    tile(page, "Lowest cash").locator("a").click()
    assert open_and_add_up(page) == shown
    page.get_by_role("link", name="Open the plan of Austin shop").click()
    expect(page.locator("h1")).to_have_text("Austin shop")
    expect(page.locator("main")).to_contain_text("Gear housings")
    with page.expect_download():
        page.get_by_role("button", name="Download Excel").click()

    enter(page, "two")
    page.get_by_role("link", name="Graz").click()
    expect(page.locator(".headline")).to_contain_text("Graz needs to borrow")


def test_a_key_for_one_subsidiary_breaks_down_no_other_figure(service, nights):
    def answer(key="own", **query):
        path, query = f"/v1/runs/{nights[1]['id']}/breakdown", {"figure": "cash_in"} | query
        return service.get(path, params=query, headers={"Authorization": f"Bearer {key}"})

    assert answer(subsidiary="Austin", item=1).status_code == 200
    for query in ({}, {"item": 0}, {"subsidiary": "Graz"}, {"subsidiary": "Austin", "item": 2}):
        assert answer(**query).status_code == 404
    assert answer("all", week=99).status_code == 404
    assert answer("all", week=1, figure="minimum_cash").status_code == 422


def test_every_view_of_a_night_fits_a_phone(page, nights):
    page.set_viewport_size({"width": 360, "height": 700})
    for query, title in (("", "The night of"), ("subsidiary=Austin", "Austin")):
        enter(page, "all", f"runs/{nights[1]['id']}?{query}")
        expect(page.locator("h1")).to_contain_text(title)
        expect(page.locator("figure svg")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    tile(page, "Closing cash").locator("a").click()
    open_and_add_up(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_an_old_night_says_that_it_is_old(page, nights):
    page.clock.set_fixed_time("2099-01-01")
    for key in ("all", "own"):
        enter(page, key)
        page.reload()
        expect(page.locator(".callout")).to_contain_text("No night has run since")


def test_the_next_nights_floor_is_taken_from_the_trade_off_or_typed(page, service, nights):
    others = service.get("/v1/group").json()
    del others["group_floor"]
    enter(page, "all")
    field, said = page.get_by_label("Floor for the next night"), page.get_by_role("status")
    expect(said).to_contain_text(f"{-cents(nights[1]['result']['group']['cash_floor']):,}")

    page.get_by_role("row", name="Planned alone").get_by_role("button").click()
    page.keyboard.press("Enter")
    expect(said).to_contain_text("Saved")
    stored = service.get("/v1/group").json()
    alone = Decimal(nights[1]["result"]["group"]["alone"]["minimum_cash"])
    assert 0 <= alone - Decimal(stored.pop("group_floor")) < Decimal("0.01")
    assert stored == others

    for typed, words in (("-900.000", "could mean -900000"), ("-900,000", "no grouping")):
        field.fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator(".fault")).to_contain_text(words)
    field.fill("-900000")
    expect(page.locator("form.floor-form")).to_contain_text("may borrow up to 900,000.00 EUR")
    page.keyboard.press("Enter")
    expect(said).to_contain_text("−900,000.00 EUR")
    page.get_by_role("button", name="Run the night again").click()
    expect(page.locator(".headline")).to_contain_text("keeps the floor of −900,000.00 EUR")
    page.get_by_role("button", name="Remove the floor").click()
    expect(said).to_contain_text("No floor is set")
    assert service.get("/v1/group").json() == others


def test_later_events_explain_a_subsidiary_that_falls_lower_than_its_order(page, service):
    run = service.submit(fault("subsidiary-low"), "batches", wait=60)
    enter(page, "all", f"runs/{run['id']}?subsidiary=Short")
    expect(page.locator("main")).to_contain_text("ends on Dec 25, 2026, before that low")
    tile(page, "Lowest cash").locator("a").click()
    assert open_and_add_up(page) == -8000
    expect(page.locator("summary", has_text="after the horizon")).to_contain_text("−9,000.00")
    expect(page.locator(".share", has_text="Payroll")).to_contain_text("Jan 15, 2027")


def test_a_batch_tells_of_a_broken_floor_and_a_failed_order_and_is_planned_again(page, service):
    orders = [three_jobs(subsidiary="<b>press</b>"), order_of((-1, 1, 2), reference="SO-9")]
    run = service.submit({"orders": orders, "group_floor": "0"}, "batches", wait=60)
    enter(page, "all", f"runs/{run['id']}")
    expect(page.locator(".headline")).to_contain_text("That breaks the floor of 0.00")
    expect(page.locator(".headline")).to_contain_text("1 failed, so the figures leave it out")
    expect(part(page, "Needs a decision")).to_contain_text("Job number 1, duration")
    expect(page.locator("main b")).to_have_count(0)
    assert_accessible(page)
    page.get_by_label("Another floor").fill("-2")
    page.get_by_role("button", name="Plan the batch again").click()
    expect(page.locator(".headline")).to_contain_text("That keeps the floor of −2.00")


def test_a_comparison_shows_what_each_gain_costs(page, service):
    order = fault("fees-hidden") | {"annual_rate": "0.12", "policies": ["max_average"]}
    run = service.submit(order, "comparisons", wait=60)
    enter(page, "all", f"runs/{run['id']}")
    plan = run["result"]["schedules"][1]
    loss, value = (cents(plan[name]) for name in ("value_gain", "value"))
    cells = page.get_by_role("row", name="Highest average").locator("td")
    expect(cells).to_contain_text([f"−{-loss}", "200.00", "1", "2,300.00", f"{value:,}"])
    assert_accessible(page)
