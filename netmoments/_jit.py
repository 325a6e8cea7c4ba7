"""The decorators by which every kernel is compiled.

A *kernel* is a function that numba compiles when it is first needed. All kernels release the GIL, divide by zero as
numpy does, and are cached on disk where that is possible. Until a kernel is in that cache, its calls on small arrays
are run by `interpreter`, which gives the same results without the wait.

Most kernels read a network as *rows* (the CSR format): the neighbours of node u are `indices[indptr[u] : indptr[u +
1]]`. A place in `indices` is called an *entry*, so every edge has two entries.
"""

import contextlib
import functools
import os
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import event, types
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from netmoments._collector import collector_paused
from netmoments._interrupts import sheltered
from netmoments._kernel_cache import KernelCache
from netmoments.interpreter import calls
from netmoments.interpreter.numbers import Declined

_IS_PYTHON = bool(getattr(numba.config, "DISABLE_JIT", False))  # with NUMBA_DISABLE_JIT=1, as for a debugger
_NOTICE = (
    "netmoments: compiling machine code, which can take a quarter of a minute and is kept for later runs; "
    "'netmoments compile' does it all ahead"
)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` on first use.

    Kernels run on a thread pool rather than under `prange`, because numba's threading
    layers survive neither concurrent callers nor a fork. A kernel must not return an array inside
    a tuple: numba would turn a Ctrl-C during the call into a SystemError.
    """
    return _cached(function, set())


def reordering_kernel(function: Callable[..., Any]) -> Any:
    """A kernel whose sums may be reordered into vector lanes, so that its last digits can differ between processors.

    It is always compiled, since no Python could repeat those digits.
    """
    return _cached(function, {"reassoc", "contract"})


def borrowing_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates no array, and so can be compiled without reference counting.

    Numba otherwise counts references to each array that a kernel slices or hands on. Those counts are atomic, and in an
    inner loop on several threads they can cost more than the work.
    """
    return _cached(function, set(), _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """A small helper of kernels, which is compiled into each of them."""
    return numba.njit(function, inline="always")


@inlined
def entries(starts: Any, row: int) -> range:
    """The entries of one row. They are unsigned, which spares a kernel the check for negative indices."""
    return range(np.uint64(starts[row]), np.uint64(starts[row + 1]))


@inlined
def lowest_bit(word: np.uint64) -> int:
    """The place of the lowest bit that is set, or 64 if none is."""
    return popcount(~word & (word - np.uint64(1)))


@inlined
def eight_bytes(text: Any, at: np.uint64) -> np.uint64:
    """The bytes from `at` on as one word, with the first byte lowest. It compiles to one load."""
    word = np.uint64(0)
    for byte in range(8):
        word |= np.uint64(text[at + np.uint64(byte)]) << np.uint64(8 * byte)
    return word


def _cached(function: Callable[..., Any], fastmath_flags: set[str], **options: Any) -> Any:
    """Wrap `function` for numba, and attach the cache on disk if there is a folder to write to."""
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}  # no kernel is called from C
    compiled: Any = numba.njit(function, fastmath=fastmath_flags or False, **options)
    with contextlib.suppress(RuntimeError, OSError):  # neither the install nor the user's cache folder is writable
        compiled._cache = KernelCache(function)
    if not _IS_PYTHON:
        compiled._compile_for_args = functools.partial(_without_machine_code, compiled, compiled._compile_for_args)
    return compiled


def _without_machine_code(compiled: Any, load_or_compile: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    """Numba asks this for what to call, where a kernel has no machine code in memory for such arguments.

    Whatever reaches LLVM is sheltered. A KeyboardInterrupt there can be lost, leave a lock held, or crash the process.
    """

    def machine_code() -> Any:
        with collector_paused():  # which spares a tenth of the time
            return load_or_compile(*arguments)

    def cached_code() -> Any:
        is_cached = isinstance(compiled._cache, KernelCache) and compiled._cache.holds(compiled, arguments)
        return machine_code() if is_cached else None

    if calls.allowance.admits(compiled, arguments):
        if (code := sheltered(cached_code)) is not None:
            return code
        with contextlib.suppress(Declined):
            result = calls.run(compiled, arguments)
            return lambda *_arguments: result
    return sheltered(machine_code)


@intrinsic
def _popcount(_context: Any, _word: Any) -> Any:
    """The number of bits that are set in a 64-bit word."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.uint64), generate


@intrinsic
def _prefetch(_context: Any, array: Any, _index: Any) -> Any:
    """Ask the processor to load `array[index]` into its cache, without waiting for it."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        byte_pointer = ir.IntType(8).as_pointer()
        int32 = ir.IntType(32)
        function = builder.module.declare_intrinsic(
            "llvm.prefetch", [byte_pointer], ir.FunctionType(ir.VoidType(), [byte_pointer, int32, int32, int32])
        )
        address = builder.bitcast(builder.gep(data, [args[1]]), byte_pointer)
        builder.call(function, [address, int32(0), int32(3), int32(1)])  # read, keep, data cache
        return context.get_dummy_value()

    return types.none(array, types.int64), generate


# Python cannot call an intrinsic.
popcount: Any = (lambda word: int(word).bit_count()) if _IS_PYTHON else _popcount
prefetch: Any = (lambda _array, _index: None) if _IS_PYTHON else _prefetch


class _CompileNotice(event.Listener):
    """Says once why a first run is slow."""

    said = False

    def on_start(self, happening: Any) -> None:
        module = happening.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("netmoments.") and sys.stderr is not None:
            self.said = True
            print(_NOTICE, file=sys.stderr)

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())

if hasattr(os, "register_at_fork"):  # a fork waits for a thread that compiles, whose lock the child could never get
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )
