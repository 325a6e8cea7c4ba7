"""Kernels that find the copies of any motif by backtracking on the ranked graph.

The motif's nodes are placed in the order of their numbers, so node k is placed at *depth* k. Two tables describe it:

- `allowed[k, j]` has a bit for each state that node k may have with node j.
- `above[k, j]` says that node k must rank higher than the earlier node j, which leaves one placement for each copy.

`states` is empty for an undirected graph. A search keeps all of its position in a *stack*, so that it can stop after
some steps and go on later. The stack has a column for each depth, and the rows that are named below.
"""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, inlined, kernel
from netmoments._types import Array
from netmoments.network import ABSENT, MUTUAL

# The rows of a stack. At each depth: the node placed there; the earlier depth whose row offers the candidates; the next
# slot to try in that row; and the slot at which to stop. At depth 0 the slots are the nodes themselves. The first cell
# of the last row is the present depth, which is -1 when the search is over.
NODES, PARENTS, NEXT, STOP, DEPTH = range(5)
STACK_ROWS = 5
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
    starts: Array, neighbours: Array, allowed: Array, above: Array, nodes: Array, depth: int
) -> tuple[int, int, np.int64]:
    """Where to look for the node at this depth: (parent, first slot, slot to stop at).

    The *parent* is the linked earlier node whose image has the lowest rank, and so the shortest row. The slots are the
    stretch of that row which `above` permits. If no earlier node is linked, the parent is -1 and the slots are nodes.
    """
    parent = -1
    lowest = 0
    for earlier in range(depth):
        if not allowed[depth, earlier] >> ABSENT & 1 and (parent < 0 or nodes[earlier] < nodes[parent]):
            parent = earlier
        if above[depth, earlier]:
            lowest = max(lowest, nodes[earlier] + 1)
    if parent < 0:
        return parent, lowest, np.int64(starts.size - 1)
    stop = np.int64(starts[nodes[parent] + 1])
    return parent, locate(neighbours, np.int64(starts[nodes[parent]]), stop, lowest), stop


@borrowing_kernel
def place(
    starts: Array, neighbours: Array, states: Array, allowed: Array, nodes: Array, depth: int, parent: int, slot: int
) -> bool:
    """Put the parent's neighbour at `slot` at this depth, and say whether it fits with all the earlier nodes.

    Without a parent, `slot` is the node itself. Each pair is looked up in the row of its lower node, which is shorter.
    """
    if parent < 0:
        nodes[depth] = slot
    else:
        nodes[depth] = neighbours[slot]
        if states.size and not allowed[parent, depth] >> states[slot] & 1:
            return False
    for earlier in range(depth):
        if nodes[earlier] == nodes[depth]:
            return False
    for earlier in range(depth):
        if earlier != parent and allowed[depth, earlier] != _ANY_STATE:
            low, high = (earlier, depth) if nodes[earlier] < nodes[depth] else (depth, earlier)
            stop = np.int64(starts[nodes[low] + 1])
            entry = locate(neighbours, np.int64(starts[nodes[low]]), stop, nodes[high])
            linked = entry < stop and neighbours[entry] == nodes[high]
            if not linked:
                state = np.int64(ABSENT)
            elif states.size:
                state = np.int64(states[entry])
            else:
                state = np.int64(MUTUAL)
            if not allowed[low, high] >> state & 1:
                return False
    return True


@inlined
def _step(
    starts: Array, neighbours: Array, states: Array, allowed: Array, above: Array, stack: Array, depth: int
) -> tuple[int, bool]:
    """Try the next candidate at this depth. Return the new depth, and whether the placed nodes now make a copy."""
    nodes = stack[NODES]
    parents = stack[PARENTS]
    nexts = stack[NEXT]
    stops = stack[STOP]
    if nexts[depth] == stops[depth]:
        return depth - 1, False
    nexts[depth] += 1
    if depth == 0:
        nodes[0] = nexts[0] - 1
    elif not place(starts, neighbours, states, allowed, nodes, depth, parents[depth], nexts[depth] - 1):
        return depth, False
    if depth == allowed.shape[0] - 1:
        return depth, True
    parents[depth + 1], nexts[depth + 1], stops[depth + 1] = candidates(
        starts, neighbours, allowed, above, nodes, depth + 1
    )
    return depth + 1, False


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
    """Go on for at most `steps` steps from the position in `stack`.

    With `values`, return the sum of their products over the pairs of each copy that is met. If `values` is empty, add
    each copy to `counts` at its nodes instead.
    """
    nodes = stack[NODES]
    size = allowed.shape[0]
    depth = stack[DEPTH, 0]
    total = 0.0
    while depth >= 0 and steps > 0:
        steps -= 1
        depth, is_copy = _step(starts, neighbours, states, allowed, above, stack, depth)
        if is_copy and values.size:
            for position in range(size):
                for earlier in range(position):
                    total += values[nodes[position]] * values[nodes[earlier]]
        elif is_copy:
            for position in range(size):
                counts[nodes[position]] += 1
    stack[DEPTH, 0] = depth
    return total


