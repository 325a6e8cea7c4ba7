"""The kernels that sum over cliques of four or five nodes, with bit sets among the neighbours above each node.

A clique is found from its lowest node, as a clique of one node fewer among that node's higher neighbours. Those are
numbered from 0, and `bits[b]` is the set of those linked to b. In the loops, `word &= word - 1` drops the lowest bit.
"""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, inlined, kernel, popcount, prefetch
from netmoments._types import Array

_ONE = np.uint64(1)
_FIRST, _SECOND, _ENTRY = range(3)  # the columns of a listed edge


@inlined
def _lowest(word: np.uint64) -> int:
    """The place of the lowest bit that is set."""
    return popcount(~word & (word - _ONE))


@inlined
def _weight_of_both(first: Array, second: Array, weights: Array) -> Any:
    """The total weight of the nodes that are in both sets. Without weights, their number."""
    total = weights.dtype.type(0)
    for place in range(first.size):
        word = first[place] & second[place]
        if not weights.size:
            total += popcount(word)
        while weights.size and word:
            total += weights[64 * place + _lowest(word)]
            word &= word - _ONE
    return total


@borrowing_kernel
def _in_neighbourhood(bits: Array, weights: Array, size: int, common: Array, sums: Array) -> None:
    """For each node, size - 2 times its cliques of size - 1 nodes, each as the product of the others' weights."""
    for b in range(len(bits)):
        for place in range(b >> 6, common.size):
            word = bits[b, place] & (~np.uint64(0) << np.uint64(b & 63) if place == b >> 6 else ~np.uint64(0))
            while word:
                c = 64 * place + _lowest(word)
                word &= word - _ONE
                of_b, of_c = (weights[b], weights[c]) if weights.size else (1, 1)
                if size == 4:
                    total = _weight_of_both(bits[b], bits[c], weights)
                else:
                    total = _through_third_nodes(bits, weights, b, c, of_b * of_c, common, sums)
                sums[b] += of_c * total
                sums[c] += of_b * total


@inlined
def _through_third_nodes(bits: Array, weights: Array, b: int, c: int, pair: Any, common: Array, sums: Array) -> Any:
    """For five-cliques: go through the common neighbours d above c, and weigh the nodes linked to b, c and d.

    Each d gets its share in `sums`, and the total for the edge (b, c) is returned. `pair` is the weight of b and c.
    """
    total = sums.dtype.type(0)
    for place in range(common.size):
        common[place] = bits[b, place] & bits[c, place]
    for place in range(c >> 6, common.size):
        word = common[place] & (~np.uint64(0) << np.uint64(c & 63) if place == c >> 6 else ~np.uint64(0))
        while word:
            d = 64 * place + _lowest(word)
            word &= word - _ONE
            fourths = _weight_of_both(common, bits[d], weights)
            sums[d] += pair * fourths
            total += fourths * weights[d] if weights.size else fourths
    return total


@inlined
def _most_above(starts: Array, higher: Array, low: int, high: int) -> Any:
    """The most higher neighbours that any of these rows has."""
    most = np.int64(0)
    for u in range(low, high):
        most = max(most, np.int64(starts[u + 1]) - np.int64(higher[u]))
    return most


@borrowing_kernel
def _link_above(starts: Array, neighbours: Array, higher: Array, u: int, place_of: Array, found: Array) -> np.int64:
    """List the edges among the higher neighbours of u, each as its b, its c and its entry, and return their number.

    `place_of` is zeros, and meanwhile holds one more than each neighbour's place. Every edge that is read is written,
    but the count moves on only if its other end is such a neighbour.
    """
    above = neighbours[higher[u] : starts[u + 1]]
    if u + 1 < higher.size:  # the next node's turn comes soon
        for k in range(np.uint64(higher[u + 1]), np.uint64(starts[u + 2])):
            prefetch(higher, neighbours[k])
            prefetch(starts, neighbours[k])
    for b in range(above.size):
        place_of[above[b]] = b + 1
        prefetch(neighbours, higher[above[b]])
    n_found = np.uint64(0)
    for b in range(above.size - 1):
        before = n_found
        for k in range(np.uint64(higher[above[b]]), np.uint64(starts[above[b] + 1])):
            found[n_found, _ENTRY] = k
            n_found += np.uint64(place_of[neighbours[k]] != 0)
        for edge in range(before, n_found):
            found[edge, _FIRST] = b
            found[edge, _SECOND] = place_of[neighbours[found[edge, _ENTRY]]] - 1
    for b in range(above.size):
        place_of[above[b]] = 0
    return np.int64(n_found)


