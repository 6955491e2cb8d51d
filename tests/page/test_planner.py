"""A planner's morning, in a real browser."""

import re
from decimal import Decimal
from itertools import combinations

from playwright.sync_api import expect

from benchmarks.shop_families import job_shop
from tests.page.accessibility import assert_accessible
from tests.page.actions import press, sequence, show, shown_run, upload_text
from tests.support.orders import fault, hard_order, order_of, three_jobs

# Each job is cut for a day, and then milled for two, on either mill.
SHOP = {
    "machines": [{"id": "saw"}, {"id": "mill-1"}, {"id": "mill-2"}],
    "finish_by": 10,
    "jobs": [
        {
            **{"id": name, "price": price, "customer": f"{name} & <Co>", "payment_delay": 0},
            "operations": [
                {"name": "Cut", "machine": "saw", "duration": 1, "cost": 10},
                {"name": "Mill", "machines": ["mill-1", "mill-2"], "duration": 2, "cost": 20},
            ],
        }
        for name, price in (("A", 100), ("B", 50))
    ],
}


def listed_runs(service):
    return len(service.get("/v1/runs", params={"limit": 1000}).json()["items"])


def test_a_book_with_overdue_jobs_gets_a_plan_with_its_price_and_a_true_trade_off(page, service):
    assert_accessible(page)
    upload_text(page, "book.json", fault("late-fee-60") | {"time_limit": 2})
    page.get_by_label("Money costs").fill("9")
    assert_accessible(page)
    press(page, "Find the best plan")
    expect(sequence(page)).to_have_count(60)
    plan, runs = shown_run(page, service)["result"], listed_runs(service)
    assert plan["policy"] == "max_value"
    fees = Decimal(plan["late_fees"])
    price = f"for {fees:,.2f} in late fees" if fees else "with no late fees"
    expect(page.locator(".headline")).to_contain_text(f"{plan['late_jobs']} jobs are late, {price}")
    expect(page.locator(".headline")).to_contain_text(
        re.compile(r"(up to|lowest at) \S+ on \w+ \d")
    )
    labels = page.locator(".timeline :is(.tag, .on-bar)")
    assert {text.split()[0] for text in labels.all_text_contents()} == set(plan["sequence"])
    boxes = labels.evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")
    assert not any(
        a["left"] < b["right"] and b["left"] < a["right"] and abs(a["top"] - b["top"]) < 10
        for a, b in combinations(boxes, 2)
    )

    press(page, "Show the trade-off")
    page.locator("[data-point]").last.press("Enter")
    expect(page.locator("main")).to_contain_text("the point of the trade-off that you chose")
    frontier = service.run({"id": page.url.rpartition("frontier=")[2]})["result"]
    point, opened = frontier["points"][-1], shown_run(page, service)["result"]
    assert {name: opened[name] for name in point} == point
    expect(page.locator("[data-point]").last).to_have_attribute("aria-current", "true")
    assert_accessible(page)
    assert listed_runs(service) == runs

    page.get_by_role("link", name="Plan", exact=True).click()
    upload_text(page, "next.json", three_jobs())
    expect(page.get_by_label("Cost of money")).to_have_value("9")
    expect(page.get_by_label("Money costs")).to_have_count(0)


def test_a_doubt_stands_above_the_plan_until_one_click_answers_it(page):
    upload_text(page, "jobs.csv", "id,Qty,duration,Cost,Price\nA,10,1,2,3")
    page.get_by_label("Opening cash").fill("100")
    press(page, "Find the best plan")
    expect(page.locator("dl")).to_contain_text("Closing cash101.00")
    assert (
        page.locator(".doubts").bounding_box()["y"] < page.locator(".headline").bounding_box()["y"]
    )
    assert_accessible(page)
    press(page, "Multiply by the quantity")
    expect(page.locator("dl")).to_contain_text("Closing cash110.00")
    expect(page.locator(".doubts")).to_have_count(0)


def bar(page, name):
    return page.get_by_role("button", name=f"{name}, on")


