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
    page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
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
