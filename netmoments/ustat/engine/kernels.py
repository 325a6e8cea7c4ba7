"""A user's data and kernel, and the three ways to evaluate one on the other."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numba.core.errors import TypingError
from numba.extending import is_jitted

from netmoments._types import Array
from netmoments.ustat.engine.observations import observations, remarks_on_pairing, rows_to_keep, taken
from netmoments.ustat.sums import Sample

_MOST_SYMMETRISED = 7


class _Paired(tuple[Any, ...]):
    """Parts of paired data, which reach the kernel as a tuple."""


class Kernel:
    """Gives the value of a function of `degree` observations on each tuple of a block."""

    def __init__(
        self,
        data: Any,
        function: Any,
        degree: int,
        vectorized: bool,
        symmetrize: bool = False,
        nan_policy: str = "raise",
    ) -> None:
        if not callable(function):
            raise TypeError(f"the kernel must be a function of {degree} observations, not {type(function).__name__}")
        if symmetrize and degree > _MOST_SYMMETRISED:
            raise ValueError(f"symmetrize=True would try {math.factorial(degree):,} orders; write a symmetric kernel")
        self.compiled = is_jitted(function)
        self.vectorized = vectorized or self.compiled
        self.function, self.degree, self.symmetrize = function, degree, symmetrize
        self.cheap = self.vectorized  # whether a few hundred trial values are surely quick
        self.remarks: tuple[str, ...] = ()
        self._take(data, nan_policy)

    def _take(self, data: Any, nan_policy: str) -> None:
        parts = self._complete_cases(data, nan_policy)
        self.samples: tuple[Sample, ...] = (Sample(len(parts[0]), self.degree),)
        self._sources = [(parts, 0)] * self.degree  # for each argument, its data and their first index

    def _complete_cases(self, data: Any, nan_policy: str) -> tuple[Any, ...]:
        parts, paired = observations(data, not self.vectorized)
        rows, remarks = rows_to_keep(parts, nan_policy)
        self.remarks += remarks + remarks_on_pairing(data if paired else ())
        parts = tuple(taken(part, rows) for part in parts)
        return _Paired(parts) if paired else parts

    @property
    def n(self) -> int:
        return sum(sample.size for sample in self.samples)

    @property
    def bytes_an_observation(self) -> float:
        return sum(getattr(part, "nbytes", 0) / max(len(part), 1) for part in self._sources[0][0])

    def _places(self) -> list[list[int]]:
        """The positions of each sample's arguments, among which the kernel must be symmetric."""
        first = self.samples[0].degree
        return [list(range(first)), list(range(first, self.degree))]

    def __call__(self, block: Array) -> Array:
        if not self.symmetrize:
            return self._in_order(block)
        orders = [[*a, *b] for a, b in itertools.product(*map(itertools.permutations, self._places()))]
        return sum((self._in_order(block[order]) for order in orders), np.zeros(1)) / len(orders)

    def check_symmetry(self, block: Array, values: Array) -> None:
        """Try a few tuples under a swap and a rotation, which between them generate every order."""
        tried = min(values.size, 32 if self.cheap else 8)
        places = np.linspace(0, values.size - 1, tried).astype(int)
        block, values = block[:, places], values[places]
        first, second = self._places()
        orders = {(*moved, *second) for moved in _swapped_and_rotated(first)}
        for order in orders | {(*first, *moved) for moved in _swapped_and_rotated(second)}:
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
            columns = [
                _one_by_one(parts, (row - start).tolist())
                for row, (parts, start) in zip(block, self._sources, strict=True)
            ]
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

    def _run_vectorized(self, block: Array) -> Any:
        rows = zip(block.astype(np.intp), self._sources, strict=True)
        gathered = [_all_at_once(parts, row - start if start else row) for row, (parts, start) in rows]
        try:
            return self.function(*gathered)
        except (TypeError, ValueError, AttributeError) as error:
            error.add_note(
                f"The kernel was called with {self.degree} arrays of {block.shape[1]} observations each. "
                "If it takes single observations, give vectorized=False."
            )
            raise

    def _run_compiled(self, block: Array) -> Array:
        values = np.empty(block.shape[1])
        (first, _), (last, start) = self._sources[0], self._sources[-1]
        shapes = tuple((int(own > 0), len(parts) * isinstance(parts, _Paired)) for parts, own in self._sources)
        loop = _compiled_loop(self.function, shapes)
        if start:
            block = block - np.array([[own] for _, own in self._sources], np.uint32)
        try:
            loop((tuple(first), tuple(last)), np.ascontiguousarray(block), values)
        except TypingError as error:
            raise TypeError(
                f"the numba kernel does not compile for {self.degree} single observations and a number as its "
                "result; mend it, or pass its .py_func if it works on whole arrays"
            ) from error
        return values


class TwoSampleKernel(Kernel):
    """The first `degrees[0]` arguments come from one sample, and the rest from another."""

    def __init__(
        self, data: Any, function: Any, degrees: tuple[int, int], vectorized: bool, symmetrize: bool, nan_policy: str
    ) -> None:
        if not isinstance(data, tuple | list) or len(data) != 2:
            raise ValueError("degree=(a, b) takes two samples; give the data as a pair (x, y)")
        self._degrees = degrees
        super().__init__(data, function, sum(degrees), vectorized, symmetrize, nan_policy)

    def _take(self, data: Any, nan_policy: str) -> None:
        first, second = (self._complete_cases(sample, nan_policy) for sample in data)
        self.samples = Sample(len(first[0]), self._degrees[0]), Sample(len(second[0]), self._degrees[1])
        self._sources = [(first, 0)] * self._degrees[0] + [(second, len(first[0]))] * self._degrees[1]


def _swapped_and_rotated(places: list[int]) -> list[list[int]]:
    return [[places[1], places[0], *places[2:]], [*places[1:], places[0]]] if len(places) > 1 else []


def _one_by_one(parts: tuple[Any, ...], indices: list[int]) -> list[Any]:
    if isinstance(parts, _Paired):
        return [tuple(part[i] for part in parts) for i in indices]
    return [parts[0][i] for i in indices]


def _all_at_once(parts: tuple[Any, ...], indices: Array) -> Any:
    gathered = tuple(part.take(indices, axis=0) for part in parts)
    return gathered if isinstance(parts, _Paired) else gathered[0]


@functools.lru_cache(maxsize=32)
def _compiled_loop(function: Any, shapes: tuple[tuple[int, int], ...]) -> Callable[..., None]:
    """`shapes` gives each argument's sample and number of paired parts.

    Numba cannot build a tuple in a loop, so the arguments are gathered by nested functions.
    """

    def with_part(before: Any, k: int) -> Any:
        return njit(lambda parts, i: (*before(parts, i), parts[k][i]))

    @functools.cache
    def observation_of(n_paired: int) -> Any:
        if not n_paired:
            return njit(lambda parts, i: parts[0][i])
        return functools.reduce(with_part, range(1, n_paired), njit(lambda parts, i: (parts[0][i],)))

    def with_argument(before: Any, k: int) -> Any:
        sample, observation = shapes[k][0], observation_of(shapes[k][1])
        return njit(lambda parts, block, t: (*before(parts, block, t), observation(parts[sample], block[k, t])))

    arguments = functools.reduce(with_argument, range(len(shapes)), njit(lambda parts, block, t: ()))

    @njit(nogil=True)
    def loop(parts: Any, block: Array, values: Array) -> None:
        for t in range(values.size):
            values[t] = function(*arguments(parts, block, t))

    return loop
