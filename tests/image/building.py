"""Builds the Dockerfile with buildah, with no daemon and no registry."""

import os
import re
import ssl
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.orders import ROOT

HOME = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "cashline-image"
# A storage of its own, since the stand-in takes the name of an image that the user may have.
BUILDAH = [
    *("buildah", "--storage-driver", "vfs"),
    *("--root", str(HOME / "storage"), "--runroot", str(HOME / "run")),
]
_CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


def output(*command):
    return subprocess.check_output([str(word) for word in command], text=True).strip()


def buildah(*arguments):
    return output(*BUILDAH, *arguments)


def built_image(revision):
    """Returns the name of this revision's image. Only the latest one built is kept."""
    commit = output("git", "-C", ROOT, "rev-parse", revision)
    image = f"localhost/cashline:{commit}"
    dockerfile = output("git", "-C", ROOT, "show", f"{commit}:Dockerfile")
    (base,) = set(re.findall(r"^FROM (\S+)", dockerfile, re.MULTILINE))
    archive = _debian_archive(release=base.rpartition("-")[2])
    buildah("rm", "--all")
    if image in buildah("images", "--format", "{{.Name}}:{{.Tag}}").split():
        return image
    buildah("rmi", "--all", "--force")
    _tag_stand_in(archive, base)
    with tempfile.TemporaryDirectory() as export:
        tree = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
        subprocess.run(["tar", "-x", "-C", export], input=tree, check=True)
        # Only Docker's format keeps the HEALTHCHECK.
        flags = ["--isolation", "chroot", "--format", "docker", "--pull-never", "--tag", image]
        subprocess.run([*BUILDAH, "build", *flags, export], check=True)
    return image


def _debian_archive(release):
    HOME.mkdir(parents=True, exist_ok=True)
    archive = HOME / f"{release}.tar"
    subprocess.run([Path(__file__).with_name("base.sh"), archive, release], check=True)
    return archive


def _tag_stand_in(archive, name):
    """The stand-in gets this machine's package index and trust, so the Dockerfile needs neither."""
    container = buildah("from", "scratch")
    buildah("add", container, archive, "/")
    buildah(
        "copy", container, ssl.get_default_verify_paths().cafile or _CERTIFICATES, _CERTIFICATES
    )
    variables = {"PATH": "/usr/local/bin:/usr/sbin:/usr/bin", "LANG": "C.UTF-8"}
    variables |= dict.fromkeys(("PIP_CERT", "SSL_CERT_FILE"), _CERTIFICATES)
    if index := _package_index():
        variables |= dict.fromkeys(("PIP_INDEX_URL", "UV_DEFAULT_INDEX"), index)
    buildah("config", *(f"--env={key}={value}" for key, value in variables.items()), container)
    buildah(
        "commit", "--quiet", "--rm", "--format", "docker", container, f"docker.io/library/{name}"
    )


def _package_index():
    for variable in ("UV_DEFAULT_INDEX", "UV_INDEX_URL", "PIP_INDEX_URL"):
        if index := os.environ.get(variable):
            return index
    python = Path(sys.base_prefix) / "bin" / "python3"
    asked = [python, "-m", "pip", "config", "get", "global.index-url"]
    return subprocess.run(asked, capture_output=True, text=True, check=False).stdout.strip()
