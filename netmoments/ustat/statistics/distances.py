"""Distances and similarities between observations, looked up by index."""

import itertools
import time
from typing import Any

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array
from netmoments.ustat.engine.observations import column, rows_to_keep, taken

_MOST_REMEMBERED = 10**6
_TIMED_PAIRS = 20
_LEAST_LANDMARKS, _MOST_LANDMARKS, _LANDMARKS_A_COLUMN = 32, 256, 4
_LEAST_LANDMARKS_IF_SLOW = 8
_SECONDS_A_COORDINATE, _SECONDS_A_NAMED_METRIC = 2e-10, 2e-8
_ROWS_FOR_A_SCALE, _GREATEST_RANGE, _LEAST_SCALE = 200, 1e11, 1e-70
_ROUNDING_MAY_HIDE = (
    "Some values dwarf the others, or all are tiny, so rounding may hide what is there. If a huge value stands for "
    "a missing one, make it NaN; otherwise rescale the data, or take their ranks."
)
_ONE_PAIR = (
    "A kernel or a metric is called with two single observations, and must return one number, "
    "as numpy.exp(-numpy.sum((a - b) ** 2)) does."
)


def for_built_in(nan_policy: str) -> str:
    """No built-in kernel handles missing values, so they cannot be handed to it."""
    return "raise" if nan_policy == "propagate" else nan_policy


def numbers(data: Any, name: str, dimensions: int = 2) -> Array:
    """Floats, with a row an observation."""
    array = column(data, objects=False)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    try:
        array = np.array(array, float, order="C")
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold real numbers; for other objects give a function as the metric") from error
    array = array.reshape(len(array), int(np.prod(array.shape[1:])))
    if np.isinf(array).any():
        raise ValueError(f"{name} has an infinite value at position {np.isinf(array).any(axis=1).argmax()}; drop it")
    if dimensions == 1 and array.shape[1] != 1:
        raise ValueError(f"{name} must have one number an observation, not {array.shape[1]}")
    return array[:, 0] if dimensions == 1 else array


@kernel
def _euclidean(points: Array, left: Array, right: Array) -> Array:
    distances = np.empty(left.size)
    for t in range(left.size):
        total = 0.0
        for axis in range(points.shape[1]):
            gap = points[left[t], axis] - points[right[t], axis]
            total += gap * gap
        distances[t] = np.sqrt(total)
    return distances


