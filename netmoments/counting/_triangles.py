"""Kernels on a graph whose nodes are ranked by degree, and whose edges point up the ranking.

Edge `e` runs from the node whose row holds it to `heads[e]`. Its 64-bit tally has the number of
its triangles in the low half, and the summed degrees of their third nodes in the high half.
"""

import numpy as np

from netmoments._jit import kernel, popcount, prefetch
from netmoments._types import Array

_LOW = np.uint64(0xFFFFFFFF)
_HALF = np.uint64(32)
_ONE = np.uint64(1)


@kernel
def rank_by_degree(indptr: Array, order: Array, rank: Array, degrees: Array, slots: Array) -> None:
    """A stable counting sort. `slots` is n + 1 zeros."""
    n = order.size
    for node in range(n):
        slots[np.int64(indptr[node + 1] - indptr[node]) + 1] += 1
    for degree in range(n):
        slots[degree + 1] += slots[degree]
    for node in range(n):
        own = indptr[node + 1] - indptr[node]
        place = slots[own]
        slots[own] += 1
        order[place], rank[node], degrees[place] = node, place, own


@kernel
def orient(
    indptr: Array, indices: Array, order: Array, rank: Array, starts: Array, heads: Array, low: int, high: int
) -> None:
    """Fill rows `low` to `high`. `heads` has one spare entry, as every neighbour is written before the test."""
    filled = np.uint64(starts[low])
    for u in range(low, high):
        if u + 8 < high:
            prefetch(indices, indptr[order[u + 8]])
        node = order[u]
        for j in range(indptr[node], indptr[node + 1]):
            v = rank[indices[j]]
            heads[filled] = v
            filled += np.uint64(v > u)
        starts[u + 1] = filled


@kernel
def cumulative_probes(starts: Array, heads: Array, probes: Array) -> None:
    """The work of `sparse_triangles` on all rows before each one."""
    total = np.int64(0)
    for u in range(starts.size - 1):
        probes[u] = total
        for e in range(starts[u], starts[u + 1]):
            total += 8 + np.int64(starts[heads[e] + 1] - starts[heads[e]])
    probes[starts.size - 1] = total


@kernel
def sparse_triangles(
    starts: Array, heads: Array, degrees: Array, low: int, high: int, tallies: Array, marks: Array
) -> None:
    """Add the triangles whose lowest node is in rows `low` to `high`. `marks` is n zeros."""
    hits = np.empty(1 << 16, np.uint32)  # a row has fewer than sqrt(2m) < 2^16 entries
    last_edge = np.int64(starts[high]) - 1
    for u in range(low, high):
        first, stop = starts[u], starts[u + 1]
        for e in range(first, stop):
            marks[heads[e]] = e - first + 1
        from_u = np.uint64(degrees[u]) << _HALF | _ONE
        for e in range(first, stop):
            prefetch(starts, heads[min(np.int64(e) + 12, last_edge)])
            ahead = np.int64(starts[heads[min(np.int64(e) + 5, last_edge)]])
            prefetch(heads, ahead)
            prefetch(heads, ahead + 16)
            v = heads[e]
            found = np.uint64(0)
            for f in range(starts[v], starts[v + 1]):  # no branch: hits are too common to predict
                hits[found] = f
                found += np.uint64(marks[heads[f]] != 0)
            from_v = np.uint64(degrees[v]) << _HALF | _ONE
            thirds = np.uint64(0)
            for k in range(found):
                w = heads[hits[k]]
                tallies[hits[k]] += from_u
                tallies[np.uint64(first) + np.uint64(marks[w]) - _ONE] += from_v
                thirds += np.uint64(degrees[w])
            tallies[e] += thirds << _HALF | found
        for e in range(first, stop):
            marks[heads[e]] = 0


@kernel
def fill_bits(starts: Array, heads: Array, degrees: Array, rows: Array, planes: Array) -> None:
    """Adjacency rows as bit sets, and a bit set for each binary digit of (degree - least degree)."""
    for u in range(degrees.size):
        bit = _ONE << np.uint64(u & 63)
        for plane in range(planes.shape[0]):
            if np.int64(degrees[u] - degrees[0]) >> plane & 1:
                planes[plane, u >> 6] |= bit
        for e in range(starts[u], starts[u + 1]):
            v = np.int64(heads[e])
            rows[u, v >> 6] |= _ONE << np.uint64(v & 63)
            rows[v, u >> 6] |= bit


@kernel
def dense_triangles(
    starts: Array, heads: Array, degrees: Array, rows: Array, planes: Array, low: int, high: int, tallies: Array
) -> None:
    """Set the tallies of rows `low` to `high` by intersecting bit sets."""
    words = rows.shape[1]
    common = np.empty(words, np.uint64)
    for u in range(low, high):
        for e in range(starts[u], starts[u + 1]):
            v = heads[e]
            count = 0
            for word in range(words):
                common[word] = rows[u, word] & rows[v, word]
                count += popcount(common[word])
            thirds = count * np.int64(degrees[0])
            for plane in range(planes.shape[0]):
                digits = 0
                for word in range(words):
                    digits += popcount(common[word] & planes[plane, word])
                thirds += digits << plane
            tallies[e] = np.uint64(thirds) << _HALF | np.uint64(count)


@kernel
def neighbour_sums(starts: Array, heads: Array, values: Array, totals: Array) -> None:
    """Add each node's value to its neighbours."""
    for u in range(values.size):
        own, total = values[u], 0.0
        for e in range(starts[u], starts[u + 1]):
            total += values[heads[e]]
            totals[heads[e]] += own
        totals[u] += total


@kernel
def triangle_sums(starts: Array, heads: Array, tallies: Array, values: Array, totals: Array) -> None:
    """Add each node's value to its neighbours, once for each triangle on the edge between them."""
    for u in range(values.size):
        own, total = values[u], 0.0
        for e in range(starts[u], starts[u + 1]):
            triangles = np.float64(np.int64(tallies[e] & _LOW))
            total += triangles * values[heads[e]]
            totals[heads[e]] += triangles * own
        totals[u] += total


@kernel
def edge_sums(
    starts: Array, heads: Array, tallies: Array, nodes: Array, per_degree: float, listed: Array
) -> tuple[float, float, float, float, float]:
    """Over edges, with c their copies: sum q, q c^2, q^2 c^3, c S_u S_v and q c^2 (S_u + S_v).

    The columns of `nodes` are `per_end` and `per_triangle` (see `EdgeCopies`), the node sums S, and
    factors whose product is an edge's chance. q is its chance of being absent.
    """
    absences = squares = cubes = products = own = 0.0
    for u in range(starts.size - 1):
        for e in range(starts[u], starts[u + 1]):
            v = heads[e]
            copies = nodes[u, 0] + nodes[v, 0] + np.int64(tallies[e] & _LOW) * (nodes[u, 1] + nodes[v, 1])
            copies += per_degree * np.int64(tallies[e] >> _HALF)
            if listed.size:
                copies += listed[e]
            absent = max(1 - nodes[u, 3] * nodes[v, 3], 0.0)
            square = absent * copies * copies
            absences += absent
            squares += square
            cubes += absent * square * copies
            products += copies * nodes[u, 2] * nodes[v, 2]
            own += square * (nodes[u, 2] + nodes[v, 2])
    return absences, squares, cubes, products, own
