import json
import signal

import pytest

from tests.support.orders import ROOT, hard_order, order_of, three_jobs
from tests.support.processes import (
    cashline,
    free_port,
    serving,
)

THREE_JOBS = ROOT / "examples" / "three-jobs.json"


def test_solve_gives_the_same_result_here_and_through_a_service(service):
    here = json.loads(cashline("solve", THREE_JOBS, "--json").stdout)
    there = json.loads(cashline("solve", THREE_JOBS, "--json", "--url", service.url).stdout)
    assert here["sequence"] == ["C", "B", "A"]
    assert here | {"solve_seconds": 0} == there | {"solve_seconds": 0}


def test_the_table_shows_the_status_and_the_gain(service):
    output = cashline("solve", THREE_JOBS, url=service.url).stdout
    assert [line.split()[1] for line in output.splitlines()[2:5]] == ["C", "B", "A"]
    assert "optimal" in output
    assert "8.46, +5.58 against the order as given (2.88)" in output


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--floor-tolerance", "0.5"], 0, "-1.50"),
        (["--policy", "mprf"], 3, "1 below the floor"),
        (["--cash-floor", "0"], 3, "Add 1 to the opening cash"),
        (["--cash-floor", "low"], 2, "/cash_floor: Send a number"),
        (["--time-limit", "601"], 2, "/time_limit: Send at most 600"),
    ],
)
def test_flags_override_the_file_and_set_the_exit_status(service, flags, status, words):
    done = cashline("solve", THREE_JOBS, "--url", service.url, *flags)
    assert done.returncode == status
    assert words in done.stdout + done.stderr


def test_users_text_cannot_steer_the_terminal(service):
    order = order_of((1, 2, 1, {"id": "\x1b[2J", "name": "[bold]two\nlines\u202e"}))
    output = cashline("solve", "-", stdin=json.dumps(order), url=service.url).stdout
    assert "\\x1b[2J  [bold]two\\nlines\\u202e" in output
    assert "\x1b" not in output


def test_a_service_that_is_not_there_gets_a_plain_message():
    done = cashline("solve", THREE_JOBS, "--url", f"http://127.0.0.1:{free_port()}")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "cashline serve" in done.stderr


@pytest.mark.needs_serve
def test_serve_says_plainly_why_it_cannot_start(service, tmp_path):
    attempts = {
        f"Port {service.port} is in use": ["--port", service.port, "--data-dir", tmp_path],
        "in use by another Cashline": ["--port", free_port(), "--data-dir", service.data],
        "--host 127.0.0.1": ["--host", "0.0.0.0", "--data-dir", tmp_path],
    }
    for words, flags in attempts.items():
        done = cashline("serve", *flags)
        assert done.returncode != 0
        assert words in done.stderr
        assert "Traceback" not in done.stderr


def test_ctrl_c_leaves_no_process_and_the_next_start_finishes_the_work(tmp_path):
    folder = tmp_path / "a folder with spaces"
    folder.mkdir()
    with serving(folder, "--demo", ROOT / "examples" / "press-shop.json") as first:
        assert "Die repair, line 2" in first.process.output
        ended = first.submit(three_jobs(), wait=30)
        unfinished = first.started(hard_order(time_limit=3))
        assert first.process.stop(signal.SIGINT) == []
        assert first.process.popen.returncode == 0
    with serving(folder) as second:
        assert second.run(ended) == ended
        assert second.run(unfinished, wait=60)["result"]["status"] == "feasible"
        assert second.metric("redeliveries_total") == 0
