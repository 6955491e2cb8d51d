"""The planner's page, in a real browser."""

import openpyxl
from playwright.sync_api import expect

from tests.page.accessibility import assert_accessible
from tests.page.actions import press, sequence, show, upload
from tests.support.orders import hard_order, order_of, three_jobs


def test_from_a_german_file_to_a_plan_a_point_a_move_and_a_download(page, tmp_path):
    upload(page, "excel-german.csv")
    expect(page.get_by_label("Name, row 1")).to_have_value("Türblech-Werkzeug")
    expect(page.get_by_label("Cost, row 4")).to_have_value("13.75")
    page.get_by_label("Start date").fill("2027-03-01")
    press(page, "Find the best plan")
    expect(page.locator("main")).to_contain_text("It is proved best")
    expect(sequence(page).last).to_have_text("000415")  # The loss.
    page.locator("[data-job='0'] .bar").first.hover()
    expect(page.locator(".tip").first).to_contain_text(sequence(page).first.inner_text())

    page.locator("[data-point]").first.focus()
    page.keyboard.press("End")
    page.keyboard.press("Enter")
    # At its safest, the job that costs 260,400.40 follows the other gains, of 60,962.25.
    expect(page.locator(".headline")).to_contain_text("borrows up to 199,438.15")
    expect(page.locator("[data-point]").last).to_have_attribute("aria-current", "true")

    page.get_by_label("Place of 000411").fill("6")
    page.keyboard.press("Enter")
    # It then ends after all 42.5 days, and is due at the end of day 19.
    expect(page.locator(".change")).to_contain_text("Job '000411' ends 23.5 days late")
    expect(page.get_by_label("Place of 000411")).to_be_focused()

    with page.expect_download() as download:
        press(page, "Download Excel")
    download.value.save_as(tmp_path / "plan.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Sequence"].values)
    assert rows[-1][0] == "000411"


def test_a_pin_shows_its_cost_and_the_rest_is_optimised(page, service):
    show(page, service.submit(three_jobs(), wait=60))
    expect(page.locator(".headline")).to_have_text(
        "This plan frees 5.58 of cash on average against today's. "
        "It borrows up to 4.00 at day 3, which is 1.00 more than today's."
    )
    press(page, "Pin A")
    # A, C, B averages 14.5 / 12, and A, B, C 34.5 / 12, against 101.5 / 12.
    expect(page.locator(".change")).to_contain_text("costs 7.25 of average cash")
    press(page, "Keep the first job and optimise the rest")
    expect(page.locator(".change")).to_contain_text("costs 5.58 of average cash")
    page.reload()
    expect(sequence(page)).to_have_text(["A", "B", "C"])
    page.get_by_text("Undo all changes").click()
    press(page, "Show the trade-off")
    page.locator("[data-point='0']").click()
    expect(sequence(page)).to_have_text(["B", "A", "C"])


def test_a_bad_cell_shows_its_error_and_can_be_corrected(page):
    upload(page, "refused-empty-cost.csv")
    cell = page.get_by_label("Cost, row 2")
    expect(cell).to_have_attribute("aria-invalid", "true")
    cell.fill("six")
    press(page, "Find the best plan")
    expect(page.locator(".fault:visible")).to_contain_text("Enter a number")
    assert "422" in page.errors.pop()  # The browser logs each refusal.
    cell.fill("6.000")
    press(page, "Find the best plan")
    expect(page.locator(".fault:visible")).to_contain_text("This could mean 6000")
    cell.fill("6")
    page.reload()
    press(page, "Find the best plan")
    expect(sequence(page)).to_have_text(["B", "A", "C"])


def test_an_unclear_file_gets_a_question_or_a_picker(page):
    upload(page, "refused-ambiguous-number.csv")
    press(page, "A comma")
    expect(page.get_by_label("Cost, row 1")).to_have_value("1.25")
    page.get_by_role("link", name="Plan").click()
    upload(page, "refused-no-price.csv")
    page.get_by_label("Which column holds the price?").select_option("Quantity")
    press(page, "Use this")
    expect(page.get_by_label("Price, row 1")).to_have_value("2.00")


def test_a_file_of_several_orders_is_offered_as_a_batch(page):
    upload(page, "group.csv")
    press(page, "Schedule them as a batch")
    expect(page.locator(".headline")).to_contain_text("All 3 orders have a valid plan")


def test_pasted_cells_and_the_example_are_read(page):
    page.get_by_label("Cells, with their header row").fill(
        "id\tduration\tcost\tprice\nA\t1\t2,5\t3"
    )
    press(page, "Read the cells")
    expect(page.get_by_label("Cost, row 1")).to_have_value("2.50")
    page.go_back()
    press(page, "Load the example")
    press(page, "Find the best plan")
    expect(sequence(page)).to_have_count(12)


def test_odd_names_stay_text(page):
    upload(page, "odd-names.csv")
    press(page, "Find the best plan")
    expect(sequence(page)).to_have_text(["@job", "-3", "=1+1"])
    expect(page.locator("table")).to_contain_text("<b>Die</b> & jig")
    expect(page.locator("figure svg").first).to_contain_text("<b>Die</b>")
    expect(page.locator("main b")).to_have_count(0)


def test_an_impossible_floor_explains_itself_and_offers_the_nearest(page, service):
    show(page, service.submit(three_jobs(cash_floor=2), wait=60))
    expect(page.locator(".callout")).to_contain_text("It would take 3.00 more at day 2")
    press(page, "Use the nearest floor that works: −1.00")
    expect(page.locator("main")).to_contain_text("It is proved best")


def test_amounts_in_rials_lose_no_digit(page, service):
    show(page, service.submit(order_of((1, 90_071_992_547_409_931, 0)), wait=60))
    press(page, "Edit the jobs")
    expect(page.get_by_label("Cost, row 1")).to_have_value("90,071,992,547,409,931.00")


def test_long_work_can_be_cancelled(page, service):
    show(page, service.started(hard_order()))
    press(page, "Cancel")
    expect(page.locator("main")).to_contain_text("This run was cancelled")


def test_every_kind_of_run_has_a_view_that_fits_a_phone(page, service):
    page.set_viewport_size({"width": 360, "height": 700})
    bodies = dict.fromkeys(("schedules", "comparisons", "frontiers"), three_jobs())
    bodies |= {"batches": {"orders": [three_jobs(), {}]}, "studies": {"sizes": [3], "instances": 1}}
    for route, body in bodies.items():
        page.goto("about:blank")
        show(page, service.submit(body, route, wait=60))
        expect(page.locator("figure svg text").first).to_be_visible()
        assert_accessible(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 360, route


def test_the_api_browser_works_offline(page):
    page.goto("/docs")
    page.get_by_text("Find an order's best sequence.").click()
    expect(page.get_by_text("Door die").first).to_be_visible()
