"""Holds a page to axe-core's rules."""

from axe_playwright_python.sync_playwright import Axe


def assert_accessible(page):
    """Nothing serious or critical, in the light theme and in the dark."""
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        found = [
            (scheme, each["id"], each["nodes"][0]["html"][:200])
            for each in Axe().run(page).response["violations"]
            if each["impact"] in ("serious", "critical")
        ]
        assert found == []
