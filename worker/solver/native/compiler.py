"""How kernels are compiled, and the two things they need that numba lacks."""

import ctypes
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from worker.solver.native.cache import cache_folder, taking_turns
from worker.solver.native.records import PROGRESS, Array, Record

Function = TypeVar("Function", bound=Callable[..., Any])
StopCallback = ctypes.CFUNCTYPE(ctypes.c_bool)

_WORK_BETWEEN_QUESTIONS = 200_000
_ANY = {"error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = _ANY | {"_nrt": False, "no_cpython_wrapper": True}


def _part(function: Function, **options: bool) -> Function:
    native = numba.njit(**_INNER, **options)(function)
    for_types = native.get_call_template
    # Otherwise it is compiled once more for each constant that is passed to it.
    native.get_call_template = lambda types, named: for_types(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast("Function", native)


def compiled(function: Function) -> Function:
    """Compiles a function that only kernels call, and that creates no arrays."""
    return _part(function)


def inlined(function: Function) -> Function:
    """Compiles a small, hot function into its callers, which saves passing its arrays."""
    return _part(function, forceinline=True)


def allocating(function: Function) -> Function:
    """Compiles a function that creates arrays."""
    return cast("Function", numba.njit(nogil=True, **_ANY)(function))


def entry_point(function: Function) -> Function:
    """Compiles a function that Python calls, and keeps its machine code on disk.

    The cache is opened at the first call, so that importing a kernel writes nothing.
    """

    native: Any = allocating(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if native.signatures:
            return native(*arguments)
        folder = cache_folder(Path(inspect.getfile(function)))
        # These kernels run as fast at the lower level, which saves a third of the time to compile.
        with _configured(CACHE_DIR=str(folder), OPT=type(numba.config.OPT)(1), LOOP_VECTORIZE=0):
            if folder:
                native.enable_caching()
            with taking_turns(folder):
                native.compile(tuple(map(numba.typeof, arguments)))
        return native(*arguments)

    return cast("Function", call)


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    usual = {name: getattr(numba.config, name) for name in settings}
    vars(numba.config).update(settings)
    try:
        yield
    finally:
        vars(numba.config).update(usual)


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