def test_an_operation_is_dragged_fixed_and_the_rest_optimised(page, service):
    run = service.submit(SHOP, wait=60)
    show(page, run)
    bar(page, "Mill of A").hover()
    expect(page.locator(".tip.card")).to_contain_text(
        re.compile("A & <Co>.*Cut on saw.*day 3.*100")
    )
    milling, day = (
        bar(page, "Mill of A").bounding_box(),
        bar(page, "Cut of A").bounding_box()["width"],
    )
    other = bar(page, "Mill of B").bounding_box()
    page.mouse.move(milling["x"] + 9, milling["y"] + 9)
    page.mouse.down()
    page.mouse.move(milling["x"] + 9 + day, other["y"] + 9, steps=4)
    page.mouse.up()
    expect(page.locator(".change")).to_contain_text("It breaks:")  # B is there at that time.
    assert_accessible(page)
    press(page, "Fix it there and optimise the rest")
    expect(page.locator(".change")).to_contain_text("It breaks nothing")
    jobs = {job["id"]: job["operations"][1] for job in shown_run(page, service)["result"]["jobs"]}
    assert (jobs["A"]["start"], jobs["B"]["start"]) == (2, 1)
    assert jobs["A"]["machine"] == run["result"]["jobs"][1]["operations"][1]["machine"]
    # A's margin of 70 comes a day later, and B's 20 a day sooner, over ten days.
    expect(page.locator(".change")).to_contain_text("costs 5.00 of average cash")
    page.get_by_text("Undo all changes").click()
    expect(page.locator(".change")).to_have_count(0)


def test_an_operation_is_moved_by_keyboard_and_keeps_the_focus(page, service):
    show(page, service.submit(SHOP, wait=60))
    bar(page, "Cut of A").focus()
    page.keyboard.press("ArrowRight")
    expect(bar(page, "Cut of B")).to_be_focused()
    bar(page, "Mill of B").focus()
    for key in ("Enter", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    # Its price of 50, less its cost of 20, comes two days later, over ten days.
    expect(page.locator(".change")).to_contain_text("costs 6.00 of average cash")
    expect(bar(page, "Mill of B")).to_be_focused()


def test_a_job_is_found_among_five_hundred(page, service):
    show(page, service.submit(job_shop(500, 1) | {"policy": "spt"}, wait=60))
    page.get_by_label("Find a job").fill("J317")
    expect(page.locator(".timeline .job:not(.faded)").first).to_have_accessible_name(
        re.compile("J317")
    )
    expect(page.locator(".timeline")).to_contain_text("J317")


def test_machines_terms_cash_events_and_late_payers_can_be_edited(page, service):
    upload_text(page, "one.json", order_of((2, 10, 50)))
    press(page, "Terms, row 1")
    press(page, "Add a payment")
    page.get_by_label("Days after, payment 1").fill("30")
    press(page, "Add a cash event")
    page.get_by_label("Date or day, cash event 1").fill("1")
    page.get_by_label("Amount, cash event 1").fill("soon")
    press(page, "Add a machine")
    page.get_by_label("Machine, machine 1").fill("saw")
    page.get_by_label("Down, machine 1").fill("0 to 1")
    page.get_by_label("All work ends by").fill("20")
    page.get_by_label("Customers who may pay late").fill("1")
    page.get_by_label("Days late").fill("5")
    press(page, "Find the best plan")
    expect(page.get_by_label("Amount, cash event 1")).to_have_attribute("aria-invalid", "true")
    assert "422" in page.errors.pop()
    assert_accessible(page)
    page.get_by_label("Amount, cash event 1").fill("-7")
    press(page, "Find the best plan")
    expect(page.locator(".timeline .stressed")).to_be_visible()
    plan = shown_run(page, service)["result"]
    assert (plan["closing_cash"], plan["jobs"][0]["payments"]) == (
        "33",
        [{"at": 33, "amount": "50"}],
    )


def test_overdue_jobs_show_the_dates_to_move(page, service):
    show(page, service.submit(fault("book60") | {"time_limit": 2}, wait=60))
    expect(page.locator(".callout.bad")).to_contain_text(
        "WO-4101 from Dec 11, 2026 to Dec 21, 2026"
    )
    assert_accessible(page)
    press(page, "Accept these dates")
    expect(page.locator("main")).to_contain_text(re.compile("It is (valid|proved)"))


def test_a_search_without_a_valid_plan_offers_its_best_floor_and_more_time(page, service):
    run = service.submit(fault("book60ok") | {"cash_floor": 0, "time_limit": 1}, wait=60)
    assert run["result"]["status"] == "unknown"
    show(page, run)
    expect(page.get_by_role("button", name="Search for 10 seconds")).to_be_visible()
    press(page, "Use the best floor found")
    expect(page.locator("dl")).not_to_contain_text("Cash floor0.00")


def test_a_long_search_shows_its_best_plan_and_can_be_stopped_and_kept(page, service):
    show(page, service.started(hard_order(time_limit=600)))
    expect(page.locator(".headline")).to_contain_text("The best plan so far")
    assert_accessible(page)
    press(page, "Stop and keep the best")
    expect(page.locator("main")).to_contain_text("It is valid but not proved best")
