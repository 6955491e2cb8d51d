import pytest
from playwright.sync_api import expect

from tests.support.processes import serving

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def service(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("page")) as running:
        yield running


@pytest.fixture
def page(browser, service):
    """Fails the test on a console error that it has not taken, or a request to another host."""
    page = browser.new_page(locale="en-US", base_url=service.url)
    page.errors = []

    def note(line):
        # A search has no best plan to show in its first second.
        if line.type == "error" and not (
            "404" in line.text and line.location["url"].endswith("/best")
        ):
            page.errors.append(line.text)

    page.on("console", note)
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on(
        "request",
        lambda sent: (
            sent.url.startswith(("http://127.0.0.1:", "blob:")) or page.errors.append(sent.url)
        ),
    )
    page.goto("/")
    yield page
    page.close()
    assert page.errors == []