@borrowing_kernel
def collect(
    starts: Array,
    neighbours: Array,
    states: Array,
    allowed: Array,
    above: Array,
    stack: Array,
    copies: Array,
    steps: int,
) -> int:
    """Go on as `search` does, but write each copy into `copies`, which has a row for each step. Return how many."""
    nodes = stack[NODES]
    size = allowed.shape[0]
    depth = stack[DEPTH, 0]
    n_found = 0
    while depth >= 0 and steps > 0:
        steps -= 1
        depth, is_copy = _step(starts, neighbours, states, allowed, above, stack, depth)
        if is_copy:
            for position in range(size):
                copies[n_found, position] = nodes[position]
            n_found += 1
    stack[DEPTH, 0] = depth
    return n_found


@inlined
def _weight_of_arc(starts: Array, neighbours: Array, weights: Array, tail: int, head: int) -> float:
    return weights[locate(neighbours, np.int64(starts[tail]), np.int64(starts[tail + 1]), head)]


@borrowing_kernel
def weigh(arrays: Any, values: Any, stack: Array, products: Array, steps: int) -> float:
    """Go on as `search` does, and return the sum over the copies of the product of their edges' weights.

    `arrays` are the first five arguments of `search`. `values` are the weights by entry, the nodes' types, the
    motif's adjacency matrix with each edge once, and the type of each of its nodes, or -1 for any.
    The types are empty if the motif has none.
    `products[k + 1]` keeps the product of the weights among the nodes 0 to k, and `products[0]` is 1.
    """
    starts, neighbours, states, allowed, above = arrays
    weights, types, has_arc, wanted_types = values
    nodes = stack[NODES]
    depth = stack[DEPTH, 0]
    total = 0.0
    while depth >= 0 and steps > 0:
        steps -= 1
        tried = depth
        depth, is_copy = _step(starts, neighbours, states, allowed, above, stack, depth)
        if depth <= tried and not is_copy:  # no node was placed
            continue
        node = nodes[tried]
        if wanted_types.size and wanted_types[tried] >= 0 and types[node] != wanted_types[tried]:
            depth = tried  # undo the descent
            continue
        product = products[tried]
        for earlier in range(tried):
            if has_arc[earlier, tried]:
                product *= _weight_of_arc(starts, neighbours, weights, nodes[earlier], node)
            if has_arc[tried, earlier]:
                product *= _weight_of_arc(starts, neighbours, weights, node, nodes[earlier])
        products[tried + 1] = product
        if is_copy:
            total += product
    stack[DEPTH, 0] = depth
    return total


@borrowing_kernel
def _descend(arrays: Any, nodes: Array, draws: Array, weight: float) -> tuple[float, float]:
    """Knuth's (1975) estimate of the steps and the copies below `nodes[0]`, times `weight`.

    It follows one random candidate at each depth. The search has about d1 + d1 d2 + d1 d2 d3 + ... steps, where dk
    is the number of candidates met at depth k. The last term estimates the copies, if the descent ends in one.
    """
    starts, neighbours, states, allowed, above = arrays
    steps = 0.0
    for depth in range(1, nodes.size):
        parent, first, stop = candidates(starts, neighbours, allowed, above, nodes, depth)
        weight *= stop - first
        steps += weight
        slot = first + np.int64(draws[depth] * (stop - first))
        if weight == 0 or not place(starts, neighbours, states, allowed, nodes, depth, parent, slot):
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
