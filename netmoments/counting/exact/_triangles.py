"""Kernels that sum over each node's neighbours and triangles, on the network's own rows.

Nodes rank by degree, and then by number. Each node marks its neighbours, and looks among the *higher* neighbours of
each *lower* one. Those lists are short even where there are hubs. The triangles among the highest nodes, the *core*,
are counted by bit sets instead.

The count has three stages: `part_rows` puts each row's higher neighbours first, `core_of` makes the bit sets, and
`count_triangles` does the rest. In a bit set, node v is bit `v & 63` of word `v >> 6`.
"""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, inlined, kernel, popcount, prefetch
from netmoments._numeric import greatest
from netmoments._types import Array

# These are unsigned, because numba turns a mix of signed and unsigned 64-bit integers into floats.
_ONE = np.uint64(1)
_WORD_SHIFT = np.uint64(6)
_LAST_BIT = np.uint64(63)
_DEGREE_SHIFT = np.uint64(32)  # a node's rank is its degree above its number
_COUNT_SHIFT = np.uint64(40)  # a node's mark is a 1 above its degree
NODES_IN_CACHE = 1 << 15  # past so many nodes, marks are bits rather than degrees
ENTRIES_IN_CACHE = 1 << 20  # past so many, rows are fetched ahead
_EDGES_AHEAD = np.uint64(12)
_ENTRIES_AHEAD = np.uint64(48)
_WORDS_A_NEIGHBOUR = 0.5  # a bit set is at most so long, beside the least degree in the core
BATCH = 2048  # edges
# The columns of a listed edge: its two ends, where the lower end's higher neighbours lie, and the lower end's degree.
_HIGH, _LOW, _BEGIN, _END, _DEGREE = range(5)


@kernel
def fill_bit_rows(indptr: Array, indices: Array, dense_nodes: Array, rows: Array) -> None:
    """Write the neighbours of each of `dense_nodes` as a bit set, into `rows`, which is zeros."""
    for row in range(dense_nodes.size):
        word = np.uint64(0)
        place = np.uint64(0)
        for j in range(np.uint64(indptr[dense_nodes[row]]), np.uint64(indptr[dense_nodes[row] + 1])):
            v = np.uint64(indices[j])
            # Rows are sorted, so a word is built up until the place changes, and then starts again from 0.
            word = word * np.uint64(v >> _WORD_SHIFT == place) | _ONE << (v & _LAST_BIT)
            place = v >> _WORD_SHIFT
            rows[row, place] = word


@kernel
def least_degree_in_core(degrees: Array) -> int:
    """The degree from which nodes belong to the core.

    The core is as large as it can be while its bit sets are short beside its members' rows.
    """
    least = greatest(degrees) + 1
    n_nodes_with = np.zeros(least, np.int64)
    for degree in degrees:
        n_nodes_with[degree] += 1
    size = 0
    while least > 2 and (size + n_nodes_with[least - 1]) // 64 <= _WORDS_A_NEIGHBOUR * (least - 1):
        least -= 1
        size += n_nodes_with[least]
    return least


@borrowing_kernel
def part_rows(
    indptr: Array, indices: Array, degrees: Array, low: int, high: int, parted: Array, spans: Array, as_a_leaf: Array
) -> None:
    """Copy rows `low` to `high` to `parted` with the higher neighbours first, and write their bounds to `spans`.

    The neighbours' degrees are dear to fetch, so the stars in which each node is a leaf are counted on the way. If each
    neighbour has m more neighbours, the node is a leaf of

        sum(m)                     stars of two leaves,
        (sum(m^2) - sum(m)) / 2    stars of three.
    """
    for u in range(low, high):
        begin = np.uint64(indptr[u])
        end = np.uint64(indptr[u + 1])
        front = begin
        back = end - _ONE
        rank = np.uint64(degrees[u]) << _DEGREE_SHIFT | np.uint64(u)
        sum_of_more = np.uint64(0)
        sum_of_squares = np.uint64(0)
        for j in range(begin, end):
            _fetch_ahead(degrees, indices, j)
            v = indices[j]
            degree = np.uint64(degrees[v])
            is_higher = np.uint64(degree << _DEGREE_SHIFT | np.uint64(v) > rank)
            parted[front] = parted[back] = v  # one of the two stays, and no branch is mispredicted
            front += is_higher
            back -= _ONE - is_higher
            more = degree - _ONE
            sum_of_more += more
            sum_of_squares += more * more
        spans[u, 0] = begin
        spans[u, 1] = front
        spans[u + 1, 0] = end
        as_a_leaf[0, u] = sum_of_more
        as_a_leaf[1, u] = (sum_of_squares - sum_of_more) >> _ONE


