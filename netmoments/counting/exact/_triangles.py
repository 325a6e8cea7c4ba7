"""Kernels that sum over each node's neighbours and triangles, on the network's own rows.

Nodes rank by degree, and then by number. Each node marks its neighbours, and looks among the *higher* neighbours of
each *lower* one. Those lists are short even where there are hubs. The triangles among the highest nodes, the *core*,
are counted by bit sets instead.
"""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, inlined, kernel, popcount, prefetch
from netmoments._types import Array

_ONE, _SIX, _LAST_BIT = np.uint64(1), np.uint64(6), np.uint64(63)
_HALF, _FORTY = np.uint64(32), np.uint64(40)  # bits
NODES_IN_CACHE = 1 << 15  # past so many nodes, marks are bits rather than degrees
_ENTRIES_IN_CACHE = 1 << 20  # past so many, rows are fetched ahead
_EDGES_AHEAD, _ENTRIES_AHEAD = np.uint64(12), np.uint64(48)
_WORDS_A_NEIGHBOUR = 0.5  # a bit set is at most so long, beside the least degree in the core
BATCH = 2048  # edges
_HIGH, _LOW, _BEGIN, _END, _DEGREE = range(5)  # of a listed edge: its ends; the lower's higher neighbours and degree


@kernel
def fill_bit_rows(indptr: Array, indices: Array, dense_nodes: Array, rows: Array) -> None:
    for k in range(dense_nodes.size):
        word, place = np.uint64(0), np.uint64(0)
        for j in range(np.uint64(indptr[dense_nodes[k]]), np.uint64(indptr[dense_nodes[k] + 1])):
            v = np.uint64(indices[j])
            word = word * np.uint64(v >> _SIX == place) | _ONE << (v & _LAST_BIT)  # rows are sorted
            place = v >> _SIX
            rows[k, place] = word


@kernel
def least_degree_in_core(degrees: Array) -> int:
    """The core is as large as it can be while its bit sets are short beside its members' rows."""
    n_nodes_with = np.bincount(degrees)
    least, size = n_nodes_with.size, 0
    while least > 2 and (size + n_nodes_with[least - 1]) // 64 <= _WORDS_A_NEIGHBOUR * (least - 1):
        least -= 1
        size += n_nodes_with[least]
    return least


@borrowing_kernel
def part_rows(
    indptr: Array, indices: Array, degrees: Array, low: int, high: int, parted: Array, spans: Array, as_a_leaf: Array
) -> None:
    """Copy rows `low` to `high` with the higher neighbours first, and write where those begin and end to `spans`.

    The neighbours' degrees are dear to fetch, so the stars of two and three leaves are counted on the way.
    """
    for u in range(low, high):
        begin, end = np.uint64(indptr[u]), np.uint64(indptr[u + 1])
        front, back, rank = begin, end - _ONE, np.uint64(degrees[u]) << _HALF | np.uint64(u)
        others, pairs = np.uint64(0), np.uint64(0)
        for j in range(begin, end):
            _fetch_ahead(degrees, indices, j)
            v = indices[j]
            degree = np.uint64(degrees[v])
            is_higher = np.uint64(degree << _HALF | np.uint64(v) > rank)
            parted[front] = parted[back] = v  # one of the two stays, and no branch is mispredicted
            front, back = front + is_higher, back - (_ONE - is_higher)
            more = degree - _ONE
            others, pairs = others + more, pairs + more * more
        spans[u, 0], spans[u, 1], spans[u + 1, 0] = begin, front, end
        as_a_leaf[0, u], as_a_leaf[1, u] = others, pairs - others >> _ONE


@inlined
def _fetch_ahead(values: Array, indices: Array, j: np.uint64) -> None:
    if indices.size > _ENTRIES_IN_CACHE:
        prefetch(values, indices[min(j + _ENTRIES_AHEAD, np.uint64(indices.size - 1))])


