"""Numba's cache of machine code on disk, made safe for processes that share it or are cut short.

A kernel has one *index*, which names a *data file* for each *key*. A key holds the types of the kernel's arguments and
the model of processor.
"""

import contextlib
import os
import pickle
import zlib
from collections.abc import Callable
from typing import Any

import numba
from numba.core import caching, serialize

from netmoments._sources import digest_of


def cache_folder() -> str | None:
    """The folder below which machine code is kept, or None if there is none that can be written to."""
    try:
        return os.path.dirname(caching.FunctionCache(cache_folder).cache_path)
    except (RuntimeError, OSError):
        return None


class KernelCache(caching.FunctionCache):
    """A cache that is full, read-only or corrupt costs a compilation, and never the result."""

    def __init__(self, function: Callable[..., Any]) -> None:
        """Tie the cache to every source file that the kernel's module imports.

        Numba's own stamp covers only the kernel's file, but compiled code also holds the constants and kernels of
        others.
        """
        super().__init__(function)
        cache: Any = self
        stamp = cache._cache_file._source_stamp, digest_of(function.__module__)
        self._cache_file = _LabelledFiles(self.cache_path, cache._impl.filename_base, stamp)

    def holds(self, compiled: Any, arguments: tuple[Any, ...]) -> bool:
        """Whether its index lists the kernel's code for arguments of these types."""
        cache: Any = self
        try:
            key = cache._index_key(tuple(map(compiled.typeof_pyval, arguments)), compiled.targetctx.codegen())
            return key in cache._cache_file._load_index()
        except Exception:  # as in `load_overload`
            return False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a broken file can raise nearly anything
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        """An index that cannot be read is replaced only now, when compiling has shown that this process is sound."""
        cache: Any = self
        with contextlib.suppress(Exception):
            try:
                cache._cache_file._load_index()
            except Exception:  # as in `load_overload`
                self.flush()
            super().save_overload(sig, data)


class _LabelledFiles(caching.IndexDataCacheFile):
    """Each data file says what it was compiled for, and has a checksum. It is used only if both agree.

    Numba numbers the data files, and writes the index before them. After a race, a full disk or a kill, the index can
    therefore name the code for other types, or for an older source. Such code would run and give wrong counts, as
    would code in which a bit has changed.
    """

    def __init__(self, folder: str, name: str, stamp: Any) -> None:
        super().__init__(folder, name, stamp)
        self._origin = numba.__version__, stamp

    def save(self, key: Any, data: Any) -> None:
        code = serialize.dumps(data)
        super().save(key, (self._label(key, code), code))

    def load(self, key: Any) -> Any:
        label, code = super().load(key) or (None, b"")
        return pickle.loads(code) if label == self._label(key, code) else None  # numba's cache is pickled throughout

    def _label(self, key: Any, code: bytes) -> tuple[Any, ...]:
        return self._origin, key, zlib.crc32(code)
