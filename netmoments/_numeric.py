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
def central_power_sums(rows: Array, factors: Array, sums: Array) -> None:
    """For each row write its total, and the `power_sums` about its mean, in units of the total over its factor."""
    for k in range(rows.shape[0]):
        total = rows[k].sum()
        sums[k, 0] = total
        sums[k, 1], sums[k, 2], sums[k, 3], sums[k, 4] = power_sums(rows[k], total / rows.shape[1], factors[k] / total)


@kernel
def dot(left: Array, right: Array) -> float:
    """A dot product that, unlike BLAS, uses one core and one order of summation."""
    total = 0.0
    for i in range(left.size):
        total += left[i] * right[i]
    return total