@inlined
def _fetch_ahead(values: Array, indices: Array, j: np.uint64) -> None:
    """In a large network, start loading the value of a neighbour that comes some entries after entry j."""
    if indices.size > ENTRIES_IN_CACHE:
        prefetch(values, indices[min(j + _ENTRIES_AHEAD, np.uint64(indices.size - 1))])


@kernel
def core_of(parted: Array, spans: Array, degrees: Array, least_degree: int, places: Array) -> Array:
    """For each node of the core, a bit set of its neighbours there. Its row among those is written to `places`."""
    size = 0
    for u in range(degrees.size):
        if degrees[u] >= least_degree:
            places[u] = size
            size += 1
    rows = np.zeros((size, (size + 63) // 64), np.uint64)
    for u in range(degrees.size):
        if degrees[u] < least_degree:
            continue
        place_of_u = np.uint64(places[u])
        for j in range(np.uint64(spans[u, 0]), np.uint64(spans[u, 1])):
            place_of_v = np.uint64(places[parted[j]])
            rows[place_of_u, place_of_v >> _WORD_SHIFT] |= _ONE << (place_of_v & _LAST_BIT)
            rows[place_of_v, place_of_u >> _WORD_SHIFT] |= _ONE << (place_of_u & _LAST_BIT)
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
        edge = np.uint64(0)
        while edge < n_listed:
            v = listed[edge, _HIGH]
            _mark_neighbours(graph, v, marks, True)
            edge = _count_at_higher_end(graph, listed, edge, n_listed, marks, totals)
            _mark_neighbours(graph, v, marks, False)


@kernel
def count_in_one_item(indptr: Array, indices: Array, degrees: Array, as_a_leaf: Array, totals: Array) -> None:
    """All the steps above, for a network so small that calling each from Python would take longer than it does."""
    n = degrees.size
    parted = np.empty_like(indices)
    spans = np.empty((n + 1, 2), np.uint32)
    places = np.empty(n, np.uint32)
    part_rows(indptr, indices, degrees, np.int64(0), n, parted, spans, as_a_leaf)
    least_degree = least_degree_in_core(degrees)
    graph = indptr, parted, spans, degrees, least_degree, places, core_of(parted, spans, degrees, least_degree, places)
    marks = np.zeros(n if n <= NODES_IN_CACHE else (n + 63) // 64, np.uint64)
    listed = np.empty((BATCH + greatest(degrees), 5), np.uint32)
    count_triangles(graph, np.int64(0), n, totals, marks, listed)


@inlined
def _list_edges(graph: Any, v: int, high: int, listed: Array) -> tuple[int, np.uint64]:
    """List the edges to lower nodes from row `v` on, and return the next row and how many there are."""
    indptr, parted, spans, _, least_degree = graph[:5]
    filled = np.uint64(0)
    while v < high and filled < BATCH:
        for j in range(np.uint64(spans[v, 1]), np.uint64(indptr[v + 1])):
            u = np.uint64(parted[j])
            listed[filled, _HIGH] = v
            listed[filled, _LOW] = u
            listed[filled, _BEGIN] = spans[u, 0]
            listed[filled, _END] = spans[u, 1]
            listed[filled, _DEGREE] = spans[u + _ONE, 0] - spans[u, 0]
            # Outside the core, a third corner is one of u's higher neighbours, so it must have more than v.
            filled += np.uint64((spans[u, 1] - spans[u, 0] > 1) | (listed[filled, _DEGREE] >= least_degree))
        v += 1
    return v, filled


@inlined
def _mark_neighbours(graph: Any, v: int, marks: Array, is_on: bool) -> None:
    """Set or clear the marks of the neighbours of v: a word for each in a small network, and else a bit."""
    indptr = graph[0]
    parted = graph[1]
    degrees = graph[3]
    first = np.uint64(indptr[v])
    stop = np.uint64(indptr[v + 1])
    if degrees.size <= NODES_IN_CACHE:
        for j in range(first, stop):
            marks[parted[j]] = _ONE << _COUNT_SHIFT | np.uint64(degrees[parted[j]]) if is_on else np.uint64(0)
        return
    for j in range(first, stop):
        x = np.uint64(parted[j])
        marks[x >> _WORD_SHIFT] = marks[x >> _WORD_SHIFT] | _ONE << (x & _LAST_BIT) if is_on else np.uint64(0)


@inlined
def _count_at_higher_end(graph: Any, listed: Array, edge: np.uint64, n_listed: Any, marks: Array, totals: Array) -> Any:
    """Count for the listed edges from `edge` on that share their higher end v, and return where those stop.

    Outside the core, a triangle is found twice: on the edge from its lowest corner u to each of the other two. Within
    the core it is found on each of its three edges. Either way, every corner's total gains 2.
    """
    _, parted, _, degrees, least_degree, places, rows = graph
    v = np.uint64(listed[edge, _HIGH])
    degree = np.int64(degrees[v])
    twice_at_v = np.int64(0)
    corners_at_v = np.int64(0)
    while edge < n_listed and listed[edge, _HIGH] == v:
        if parted.size > ENTRIES_IN_CACHE:
            ahead = min(edge + _EDGES_AHEAD, n_listed - _ONE)
            prefetch(parted, listed[ahead, _BEGIN])
            prefetch(parted, listed[ahead, _END] - 1)
            prefetch(totals, 2 * listed[ahead, _LOW])
        u = np.uint64(listed[edge, _LOW])
        begin = np.uint64(listed[edge, _BEGIN])
        end = np.uint64(listed[edge, _END])
        if listed[edge, _DEGREE] >= least_degree:
            bits_of_v = rows[places[v]]
            bits_of_u = rows[places[u]]
            common = np.int64(0)
            for word in range(bits_of_v.size):
                common += popcount(bits_of_v[word] & bits_of_u[word])
            twice_at_v += common
        else:
            common, third_degrees = _marked_among(parted, degrees, marks, begin, end)
            twice_at_v += 2 * common
            corners_at_v += third_degrees
        if degrees.size <= NODES_IN_CACHE or common:
            corners_at_v += common * np.int64(listed[edge, _DEGREE])
            totals[u, 0] += common
            totals[u, 1] += common * degree
        edge += _ONE
    totals[v, 0] += twice_at_v
    totals[v, 1] += corners_at_v
    return edge


@inlined
def _marked_among(parted: Array, degrees: Array, marks: Array, begin: np.uint64, end: np.uint64) -> Any:
    """How many of these entries are marked, and the sum of their degrees."""
    total = np.uint64(0)
    if degrees.size <= NODES_IN_CACHE:  # a mark holds both a 1 and the degree, so one sum gives both
        for entry in range(begin, end):
            total += marks[parted[entry]]
        return np.int64(total >> _COUNT_SHIFT), np.int64(total - (total >> _COUNT_SHIFT << _COUNT_SHIFT))
    for entry in range(begin, end):
        x = np.uint64(parted[entry])
        total += marks[x >> _WORD_SHIFT] >> (x & _LAST_BIT) & _ONE
    third_degrees = np.int64(0)
    if total:
        for entry in range(begin, end):
            x = np.uint64(parted[entry])
            if marks[x >> _WORD_SHIFT] >> (x & _LAST_BIT) & _ONE:
                third_degrees += np.int64(degrees[x])
    return np.int64(total), third_degrees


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
    """As `neighbour_sums`, for all rows and for each column of `values`. `totals` is zeros."""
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
    """Sum over each node's triangles, where the nodes have weights w, separately for each column.

    With a and b the other two corners, add w[a] w[b] to `triangles`, and w[a] w[b] (values[a] + values[b]) to
    `corners`. Each edge is taken once, from its end of higher rank. A node meets each of its triangles on two edges.
    """
    n, columns = weights.shape
    marks = np.zeros(n, np.uint8)
    common = np.empty(n + 1, np.uint32)
    thirds = np.empty(columns)
    for u in range(n):
        degree = np.int64(indptr[u + 1] - indptr[u])
        for j in range(indptr[u], indptr[u + 1]):
            marks[indices[j]] = 1
        for j in range(indptr[u], indptr[u + 1]):
            v = np.int64(indices[j])
            if 2 * np.int64(indptr[v + 1] - indptr[v]) + (v > u) > 2 * degree:
                continue
            n_common = 0
            for k in range(indptr[v], indptr[v + 1]):
                common[n_common] = indices[k]
                n_common += marks[indices[k]]
            if not n_common:
                continue
            thirds[:] = 0.0
            for k in range(n_common):
                row = weights[common[k]]
                for column in range(columns):
                    thirds[column] += row[column]
            for here, there in ((u, v), (v, u)):
                weight = weights[there]
                value = values[there]
                its_triangles = triangles[here]
                its_corners = corners[here]
                for column in range(columns):
                    its_triangles[column] += weight[column] * thirds[column] / 2
                for column in range(columns):
                    its_corners[column] += weight[column] * thirds[column] * value[column]
        for j in range(indptr[u], indptr[u + 1]):
            marks[indices[j]] = 0
