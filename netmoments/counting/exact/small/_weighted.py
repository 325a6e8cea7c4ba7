"""Kernels that sum weights over each node's neighbours and triangles, on the network's own rows.

A node's *strength* s(u) is the sum of its edges' weights w(u, v). A pair (u, v) has three sums over its common
neighbours x:

    common     their number
    paths      the sum of w(u, x) w(x, v)
    heavier    the sum of w(u, x) w(x, v) (w(u, x) + w(x, v))
"""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, entries, inlined, kernel, prefetch, reordering_kernel
from netmoments._types import Array

COMMON, PATHS, HEAVIER = range(3)  # the rows of `close_edges`
STRENGTH, DEGREE = range(2)  # the columns that `weigh_triangles` reads
TRIANGLES, OUT_TRIANGLES, N_TRIANGLES, CORNER_DEGREES = range(4)  # and those that it writes


@reordering_kernel
def close_edges(indptr: Array, indices: Array, weights: Array, low: int, high: int, sums: Array) -> None:
    """Write each edge's sums at its entry in the row of its end of higher degree. `sums` is zeros."""
    weight_from_u = np.zeros(indptr.size - 1)
    for u in range(low, high):
        degree = np.int64(indptr[u + 1] - indptr[u])
        for j in entries(indptr, u):
            weight_from_u[indices[j]] = weights[j]
        for j in entries(indptr, u):
            v = np.int64(indices[j])
            if 2 * np.int64(indptr[v + 1] - indptr[v]) + (v > u) <= 2 * degree:
                common = 0
                paths = 0.0
                heavier = 0.0
                for k in entries(indptr, v):
                    first = weight_from_u[indices[k]]
                    second = weights[k]
                    common += first != 0
                    paths += first * second
                    heavier += first * second * (first + second)
                sums[COMMON, j] = common
                sums[PATHS, j] = paths
                sums[HEAVIER, j] = heavier
        for j in entries(indptr, u):
            weight_from_u[indices[j]] = 0.0


@reordering_kernel
def power_sums(indptr: Array, indices: Array, weights: Array, low: int, high: int, sums: Array) -> None:
    """For each node, the sums of its weights, of their squares, of their cubes and of their absolute values."""
    for u in range(low, high):
        strength = squares = cubes = sizes = 0.0
        for j in entries(indptr, u):
            w = weights[j]
            strength = strength + w
            squares = squares + w * w
            cubes = cubes + w * w * w
            sizes = sizes + abs(w)
        sums[u, 0] = strength
        sums[u, 1] = squares
        sums[u, 2] = cubes
        sums[u, 3] = sizes


@reordering_kernel
def star_leaves(indptr: Array, indices: Array, weights: Array, low: int, high: int, sums: Array, leaves: Array) -> None:
    """For each node, the weight of the stars of two and of three leaves in which it is a leaf.

    Let the centre's other edges have weights that add up to S, and squares that add up to Q. With w the edge to the
    centre, those stars weigh w S and w (S^2 - Q) / 2. `sums` is from `power_sums`.
    """
    for u in range(low, high):
        of_two = of_three = 0.0
        for j in entries(indptr, u):
            w = weights[j]
            others = sums[indices[j], 0] - w
            squares = sums[indices[j], 1] - w * w
            of_two = of_two + w * others
            of_three = of_three + w * (others * others - squares)
        leaves[0, u] = of_two
        leaves[1, u] = of_three / 2


@borrowing_kernel
def keep_upward(
    indptr: Array, indices: Array, weights: Array, low: int, high: int, degrees: Array, upward: Any
) -> None:
    """Write rows that hold each edge once, at its end of lower degree. `spans` gets the start and stop of each.

    They lie end to end from the place of row `low`, so that threads can write different ranges of rows at once.
    """
    spans, ends, kept = upward
    filled = np.uint64(indptr[low])
    for u in range(low, high):
        spans[u, 0] = filled
        for j in entries(indptr, u):
            ends[filled] = indices[j]
            kept[filled] = weights[j]
            filled += np.uint64(2 * np.int64(degrees[indices[j]]) + (indices[j] > u) > 2 * np.int64(degrees[u]))
        spans[u, 1] = filled


@inlined
def _entries_in(spans: Array, u: int) -> range:
    return range(np.uint64(spans[u, 0]), np.uint64(spans[u, 1]))


