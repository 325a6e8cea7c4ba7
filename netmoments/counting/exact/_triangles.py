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
NODES_IN_CACHE, _AHEAD = 20_000, 32  # past so many nodes, fetch so many edges ahead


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
        if order.size > NODES_IN_CACHE and u + 16 < high:  # each fetch finds the address of a later one
            prefetch(indptr, order[u + 16])
            prefetch(indices, indptr[order[u + 8]])
            prefetch(indices, indptr[order[u + 8] + 1])
            soon = order[u + 3]
            for j in range(indptr[soon], min(indptr[soon + 1], indptr[soon] + _AHEAD)):
                prefetch(rank, indices[np.uint64(j)])
        node = order[u]
        for j in range(indptr[node], indptr[node + 1]):
            v = rank[indices[j]]
            heads[filled] = v
            filled += np.uint64(v > u)
        starts[u + 1] = filled


@kernel
def cumulative_probes(starts: Array, heads: Array, probes: Array) -> None:
    """The work of finding triangles from all rows before each one."""
    total = np.int64(0)
    for u in range(starts.size - 1):
        probes[u] = total
        for e in range(starts[u], starts[u + 1]):
            if starts.size > NODES_IN_CACHE:
                prefetch(starts, heads[np.uint64(min(e + _AHEAD, heads.size - 1))])
            total += 8 + np.int64(starts[heads[e] + 1] - starts[heads[e]])
    probes[starts.size - 1] = total


@kernel
def cached_triangles(
    starts: Array, heads: Array, degrees: Array, low: int, high: int, tallies: Array, marks: Array, own: Array
) -> None:
    """Add the triangles whose lowest node is in rows `low` to `high`. `marks` is n zeros, `own` n spare.

    While node arrays fit the cache, it is quickest to treat hits and misses alike, without a branch.
    """
    for u in range(low, high):
        first, stop = starts[u], starts[u + 1]
        for e in range(first, stop):
            marks[heads[e]], own[heads[e]] = np.uint64(degrees[heads[e]]) << _HALF | _ONE, 0
        from_u = np.uint64(degrees[u]) << _HALF | _ONE
        for e in range(first, stop):
            v = heads[e]
            from_v, from_thirds = marks[v], np.uint64(0)
            for f in range(starts[v], starts[v + 1]):
                w = heads[f]
                mark = marks[w]
                from_thirds += mark
                tallies[f] += from_u * (mark & _ONE)
                own[w] += from_v
            own[v] += from_thirds
        for e in range(first, stop):
            marks[heads[e]] = 0
            tallies[e] += own[heads[e]]


@kernel
def sparse_triangles(
    starts: Array, heads: Array, degrees: Array, low: int, high: int, tallies: Array, marks: Array
) -> None:
    """The same for a large graph: fetch rows ahead, gather the hits, and write only for those.

    A first test on a node's low 16 bits stays in the cache, and `marks` then weeds out its false hits.
    """
    likely = np.zeros(1 << 16, np.uint8)
    hits = np.empty(1 << 16, np.uint32)  # a row has fewer than sqrt(2m) < 2^16 entries
    last = heads.size - 1
    for u in range(low, high):
        first, stop = starts[u], starts[u + 1]
        for e in range(first, stop):
            marks[heads[e]], likely[np.uint16(heads[e])] = e - first + 1, 1
        from_u = np.uint64(degrees[u]) << _HALF | _ONE
        for e in range(first, stop):
            prefetch(starts, heads[np.uint64(min(e + 16, last))])
            prefetch(marks, heads[np.uint64(min(e + 16, last))])
            ahead = np.int64(starts[heads[np.uint64(min(e + 6, last))]])
            for line in range(4):
                prefetch(heads, ahead + 16 * line)
            v, found = heads[e], np.uint64(0)
            for f in range(starts[v], starts[v + 1]):
                hits[found] = f
                found += np.uint64(likely[np.uint16(heads[f])])
            if found:
                from_v, from_thirds = np.uint64(degrees[v]) << _HALF | _ONE, np.uint64(0)
                for k in range(found):
                    hit = hits[k]
                    w = heads[hit]
                    if marks[w]:
                        tallies[hit] += from_u
                        tallies[np.uint64(first) + np.uint64(marks[w]) - _ONE] += from_v
                        from_thirds += np.uint64(degrees[w]) << _HALF | _ONE
                tallies[e] += from_thirds
        for e in range(first, stop):
            marks[heads[e]] = likely[np.uint16(heads[e])] = 0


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
    last = heads.size - 1
    for u in range(values.size):
        own, total = values[u], 0.0
        for e in range(starts[u], starts[u + 1]):
            if values.size > NODES_IN_CACHE:
                ahead = heads[np.uint64(min(e + _AHEAD, last))]
                prefetch(values, ahead)
                prefetch(totals, ahead)
            v = heads[e]
            total += values[v]
            totals[v] += own
        totals[u] += total


