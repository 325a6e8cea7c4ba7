"""The one way that kernels are compiled: without the GIL, cached on disk where possible."""

import contextlib
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, event, types
from numba.extending import intrinsic

from netmoments._sources import digest_of


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` on first use.

    Kernels run on a thread pool rather than under `prange`, because numba's threading
    layers survive neither concurrent callers nor a fork. A kernel must not return an array inside
    a tuple: numba would turn a Ctrl-C during the call into a SystemError.
    """
    return _cached(function, set())


def reordering_kernel(function: Callable[..., Any]) -> Any:
    """A kernel whose sums may be reordered into vector lanes. Its last digits can differ between processors."""
    return _cached(function, {"reassoc", "contract"})


def borrowing_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that makes no array, and so counts no references to the arrays that it slices or hands on.

    Those counts are atomic: in an inner loop on several threads they can cost more than the work.
    """
    return _cached(function, set(), _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """A small helper of kernels, which is compiled into each of them."""
    return numba.njit(function, inline="always")


@inlined
def entries(starts: Any, row: int) -> range:
    """The entries of one row. They are unsigned, which spares a kernel the check for negative indices."""
    return range(np.uint64(starts[row]), np.uint64(starts[row + 1]))


def _cached(function: Callable[..., Any], liberties: set[str], **options: Any) -> Any:
    compiled: Any = numba.njit(function, nogil=True, error_model="numpy", fastmath=liberties or False, **options)
    with contextlib.suppress(RuntimeError, OSError):  # neither the install nor the user's cache folder is writable
        compiled._cache = _ForgivingCache(function)
    return compiled


class _ForgivingCache(caching.FunctionCache):
    """A cache that is full, read-only or corrupt costs a compilation, and never the result."""

    def __init__(self, function: Callable[..., Any]) -> None:
        """Numba's stamp covers a kernel's own file, but the code holds the constants and kernels of others too."""
        super().__init__(function)
        index: Any = self._cache_file
        index._source_stamp = index._source_stamp, digest_of(function.__module__)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a broken file can raise nearly anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


@intrinsic
def _popcount(_context: Any, _word: Any) -> Any:
    return types.int64(types.uint64), lambda _c, builder, _s, args: builder.ctpop(args[0])


@intrinsic
def _prefetch(_context: Any, array: Any, _index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        function = builder.module.declare_intrinsic(
            "llvm.prefetch", [byte], ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        )
        address = builder.bitcast(builder.gep(data, [args[1]]), byte)
        builder.call(function, [address, word(0), word(3), word(1)])  # read, keep, data cache
        return context.get_dummy_value()

    return types.none(array, types.int64), generate


# With NUMBA_DISABLE_JIT=1 kernels run as Python, which cannot call an intrinsic.
_IS_PYTHON = bool(getattr(numba.config, "DISABLE_JIT", False))
popcount: Any = (lambda word: int(word).bit_count()) if _IS_PYTHON else _popcount
prefetch: Any = (lambda _array, _index: None) if _IS_PYTHON else _prefetch


class _CompileNotice(event.Listener):
    """Says once why a first run is slow."""

    said = False

    def on_start(self, happening: Any) -> None:
        module = happening.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("netmoments.") and sys.stderr is not None:
            self.said = True
            print("netmoments: compiling kernels for first use; this takes a few seconds", file=sys.stderr)

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
