"""The finance lead's morning, in a real browser."""

import re

from playwright.sync_api import expect

from tests.support.orders import three_jobs
from tests.support.processes import serving


def sequence(page):
    return page.locator("td.words > strong")


def test_the_night_puts_trouble_first_and_opens_each_plan(page, service):
    service.put("/v1/order-books/press", json={"orders": [three_jobs(reference="SO-1")]})
    service.put(
        "/v1/order-books/weld", json={"orders": [three_jobs(reference="SO-2", cash_floor=0)]}
    )
    service.result(None, "nightly")
    page.get_by_role("link", name="Last night").click()
    expect(page.locator(".headline")).to_contain_text("1 of 2 orders needs a decision")
    expect(page.locator("figure svg")).to_be_visible()
    rows = page.locator("section", has_text="Subsidiaries").last.locator("tbody tr")
    expect(rows).to_contain_text(
        [re.compile("weld.*Impossible"), re.compile(r"press.*\+5.58−4.00")]
    )
    page.get_by_role("link", name="SO-1").click()
    expect(sequence(page)).to_have_text(["C", "B", "A"])
    page.get_by_role("link", name="Runs").click()
    expect(page.locator("tbody tr").first).to_contain_text("Nightly run")


def test_the_page_asks_for_a_key_and_shows_a_subsidiary_its_own_night(page, tmp_path):
    with serving(tmp_path, api_keys='{"all": "*", "own": ["press"]}') as service:
        service.headers["Authorization"] = "Bearer all"
        for name in ("press", "weld"):
            service.put(f"/v1/order-books/{name}", json={"orders": [three_jobs()]})
        service.result(None, "nightly")
        page.goto(f"{service.url}/#/night")
        for key, hint in (("wrong", "Ask the operator"), ("own", "not known")):
            expect(page.get_by_role("dialog")).to_contain_text(hint)
            page.get_by_label("Key", exact=True).fill(key)
            page.keyboard.press("Enter")
        expect(page.locator("tbody tr")).to_contain_text(["press"])
        expect(page.locator("main")).not_to_contain_text("weld")
        assert ["401" in page.errors.pop() for _ in range(2)] == [True, True]
