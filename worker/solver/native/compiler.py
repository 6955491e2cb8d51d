"""How kernels are compiled, and the two things they need that numba lacks."""

import ctypes
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from worker.solver.native.cache import cache_folder
from worker.solver.native.records import PROGRESS, Array, Record

Function = TypeVar("Function", bound=Callable[..., Any])
StopCallback = ctypes.CFUNCTYPE(ctypes.c_bool)

_WORK_BETWEEN_QUESTIONS = 200_000


def compiled(function: Function) -> Function:
    """Compiles a function that only uses arrays, and so need not count references to them."""
    compiler = numba.njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True)
    return cast("Function", compiler(function))


def allocating(function: Function) -> Function:
    """Compiles a function that creates arrays."""
    return cast("Function", numba.njit(nogil=True, error_model="numpy")(function))


def entry_point(function: Function) -> Function:
    """Compiles a function that Python calls, and keeps its machine code on disk.

    The cache is opened at the first call, so that importing a kernel writes nothing.
    """

    @cache
    def dispatcher() -> Any:
        native: Any = allocating(function)
        if folder := cache_folder(Path(inspect.getfile(function)).parent):
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            native.enable_caching()
            numba.config.CACHE_DIR = usual
        return native

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return dispatcher()(*arguments)

    return cast("Function", call)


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
    """Makes the PROGRESS record of one call of a kernel, which asks `stop` as it works.

    It is an array of one, since compiled code frees an array even while a record is in use.
    """
    callback, progress = StopCallback(stop), np.zeros(1, PROGRESS)
    progress["stop_callback"] = ctypes.c_void_p.from_buffer(callback).value
    yield progress


@compiled
def must_stop(progress: Record) -> bool:
    """Tells whether the kernel must return. It asks Python only now and then."""
    if progress.work >= _WORK_BETWEEN_QUESTIONS:
        progress.work = 0
        progress.stopped = _asked(progress.stop_callback)
    return bool(progress.stopped)
