"""Sums of long arrays, in one order on one core, so that they are the same on every run."""

from typing import Any

import numpy as np

from netmoments._jit import inlined, kernel
from netmoments._types import Array


@kernel
def power_sums(values: Array, centre: float, factor: float) -> tuple[float, float, float, float]:
    """With x = factor * (values - centre), return sum(x^2), sum(x^3), sum(x^4) and max(x^2)."""
    squares = cubes = fourths = largest = 0.0
    for unscaled in values:
        value = factor * (unscaled - centre)
        square = value * value
        squares += square
        cubes += square * value
        fourths += square * square
        largest = max(largest, square)
    return squares, cubes, fourths, largest


@kernel
def central_power_sums(rows: Array, factors: Array, sums: Array) -> None:
    """Write five numbers for each row to `sums`: its total, and then its `power_sums` about its mean.

    The deviations from the mean are first multiplied by the row's factor, and divided by its total.
    """
    for row in range(rows.shape[0]):
        total = rows[row].sum()
        factor = factors[row] / total if total else 0.0
        squares, cubes, fourths, largest = power_sums(rows[row], total / rows.shape[1], factor)
        sums[row, 0] = total
        sums[row, 1] = squares
        sums[row, 2] = cubes
        sums[row, 3] = fourths
        sums[row, 4] = largest


@inlined
def greatest(counts: Array) -> Any:
    """Of whole numbers that are not negative. It spares a kernel `max()`, which takes half a second to compile."""
    found = np.int64(0)
    for count in counts:
        if count > found:
            found = np.int64(count)
    return found


@kernel
def dot(left: Array, right: Array) -> float:
    """A dot product that, unlike BLAS, uses one core and one order of summation."""
    total = 0.0
    for i in range(left.size):
        total += left[i] * right[i]
    return total