class Between:
    """`metric` between the observations at two arrays of indices.

    The metric is `euclidean`, `precomputed`, another name in scipy.spatial.distance, or a
    symmetric function of two observations. A function's values are remembered, as it may be slow.
    """

    def __init__(self, data: Any, metric: Any, name: str) -> None:
        self.fast = isinstance(metric, str) and metric in ("euclidean", "precomputed")
        self._metric, self._known = metric, dict[tuple[int, int], float]()
        self._data = column(data, objects=True) if callable(metric) else numbers(data, name)
        self.n, self._timings = len(self._data), list[float]()
        self._name: str | None = None if callable(metric) else {"manhattan": "cityblock"}.get(metric, str(metric))
        if metric == "precomputed":
            if self._data.shape != (self.n, self.n) or not np.allclose(self._data, self._data.T, equal_nan=True):
                raise ValueError(f"with metric='precomputed', {name} must be a symmetric square matrix")
        elif not self.fast and not callable(metric):
            import scipy.spatial.distance

            self._metric = getattr(scipy.spatial.distance, str(self._name), None)
            if self._metric is None:
                raise ValueError(f"unknown metric {metric!r}; give a function, or a name in scipy.spatial.distance")

    def __call__(self, left: Array, right: Array) -> Array:
        if not self.fast:
            pairs = zip(np.minimum(left, right).tolist(), np.maximum(left, right).tolist(), strict=True)
            return np.array([self._one(pair) for pair in pairs], float)
        if self._metric == "precomputed":
            return self._data[left, right]
        return _euclidean(self._data, left, right)

    def block(self, rows: slice) -> Array:
        """From the observations in `rows` to all of them."""
        return _finite(self._block(rows), rows)

    def _block(self, rows: slice) -> Array:
        if self._name is None:
            left, right = np.meshgrid(np.arange(self.n)[rows], np.arange(self.n), indexing="ij")
            return self(left.ravel(), right.ravel()).reshape(left.shape)
        if self._name == "precomputed":
            return self._data[rows].copy()
        from scipy.spatial.distance import cdist

        return cdist(self._data[rows], self._data, self._name)

    @property
    def is_named(self) -> bool:
        """Whether the metric is not a user's function, and so is quick."""
        return self._name is not None

    def across(self, rows: Array, columns: Array) -> Array:
        """A named metric between two sets of observations."""
        from scipy.spatial.distance import cdist

        return cdist(self._data[rows], self._data[columns], self._name)

    def row(self, i: int) -> Array:
        """From one observation to all of them."""
        return self.block(slice(i, i + 1))[0]

    def landmarks(self, pairs: float) -> int:
        """How many rows of distances a sketch may take. A user's function is held to about so many `pairs`."""
        if self._name is None:
            return int(np.clip(pairs / self.n, _LEAST_LANDMARKS_IF_SLOW, _MOST_LANDMARKS))
        return int(np.clip(_LANDMARKS_A_COLUMN * self._data.shape[1], _LEAST_LANDMARKS, _MOST_LANDMARKS))

    def source(self) -> tuple[Array, bool]:
        """Coordinates with a row an axis, or else the whole matrix of distances; and whether it is the matrix."""
        if self._name == "euclidean":
            return np.ascontiguousarray(self._data.T), False
        return self._data if self._name == "precomputed" else self.block(slice(None)), True

    def seconds_for_all_pairs(self) -> float:
        """A forecast, which rests on a clock only for a user's own function. Remembered values are not timed."""
        if self._name is not None:
            width = 1 if self._name == "precomputed" else self._data.shape[1]
            return self.n**2 * (width * _SECONDS_A_COORDINATE + _SECONDS_A_NAMED_METRIC * (not self.fast))
        for pair in itertools.pairwise(range(min(self.n, _TIMED_PAIRS))):
            self._one(pair)
        return float(np.median(self._timings or [0.0])) * self.n**2 / 2

    def spread_over(self, count: int) -> "Between":
        """At most `count` observations, chosen evenly, and for coordinates without regard to the order of the rows."""
        by_value = self._name not in (None, "precomputed")
        order = np.lexsort(self._data.T[:3]) if by_value else np.arange(self.n)
        return self if self.n <= count else self.among(order[np.linspace(0, self.n - 1, count).astype(int)])

    def strains_rounding(self) -> bool:
        """Whether one coordinate dwarfs the usual distances, or all are so small that their squares vanish."""
        if self._name in (None, "precomputed") or not self._data.size:
            return False
        some = self._data[:: max(self.n // _ROWS_FOR_A_SCALE, 1)]
        centre = np.median(some, axis=0)
        gaps = np.abs(some - centre).max(axis=1)
        usual = float(np.median(gaps[gaps > 0])) if gaps.any() else np.inf
        greatest = float(np.maximum(self._data.max(axis=0) - centre, centre - self._data.min(axis=0)).max())
        return greatest > _GREATEST_RANGE * usual or 0 < greatest < _LEAST_SCALE

    def followed_by(self, other: "Between") -> "Between":
        if self._name is None:
            return Between([*self._data, *other._data], self._metric, "x and y")
        if self._data.shape[1] != other._data.shape[1]:
            raise ValueError(f"x has {self._data.shape[1]} columns but y has {other._data.shape[1]}; they must match")
        return Between(np.vstack([self._data, other._data]), self._name, "x and y")

    def among(self, rows: Array | None) -> "Between":
        if rows is None:
            return self
        data = self._data[np.ix_(rows, rows)] if self._name == "precomputed" else taken(self._data, rows)
        return Between(data, self._name or self._metric, "the data")

    def _one(self, pair: tuple[int, int]) -> float:
        value = self._known.get(pair)
        if value is None:
            started = time.perf_counter()
            value = _one_number(self._metric, self._data[pair[0]], self._data[pair[1]])
            if len(self._timings) < _TIMED_PAIRS:
                self._timings.append(time.perf_counter() - started)
            if len(self._known) < _MOST_REMEMBERED:
                self._known[pair] = value
        return value


def _one_number(function: Any, first: Any, second: Any) -> float:
    try:
        value = function(first, second)
    except IndexError as error:  # as a function raises that expects rows of many observations
        error.add_note(_ONE_PAIR)
        raise
    if np.size(value) != 1:
        raise TypeError(f"the function returned an array of shape {np.shape(value)}. {_ONE_PAIR}")
    return float(value if np.ndim(value) == 0 else np.ravel(value)[0])


def _finite(block: Array, rows: slice) -> Array:
    """Refuse what would turn every comparison false. No statistic uses an observation's distance to itself."""
    if not np.isfinite(block).all():
        start = rows.start or 0
        np.fill_diagonal(block[:, start:], 0.0)
        for i, j in np.argwhere(~np.isfinite(block))[:1]:
            raise ValueError(f"the metric gives {block[i, j]} for observations {start + i} and {j}; mend or drop them")
    return block


def complete_cases(sides: list[Between], nan_policy: str) -> tuple[list[Between], tuple[str, ...]]:
    """Apply `nan_policy` to paired observations. Only a user's own metric can be handed missing values."""
    policy = nan_policy if all(side._name is None for side in sides) else for_built_in(nan_policy)
    rows, remarks = rows_to_keep([side._data for side in sides], policy)
    sides = [side.among(rows) for side in sides]
    return sides, remarks + (_ROUNDING_MAY_HIDE,) * any(side.strains_rounding() for side in sides)
