"""Distances and similarities between observations, looked up by index."""

from typing import Any

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array
from netmoments.ustat.engine.kernels import column

_MOST_REMEMBERED = 10**6


def numbers(data: Any, name: str, dimensions: int = 2) -> Array:
    """Finite floats, with a row an observation."""
    array = column(data, objects=False)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    try:
        array = np.array(array, float, order="C")
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold real numbers; for other objects give a function as the metric") from error
    array = array.reshape(len(array), int(np.prod(array.shape[1:])))
    if not np.isfinite(array).all():
        row = np.argmin(np.isfinite(array).all(axis=1))
        raise ValueError(f"{name} has a NaN or infinite value at position {row}; drop or fill it")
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
        self.n = len(self._data)
        if metric == "precomputed":
            if self._data.shape != (self.n, self.n) or not np.allclose(self._data, self._data.T):
                raise ValueError(f"with metric='precomputed', {name} must be a symmetric square matrix")
        elif not self.fast and not callable(metric):
            import scipy.spatial.distance

            self._metric = getattr(scipy.spatial.distance, {"manhattan": "cityblock"}.get(metric, str(metric)), None)
            if self._metric is None:
                raise ValueError(f"unknown metric {metric!r}; give a function, or a name in scipy.spatial.distance")

    def __call__(self, left: Array, right: Array) -> Array:
        if not self.fast:
            pairs = zip(np.minimum(left, right).tolist(), np.maximum(left, right).tolist(), strict=True)
            return np.array([self._one(pair) for pair in pairs], float)
        if self._metric == "precomputed":
            return self._data[left, right]
        return _euclidean(self._data, left, right)

    def _one(self, pair: tuple[int, int]) -> float:
        value = self._known.get(pair)
        if value is None:
            value = float(self._metric(self._data[pair[0]], self._data[pair[1]]))
            if len(self._known) < _MOST_REMEMBERED:
                self._known[pair] = value
        return value
