"""Kernels for four-cycles, diamonds and four-cliques on the ranked graph.

Each handles the structures whose highest node lies in rows `low` to `high`. From there it scans
only the rows of lower nodes, which have no greater degree, so hubs cost little.
"""

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array


@kernel
def cycles_on_edges(
    starts: Array, neighbours: Array, edges: Array, low: int, high: int, cycles: Array, routes: Array
) -> None:
    """Any two routes u - v - w between the same ends close a cycle. `routes` is n zeros."""
    for u in range(low, high):
        for phase in range(3):
            for i in range(starts[u], starts[u + 1]):
                v = neighbours[i]
                if v > u:
                    break
                through = 0
                for j in range(starts[v], starts[v + 1]):
                    w = neighbours[j]
                    if w >= u:
                        break
                    if phase == 0:
                        routes[w] += 1
                    elif phase == 1:
                        cycles[edges[j]] += routes[w] - 1
                        through += routes[w] - 1
                    else:
                        routes[w] = 0
                cycles[edges[i]] += through


@kernel
def cycle_diagonals(
    starts: Array, neighbours: Array, values: Array, low: int, high: int, seen: Array, ends: Array
) -> float:
    """Sum the products of `values` across both diagonals of each cycle. `seen` is (n, 2) zeros."""
    total = 0.0
    for u in range(low, high):
        n_ends = 0
        for i in range(starts[u], starts[u + 1]):
            v = neighbours[i]
            if v > u:
                break
            for j in range(starts[v], starts[v + 1]):
                w = neighbours[j]
                if w >= u:
                    break
                ends[n_ends] = w
                n_ends += seen[w, 0] == 0
                total += seen[w, 0] * values[u] * values[w] + seen[w, 1] * values[v]
                seen[w, 0] += 1
                seen[w, 1] += values[v]
        for k in range(n_ends):
            seen[ends[k], 0] = seen[ends[k], 1] = 0.0
    return total


@kernel
def diamond_rims(
    starts: Array, neighbours: Array, edges: Array, spare: Array, low: int, high: int, rims: Array, marks: Array
) -> None:
    """For each edge, sum `spare` over the other two edges of its triangles. `marks` is n zeros."""
    for u in range(low, high):
        for i in range(starts[u], starts[u + 1]):
            marks[neighbours[i]] = spare[edges[i]] + 1
        for i in range(starts[u], starts[u + 1]):
            v = neighbours[i]
            if v > u:
                break
            total = 0
            for j in range(starts[v], starts[v + 1]):
                mark = marks[neighbours[j]]
                total += (mark > 0) * (mark - 1 + spare[edges[j]])
            rims[edges[i]] = total
        for i in range(starts[u], starts[u + 1]):
            marks[neighbours[i]] = 0


@kernel
def diamond_tips(starts: Array, neighbours: Array, values: Array, low: int, high: int, marks: Array) -> float:
    """Sum the products of `values` over pairs of common neighbours of each edge. `marks` is n zeros."""
    total = 0.0
    for u in range(low, high):
        for i in range(starts[u], starts[u + 1]):
            marks[neighbours[i]] = values[neighbours[i]]
        for i in range(starts[u], starts[u + 1]):
            v = neighbours[i]
            if v > u:
                break
            so_far = 0.0
            for j in range(starts[v], starts[v + 1]):
                total += so_far * marks[neighbours[j]]
                so_far += marks[neighbours[j]]
        for i in range(starts[u], starts[u + 1]):
            marks[neighbours[i]] = 0.0
    return total


@kernel
def cliques_on_edges(
    starts: Array, neighbours: Array, edges: Array, room: Array, low: int, high: int, sums: Array, places: Array
) -> None:
    """Add the cliques on each triangle at its edges. `room[u]` is twice the triangles at u; `places` is n zeros."""
    for u in range(low, high):
        first, degree = np.int64(starts[u]), np.int64(starts[u + 1] - starts[u])
        for k in range(degree):
            places[neighbours[first + k]] = k + 1
        common, links = np.empty(room[u] + 1, np.uint32), np.empty(room[u] + 1, np.uint32)
        bounds, marked = np.zeros(degree + 1, np.uint32), np.zeros(degree, np.uint8)
        filled = 0
        for k in range(degree):
            v = neighbours[first + k]
            if v > u:
                break
            for j in range(starts[v], starts[v + 1]):
                place = places[neighbours[j]]
                common[filled], links[filled] = place - 1, edges[j]
                filled += place > 0
            bounds[k + 1] = filled
            for a in range(bounds[k], bounds[k + 1]):
                marked[common[a]] = 1
            for a in range(bounds[k], bounds[k + 1]):
                w = common[a]
                if w > k:
                    break
                cliques = 0
                for b in range(bounds[w], bounds[w + 1]):
                    cliques += marked[common[b]]
                sums[edges[first + k]] += cliques
                sums[edges[first + w]] += cliques
                sums[links[a]] += cliques
            for a in range(bounds[k], bounds[k + 1]):
                marked[common[a]] = 0
        for k in range(degree):
            places[neighbours[first + k]] = 0
