"""Built-in U-statistics of numbers.

Each takes the keywords of `estimate` from `alpha` to `progress`, other than those about the kernel.
"""

import functools
import math
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._types import Array
from netmoments.ustat.distances import numbers
from netmoments.ustat.engine import Options, run
from netmoments.ustat.kernels import Kernel
from netmoments.ustat.result import Result


def _run(name: str, data: Any, function: Any, degree: int, bounds: tuple[float, float], options: Any) -> Result:
    kernel = Kernel(data, function, degree, vectorized=True)
    return run(kernel, Options(**options), name=name, bounds=bounds, degenerate_null=False)


def variance(x: Any, **options: Any) -> Result:
    """The variance, by the kernel (a - b)^2 / 2. Its complete value is `numpy.var(x, ddof=1)`.

    >>> round(variance([1, 2, 4, 7]).estimate, 10)
    7.0
    """
    return _run("variance", numbers(x, "x", 1), lambda a, b: (a - b) ** 2 / 2, 2, (0, math.inf), options)


def gini_mean_difference(x: Any, **options: Any) -> Result:
    """The mean absolute difference between two observations."""
    return _run("Gini mean difference", numbers(x, "x", 1), lambda a, b: np.abs(a - b), 2, (0, math.inf), options)


def kendall_tau(x: Any, y: Any, **options: Any) -> Result:
    """Kendall's tau-a: the chance that a pair is concordant, less the chance that it is discordant.

    A tied pair counts 0, so with ties it is smaller in size than scipy's tau-b.
    """

    def concordance(a: tuple[Array, Array], b: tuple[Array, Array]) -> Array:
        return np.sign(a[0] - b[0]) * np.sign(a[1] - b[1])

    return _run("Kendall's tau", (numbers(x, "x", 1), numbers(y, "y", 1)), concordance, 2, (-1, 1), options)


def sign_beyond_rounding(values: Array, size: Array) -> Array:
    """The sign of differences between terms of this size, with 0 for what rounding can explain."""
    return np.sign(values) * (np.abs(values) > 1e-14 * size)


def symmetry(x: Any, **options: Any) -> Result:
    """The triples statistic: the sum of sign(2a - b - c) over the three choices of a.

    Its mean is 0 for a symmetric distribution, so `.pvalue(0)` tests symmetry about an unknown
    centre. Skew to the right makes it negative.
    """

    def triples(a: Array, b: Array, c: Array) -> Array:
        size = np.abs(a) + np.abs(b) + np.abs(c)
        gaps = (a - b) + (a - c), (b - a) + (b - c), (c - a) + (c - b)
        return np.sum([sign_beyond_rounding(gap, size) for gap in gaps], axis=0)

    return _run("symmetry", numbers(x, "x", 1), triples, 3, (-1, 1), options)


def rosenbaum(differences: Any, *, degree: int, low: int, high: int | None = None, **options: Any) -> Result:
    """Rosenbaum's (2011) statistic for the differences within matched pairs.

    Of `degree` differences ranked by size, it counts the positive ones at ranks `low` to `high`,
    which defaults to `degree`. Tied sizes share their ranks. Without an effect, and without
    zeros, its mean is (high - low + 1) / 2.
    """
    degree, low = _checks.integer(degree, "degree", 2), _checks.integer(low, "low")
    high = degree if high is None else _checks.integer(high, "high")
    if not low <= high <= degree <= 20:
        raise ValueError(f"low <= high <= degree <= 20 must hold, but they are {low}, {high} and {degree}")
    function = functools.partial(_positive_at_ranks, low, high)
    return _run("Rosenbaum", numbers(differences, "differences", 1), function, degree, (0, high - low + 1), options)


def _positive_at_ranks(low: int, high: int, *values: Array) -> Array:
    sizes, total = np.abs(values), np.zeros(values[0].size)
    for value, size in zip(values, sizes, strict=True):
        below, through = (sizes < size).sum(axis=0), (sizes <= size).sum(axis=0)
        inside = np.maximum(np.minimum(through, high) - np.maximum(below, low - 1), 0)
        total += (value > 0) * inside / (through - below)
    return total
