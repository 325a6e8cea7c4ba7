"""Drawing and numbering subsets of range(n). A block has one row for each position."""

import bisect
import math

import numpy as np

from netmoments._types import Array
from netmoments.ustat.designs import _tuples


def random_subsets(key: int, first: int, n: int, degree: int, size: int) -> Array:
    """Independent uniform subsets, numbers `first` onwards of the stream that the 64-bit `key` names."""
    block = np.empty((degree, size), np.uint32)
    _tuples.choose(_tuples.positions(block), np.uint64(key), first, n, block)
    return block


def consecutive_subsets(n: int, degree: int, first: int, size: int) -> Array:
    """The subsets with colexicographic ranks `first`, `first + 1`, and so on."""
    block = np.empty((degree, size), np.uint32)
    for k in range(degree, 0, -1):
        node = bisect.bisect_right(range(n), first, key=lambda v, k=k: math.comb(v, k)) - 1  # type: ignore[misc]
        block[k - 1, 0] = node
        first -= math.comb(node, k)
    _tuples.continue_combinations(block)
    return block


def distinct_subsets(rng: np.random.Generator, n: int, degree: int, sizes: Array) -> Array:
    """Draw `sizes[g]` different subsets for each group `g`, in memory of the order of the result."""
    total = math.comb(n, degree)
    if total <= 3 * int(sizes.max()):
        every = consecutive_subsets(n, degree, 0, total)
        return every[:, np.concatenate([rng.permutation(total)[:size] for size in sizes])]
    # Repeats are found by a 64-bit fingerprint of set and group, so C(n, r) may have any size.
    # A false match only costs a needless redraw.
    keys = rng.bit_generator.random_raw(n)
    salts = np.repeat(rng.bit_generator.random_raw(sizes.size), sizes)
    block = np.empty((degree, salts.size), np.uint32)
    prints, redraw = np.empty_like(salts), np.arange(salts.size)
    while redraw.size:
        fresh = random_subsets(int(rng.bit_generator.random_raw()), 0, n, degree, redraw.size)
        block[:, redraw] = fresh
        prints[redraw] = sum((keys[row] for row in fresh), salts[redraw])
        ordered = np.sort(prints)
        repeated = np.unique(ordered[1:][ordered[1:] == ordered[:-1]])
        sieve = np.zeros(1 << 22, bool)
        sieve[repeated >> np.uint64(42)] = True
        suspects = np.flatnonzero(sieve[prints >> np.uint64(42)])
        redraw = np.delete(suspects, np.unique(prints[suspects], return_index=True)[1])
    return block


def with_anchors(anchors: Array, others: Array) -> Array:
    """Join each anchor with a subset of range(n - 1), read as the nodes other than the anchor."""
    return np.vstack([anchors, others + (others >= anchors)]).astype(np.uint32, copy=False)


def multiplicities(block: Array) -> Array:
    """How often each different subset occurs in a block."""
    ordered = np.sort(block, axis=0)
    if block.shape[0] <= 2:
        keys = ordered[0].astype(np.uint64) << np.uint64(32) | ordered[-1]
        return np.unique(keys, return_counts=True)[1]
    ordered = ordered[:, np.lexsort(ordered)]
    starts = np.flatnonzero((ordered[:, 1:] != ordered[:, :-1]).any(axis=0)) + 1
    return np.diff(starts, prepend=0, append=block.shape[1])
