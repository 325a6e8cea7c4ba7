"""Distances between observations, looked up by their indices.

A *named* metric is `euclidean`, `precomputed` or one of scipy's, and is quick. A user's own function may be very slow,
so its values are remembered, and its cost is measured before a statistic commits to all pairs.
"""

import itertools
import time
from typing import Any

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array
from netmoments.ustat.engine.observations import column, rows_to_keep, taken
from netmoments.ustat.statistics.inputs import as_rows, built_in_nan_policy

_MOST_REMEMBERED = 10**6  # values of a user's function
_ASYMMETRY = 1e-4  # of a function's values, which is put down to rounding
_TIMED_PAIRS = 20
_LANDMARKS_PER_COLUMN = 4
_LEAST_LANDMARKS = 32
_LEAST_LANDMARKS_IF_SLOW = 8
_MOST_LANDMARKS = 256
_SECONDS_PER_COORDINATE = 2e-10
_SECONDS_PER_SCIPY_DISTANCE = 2e-8
_ROWS_FOR_A_SCALE = 200
_GREATEST_RANGE = 1e11  # the farthest coordinate over the usual one
_LEAST_SCALE = 1e-70
_ROUNDING_MAY_HIDE = (
    "Some values dwarf the others, or all are tiny, so rounding may hide what is there. If a huge value stands for "
    "a missing one, make it NaN; otherwise rescale the data, or take their ranks."
)
_ONE_PAIR = (
    "A kernel or a metric is called with two single observations, and must return one number, "
    "as numpy.exp(-numpy.sum((a - b) ** 2)) does."
)


@kernel
def _euclidean(points: Array, left: Array, right: Array) -> Array:
    distances = np.empty(left.size)
    for pair in range(left.size):
        total = 0.0
        for axis in range(points.shape[1]):
            gap = points[left[pair], axis] - points[right[pair], axis]
            total += gap * gap
        distances[pair] = np.sqrt(total)
    return distances


