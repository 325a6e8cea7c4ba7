"""Kernels that list the nodes within two steps of some nodes, with sums over their common neighbours."""

import numpy as np

from netmoments._jit import kernel, popcount
from netmoments._random import bits_at
from netmoments._types import Array

LINKED, COMMON, COMMON_DEGREES, COMMON_TRIANGLES = range(4)
_ABOVE_ANY_VALUE = 1 << 31  # added to a 32-bit value, it leaves no negative number


@kernel
def describe_rows(
    indptr: Array, indices: Array, values: Array, keys: Array, nodes: Array, strengths: Array, hashes: Array
) -> None:
    """For each of the `nodes`, add up its `values`, if any, and the hashes of those with its neighbours' `keys`."""
    for place in range(nodes.size):
        for j in range(np.uint64(indptr[nodes[place]]), np.uint64(indptr[nodes[place] + 1])):
            value = int(values[j]) if values.size else 0
            strengths[place] += value
            hashes[place] += bits_at(np.uint64(keys[indices[j]]), value + _ABOVE_ANY_VALUE)


@kernel
def triangles_by_marks(indptr: Array, indices: Array, centres: Array, triangles: Array) -> None:
    """Write the triangles on each edge of the `centres`, at its entry in their rows."""
    marks = np.zeros(indptr.size - 1, np.uint8)
    for u in centres:
        first, stop = np.uint64(indptr[u]), np.uint64(indptr[u + 1])
        for j in range(first, stop):
            marks[indices[j]] = 1
        for j in range(first, stop):
            common = 0
            for k in range(np.uint64(indptr[indices[j]]), np.uint64(indptr[indices[j] + 1])):
                common += marks[indices[k]]
            triangles[j] = common
        for j in range(first, stop):
            marks[indices[j]] = 0


@kernel
def triangles_by_bits(indptr: Array, indices: Array, centres: Array, bit_rows: Array, triangles: Array) -> None:
    """The same from each node's neighbours as a bit set."""
    for u in centres:
        for j in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
            common, v = 0, indices[j]
            for word in range(bit_rows.shape[1]):
                common += popcount(bit_rows[u, word] & bit_rows[v, word])
            triangles[j] = common


@kernel
def list_pairs(indptr: Array, indices: Array, triangles: Array, anchors: Array, ends: Array, sums: Array) -> int:
    """Write each pair of an anchor and a node within two steps of it to `ends`, and return how many there are.

    `sums` is zeros. For each pair it gets whether it is linked; and over its common neighbours, their
    number, their degrees, and the `triangles` on the two edges to each.
    """
    places, filled = np.zeros(indptr.size - 1, np.int32), 0  # one more than the place of a node's last pair
    for anchor in anchors:
        first = filled
        for j in range(np.uint64(indptr[anchor]), np.uint64(indptr[anchor + 1])):
            ends[filled, 0], ends[filled, 1], sums[filled, LINKED] = anchor, indices[j], 1
            filled += 1
            places[indices[j]] = filled
        for j in range(np.uint64(indptr[anchor]), np.uint64(indptr[anchor + 1])):
            begin, end = np.uint64(indptr[indices[j]]), np.uint64(indptr[indices[j] + 1])
            for k in range(begin, end):
                other = indices[k]
                if other == anchor:
                    continue
                if places[other] <= first:
                    ends[filled, 0], ends[filled, 1] = anchor, other
                    filled += 1
                    places[other] = filled
                place = places[other] - 1
                sums[place, COMMON] += 1
                sums[place, COMMON_DEGREES] += end - begin
                sums[place, COMMON_TRIANGLES] += triangles[j] + triangles[k]
    return filled
