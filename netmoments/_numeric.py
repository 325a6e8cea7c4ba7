"""Sums of long arrays, in one order on one core, so that they are the same on every run."""

from netmoments._jit import kernel
from netmoments._types import Array


@kernel
def power_sums(values: Array, centre: float, factor: float) -> tuple[float, float, float, float]:
    """The sums of squares, cubes and fourth powers, and the largest square, of factor * (values - centre)."""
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
def dot(left: Array, right: Array) -> float:
    """A dot product that, unlike BLAS, uses one core and one order of summation."""
    total = 0.0
    for i in range(left.size):
        total += left[i] * right[i]
    return total
