"""Where compiled kernels are kept between starts."""

import atexit
import hashlib
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path


@cache
def cache_folder(kernel: Path) -> Path | None:
    """Finds or makes the folder for the kernel whose sources are here. None if there can be none.

    It is named after all those sources, as numba misses a change in a callee's file.
    """
    sources = sorted([*kernel.glob("*.py"), *Path(__file__).parent.glob("*.py")])
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    try:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = home / "cashline" / f"kernel-{digest[:16]}"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else _writable_copy(folder)


def _writable_copy(folder: Path) -> Path | None:
    """numba will not even read a cache that it cannot write, such as an image's."""
    try:
        copy = Path(tempfile.mkdtemp(prefix="cashline-kernel-"))
        for source in folder.glob("*/*"):
            (copy / source.parent.name).mkdir(exist_ok=True)
            shutil.copyfile(source, copy / source.relative_to(folder))
    except OSError:
        return None
    atexit.register(shutil.rmtree, copy, ignore_errors=True)
    return copy
