"""Runs the examples of the integration guide."""

import re
import subprocess
import sys

import pytest

from tests.support.orders import ROOT, three_jobs
from tests.support.processes import environment, eventually
from tests.support.receiver import SECRET, receiving

*CLIENTS, (_, VERIFIER) = re.findall(
    r"```(sh|python)\n(.*?)```", (ROOT / "docs" / "integration.md").read_text(), re.DOTALL
)


@pytest.mark.parametrize(("language", "code"), CLIENTS, ids=range(len(CLIENTS)))
def test_each_client_gets_the_plan(service, language, code):
    program = "sh" if language == "sh" else sys.executable
    variables = environment(url=service.url) | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
    printed = subprocess.check_output([program, "-c", code], cwd=ROOT, env=variables, text=True)
    assert "optimal" in printed
    assert "8.458333" in printed


def test_the_verifier_accepts_a_callback(service):
    names = {}
    exec(VERIFIER, names)
    with receiving() as receiver:
        run = service.submit(three_jobs(), callback_url=receiver.url)
        _, headers, body = eventually(lambda: receiver.calls)[0]
    assert names["ended_run"](SECRET, body, headers)["id"] == run["id"]