@kernel
def triangle_sums(starts: Array, heads: Array, tallies: Array, values: Array, totals: Array) -> None:
    """Add each node's value to its neighbours, once for each triangle on the edge between them."""
    for u in range(values.size):
        own, total = values[u], 0.0
        for e in range(starts[u], starts[u + 1]):
            if tallies[e]:
                v, triangles = heads[e], np.float64(np.int64(tallies[e] & _LOW))
                total += triangles * values[v]
                totals[v] += triangles * own
        totals[u] += total


@kernel
def node_records(
    per_end: Array, per_triangle: Array, node_sums: Array, degrees: Array, scale: float, out: Array
) -> None:
    """Put side by side what `edge_sums` needs of a node, so that it costs one trip to memory."""
    for u in range(node_sums.size):
        out[u, 0] = per_end[min(u, per_end.size - 1)]
        out[u, 1] = per_triangle[min(u, per_triangle.size - 1)]
        out[u, 2], out[u, 3] = node_sums[u], (degrees[u] - 1) * scale


@kernel
def edge_sums(
    starts: Array, heads: Array, tallies: Array, nodes: Array, per_degree: float, listed: Array
) -> tuple[float, float, float, float, float]:
    """Over edges, with c their copies: sum q, q c^2, q^2 c^3, c S_u S_v and q c^2 (S_u + S_v).

    The columns of `nodes` are `per_end` and `per_triangle` (see `EdgeCopies`), the node sums S, and
    factors whose product is an edge's chance. q is its chance of being absent.
    """
    absences = squares = cubes = products = own = 0.0
    flat, last, two, three = nodes.ravel(), heads.size - 1, np.uint64(2), np.uint64(3)
    for u in range(starts.size - 1):
        per_end, per_triangle, effect, chance = nodes[u, 0], nodes[u, 1], nodes[u, 2], nodes[u, 3]
        row_squares = row_products = 0.0
        for e in range(starts[u], starts[u + 1]):
            if starts.size > NODES_IN_CACHE:
                ahead = 4 * np.int64(heads[np.uint64(min(e + _AHEAD, last))])
                prefetch(flat, ahead)
                prefetch(flat, ahead + 3)
            v, tally = np.uint64(heads[e]) << two, tallies[e]
            copies = per_end + flat[v] + np.int64(tally & _LOW) * (per_triangle + flat[v + _ONE])
            if per_degree:
                copies += per_degree * np.int64(tally >> _HALF)
            if listed.size:
                copies += listed[e]
            absent = 1 - chance * flat[v + three]
            absent = absent if absent > 0 else 0.0
            once = absent * copies
            square = once * copies
            absences += absent
            row_squares += square
            cubes += once * square
            row_products += copies * flat[v + two]
            own += square * flat[v + two]
        squares += row_squares
        products += row_products * effect
        own += row_squares * effect
    return absences, squares, cubes, products, own
