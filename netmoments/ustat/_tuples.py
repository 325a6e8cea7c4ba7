"""Kernels on blocks of tuples. A block has one row for each position in the tuple."""

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array


@kernel
def choose(words: Array, n: int) -> None:
    """Turn random 32-bit words into subsets of range(n), in place, by Floyd's algorithm.

    Rounding tilts a node's chance by at most n / 2^32. The estimate stays unbiased, since
    the design is blind to the data.
    """
    degree, size = words.shape
    for position in range(degree):
        row = words[position]
        last = np.uint32(n - degree + position)
        span = np.uint64(np.uint32(n - degree + position + 1))
        for t in range(size):
            row[t] = np.uint32((np.uint64(row[t]) * span) >> np.uint64(32))
        for earlier in range(position):
            taken = words[earlier]
            for t in range(size):
                row[t] = last if row[t] == taken[t] else row[t]


@kernel
def continue_combinations(block: Array) -> None:
    """Fill a block with the subsets that follow its first one in colexicographic order."""
    degree, size = block.shape
    for t in range(1, size):
        moved = 0
        while moved < degree - 1 and block[moved, t - 1] + 1 == block[moved + 1, t - 1]:
            block[moved, t] = moved
            moved += 1
        block[moved, t] = block[moved, t - 1] + 1
        for position in range(moved + 1, degree):
            block[position, t] = block[position, t - 1]


@kernel
def count_at_nodes(block: Array, totals: Array) -> None:
    for position in range(block.shape[0]):
        row = block[position]
        for t in range(row.size):
            totals[row[t]] += 1


@kernel
def add_at_nodes(block: Array, values: Array, totals: Array) -> None:
    for position in range(block.shape[0]):
        row = block[position]
        for t in range(row.size):
            totals[row[t]] += values[t]


@kernel
def pair_terms(block: Array, residuals: Array, node_sums: Array) -> tuple[float, float]:
    """Sum e * (products of node sums over the tuple's pairs), and e^2 * (its node sums)."""
    degree, size = block.shape
    singles, pairs = np.empty(512), np.empty(512)
    products = own = 0.0
    for start in range(0, size, 512):
        width = min(512, size - start)
        singles[:] = 0.0
        pairs[:] = 0.0
        for position in range(degree):
            row = block[position][start:]
            for t in range(width):
                value = node_sums[row[t]]
                pairs[t] += singles[t] * value
                singles[t] += value
        part = residuals[start:]
        for t in range(width):
            products += part[t] * pairs[t]
            own += part[t] * part[t] * singles[t]
    return products, own


@kernel
def add_at_pairs(block: Array, values: Array, totals: Array) -> None:
    """Add each tuple's value to its pairs, in a packed lower triangle."""
    for first in range(block.shape[0]):
        for second in range(first):
            for t in range(block.shape[1]):
                a, b = np.int64(block[first, t]), np.int64(block[second, t])
                high, low = max(a, b), min(a, b)
                totals[high * (high - 1) // 2 + low] += values[t]


@kernel
def power_sums(values: Array) -> tuple[float, float, float, float]:
    """The sums of squares, cubes and fourth powers, and the largest square."""
    squares = cubes = fourths = largest = 0.0
    for value in values:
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
