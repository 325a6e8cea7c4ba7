"""Kernels on blocks of tuples. A block has one row for each position in the tuple."""

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def positions(block: Array) -> tuple[int, ...]:
    """A tuple's length is part of its type, so a kernel that loops over this is unrolled for the degree."""
    return (0,) * block.shape[0]


@kernel
def choose(places: tuple[int, ...], key: np.uint64, first: int, n: int, block: Array) -> None:
    """Fill a block with uniform subsets of range(n), numbers `first` onwards of the stream `key`.

    The bits are SplitMix64's, which can start anywhere and is four times as fast here as drawing
    through numpy. Floyd's algorithm makes the members differ. Rounding tilts a node's chance by at
    most n / 2^32, which biases nothing, since the design is blind to the data.
    """
    degree, half = len(places), np.uint64(32)
    state = key + np.uint64(first * ((degree + 1) // 2)) * _GOLDEN
    for t in range(block.shape[1]):
        bits = np.uint64(0)
        for position in range(degree):
            if position % 2:
                bits >>= half
            else:
                state += _GOLDEN
                bits = (state ^ state >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
                bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
                bits ^= bits >> np.uint64(31)
            last = n - degree + position
            node = np.uint32((bits & np.uint64(0xFFFFFFFF)) * np.uint64(last + 1) >> half)
            for earlier in range(position):
                if block[earlier, t] == node:
                    node = np.uint32(last)
            block[position, t] = node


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


def pair_terms(block: Array, residuals: Array, node_sums: Array) -> tuple[float, float]:
    """Sum e * (products of node sums over the tuple's pairs), and e^2 * (its node sums)."""
    return _pair_terms(positions(block), block, residuals, node_sums)


@kernel
def _pair_terms(places: tuple[int, ...], block: Array, residuals: Array, node_sums: Array) -> tuple[float, float]:
    products = own = 0.0
    for t in range(residuals.size):
        singles, pairs = node_sums[block[0, t]], 0.0
        for position in range(1, len(places)):
            value = node_sums[block[position, t]]
            pairs += singles * value
            singles += value
        products += residuals[t] * pairs
        own += residuals[t] * residuals[t] * singles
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
