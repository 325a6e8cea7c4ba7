"""A few features a row, whose products stand for the similarities of all pairs, so that a permutation takes O(n) time.

Each side's features are made without looking at the other side. A permutation test of them is
therefore exact however rough they are: roughness can only cost power.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from netmoments._types import Array

_MOST_PRODUCTS = 4096  # of one side's features with the other's
_KEPT_SHARE = 0.99  # of the statistic's variance
_ROUNDING = 1e-12
_STEPS_A_SHUFFLE, _PRODUCTS_A_STEP = 10, 8
MOST_IN_A_SMALL_SAMPLE = 100
_REFERENCE_ROWS, _ENTRIES_A_BLOCK = 1000, 1 << 20


class Permutable(Protocol):
    """A statistic of `n` rows that takes so many `steps` for each order of them."""

    n: int
    steps: int
    rounding: float

    def __call__(self, orders: Array) -> Array: ...


class Similarities(NamedTuple):
    """A kernel, or a negated distance, of which the rows of so many `landmarks` may be looked at."""

    row: Callable[[int], Array]
    diagonal: Array
    landmarks: int


def features(similarities: Similarities, rng: np.random.Generator, kept_share: float = _KEPT_SHARE) -> Array:
    """Centred, with a row an observation, and the most useful column first.

    A column that marks a few far rows adds little to the variance, and may yet hold the whole finding.
    So all are kept where the other side is narrow enough to afford them.
    """
    factor = _factor(similarities, rng)
    factor -= factor.mean(axis=0)
    return _most_useful(factor @ np.linalg.eigh(factor.T @ factor)[1], kept_share)


def group_features(m: int, n: int) -> Array:
    """Which of two samples each row is in."""
    return np.repeat([n, -m], [m, n])[:, None] / (m + n)


def _factor(similarities: Similarities, rng: np.random.Generator) -> Array:
    """Cholesky's factor, a column a landmark, of the similarities as seen from one row.

    Rows become landmarks with chances that follow what is left to explain of them. So rare values
    and outliers are found early, and data of few levels are reproduced exactly.
    """
    row, diagonal, landmarks = similarities
    origin = int(rng.integers(diagonal.size))
    from_origin = row(origin) - diagonal[origin] / 2
    from_origin[origin] = diagonal[origin] / 2
    whole = np.maximum(diagonal - 2 * from_origin, 0.0)
    unit = float(whole.max()) or 1.0  # so that no power overflows
    left, columns = whole / unit, np.zeros((landmarks, diagonal.size))
    negligible = _ROUNDING * left
    for k in range(landmarks):
        if not left.any():
            return columns[:k].T
        pivot = int(rng.choice(left.size, p=left / left.sum()))
        unexplained = (row(pivot) - from_origin - from_origin[pivot]) / unit - columns[:k, pivot] @ columns[:k]
        unexplained[pivot], most = left[pivot], np.sqrt(left)
        columns[k] = np.clip(unexplained / most[pivot], -most, most)  # only an indefinite kernel needs the clip
        left -= columns[k] ** 2
        left[left <= negligible] = 0.0
    return columns.T


def _most_useful(components: Array, kept_share: float) -> Array:
    """A component's use is what it gives to pairs of different rows, which is nothing if it marks a single row."""
    n, squares = len(components), components * components
    whole = squares.sum(axis=0) ** 2
    use = whole * (1 + 1 / ((n - 1) * (n - 2))) - (squares * squares).sum(axis=0) * n / (n - 2)
    order = np.argsort(-use)
    order = order[use[order] > _ROUNDING * whole[order]]
    before = np.cumsum(use[order]) - use[order]
    return components[:, order[before / (use[order].sum() or 1.0) < kept_share]]


class Products:
    """The sum of the products of two sides' U-centred similarities, but for a constant, in any pairing of the rows."""

    def __init__(self, one: Array, other: Array) -> None:
        narrow, wide = sorted((one, other), key=lambda side: side.shape[1])
        self._moved = np.ascontiguousarray(narrow[:, : math.isqrt(_MOST_PRODUCTS)])
        self._fixed = np.ascontiguousarray(wide[:, : _MOST_PRODUCTS // max(self._moved.shape[1], 1)].T)
        self.n = n = len(one)
        self._moved_squares = (self._moved**2).sum(axis=1)
        self._fixed_squares = (self._fixed**2).sum(axis=0) * n / (n - 2)
        self.steps = n * (_STEPS_A_SHUFFLE + len(self._fixed) * self._moved.shape[1] // _PRODUCTS_A_STEP)
        self.rounding = _ROUNDING * sum(self._terms(np.arange(n)))

    def _terms(self, order: Array) -> tuple[float, float]:
        """Over all pairs, and over those of a row with itself."""
        crossed = (self._fixed @ self._moved.take(order, axis=0)).ravel()
        return float(crossed @ crossed), float(self._fixed_squares @ self._moved_squares.take(order))

    def __call__(self, orders: Array) -> Array:
        return np.array([every - own for every, own in map(self._terms, orders)])


class SmallSample:
    """The MMD, but for a constant, where one sample is small enough for all its pairs to be taken in each permutation.

    The rest needs only each row's mean similarity to all the others, which some reference rows estimate.
    Features would blur a few rows that lie together and far from the others.
    """

    def __init__(self, among: Callable[[Array, Array], Array], n: int, places: Array, rng: np.random.Generator) -> None:
        self._among, self._places, self.n = among, places, n
        reference, height = rng.permutation(n)[:_REFERENCE_ROWS], _ENTRIES_A_BLOCK // _REFERENCE_ROWS
        blocks = (np.arange(start, min(start + height, n)) for start in range(0, n, height))
        self._row_sums = np.concatenate([self._means(rows, reference) for rows in blocks]) * (n - 1)
        self.steps = n * _STEPS_A_SHUFFLE + places.size**2
        self.rounding = _ROUNDING * float(np.abs(self._row_sums).mean()) / n

    def _means(self, rows: Array, columns: Array) -> Array:
        """No statistic uses a row's similarity to itself."""
        return self._among(rows, columns).mean(axis=1, where=rows[:, None] != columns)

    def __call__(self, orders: Array) -> Array:
        samples, small = orders[:, self._places], self._places.size
        large = self.n - small
        within = np.array([self._means(rows, rows).sum() * (small - 1) for rows in samples])
        of_both = 1 / (large * (large - 1)) + 2 / (small * large)
        return within * (of_both + 1 / (small * (small - 1))) - self._row_sums[samples].sum(axis=1) * (
            of_both + 1 / (large * (large - 1))
        )