@kernel
def core_of(parted: Array, spans: Array, degrees: Array, least_degree: int, places: Array) -> Array:
    """For each node of the core, a bit set of its neighbours there. Its row among those is written to `places`."""
    core = np.flatnonzero(degrees >= least_degree)
    places[core] = np.arange(core.size)
    rows = np.zeros((core.size, (core.size + 63) // 64), np.uint64)
    for u in core:
        ours = np.uint64(places[u])
        for j in range(np.uint64(spans[u, 0]), np.uint64(spans[u, 1])):
            theirs = np.uint64(places[parted[j]])
            rows[ours, theirs >> _SIX] |= _ONE << (theirs & _LAST_BIT)
            rows[theirs, ours >> _SIX] |= _ONE << (ours & _LAST_BIT)
    return rows


@borrowing_kernel
def count_triangles(graph: Any, low: int, high: int, totals: Array, marks: Array, listed: Array) -> None:
    """Add the triangles that are found from rows `low` to `high` to `totals`.

    Column 0 gets twice a node's triangles, and column 1 the degrees of their other corners. `graph` is (indptr,
    parted, spans, degrees, least_degree, places, rows), from the kernels above. `marks` is zeros, a word or a bit a
    node. `listed` has room for BATCH edges and those of any node.
    """
    while low < high:
        low, n_listed = _list_edges(graph, low, high, listed)
        at = np.uint64(0)
        while at < n_listed:
            v = listed[at, _HIGH]
            _mark_neighbours(graph, v, marks, True)
            at = _count_at_higher_end(graph, listed, at, n_listed, marks, totals)
            _mark_neighbours(graph, v, marks, False)


@kernel
def count_in_one_item(indptr: Array, indices: Array, degrees: Array, as_a_leaf: Array, totals: Array) -> None:
    """All the steps above, for a network so small that calling each from Python would take longer than it does."""
    n = degrees.size
    parted, spans, places = np.empty_like(indices), np.empty((n + 1, 2), np.uint32), np.empty(n, np.uint32)
    part_rows(indptr, indices, degrees, np.int64(0), n, parted, spans, as_a_leaf)
    least_degree = least_degree_in_core(degrees)
    graph = indptr, parted, spans, degrees, least_degree, places, core_of(parted, spans, degrees, least_degree, places)
    marks = np.zeros(n if n <= NODES_IN_CACHE else (n + 63) // 64, np.uint64)
    listed = np.empty((BATCH + np.int64(degrees.max()), 5), np.uint32)
    count_triangles(graph, np.int64(0), n, totals, marks, listed)


@inlined
def _list_edges(graph: Any, v: int, high: int, listed: Array) -> tuple[int, np.uint64]:
    """List the edges to lower nodes from row `v` on, and return the next row and how many there are."""
    indptr, parted, spans, _, least_degree = graph[:5]
    filled = np.uint64(0)
    while v < high and filled < BATCH:
        for j in range(np.uint64(spans[v, 1]), np.uint64(indptr[v + 1])):
            u = np.uint64(parted[j])
            listed[filled, _HIGH], listed[filled, _LOW] = v, u
            listed[filled, _BEGIN], listed[filled, _END] = spans[u, 0], spans[u, 1]
            listed[filled, _DEGREE] = spans[u + _ONE, 0] - spans[u, 0]
            # Outside the core, a third corner is one of u's higher neighbours, so it must have more than v.
            filled += np.uint64((spans[u, 1] - spans[u, 0] > 1) | (listed[filled, _DEGREE] >= least_degree))
        v += 1
    return v, filled


@inlined
def _mark_neighbours(graph: Any, v: int, marks: Array, is_on: bool) -> None:
    indptr, parted, degrees = graph[0], graph[1], graph[3]
    first, stop = np.uint64(indptr[v]), np.uint64(indptr[v + 1])
    if degrees.size <= NODES_IN_CACHE:
        for j in range(first, stop):
            marks[parted[j]] = _ONE << _FORTY | np.uint64(degrees[parted[j]]) if is_on else np.uint64(0)
        return
    for j in range(first, stop):
        x = np.uint64(parted[j])
        marks[x >> _SIX] = marks[x >> _SIX] | _ONE << (x & _LAST_BIT) if is_on else np.uint64(0)


@inlined
def _count_at_higher_end(graph: Any, listed: Array, at: np.uint64, n_listed: Any, marks: Array, totals: Array) -> Any:
    """Count for the listed edges from `at` on that have one higher end, and return where they end.

    A triangle is found from each of its two higher corners; or within the core, from each of its edges.
    """
    _, parted, _, degrees, least_degree, places, rows = graph
    v = np.uint64(listed[at, _HIGH])
    degree, own, own_corners = np.int64(degrees[v]), np.int64(0), np.int64(0)
    while at < n_listed and listed[at, _HIGH] == v:
        if parted.size > _ENTRIES_IN_CACHE:
            ahead = min(at + _EDGES_AHEAD, n_listed - _ONE)
            prefetch(parted, listed[ahead, _BEGIN])
            prefetch(parted, listed[ahead, _END] - 1)
            prefetch(totals, 2 * listed[ahead, _LOW])
        u, begin, end = np.uint64(listed[at, _LOW]), np.uint64(listed[at, _BEGIN]), np.uint64(listed[at, _END])
        if listed[at, _DEGREE] >= least_degree:
            ours, theirs, common = rows[places[v]], rows[places[u]], np.int64(0)
            for word in range(ours.size):
                common += popcount(ours[word] & theirs[word])
            own += common
        else:
            common, of_thirds = _marked_among(parted, degrees, marks, begin, end)
            own, own_corners = own + 2 * common, own_corners + of_thirds
        if degrees.size <= NODES_IN_CACHE or common:
            own_corners += common * np.int64(listed[at, _DEGREE])
            totals[u, 0] += common
            totals[u, 1] += common * degree
        at += _ONE
    totals[v, 0] += own
    totals[v, 1] += own_corners
    return at


@inlined
def _marked_among(parted: Array, degrees: Array, marks: Array, begin: np.uint64, end: np.uint64) -> Any:
    """How many of these entries are marked, and the sum of their degrees."""
    total = np.uint64(0)
    if degrees.size <= NODES_IN_CACHE:  # a mark holds both a 1 and the degree, so one sum gives both
        for k in range(begin, end):
            total += marks[parted[k]]
        return np.int64(total >> _FORTY), np.int64(total - (total >> _FORTY << _FORTY))
    for k in range(begin, end):
        x = np.uint64(parted[k])
        total += marks[x >> _SIX] >> (x & _LAST_BIT) & _ONE
    of_thirds = np.int64(0)
    if total:
        for k in range(begin, end):
            x = np.uint64(parted[k])
            if marks[x >> _SIX] >> (x & _LAST_BIT) & _ONE:
                of_thirds += np.int64(degrees[x])
    return np.int64(total), of_thirds


@kernel
def neighbour_sums(indptr: Array, indices: Array, values: Array, low: int, high: int, totals: Array) -> None:
    """For rows `low` to `high`, the sum of `values` over each node's neighbours."""
    for u in range(low, high):
        total = 0.0
        for j in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
            _fetch_ahead(values, indices, j)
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