class PairwiseMetric:
    """Observations together with a metric. Called with two arrays of indices, it gives the distance of each pair.

    The metric is `euclidean`, `precomputed`, another name in scipy.spatial.distance, or a symmetric function of two
    observations. That function may also be a kernel, whose values are similarities. Errors call the data `name`.
    """

    def __init__(self, data: Any, metric: Any, name: str) -> None:
        self.is_vectorized = isinstance(metric, str) and metric in ("euclidean", "precomputed")
        self._metric = metric
        self._name: str | None = None  # the metric's, unless it is a user's function
        if callable(metric):
            self._data = column(data, objects=True)
        else:
            self._data = as_rows(data, name)
            self._name = {"manhattan": "cityblock"}.get(metric, str(metric))
        self.n = len(self._data)
        self._remembered: dict[tuple[int, int], float] = {}
        self._timings: list[float] = []
        if metric == "precomputed":
            if self._data.shape != (self.n, self.n) or not np.allclose(self._data, self._data.T, equal_nan=True):
                raise ValueError(f"with metric='precomputed', {name} must be a symmetric square matrix")
        elif not self.is_vectorized and not callable(metric):
            import scipy.spatial.distance

            self._metric = getattr(scipy.spatial.distance, str(self._name), None)
            if self._metric is None:
                raise ValueError(f"unknown metric {metric!r}; give a function, or a name in scipy.spatial.distance")

    @property
    def is_named(self) -> bool:
        """Whether the metric is not a user's function, and so is quick."""
        return self._name is not None

    @property
    def _has_coordinates(self) -> bool:
        return self._name not in (None, "precomputed")

    # Distances

    def __call__(self, left: Array, right: Array) -> Array:
        if not self.is_vectorized:
            pairs = zip(np.minimum(left, right).tolist(), np.maximum(left, right).tolist(), strict=True)
            return np.array([self._of_pair(pair) for pair in pairs], float)
        if self._metric == "precomputed":
            return self._data[left, right]
        return _euclidean(self._data, left, right)

    def _of_pair(self, pair: tuple[int, int]) -> float:
        """One value, from memory if it is there. The first few that are computed are also timed."""
        value = self._remembered.get(pair)
        if value is None:
            started = time.perf_counter()
            value = _one_number(self._metric, self._data[pair[0]], self._data[pair[1]])
            if len(self._timings) < _TIMED_PAIRS:
                self._timings.append(time.perf_counter() - started)
            if len(self._remembered) < _MOST_REMEMBERED:
                self._remembered[pair] = value
        return value

    def check_symmetry(self, pairs: list[tuple[int, int]]) -> None:
        """A user's function is otherwise called in one order only. Each of the pairs has its lower index first."""
        if self.is_named:
            return
        one_way = np.array(list(map(self._of_pair, pairs)))
        other_way = [_one_number(self._metric, self._data[second], self._data[first]) for first, second in pairs]
        if np.isfinite(one_way).all() and np.abs(one_way - other_way).max() > _ASYMMETRY * np.abs(one_way).max():
            raise ValueError("the function's value depends on the order of its two observations; make it symmetric")

    def block(self, rows: slice) -> Array:
        """The distances from the observations in `rows` to all of them, checked to be finite."""
        return _checked_finite(self._unchecked_block(rows), rows)

    def _unchecked_block(self, rows: slice) -> Array:
        if self._name is None:
            left, right = np.meshgrid(np.arange(self.n)[rows], np.arange(self.n), indexing="ij")
            return self(left.ravel(), right.ravel()).reshape(left.shape)
        if self._name == "precomputed":
            return self._data[rows].copy()
        from scipy.spatial.distance import cdist

        return cdist(self._data[rows], self._data, self._name)

    def matrix(self) -> Array:
        """The distances between all the observations."""
        return self.block(slice(None))

    def row(self, index: int) -> Array:
        """The distances from one observation to all of them."""
        return self.block(slice(index, index + 1))[0]

    def across(self, rows: Array, columns: Array) -> Array:
        """The distances between two sets of observations, under a named metric on coordinates."""
        from scipy.spatial.distance import cdist

        return cdist(self._data[rows], self._data[columns], self._name)

    def source(self) -> tuple[Array, bool]:
        """What the loops of `_pairs.py` take: Euclidean coordinates or the matrix, and whether it is the matrix."""
        if self._name == "euclidean":
            return np.ascontiguousarray(self._data.T), False
        if self._name == "precomputed":
            return self._data, True
        return self.matrix(), True

    # Costs and precision

    def landmarks(self, affordable_pairs: float) -> int:
        """How many rows of distances a sketch may take. Only a user's function is held to `affordable_pairs`."""
        if self._name is None:
            return int(np.clip(affordable_pairs / self.n, _LEAST_LANDMARKS_IF_SLOW, _MOST_LANDMARKS))
        return int(np.clip(_LANDMARKS_PER_COLUMN * self._data.shape[1], _LEAST_LANDMARKS, _MOST_LANDMARKS))

    def seconds_for_all_pairs(self) -> float:
        """A forecast of the time for the whole matrix. Only for a user's own function does it rest on a clock."""
        if self._name is not None:
            width = 1 if self._name == "precomputed" else self._data.shape[1]
            seconds_per_pair = width * _SECONDS_PER_COORDINATE
            if not self.is_vectorized:
                seconds_per_pair += _SECONDS_PER_SCIPY_DISTANCE
            return self.n**2 * seconds_per_pair
        for pair in itertools.pairwise(range(min(self.n, _TIMED_PAIRS))):
            self._of_pair(pair)
        return float(np.median(self._timings or [0.0])) * self.n**2 / 2

    def strains_rounding(self) -> bool:
        """Whether one coordinate dwarfs the usual distances, or all are so small that their powers underflow."""
        if not self._has_coordinates or not self._data.size:
            return False
        some_rows = self._data[:: max(self.n // _ROWS_FOR_A_SCALE, 1)]
        centre = np.median(some_rows, axis=0)
        gaps = np.abs(some_rows - centre).max(axis=1)
        usual_gap = float(np.median(gaps[gaps > 0])) if gaps.any() else np.inf
        greatest_gap = float(np.maximum(self._data.max(axis=0) - centre, centre - self._data.min(axis=0)).max())
        return greatest_gap > _GREATEST_RANGE * usual_gap or 0 < greatest_gap < _LEAST_SCALE

    # The same metric on other observations

    def among(self, rows: Array | None) -> "PairwiseMetric":
        """Only these observations, or all of them if `rows` is None."""
        if rows is None:
            return self
        data = self._data[np.ix_(rows, rows)] if self._name == "precomputed" else taken(self._data, rows)
        return PairwiseMetric(data, self._name or self._metric, "the data")

    def evenly_thinned(self, count: int) -> "PairwiseMetric":
        """At most `count` observations, at even steps.

        Coordinates are first sorted by their leading columns, so that the choice does not follow the rows' order.
        """
        if self.n <= count:
            return self
        order = np.lexsort(self._data.T[:3]) if self._has_coordinates else np.arange(self.n)
        return self.among(order[np.linspace(0, self.n - 1, count).astype(int)])

    def followed_by(self, other: "PairwiseMetric") -> "PairwiseMetric":
        """Two samples pooled, with these observations first."""
        if self._name is None:
            return PairwiseMetric([*self._data, *other._data], self._metric, "x and y")
        if self._data.shape[1] != other._data.shape[1]:
            raise ValueError(f"x has {self._data.shape[1]} columns but y has {other._data.shape[1]}; they must match")
        return PairwiseMetric(np.vstack([self._data, other._data]), self._name, "x and y")


def _one_number(function: Any, first: Any, second: Any) -> float:
    """Call a metric on two observations, and explain the usual mistake of writing it for many."""
    try:
        value = function(first, second)
    except (IndexError, ValueError) as error:  # as a function raises that expects rows of many observations
        error.add_note(_ONE_PAIR)
        raise
    if np.size(value) != 1:
        raise TypeError(f"the function returned an array of shape {np.shape(value)}. {_ONE_PAIR}")
    return float(value if np.ndim(value) == 0 else np.ravel(value)[0])


def _checked_finite(block: Array, rows: slice) -> Array:
    """Refuse a distance that is not finite, since a NaN would make every comparison in a test false.

    No statistic uses an observation's distance to itself, so there such a value is just set to 0.
    """
    if np.isfinite(block).all():
        return block
    start = rows.start or 0
    np.fill_diagonal(block[:, start:], 0.0)
    not_finite = np.argwhere(~np.isfinite(block))
    if not_finite.size:
        i, j = not_finite[0]
        raise ValueError(f"the metric gives {block[i, j]} for observations {start + i} and {j}; mend or drop them")
    return block


def complete_cases(sides: list[PairwiseMetric], nan_policy: str) -> tuple[list[PairwiseMetric], tuple[str, ...]]:
    """Apply `nan_policy` to paired observations, and give the remarks on them.

    Only a user's own metric can be handed missing values.
    """
    if any(side.is_named for side in sides):
        nan_policy = built_in_nan_policy(nan_policy)
    rows, remarks = rows_to_keep([side._data for side in sides], nan_policy)
    sides = [side.among(rows) for side in sides]
    if any(side.strains_rounding() for side in sides):
        remarks += (_ROUNDING_MAY_HIDE,)
    return sides, remarks