@inlined
def _as_bit_sets(found: Array, n_found: int, n_above: int) -> Array:
    bits = np.zeros((n_above, (n_above + 63) // 64), np.uint64)
    for edge in range(n_found):
        b = np.int64(found[edge, _FIRST])
        c = np.int64(found[edge, _SECOND])
        bits[b, c >> 6] |= _ONE << np.uint64(c & 63)
        bits[c, b >> 6] |= _ONE << np.uint64(b & 63)
    return bits


@kernel
def cliques(
    starts: Array, neighbours: Array, higher: Array, node: Array, size: int, low: int, high: int, out: Array
) -> None:
    """Add to `out` the ordered cliques that start at each node, for those whose lowest node is in the given rows."""
    place_of = np.zeros(out.size, np.uint32)
    most_above = _most_above(starts, higher, low, high)
    found = np.empty((most_above * most_above // 2 + 1, 3), np.uint32)
    # A clique has (size - 1)! orders from each node. `sums` counts it size - 2 times at each node but the lowest, and
    # so (size - 1) (size - 2) times in all. These factors make up the difference.
    at_lowest, at_others = (1, 3) if size == 4 else (2, 8)
    for u in range(low, high):
        n_above = np.int64(starts[u + 1]) - np.int64(higher[u])
        if n_above < size - 1:
            continue
        n_found = _link_above(starts, neighbours, higher, u, place_of, found)
        if n_found < (size - 1) * (size - 2) // 2:
            continue
        above = neighbours[higher[u] : starts[u + 1]]
        bits = _as_bit_sets(found, n_found, n_above)
        sums = np.zeros(n_above, out.dtype)
        weights = np.empty(n_above if node.size else 0, out.dtype)
        for b in range(weights.size):
            weights[b] = node[above[b]]
        _in_neighbourhood(bits, weights, size, np.empty(bits.shape[1], np.uint64), sums)
        for b in range(n_above):
            out[u] += at_lowest * sums[b] * (weights[b] if node.size else 1)
            out[above[b]] += at_others * sums[b] * (node[u] if node.size else 1)


@inlined
def _ordered_cliques_among_both(bits: Array, b: int, c: int, size: int, common: Array) -> int:
    """The ordered ways to complete the lowest node, b and c to a clique: by one common neighbour, or by two linked."""
    total = 0
    for place in range(common.size):
        common[place] = bits[b, place] & bits[c, place]
        total += popcount(common[place])
    if size == 4:
        return total
    total = 0
    for place in range(common.size):
        word = common[place]
        while word:
            d = 64 * place + _lowest(word)
            word &= word - _ONE
            for other in range(common.size):
                total += popcount(common[other] & bits[d, other])
    return total


@kernel
def edge_cliques(rows: Any, higher: Array, size: int, low: int, high: int, out: Array) -> None:
    """Add to `out` the ordered cliques that start with each edge, for those whose lowest node u is in the given rows.

    With t the ordered ways to complete u, b and c, the edge (u, b) gets the sum of t over c. The edge (b, c) gets
    (size - 2) t, since u may come at any place after its ends.
    """
    starts, neighbours, mirror = rows[:3]
    place_of = np.zeros(starts.size - 1, np.uint32)
    most_above = _most_above(starts, higher, low, high)
    found = np.empty((most_above * most_above // 2 + 1, 3), np.uint32)
    for u in range(low, high):
        n_above = np.int64(starts[u + 1]) - np.int64(higher[u])
        if n_above < size - 1:
            continue
        n_found = _link_above(starts, neighbours, higher, u, place_of, found)
        bits = _as_bit_sets(found, n_found, n_above)
        common = np.empty(bits.shape[1], np.uint64)
        on_spokes = np.zeros(n_above, np.int64)
        for edge in range(n_found):
            b = np.int64(found[edge, _FIRST])
            c = np.int64(found[edge, _SECOND])
            entry = found[edge, _ENTRY]
            ways = _ordered_cliques_among_both(bits, b, c, size, common)
            on_spokes[b] += ways
            on_spokes[c] += ways
            out[entry] += (size - 2) * ways
            out[mirror[entry]] += (size - 2) * ways
        for spoke in range(n_above):
            out[higher[u] + spoke] += on_spokes[spoke]
            out[mirror[higher[u] + spoke]] += on_spokes[spoke]
