"""Reads the guide's blocks about generated clients, and runs commands as its reader would."""

import os
import re
import subprocess
from pathlib import Path

from tests.support.orders import ROOT
from tests.support.processes import environment

HERE = Path(__file__).parent
GUIDE = (ROOT / "docs" / "integration.md").read_text()


def blocks(language):
    """They are marked `shell`, `py` and `ts`. Those in `sh` and `python` need no generator."""
    return re.findall(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)


def run(command, folder, service):
    """Returns all that a shell command printed. It must succeed."""
    variables = environment(url=service.url, api_key=service.key) | {
        "PATH": f"{ROOT}/.venv/generator/bin{os.pathsep}{os.environ['PATH']}",
        "NO_PROXY": "127.0.0.1",
        "no_proxy": "127.0.0.1",
        "npm_config_loglevel": "error",
        "npm_config_offline": "true",
    }
    done = subprocess.run(
        command, shell=True, cwd=folder, env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr
