"""How the kernel is compiled and cached, and the two things it needs that numba lacks."""

import atexit
import ctypes
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from worker.solver.kernel.records import PROGRESS, Array, Record

Function = TypeVar("Function", bound=Callable[..., Any])
StopCallback = ctypes.CFUNCTYPE(ctypes.c_bool)

_WORK_BETWEEN_QUESTIONS = 200_000


def _cache_folder() -> Path | None:
    """Named after all the kernel's sources, as numba misses a change in a callee's file."""
    sources = sorted(Path(__file__).parent.rglob("*.py"))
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


_CACHE = _cache_folder()
if _CACHE:
    numba.config.CACHE_DIR = str(_CACHE)


def allocating(function: Function) -> Function:
    """Compile a function that creates arrays."""
    compiler = numba.njit(cache=bool(_CACHE), nogil=True, error_model="numpy")
    return cast("Function", compiler(function))


def compiled(function: Function) -> Function:
    """Compile a function that only uses arrays, and so need not count references to them."""
    compiler = numba.njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True)
    return cast("Function", compiler(function))


def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 1))

    return numba.int64(numba.int64), generate


def _ask(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        callback = ir.FunctionType(ir.IntType(8), []).as_pointer()
        answer = builder.call(builder.inttoptr(arguments[0], callback), [])
        return builder.trunc(answer, ir.IntType(1))

    return numba.boolean(numba.int64), generate


# The position of the lowest set bit of a word that is not 0.
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)
# Calls the StopCallback at an address. As a plain integer it neither slows a call nor its caching.
_asked: Callable[[int], bool] = intrinsic(_ask)


@contextmanager
def new_progress(stop: Callable[[], bool]) -> Iterator[Array]:
    """An array of one record, since compiled code frees an array even while a record is in use."""
    callback, progress = StopCallback(stop), np.zeros(1, PROGRESS)
    progress["stop_callback"] = ctypes.c_void_p.from_buffer(callback).value
    yield progress


@compiled
def must_stop(progress: Record) -> bool:
    if progress.work >= _WORK_BETWEEN_QUESTIONS:
        progress.work = 0
        progress.stopped = _asked(progress.stop_callback)
    return bool(progress.stopped)
