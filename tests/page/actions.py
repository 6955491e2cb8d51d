"""What a person does on the page."""

import json

from tests.support.orders import ROOT

FILES = ROOT / "tests" / "files"


def upload(page, name):
    page.locator("input[type=file]").set_input_files(FILES / name)


def upload_text(page, name, content):
    text = content if isinstance(content, str) else json.dumps(content, default=str)
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("input[type=file]").set_input_files(file)


def press(page, name):
    page.get_by_role("button", name=name).click()


def show(page, run):
    page.goto(f"/#/runs/{run['id']}")


def sequence(page):
    return page.locator("td.words > strong")


def shown_run(page, service):
    """The run whose plan the page shows."""
    return service.run({"id": page.url.partition("/runs/")[2].partition("?")[0]}, wait=60)