@kernel
def weigh_triangles(upward: Any, about: Array, low: int, high: int) -> Array:
    """Meet once each triangle (a, b, c) whose lowest node a lies in these rows, and return four sums for each node.

    `upward` is from `keep_upward`, and `about` has each node's STRENGTH and DEGREE. Over the node's triangles:

        TRIANGLES         their weight
        OUT_TRIANGLES     the weight of the out-triangles on them, less a correction
        N_TRIANGLES       their number
        CORNER_DEGREES    the degrees of all three corners

    The edges that leave a triangle weigh `tails` = s(a) + s(b) + s(c) - 2 (ab + bc + ac) in all. The caller adds the
    copies in which a node is the tail, as the sum over its neighbours v of w(u, v) TRIANGLES(v). That wrongly takes in
    the node's own triangles, once for each of its two edges in them, which is what the correction removes.
    """
    spans, ends, weights = upward
    out = np.zeros((len(about), 4))
    place = np.zeros(len(about), np.uint32)  # one more than a node's entry in the row of a
    hits = np.empty(int(np.sqrt(ends.size)) + 2, np.uint32)  # no upward row is longer
    for a in range(low, high):
        for j in _entries_in(spans, min(a + 1, high - 1)):  # the next node's turn comes soon
            prefetch(spans, 2 * np.int64(ends[j]))
        for j in _entries_in(spans, a):
            place[ends[j]] = j + np.uint64(1)
            prefetch(ends, np.int64(spans[ends[j], 0]))
        for j in _entries_in(spans, a):
            b = ends[j]
            ab = weights[j]
            n_hits = np.uint64(0)
            for k in _entries_in(spans, b):
                hits[n_hits] = k
                n_hits += np.uint64(place[ends[k]] != 0)
            if not n_hits:
                continue
            strengths = about[a, STRENGTH] + about[b, STRENGTH]
            degrees = about[a, DEGREE] + about[b, DEGREE]
            total = at_a = at_b = corners = 0.0
            for hit in range(n_hits):
                c = ends[hits[hit]]
                bc = weights[hits[hit]]
                ac = weights[np.uint64(place[c]) - np.uint64(1)]
                weight = ab * bc * ac
                tails = strengths + about[c, STRENGTH] - 2 * (ab + bc + ac)
                degree_of_c = about[c, DEGREE]
                total += weight
                corners = corners + degrees + degree_of_c
                at_a += weight * (tails - ab - ac)
                at_b += weight * (tails - ab - bc)
                out[c, TRIANGLES] += weight
                out[c, OUT_TRIANGLES] += weight * (tails - ac - bc)
                out[c, N_TRIANGLES] += 1
                out[c, CORNER_DEGREES] = out[c, CORNER_DEGREES] + degrees + degree_of_c
            out[a, TRIANGLES] += total
            out[a, OUT_TRIANGLES] += at_a
            out[a, N_TRIANGLES] += n_hits
            out[a, CORNER_DEGREES] += corners
            out[b, TRIANGLES] += total
            out[b, OUT_TRIANGLES] += at_b
            out[b, N_TRIANGLES] += n_hits
            out[b, CORNER_DEGREES] += corners
        for j in _entries_in(spans, a):
            place[ends[j]] = 0
    return out


@reordering_kernel
def pair_sums(
    indptr: Array, indices: Array, weights: Array, on_edges: Array, strengths: Array, ends: Array, sums: Array
) -> None:
    """Write five sums for each pair (u, v) of `ends`, in which pairs come grouped by u. `sums` is zeros.

    With x their common neighbours, and T the weight of the triangles on an edge, which `on_edges` holds, they are

        0    w(u, v)
        1    paths
        2    heavier
        3    the sum of w(u, x) w(x, v) s(x)
        4    the sum of w(u, x) T(x, v) + w(x, v) T(u, x)
    """
    places = np.zeros(indptr.size - 1, np.int64)
    start = 0
    while start < ends.shape[1]:
        anchor = ends[0, start]
        while start < ends.shape[1] and ends[0, start] == anchor:
            places[ends[1, start]] = start
            start += 1
        for j in entries(indptr, anchor):
            middle = indices[j]
            first = weights[j]
            sums[places[middle], 0] = first
            for k in entries(indptr, middle):
                if indices[k] != anchor:
                    place = places[indices[k]]
                    second = weights[k]
                    sums[place, 1] += first * second
                    sums[place, 2] += first * second * (first + second)
                    sums[place, 3] += first * second * strengths[middle]
                    sums[place, 4] += first * on_edges[k] + second * on_edges[j]


@borrowing_kernel
def fill_matrix(indptr: Array, indices: Array, weights: Array, matrix: Array) -> None:
    """Write the weights into a dense matrix of zeros."""
    for u in range(indptr.size - 1):
        for j in entries(indptr, u):
            matrix[u, indices[j]] = weights[j]


@reordering_kernel
def weigh_by_products(matrix: Array, paths: Array, opposite: Array, strengths: Array, out: Array) -> None:
    """The first two columns of `weigh_triangles`, from products of the dense matrix W.

    `paths` is W W. `opposite` is W times one triangular half of its squared entries, in which each edge opposite a node
    comes once.
    """
    for u in range(len(matrix)):
        twice = tails = 0.0
        for v in range(len(matrix)):
            w = matrix[u, v]
            twice += w * paths[u, v]
            tails += w * (paths[u, v] * (strengths[u] / 2 + strengths[v] - 3 * w) - 2 * opposite[u, v])
        out[u, 0] = twice / 2
        out[u, 1] = tails
