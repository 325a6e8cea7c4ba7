"""Kernels that find the copies of any motif by backtracking on the two-way ranked graph.

Motif nodes are placed in the order of their numbers. `linked[k, j]` says that node k must be
adjacent to the earlier node j, and `above[k, j]` that it must rank higher, which leaves one
placement for each copy.
"""

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array


@kernel
def locate(values: Array, low: int, high: int, wanted: int) -> int:
    """The first place from `low` in a sorted stretch whose value is at least `wanted`, or `high`."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def candidates(
    starts: Array, neighbours: Array, linked: Array, above: Array, nodes: Array, k: int
) -> tuple[int, int, np.int64]:
    """The motif node whose image has the shortest row, and the stretch of that row to try for node k."""
    parent, floor = -1, 0
    for j in range(k):
        if linked[k, j] and (parent < 0 or nodes[j] < nodes[parent]):
            parent = j
        if above[k, j]:
            floor = max(floor, nodes[j] + 1)
    stop = np.int64(starts[nodes[parent] + 1])
    return parent, locate(neighbours, np.int64(starts[nodes[parent]]), stop, floor), stop


@kernel
def place(
    starts: Array, neighbours: Array, linked: Array, nodes: Array, slots: Array, k: int, parent: int, slot: int
) -> bool:
    """Try the neighbour at `slot` as node k, and note in `slots[k]` where its edges are stored."""
    node = np.int64(neighbours[slot])
    for j in range(k):
        if nodes[j] == node:
            return False
    for j in range(k):
        if j == parent:
            slots[k, j] = slot
        elif linked[k, j]:
            row, other = min(node, nodes[j]), max(node, nodes[j])
            stop = np.int64(starts[row + 1])
            found = locate(neighbours, np.int64(starts[row]), stop, other)
            if found == stop or neighbours[found] != other:
                return False
            slots[k, j] = found
    nodes[k] = node
    return True


@kernel
def search(
    starts: Array,
    neighbours: Array,
    edges: Array,
    linked: Array,
    above: Array,
    corners: Array,
    triangle_keys: Array,
    stack: Array,
    slots: Array,
    values: Array,
    counts: Array,
    steps: int,
) -> float:
    """Go on for at most `steps` steps from the state in `stack`, whose depth is -1 when done.

    The rows of `stack` are the placed nodes, each level's parent, next slot and last slot, and the
    depth. With `values`, return their products over unlinked pairs. Otherwise add each copy to
    `counts`: n entries for nodes, m for edges, then one for each of `triangle_keys`.
    """
    nodes, parents, nexts, stops = stack[0], stack[1], stack[2], stack[3]
    size, n, m = linked.shape[0], starts.size - 1, neighbours.size // 2
    k, total = stack[4, 0], 0.0
    while k >= 0 and steps > 0:
        steps -= 1
        if nexts[k] == stops[k]:
            k -= 1
            continue
        nexts[k] += 1
        if k == 0:
            nodes[0] = nexts[0] - 1
        elif not place(starts, neighbours, linked, nodes, slots, k, parents[k], nexts[k] - 1):
            continue
        if k < size - 1:
            k += 1
            parents[k], nexts[k], stops[k] = candidates(starts, neighbours, linked, above, nodes, k)
        elif values.size:
            for a in range(size):
                for b in range(a):
                    if not linked[a, b]:
                        total += values[nodes[a]] * values[nodes[b]]
        else:
            for a in range(size):
                counts[nodes[a]] += 1
                for b in range(a):
                    if linked[a, b]:
                        counts[n + edges[slots[a, b]]] += 1
            for t in range(corners.shape[0]):
                a, b, c = corners[t, 0], corners[t, 1], corners[t, 2]
                one, two, three = edges[slots[b, a]], edges[slots[c, a]], edges[slots[c, b]]
                key = np.int64(max(one, two, three)) * n + min(nodes[a], nodes[b], nodes[c])
                counts[n + m + locate(triangle_keys, 0, triangle_keys.size, key)] += 1
    stack[4, 0] = k
    return total


@kernel
def list_triangles(starts: Array, neighbours: Array, edges: Array, marks: Array, keys: Array) -> None:
    """Name each triangle by the edge between its two higher nodes, times n, plus its lowest node."""
    n, filled = marks.size, 0
    for u in range(n):
        stop = np.int64(starts[u + 1])
        first = locate(neighbours, np.int64(starts[u]), stop, u)
        for i in range(first, stop):
            marks[neighbours[i]] = u
        for i in range(first, stop):
            v = np.int64(neighbours[i])
            end = np.int64(starts[v + 1])
            for j in range(locate(neighbours, np.int64(starts[v]), end, v), end):
                if marks[neighbours[j]] == u:
                    keys[filled] = np.int64(edges[j]) * n + u
                    filled += 1


@kernel
def probe(
    starts: Array, neighbours: Array, linked: Array, above: Array, roots: Array, draws: Array
) -> tuple[float, float]:
    """Knuth's estimate of the search's steps and copies, from a random descent for each root.

    Roots come in proportion to their degree; `draws` holds uniform numbers, a row a root.
    """
    size = linked.shape[0]
    nodes, slots = np.zeros(size, np.int64), np.zeros((size, size), np.int64)
    steps = copies = 0.0
    for trial in range(roots.size):
        nodes[0] = roots[trial]
        weight = neighbours.size / (starts[nodes[0] + 1] - starts[nodes[0]]) / roots.size
        for k in range(1, size):
            parent, first, stop = candidates(starts, neighbours, linked, above, nodes, k)
            weight *= stop - first
            steps += weight
            slot = first + np.int64(draws[trial, k] * (stop - first))
            if weight == 0 or not place(starts, neighbours, linked, nodes, slots, k, parent, slot):
                weight = 0.0
                break
        copies += weight
    return steps, copies
