"""Kernels that sum over each node's neighbours and triangles, on the network's own rows.

An edge belongs to its end of higher degree. That end's neighbours are marked, and the other's are
read, so a hub costs no more than its edges, and nothing is written for a probe.
"""

import numpy as np

from netmoments._jit import borrowing_kernel, kernel, popcount, prefetch
from netmoments._types import Array

_ONE, _SIX, _LAST_BIT = np.uint64(1), np.uint64(6), np.uint64(63)
NODES_IN_CACHE = 1 << 16  # past so many nodes, marks are bits rather than bytes, and rows are fetched ahead
_AHEAD = np.uint64(16)  # entries


@kernel
def fill_bit_rows(indptr: Array, indices: Array, dense_nodes: Array, rows: Array) -> None:
    for k in range(dense_nodes.size):
        for j in range(indptr[dense_nodes[k]], indptr[dense_nodes[k] + 1]):
            v = np.uint64(indices[j])
            rows[k, v >> _SIX] |= _ONE << (v & _LAST_BIT)


@borrowing_kernel
def count_triangles(
    indptr: Array,
    indices: Array,
    dense_degree: int,
    row_of: Array,
    rows: Array,
    low: int,
    high: int,
    totals: Array,
    marks: Array,
) -> None:
    """For the edges of rows `low` to `high`, add their triangles t to `totals` at both ends.

    Column 0 gets t, and column 1 gets t times the other end's degree. Nodes of at least
    `dense_degree` have the bit set `rows[row_of[node]]`. `marks` is zeros: a byte or a bit a node.
    """
    large, last = indptr.size > NODES_IN_CACHE, np.uint64(indices.size - 1)
    bits = marks.view(np.uint64)
    for u in range(low, high):
        first, stop = np.uint64(indptr[u]), np.uint64(indptr[u + 1])
        degree = np.int64(stop - first)
        if degree < 2:
            continue
        for j in range(first, stop):
            x = np.uint64(indices[j])
            if large:
                bits[x >> _SIX] |= _ONE << (x & _LAST_BIT)
            else:
                marks[x] = 1
        own = own_weighted = np.int64(0)
        for j in range(first, stop):
            if large:
                prefetch(indptr, indices[min(j + _AHEAD + _AHEAD, last)])
                ahead = np.int64(indptr[indices[min(j + _AHEAD, last)]])
                prefetch(indices, ahead)
                prefetch(indices, ahead + 12)
            v = np.uint64(indices[j])
            begin, end = np.uint64(indptr[v]), np.uint64(indptr[v + _ONE])
            other = np.int64(end - begin)
            if 2 * other + (np.int64(v) > u) > 2 * degree:
                continue
            common = np.int64(0)
            if other >= dense_degree:
                ours, theirs = rows[row_of[u]], rows[row_of[v]]
                for word in range(ours.size):
                    common += popcount(ours[word] & theirs[word])
            elif large:
                for k in range(begin, end):
                    x = np.uint64(indices[k])
                    common += np.int64(bits[x >> _SIX] >> (x & _LAST_BIT) & _ONE)
            else:
                for k in range(begin, end):
                    common += marks[indices[k]]
            if not large or common:
                own, own_weighted = own + common, own_weighted + common * other
                totals[v, 0] += common
                totals[v, 1] += common * degree
        totals[u, 0] += own
        totals[u, 1] += own_weighted
        for j in range(first, stop):
            if large:
                bits[np.uint64(indices[j]) >> _SIX] = 0
            else:
                marks[indices[j]] = 0


@kernel
def neighbour_sums(indptr: Array, indices: Array, values: Array, low: int, high: int, totals: Array) -> None:
    """For rows `low` to `high`, the sum of `values` over each node's neighbours."""
    for u in range(low, high):
        total = 0.0
        for j in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
            total += values[indices[j]]
        totals[u] = total


@borrowing_kernel
def neighbour_sums_by_column(indptr: Array, indices: Array, values: Array, totals: Array) -> None:
    """The same for all rows, and for each column of `values`. `totals` is zeros."""
    for u in range(indptr.size - 1):
        total = totals[u]
        for j in range(indptr[u], indptr[u + 1]):
            row = values[indices[j]]
            for column in range(total.size):
                total[column] += row[column]


@kernel
def weighted_triangles(
    indptr: Array, indices: Array, weights: Array, values: Array, triangles: Array, corners: Array
) -> None:
    """Over each node's triangles, with a and b their other corners, and for each column:

    add w[a] w[b] to `triangles`, and w[a] w[b] (values[a] + values[b]) to `corners`.
    """
    n, columns = weights.shape
    marks, common, thirds = np.zeros(n, np.uint8), np.empty(n + 1, np.uint32), np.empty(columns)
    for u in range(n):
        degree = np.int64(indptr[u + 1] - indptr[u])
        for j in range(indptr[u], indptr[u + 1]):
            marks[indices[j]] = 1
        for j in range(indptr[u], indptr[u + 1]):
            v = np.int64(indices[j])
            if 2 * np.int64(indptr[v + 1] - indptr[v]) + (v > u) > 2 * degree:
                continue
            found = 0
            for k in range(indptr[v], indptr[v + 1]):
                common[found] = indices[k]
                found += marks[indices[k]]
            if not found:
                continue
            thirds[:] = 0.0
            for k in range(found):
                row = weights[common[k]]
                for column in range(columns):
                    thirds[column] += row[column]
            for here, there in ((u, v), (v, u)):
                weight, value, own, own_corners = weights[there], values[there], triangles[here], corners[here]
                for column in range(columns):
                    own[column] += weight[column] * thirds[column] / 2
                for column in range(columns):
                    own_corners[column] += weight[column] * thirds[column] * value[column]
        for j in range(indptr[u], indptr[u + 1]):
            marks[indices[j]] = 0
