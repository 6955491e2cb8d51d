"""Where compiled kernels are kept between starts."""

import atexit
import fcntl
import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[3]
_KERNEL_IMPORTS = re.compile(r"^from (worker\.solver\.[\w.]+) import", re.MULTILINE).findall


@cache
def cache_folder(module: Path) -> Path | None:
    """Finds or makes the folder for this module's machine code. None if there can be none.

    It is named after all the sources that go into it, as numba misses a change in a callee's file.
    """
    sources = sorted(_with_imports(module))
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    try:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = home / "cashline" / f"kernel-{digest[:16]}"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else _writable_copy(folder)


@contextmanager
def taking_turns(folder: Path | None) -> Iterator[None]:
    """Lets one process compile, while others that want the same code wait and then load it."""
    if folder is None:
        yield
        return
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _with_imports(module: Path) -> set[Path]:
    found, unread = {module}, [module]
    while unread:
        for name in _KERNEL_IMPORTS(unread.pop().read_text()):
            path = _ROOT / name.replace(".", "/")
            source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
            unread += {source} - found
            found.add(source)
    return found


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
