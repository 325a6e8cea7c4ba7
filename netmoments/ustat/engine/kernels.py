"""A user's data and kernel, and the three ways to evaluate one on the other."""

import functools
import itertools
import math
from collections.abc import Callable, Mapping, Sized
from typing import Any

import numpy as np
from numba import njit
from numba.core.errors import TypingError
from numba.extending import is_jitted

from netmoments._types import Array

_MOST_SYMMETRISED = 7


def observations(data: Any, objects: bool) -> tuple[tuple[Any, ...], bool]:
    """The parts of the data, each with an entry an observation, and whether there were several."""
    paired = isinstance(data, tuple) and bool(data) and all(_is_column(part) for part in data)
    parts = tuple(column(part, objects) for part in (data if paired else (data,)))
    if len({len(part) for part in parts}) > 1:
        sizes = " and ".join(str(len(part)) for part in parts)
        raise ValueError(f"paired data must have equal lengths, not {sizes}")
    return parts, paired


def _is_column(part: Any) -> bool:
    return isinstance(part, list) or getattr(part, "ndim", 0) > 0


def column(data: Any, objects: bool) -> Any:
    """An array with a row an observation; or, where objects will do, a list of them."""
    if isinstance(data, str | bytes | Mapping | set) or not isinstance(data, Sized) or getattr(data, "ndim", 1) == 0:
        raise TypeError(f"data must be an array, a frame, a list or a tuple of them, not {type(data).__name__}")
    if isinstance(data, np.ma.MaskedArray) and np.ma.is_masked(data):
        raise ValueError("the data have masked values; drop or fill them first")
    if objects and not hasattr(data, "__array__"):
        return list(data)  # type: ignore[call-overload]
    try:
        array = np.asarray(data).view()
    except ValueError as error:
        raise ValueError("the observations differ in shape; give vectorized=False to pass them one by one") from error
    array.flags.writeable = False
    return array


class Kernel:
    """Gives the value of a function of `degree` observations on each tuple of a block."""

    def __init__(self, data: Any, function: Any, degree: int, vectorized: bool, symmetrize: bool = False) -> None:
        if not callable(function):
            raise TypeError(f"the kernel must be a function of {degree} observations, not {type(function).__name__}")
        if symmetrize and degree > _MOST_SYMMETRISED:
            raise ValueError(f"symmetrize=True would try {math.factorial(degree):,} orders; write a symmetric kernel")
        self.compiled = is_jitted(function)
        self.vectorized = vectorized or self.compiled
        self.parts, self.paired = observations(data, not self.vectorized)
        self.function, self.degree, self.symmetrize = function, degree, symmetrize
        self.n = len(self.parts[0])
        self.cheap = self.vectorized  # whether a few hundred trial values are surely quick

    def __call__(self, block: Array) -> Array:
        if not self.symmetrize:
            return self._in_order(block)
        orders = itertools.permutations(range(self.degree))
        return sum(self._in_order(block[list(order)]) for order in orders) / math.factorial(self.degree)  # type: ignore[return-value]

    def check_symmetry(self, block: Array, values: Array) -> None:
        """Try a few tuples under a swap and a rotation, which between them generate every order."""
        tried = min(values.size, 32 if self.cheap else 8)
        places = np.linspace(0, values.size - 1, tried).astype(int)
        block, values = block[:, places], values[places]
        rest = range(2, self.degree)
        for order in {(1, 0, *rest), (1, *rest, 0)}:
            other = self._in_order(block[list(order)])
            both = np.concatenate([values, other])
            gaps = np.abs(other - values)
            if gaps.max() > 1e-4 * np.ptp(both) + 1e-13 * np.abs(both).max():
                worst = gaps.argmax()
                raise ValueError(
                    f"the kernel is not symmetric: on observations {block[:, worst].tolist()} it gives "
                    f"{values[worst]:.6g}, but {other[worst]:.6g} in another order; give symmetrize=True"
                )

    def _in_order(self, block: Array) -> Array:
        size = block.shape[1]
        returned: Any
        if self.compiled:
            returned = self._run_compiled(block)
        elif self.vectorized:
            returned = self._run_vectorized(block)
        else:
            columns = [self._one_by_one(row.tolist()) for row in block]
            returned = [self.function(*arguments) for arguments in zip(*columns, strict=True)]
        try:
            values = np.asarray(returned)
            if values.dtype.kind not in "biufO" or (values.dtype.kind == "O" and None in values.ravel().tolist()):
                raise TypeError
            values = values.astype(float, copy=False)
        except (TypeError, ValueError):
            raise TypeError("the kernel must return one real number for each tuple") from None
        if values.shape != (size,):
            remedy = "reduce over the other axes, or give vectorized=False" if self.vectorized else "return a number"
            raise ValueError(f"the kernel returned shape {values.shape} for {size} tuples, not ({size},); {remedy}")
        if not np.isfinite(values).all():
            bad = int(np.argmin(np.isfinite(values)))
            kind = "NaN" if np.isnan(values[bad]) else "an infinite value"
            raise ValueError(
                f"the kernel returned {kind} on observations {block[:, bad].tolist()}; "
                "remove missing values from the data, or mend the kernel"
            )
        return values

    def _one_by_one(self, indices: list[int]) -> list[Any]:
        if self.paired:
            return [tuple(part[i] for part in self.parts) for i in indices]
        return [self.parts[0][i] for i in indices]

    def _run_vectorized(self, block: Array) -> Any:
        gathered = [tuple(part.take(row, axis=0) for part in self.parts) for row in block.astype(np.intp)]
        try:
            return self.function(*(gathered if self.paired else (parts[0] for parts in gathered)))
        except (TypeError, ValueError, AttributeError) as error:
            error.add_note(
                f"The kernel was called with {self.degree} arrays of {block.shape[1]} observations each. "
                "If it takes single observations, give vectorized=False."
            )
            raise

    def _run_compiled(self, block: Array) -> Array:
        values = np.empty(block.shape[1])
        loop = _compiled_loop(self.function, self.degree, len(self.parts) if self.paired else 0)
        try:
            loop(self.parts, np.ascontiguousarray(block), values)
        except TypingError as error:
            raise TypeError(
                f"the numba kernel does not compile for {self.degree} single observations and a number as its "
                "result; mend it, or pass its .py_func if it works on whole arrays"
            ) from error
        return values


@functools.lru_cache(maxsize=32)
def _compiled_loop(function: Any, degree: int, n_paired: int) -> Callable[..., None]:
    """Numba cannot build a tuple in a loop, so the arguments are gathered by nested functions."""

    def with_part(before: Any, k: int) -> Any:
        return njit(lambda parts, i: (*before(parts, i), parts[k][i]))

    def with_argument(before: Any, k: int) -> Any:
        return njit(lambda parts, block, t: (*before(parts, block, t), observation(parts, block[k, t])))

    observation: Any = njit(lambda parts, i: parts[0][i])
    if n_paired:
        observation = functools.reduce(with_part, range(1, n_paired), njit(lambda parts, i: (parts[0][i],)))
    first = njit(lambda parts, block, t: (observation(parts, block[0, t]),))
    arguments = functools.reduce(with_argument, range(1, degree), first)

    @njit(nogil=True)
    def loop(parts: Any, block: Array, values: Array) -> None:
        for t in range(values.size):
            values[t] = function(*arguments(parts, block, t))

    return loop
