"""Runs the Dockerfile's own commands without Docker, then serves an order from what they built.

The install is read-only and the roles run as the image's user, when this is started as root.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

sys.path.insert(0, str(CHECKOUT := Path(__file__).parents[1]))

from tests.support.orders import three_jobs
from tests.support.processes import Api, Process, eventually, free_port, system_redis


def build(root: Path) -> tuple[dict[str, str], dict[str, str]]:
    """Returns the image's environment, and its last instruction of each kind."""
    text = (
        (CHECKOUT / "Dockerfile").read_text().replace("\\\n", " ").replace("/opt/", f"{root}/opt/")
    )
    variables, last = {"PATH": "/usr/bin:/bin"}, {}
    for instruction, words in re.findall(r"^([A-Z]+) (.*)", text, re.MULTILINE):
        last[instruction] = words
        if instruction == "COPY" and not words.startswith("--from"):
            for name in words.split()[:-1]:
                copy = shutil.copytree if (CHECKOUT / name).is_dir() else shutil.copy
                copy(CHECKOUT / name, root / name)
        elif instruction == "ENV":
            pairs = shlex.split(words.replace("$PATH", variables["PATH"]))
            variables |= dict(pair.split("=", 1) for pair in pairs)
        elif instruction == "RUN":
            subprocess.run(words, shell=True, cwd=root, env=os.environ | variables, check=True)
    return variables, last


def serve_an_order(root: Path, variables: dict[str, str], image: dict[str, str]) -> None:
    user, group = map(int, image["USER"].split(":"))
    identity = {"user": user, "group": group, "extra_groups": []} if os.geteuid() == 0 else {}
    entry, port = json.loads(image["ENTRYPOINT"]), free_port()
    # The last --host wins, which keeps this check on loopback.
    api = [*json.loads(image["CMD"]), "--host", "127.0.0.1", "--port", str(port)]
    health = [*json.loads(image["HEALTHCHECK"].partition("CMD")[2]), "--port", str(port)]
    with ExitStack() as running:
        url = running.enter_context(system_redis(root))
        settings = {"CASHLINE_REDIS_URL": url, "CASHLINE_API_KEYS": '{"key": "*"}'}
        options = {"env": variables | settings | {"NUMBA_DEBUG_CACHE": "1"}, "cwd": "/", **identity}
        log = running.enter_context((root / "log").open("w"))
        for command in (api, ["worker", "--workers", "1"], ["beat"]):
            role = subprocess.Popen([*entry, *command], stdout=log, stderr=log, **options)
            running.enter_context(role)
            running.callback(role.terminate)
        for check in (health, [*entry, "health", "worker"]):
            eventually(
                lambda check=check: (
                    not subprocess.run(check, capture_output=True, **options).returncode
                )
            )
        client = Api(port)
        client.headers["Authorization"] = "Bearer key"
        run = client.submit(three_jobs(), wait=60)
        assert run["result"]["sequence"] == ["C", "B", "A"], run
        for path in ("/", "/docs", f"/v1/runs/{run['id']}/export.xlsx"):
            client.get(path).raise_for_status()
        cache = subprocess.check_output([*entry, "compile"], text=True, **options)
        assert "data loaded" in cache, "the compiled solver was not used"
        assert "data saved" not in cache, "part of the solver was compiled again"


def serve_on_its_own(root: Path, variables: dict[str, str]) -> None:
    """The installed package also brings its own store, as `cashline serve` needs."""
    flags = ["--port", free_port(), "--data-dir", root / "data"]
    flags += ["--demo", CHECKOUT / "examples" / "three-jobs.json"]
    command = [
        "env",
        *(f"{name}={value}" for name, value in variables.items()),
        "cashline",
        "serve",
    ]
    server = Process([*command, *flags], root / "serve.log")
    try:
        server.await_output("Cashline is serving")
        assert "Average cash  8.46" in server.output, server.output
    finally:
        server.stop()


with tempfile.TemporaryDirectory() as scratch:
    built = build(Path(scratch))
    subprocess.run(["chmod", "-R", "a+rX,a-w", f"{scratch}/opt"], check=True)
    Path(scratch).chmod(0o755)
    serve_an_order(Path(scratch), *built)
    serve_on_its_own(Path(scratch), built[0])
print("The image's commands serve an order.")
