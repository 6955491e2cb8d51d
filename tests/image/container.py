"""Runs commands from the image, as its user. They share this machine's network."""

import json
import subprocess
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from tests.image.building import BUILDAH, buildah
from tests.support.processes import Process, alive


class Container:
    def __init__(self, image, log_folder):
        self.name, self._log_folder = buildah("from", "--pull-never", image), log_folder
        self.root = Path(buildah("mount", self.name))
        self.config = json.loads(buildah("inspect", "--type", "image", image))["Docker"]["config"]
        self.user = int(self.config["User"].partition(":")[0])

    def run(self, command, **variables):
        """Runs a whole command to its end, as a health check does."""
        return subprocess.run(
            self._inside(command, variables), capture_output=True, text=True, check=False
        )

    @contextmanager
    def started(self, arguments, **variables):
        """Starts the entry point with these arguments, as an engine does."""
        command = self._inside([*self.config["Entrypoint"], *arguments], variables)
        process = Process(command, self._log_folder / f"{arguments[0]}-{uuid4()}.log")
        try:
            yield process
        finally:
            self.terminate(process)
            process.stop()
            print(process.output)

    def processes(self, process):
        """The role and then its children, if they run as the image's user."""
        return [
            each
            for each in alive(process.family())
            if each.uids().real == self.user and "buildah" not in " ".join(each.cmdline()[:1])
        ]

    def terminate(self, process):
        """Sends SIGTERM to the role itself, since buildah would not give it time to stop."""
        if process.popen.poll() is None and (inside := self.processes(process)):
            inside[0].terminate()
            process.popen.wait(30)

    def files(self):
        """When each file outside /tmp was last changed."""
        return {
            path: path.lstat().st_mtime_ns
            for path in self.root.rglob("*")
            if not path.is_relative_to(self.root / "tmp") and not path.is_dir()
        }

    def _inside(self, command, variables):
        flags = [f"--env={name}={value}" for name, value in variables.items()]
        return [*BUILDAH, "run", "--isolation=chroot", *flags, self.name, "--", *map(str, command)]
