"""Kernels that sum over each node's neighbours and triangles, on the network's own rows.

An edge belongs to its end of higher degree. That end's neighbours are marked, and the other's are
read, so a hub costs no more than its edges, and nothing is written for a probe.
"""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, inlined, kernel, popcount, prefetch
from netmoments._types import Array

_ONE, _SIX, _LAST_BIT = np.uint64(1), np.uint64(6), np.uint64(63)
NODES_IN_CACHE = 1 << 18  # past so many nodes, marks are bits rather than bytes
_ENTRIES_IN_CACHE = 1 << 20  # past so many, rows are fetched ahead
_AHEAD, _LINES_AHEAD, _ENTRIES_A_LINE = np.uint64(8), 4, 16  # edges; and cache lines of each
BATCH = 2048  # edges
_OWNER, _OTHER, _BEGIN, _END = range(4)  # of a listed edge: its two ends, and the other end's row


@kernel
def fill_bit_rows(indptr: Array, indices: Array, dense_nodes: Array, rows: Array) -> None:
    for k in range(dense_nodes.size):
        word, place = np.uint64(0), np.uint64(0)
        for j in range(np.uint64(indptr[dense_nodes[k]]), np.uint64(indptr[dense_nodes[k] + 1])):
            v = np.uint64(indices[j])
            word = word * np.uint64(v >> _SIX == place) | _ONE << (v & _LAST_BIT)  # rows are sorted
            place = v >> _SIX
            rows[k, place] = word


@borrowing_kernel
def count_triangles(graph: Any, low: int, high: int, totals: Array, marks: Array, owned: Array) -> None:
    """For the edges of rows `low` to `high`, add their triangles t to `totals` at both ends.

    Column 0 gets t, and column 1 gets t times the other end's degree. `graph` is (indptr, indices,
    dense_degree, row_of, rows): nodes of at least `dense_degree` have the bit set `rows[row_of[node]]`.
    `marks` is zeros, a byte or a bit a node. `owned` has room for BATCH edges and those of any node.
    """
    indptr, indices = graph[0], graph[1]
    while low < high:
        low, n_owned = _list_owned(indptr, indices, low, high, owned)
        at = np.uint64(0)
        while at < n_owned:
            u = owned[at, _OWNER]
            _mark_neighbours(indptr, indices, u, marks, 1)
            at = _count_at_owner(graph, owned, at, n_owned, marks, totals)
            _mark_neighbours(indptr, indices, u, marks, 0)


@inlined
def _list_owned(indptr: Array, indices: Array, u: int, high: int, owned: Array) -> tuple[int, np.uint64]:
    """List the edges that rows from `u` on own, without a branch to mispredict. Returns the next row, and how many."""
    filled = np.uint64(0)
    while u < high and filled < BATCH:
        degree = np.int64(indptr[u + 1]) - np.int64(indptr[u])
        for j in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
            v = np.uint64(indices[j])
            begin, end = indptr[v], indptr[v + _ONE]
            other = np.int64(end) - np.int64(begin)
            owned[filled, _OWNER], owned[filled, _OTHER], owned[filled, _BEGIN], owned[filled, _END] = u, v, begin, end
            filled += np.uint64((2 * other + (np.int64(v) > u) <= 2 * degree) & (other > 1))
        u += 1
    return u, filled


@inlined
def _mark_neighbours(indptr: Array, indices: Array, u: int, marks: Array, value: int) -> None:
    first, stop = np.uint64(indptr[u]), np.uint64(indptr[u + 1])
    if indptr.size <= NODES_IN_CACHE:
        for j in range(first, stop):
            marks[indices[j]] = value
        return
    bits = marks.view(np.uint64)
    for j in range(first, stop):
        x = np.uint64(indices[j])
        bits[x >> _SIX] = bits[x >> _SIX] | _ONE << (x & _LAST_BIT) if value else np.uint64(0)


@inlined
def _count_at_owner(graph: Any, owned: Array, at: np.uint64, n_owned: np.uint64, marks: Array, totals: Array) -> Any:
    """Count for the listed edges from `at` on that have one owner, and return where they end."""
    indptr, indices, dense_degree, row_of, rows = graph
    u, large, bits = np.uint64(owned[at, _OWNER]), indptr.size > NODES_IN_CACHE, marks.view(np.uint64)
    first, stop = np.uint64(indptr[u]), np.uint64(indptr[u + _ONE])
    own = own_weighted = np.int64(0)
    while at < n_owned and owned[at, _OWNER] == u:
        if indices.size > _ENTRIES_IN_CACHE:
            ahead = min(at + _AHEAD, n_owned - _ONE)
            for line in range(_LINES_AHEAD):
                prefetch(indices, min(owned[ahead, _BEGIN] + line * _ENTRIES_A_LINE, owned[ahead, _END] - 1))
        v, begin, end = np.uint64(owned[at, _OTHER]), np.uint64(owned[at, _BEGIN]), np.uint64(owned[at, _END])
        common, other = np.int64(0), np.int64(end - begin)
        if other >= dense_degree:
            # Rows are sorted, so their ends bound the common neighbours. Real nodes' numbers tend to cluster.
            least = np.uint64(max(indices[first], indices[begin]))
            greatest = np.uint64(min(indices[stop - _ONE], indices[end - _ONE]))
            ours, theirs = rows[row_of[u]], rows[row_of[v]]
            for word in range(least >> _SIX, (greatest >> _SIX) + _ONE):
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
            totals[v, 1] += common * np.int64(stop - first)
        at += _ONE
    totals[u, 0] += own
    totals[u, 1] += own_weighted
    return at


@kernel
def star_leaves(indptr: Array, indices: Array, degrees: Array, low: int, high: int, totals: Array) -> None:
    """For rows `low` to `high`, how many stars of two and of three leaves have the node as a leaf."""
    for u in range(low, high):
        others = pairs = 0.0
        for j in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
            more = np.int64(degrees[indices[j]]) - 1
            others, pairs = others + more, pairs + (more * (more - 1) >> 1)
        totals[0, u], totals[1, u] = others, pairs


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
