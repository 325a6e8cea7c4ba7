"""Kernels that find the copies of any motif by backtracking on the ranked graph.

Motif nodes are placed in the order of their numbers. `allowed[k, j]` has a bit for each state that
node k may have with the earlier node j, and `above[k, j]` says that it must rank higher, which
leaves one placement for each copy. `states` is empty for an undirected graph.
"""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, inlined, kernel
from netmoments._types import Array
from netmoments.network import ABSENT, MUTUAL

_ANY_STATE = 0b1111


@borrowing_kernel
def locate(values: Array, low: int, high: int, wanted: int) -> int:
    """The first place from `low` in a sorted stretch whose value is at least `wanted`, or `high`."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@borrowing_kernel
def candidates(
    starts: Array, neighbours: Array, allowed: Array, above: Array, nodes: Array, k: int
) -> tuple[int, int, np.int64]:
    """The linked motif node whose image has the shortest row, and the stretch of that row to try for node k.

    If no earlier node is linked to node k, the parent is -1 and the stretch is one of nodes.
    """
    parent, floor = -1, 0
    for j in range(k):
        if not allowed[k, j] >> ABSENT & 1 and (parent < 0 or nodes[j] < nodes[parent]):
            parent = j
        if above[k, j]:
            floor = max(floor, nodes[j] + 1)
    if parent < 0:
        return parent, floor, np.int64(starts.size - 1)
    stop = np.int64(starts[nodes[parent] + 1])
    return parent, locate(neighbours, np.int64(starts[nodes[parent]]), stop, floor), stop


@borrowing_kernel
def place(
    starts: Array, neighbours: Array, states: Array, allowed: Array, nodes: Array, k: int, parent: int, slot: int
) -> bool:
    """Try the parent's neighbour at `slot` as node k. Without a parent, `slot` is the node itself."""
    if parent < 0:
        nodes[k] = slot
    else:
        nodes[k] = neighbours[slot]
        if states.size and not allowed[parent, k] >> states[slot] & 1:
            return False
    for j in range(k):
        if nodes[j] == nodes[k]:
            return False
    for j in range(k):
        if j != parent and allowed[k, j] != _ANY_STATE:
            low, high = (j, k) if nodes[j] < nodes[k] else (k, j)
            stop = np.int64(starts[nodes[low] + 1])
            found = locate(neighbours, np.int64(starts[nodes[low]]), stop, nodes[high])
            linked = found < stop and neighbours[found] == nodes[high]
            state = ABSENT if not linked else np.int64(states[found]) if states.size else MUTUAL
            if not allowed[low, high] >> state & 1:
                return False
    return True


@inlined
def _step(
    starts: Array, neighbours: Array, states: Array, allowed: Array, above: Array, stack: Array, k: int
) -> tuple[int, bool]:
    """Try the next candidate at depth k. Return the new depth, and whether the placed nodes now make a copy."""
    nodes, parents, nexts, stops = stack[0], stack[1], stack[2], stack[3]
    if nexts[k] == stops[k]:
        return k - 1, False
    nexts[k] += 1
    if k == 0:
        nodes[0] = nexts[0] - 1
    elif not place(starts, neighbours, states, allowed, nodes, k, parents[k], nexts[k] - 1):
        return k, False
    if k == allowed.shape[0] - 1:
        return k, True
    parents[k + 1], nexts[k + 1], stops[k + 1] = candidates(starts, neighbours, allowed, above, nodes, k + 1)
    return k + 1, False


@borrowing_kernel
def search(
    starts: Array,
    neighbours: Array,
    states: Array,
    allowed: Array,
    above: Array,
    stack: Array,
    values: Array,
    counts: Array,
    steps: int,
) -> float:
    """Go on for at most `steps` steps from the state in `stack`, whose depth is -1 when done.

    The rows of `stack` are the placed nodes, each level's parent, next slot and last slot, and the
    depth. With `values`, return their products over each copy's pairs. Otherwise add each copy to
    `counts` at its nodes.
    """
    nodes, size, k, total = stack[0], allowed.shape[0], stack[4, 0], 0.0
    while k >= 0 and steps > 0:
        steps -= 1
        k, is_copy = _step(starts, neighbours, states, allowed, above, stack, k)
        if is_copy and values.size:
            for a in range(size):
                for b in range(a):
                    total += values[nodes[a]] * values[nodes[b]]
        elif is_copy:
            for a in range(size):
                counts[nodes[a]] += 1
    stack[4, 0] = k
    return total


