"""Arrays as a kernel sees them: their elements are numba's scalars, and nothing is offered whose rounding differs."""

import functools
from collections.abc import Iterator
from typing import Any, NoReturn, TypeAlias

import numpy as np

from netmoments._types import Array
from netmoments.interpreter.numbers import Declined, Unsigned, cast_to, reader_of

Journal: TypeAlias = list[tuple[Array, Any, Any]]  # each array that was written to, the place, and what stood there


class ElementType:
    """Stands for a dtype, and for a scalar type such as `np.int64`, which a kernel calls to convert a number."""

    def __init__(self, dtype: np.dtype[Any]) -> None:
        self.dtype = dtype
        self.read = reader_of(dtype)
        self.type = cast_to(dtype)

    def __call__(self, value: Any) -> Any:
        return self.type(value)


@functools.cache
def element_type(dtype: Any) -> ElementType:
    return ElementType(np.dtype(dtype))


class KernelArray:
    """It writes to the array itself. If that is the caller's, it has a `journal` by which the changes can be undone."""

    __slots__ = "_elements", "array", "dtype", "journal", "shape", "size"

    def __init__(self, array: Array, journal: Journal | None = None) -> None:
        self.array = array
        self.journal = journal
        self.dtype = element_type(array.dtype)
        self.shape = array.shape
        self.size = array.size
        self._elements: Any = array.data  # which gives Python's own numbers, and is quicker than numpy

    def __getitem__(self, place: Any) -> Any:
        try:
            element = self._elements[place]
        except (NotImplementedError, TypeError):  # it is a part of the array
            pass
        else:
            if type(element) is not memoryview:
                return Unsigned(element) if self.dtype.read is Unsigned else element
        found = self.array[place]
        return KernelArray(found, self.journal) if isinstance(found, np.ndarray) else self.dtype.read(found)

    def __setitem__(self, place: Any, value: Any) -> None:
        new = value.array if isinstance(value, KernelArray) else self.dtype.type(value)
        old = self.array[place]
        old = old.copy() if isinstance(old, np.ndarray) else old
        self.array[place] = new
        if self.journal is not None:
            self.journal.append((self.array, place, old))

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def _decline(self, *_other: Any) -> NoReturn:
        raise Declined("an operation on a whole array")

    __bool__ = __eq__ = __ne__ = _decline  # which every object would otherwise have, with another meaning

    def copy(self) -> "KernelArray":
        return KernelArray(self.array.copy())

    def view(self, kind: ElementType) -> "KernelArray":
        return KernelArray(self.array.view(kind.dtype), self.journal)

    def ravel(self) -> "KernelArray":
        return KernelArray(self.array.ravel(), self.journal)

    def sum(self) -> Any:
        """From first to last, where numpy would add in pairs."""
        total = self.dtype.read(0)
        for value in self.ravel():
            total += value
        return total


def to_kernel(value: Any, journal: Journal | None) -> Any:
    """An argument or a constant, as a kernel sees it."""
    if type(value) is np.ndarray:
        return KernelArray(value, journal)
    if isinstance(value, np.generic):
        return element_type(value.dtype).read(value)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(to_kernel(item, journal) for item in value)
    if value is None or type(value) in (bool, float):
        return value
    if type(value) is int:
        return Unsigned(value) if value >= 2**63 else value
    raise Declined(f"a value of the type {type(value).__name__}")


def to_python(value: Any) -> Any:
    """What a kernel returns, as its caller sees it."""
    if isinstance(value, KernelArray):
        return value.array
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(to_python, value))
    return int(value) if type(value) is Unsigned else value
