"""The kernels that sum over cliques of four or five nodes, with bit sets among the neighbours above each node.

A clique is found from its lowest node, as a clique of one node fewer among that node's higher neighbours. Those are
numbered from 0, and `bits[b]` is the set of those linked to b. In the loops, `word &= word - 1` drops the lowest bit.
"""

from typing import Any, NamedTuple

import numpy as np

from netmoments._jit import borrowing_kernel, inlined, lowest_bit, popcount, prefetch
from netmoments._types import Array

_ONE = np.uint64(1)
_FIRST, _SECOND, _ENTRY = range(3)  # the columns of a listed edge


class Room(NamedTuple):
    """The arrays in which the kernels work on one node at a time. All but the first are as long as any node needs."""

    place_of: Array  # for each node, one more than its place among those neighbours, or else 0
    found: Array  # the edges among them
    bits: Array
    common: Array  # one bit set
    sums: Array  # one for each neighbour
    weights: Array  # the same, or empty if the nodes have none


def room_for(starts: Array, higher: Array, low: int, high: int, dtype: Any, *, has_weights: bool = False) -> Room:
    """That for the rows from `low` to `high`."""
    most = int((starts[low + 1 : high + 1] - higher[low:high]).max(initial=0))
    n_words = (most + 63) // 64
    return Room(
        place_of=np.zeros(higher.size, np.uint16 if most < 1 << 16 else np.uint32),
        found=np.empty((most * most // 2 + 1, 3), np.uint32),
        bits=np.empty((most, n_words), np.uint64),
        common=np.empty(n_words, np.uint64),
        sums=np.empty(most, dtype),
        weights=np.empty(most if has_weights else 0, dtype),
    )


@inlined
def _from(word: np.uint64, place: int, node: int) -> np.uint64:
    """The word at this place of a set, without the nodes below `node`."""
    return word & (~np.uint64(0) << np.uint64(node & 63)) if place == node >> 6 else word


@inlined
def _weight_in_common(room: Room, n_words: int, node: int) -> Any:
    """The total weight of this node's neighbours in `common`. Without weights, their number."""
    weights = room.weights
    total = weights.dtype.type(0)
    for place in range(n_words):
        word = room.common[place] & room.bits[node, place]
        if not weights.size:
            total += popcount(word)
        while weights.size and word:
            total += weights[64 * place + lowest_bit(word)]
            word &= word - _ONE
    return total


@inlined
def _completions(room: Room, n_words: int, b: int, c: int, size: int) -> Any:
    """The weight of the ways to complete the lowest node, b and c to a clique.

    For four nodes, those are the common neighbours of b and c. For five, it goes through such neighbours d above c,
    and weighs the nodes that are linked to all three. Each d then gets its share in `sums`.
    """
    _, _, bits, common, sums, weights = room
    for place in range(n_words):
        common[place] = bits[b, place] & bits[c, place]
    if size == 4:
        return _weight_in_common(room, n_words, b)
    total = sums.dtype.type(0)
    pair = weights[b] * weights[c] if weights.size else 1
    for place in range(c >> 6, n_words):
        word = _from(common[place], place, c)
        while word:
            d = 64 * place + lowest_bit(word)
            word &= word - _ONE
            fourths = _weight_in_common(room, n_words, d)
            sums[d] += pair * fourths
            total += fourths * weights[d] if weights.size else fourths
    return total


@borrowing_kernel
def _link_above(starts: Array, neighbours: Array, higher: Array, u: int, size: int, room: Room) -> np.int64:
    """List the edges among the higher neighbours of u, each as its b, its c and its entry, and write their bit sets.

    It returns their number, or 0 if they hold no clique with u. The second node of such a clique has size - 2 of those
    edges upwards. Where none has, the rows of the last neighbours, which are the longest, need not be read.

    Every edge that is read is written, but the count moves on only if its other end is such a neighbour.
    """
    place_of, found, bits = room[:3]
    above = neighbours[higher[u] : starts[u + 1]]
    if u + 1 < higher.size:  # the next node's turn comes soon
        for k in range(np.uint64(higher[u + 1]), np.uint64(starts[u + 2])):
            prefetch(higher, neighbours[k])
            prefetch(starts, neighbours[k])
    for b in range(above.size):
        place_of[above[b]] = b + 1
        prefetch(neighbours, higher[above[b]])
    n_found = np.uint64(0)
    may_hold_one = False
    for b in range(above.size - 1):
        if b + size - 2 >= above.size and not may_hold_one:
            break
        before = n_found
        for k in range(np.uint64(higher[above[b]]), np.uint64(starts[above[b] + 1])):
            found[n_found, _ENTRY] = k
            n_found += np.uint64(place_of[neighbours[k]] != 0)
        may_hold_one |= bool(np.int64(n_found - before) >= size - 2)
        for edge in range(before, n_found):
            found[edge, _FIRST] = b
            found[edge, _SECOND] = place_of[neighbours[found[edge, _ENTRY]]] - 1
    for b in range(above.size):
        place_of[above[b]] = 0
    if not may_hold_one:
        return np.int64(0)

    for b in range(above.size):
        for place in range((above.size + 63) // 64):
            bits[b, place] = 0
    for edge in range(n_found):
        first = np.int64(found[edge, _FIRST])
        second = np.int64(found[edge, _SECOND])
        bits[first, second >> 6] |= _ONE << np.uint64(second & 63)
        bits[second, first >> 6] |= _ONE << np.uint64(first & 63)
    return np.int64(n_found)


@borrowing_kernel
def cliques(
    starts: Array, neighbours: Array, higher: Array, node: Array, size: int, low: int, high: int, out: Array, room: Room
) -> None:
    """Add to `out` the ordered cliques that start at each node, for those whose lowest node is in the given rows."""
    _, found, _, _, sums, weights = room
    # A clique has (size - 1)! orders from each node. `sums` counts it size - 2 times at each node but the lowest, and
    # so (size - 1) (size - 2) times in all. These factors make up the difference.
    at_lowest, at_others = (1, 3) if size == 4 else (2, 8)
    for u in range(low, high):
        first = np.int64(higher[u])
        n_above = np.int64(starts[u + 1]) - first
        n_found = _link_above(starts, neighbours, higher, u, size, room) if n_above >= size - 1 else 0
        if not n_found:
            continue
        for spoke in range(n_above):
            sums[spoke] = 0
            if node.size:
                weights[spoke] = node[neighbours[first + spoke]]
        for edge in range(n_found):
            b = np.int64(found[edge, _FIRST])
            c = np.int64(found[edge, _SECOND])
            total = _completions(room, (n_above + 63) // 64, b, c, size)
            sums[b] += weights[c] * total if node.size else total
            sums[c] += weights[b] * total if node.size else total
        for spoke in range(n_above):
            out[u] += at_lowest * sums[spoke] * (weights[spoke] if node.size else 1)
            out[neighbours[first + spoke]] += at_others * sums[spoke] * (node[u] if node.size else 1)


@inlined
def _ordered_completions(room: Room, n_words: int, b: int, c: int, size: int) -> int:
    """The ordered ways to complete the lowest node, b and c to a clique: by one common neighbour, or by two linked."""
    bits, common = room[2:4]
    for place in range(n_words):
        common[place] = bits[b, place] & bits[c, place]
    if size == 4:
        return _weight_in_common(room, n_words, b)
    total = 0
    for place in range(n_words):
        word = common[place]
        while word:
            total += _weight_in_common(room, n_words, 64 * place + lowest_bit(word))
            word &= word - _ONE
    return total


@borrowing_kernel
def edge_cliques(rows: Any, higher: Array, size: int, low: int, high: int, out: Array, room: Room) -> None:
    """Add to `out` the ordered cliques that start with each edge, for those whose lowest node u is in the given rows.

    With t the ordered ways to complete u, b and c, the edge (u, b) gets the sum of t over c. The edge (b, c) gets
    (size - 2) t, since u may come at any place after its ends.
    """
    starts, neighbours, mirror = rows[:3]
    found = room.found
    on_spokes = room.sums
    for u in range(low, high):
        n_above = np.int64(starts[u + 1]) - np.int64(higher[u])
        n_found = _link_above(starts, neighbours, higher, u, size, room) if n_above >= size - 1 else 0
        if not n_found:
            continue
        for spoke in range(n_above):
            on_spokes[spoke] = 0
        for edge in range(n_found):
            b = np.int64(found[edge, _FIRST])
            c = np.int64(found[edge, _SECOND])
            entry = found[edge, _ENTRY]
            ways = _ordered_completions(room, (n_above + 63) // 64, b, c, size)
            on_spokes[b] += ways
            on_spokes[c] += ways
            out[entry] += (size - 2) * ways
            out[mirror[entry]] += (size - 2) * ways
        for spoke in range(n_above):
            out[higher[u] + spoke] += on_spokes[spoke]
            out[mirror[higher[u] + spoke]] += on_spokes[spoke]