@borrowing_kernel
def collect(
    starts: Array,
    neighbours: Array,
    states: Array,
    allowed: Array,
    above: Array,
    stack: Array,
    found: Array,
    steps: int,
) -> int:
    """Go on as `search` does, but write each copy into `found`, which has a row for each step. Return their number."""
    nodes, size, k, n_found = stack[0], allowed.shape[0], stack[4, 0], 0
    while k >= 0 and steps > 0:
        steps -= 1
        k, is_copy = _step(starts, neighbours, states, allowed, above, stack, k)
        if is_copy:
            for a in range(size):
                found[n_found, a] = nodes[a]
            n_found += 1
    stack[4, 0] = k
    return n_found


@inlined
def _weight_of_arc(starts: Array, neighbours: Array, weights: Array, tail: int, head: int) -> float:
    return weights[locate(neighbours, np.int64(starts[tail]), np.int64(starts[tail + 1]), head)]


@borrowing_kernel
def weigh(arrays: Any, values: Any, stack: Array, products: Array, steps: int) -> float:
    """Go on as `search` does, and return the sum over the copies of the product of their edges' weights.

    `arrays` are the first five arguments of `search`. `values` are the weights by entry, the nodes' types, the
    motif's adjacency matrix with each edge once, and the type of each of its nodes. The types are empty if any will do.
    `products[k + 1]` keeps the product of the weights among the nodes 0 to k, and `products[0]` is 1.
    """
    starts, neighbours, states, allowed, above = arrays
    weights, types, has_arc, wanted_types = values
    nodes = stack[0]
    k = stack[4, 0]
    total = 0.0
    while k >= 0 and steps > 0:
        steps -= 1
        tried = k
        k, is_copy = _step(starts, neighbours, states, allowed, above, stack, k)
        if k <= tried and not is_copy:
            continue
        node = nodes[tried]
        if wanted_types.size and types[node] != wanted_types[tried]:
            k = tried
            continue
        product = products[tried]
        for j in range(tried):
            if has_arc[j, tried]:
                product *= _weight_of_arc(starts, neighbours, weights, nodes[j], node)
            if has_arc[tried, j]:
                product *= _weight_of_arc(starts, neighbours, weights, node, nodes[j])
        products[tried + 1] = product
        if is_copy:
            total += product
    stack[4, 0] = k
    return total


@borrowing_kernel
def _descend(arrays: Any, nodes: Array, draws: Array, weight: float) -> tuple[float, float]:
    """Knuth's (1975) estimate of the steps and the copies below `nodes[0]`, times `weight`.

    It follows one random candidate at each depth. The search has about d1 + d1 d2 + d1 d2 d3 + ... steps, where dk
    is the number of candidates met at depth k. The last term estimates the copies, if the descent ends in one.
    """
    starts, neighbours, states, allowed, above = arrays
    steps = 0.0
    for k in range(1, nodes.size):
        parent, first, stop = candidates(starts, neighbours, allowed, above, nodes, k)
        weight *= stop - first
        steps += weight
        slot = first + np.int64(draws[k] * (stop - first))
        if weight == 0 or not place(starts, neighbours, states, allowed, nodes, k, parent, slot):
            return steps, 0.0
    return steps, weight


@kernel
def probe_each(arrays: Any, roots: Array, draws: Array) -> Array:
    """The steps of the search below each root, as the mean of a random descent for each row of `draws`."""
    nodes = np.zeros(draws.shape[1], np.int64)
    steps = np.zeros(roots.size)
    for number in range(roots.size):
        nodes[0] = roots[number]
        for trial in range(len(draws)):
            steps[number] += _descend(arrays, nodes, draws[trial], 1 / len(draws))[0]
    return steps


@kernel
def probe(
    starts: Array, neighbours: Array, states: Array, allowed: Array, above: Array, roots: Array, draws: Array
) -> tuple[float, float]:
    """Knuth's estimate of the search's steps and copies, from a random descent for each root.

    Roots come in proportion to their degree; `draws` holds uniform numbers, a row a root.
    """
    arrays = starts, neighbours, states, allowed, above
    nodes = np.zeros(allowed.shape[0], np.int64)
    steps = copies = 0.0
    for trial in range(roots.size):
        nodes[0] = roots[trial]
        weight = neighbours.size / (starts[nodes[0] + 1] - starts[nodes[0]]) / roots.size
        more_steps, more_copies = _descend(arrays, nodes, draws[trial], weight)
        steps += more_steps
        copies += more_copies
    return steps, copies
