"""Exact counts of any motif, by finding every copy."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact import _search
from netmoments.counting.exact.copies import Copies, EdgeCopies, whole_sum
from netmoments.counting.exact.ranked import RankedGraph, add_up, within_memory
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif, automorphisms, triangles_in

_STEPS_BETWEEN_CHECKS = 1_000_000
_NANOSECONDS_A_STEP = 60  # both passes
_PROBES = 100_000


class _Plan(NamedTuple):
    linked: Array
    above: Array
    corners: Array


@functools.cache
def _plan(motif: Motif) -> _Plan:
    """Place well-connected nodes first, and break the symmetries one orbit at a time."""
    size = motif.n_nodes
    adjacent = np.zeros((size, size), bool)
    for a, b in motif.edges:
        adjacent[a, b] = adjacent[b, a] = True
    order: list[int] = []
    while len(order) < size:
        rest = [node for node in range(size) if node not in order]
        order.append(max(rest, key=lambda node: (adjacent[node, order].sum(), adjacent[node].sum())))
    position = np.argsort(order)
    above, group = np.zeros((size, size), bool), automorphisms(motif.edges)
    for node in order:
        above[position[group[:, node]], position[node]] = True
        group = group[group[:, node] == node]
    corners = np.sort(position[np.array(triangles_in(motif), int).reshape(-1, 3)], axis=1)
    return _Plan(np.ascontiguousarray(adjacent[np.ix_(order, order)]), above, corners)


def forecast(motif: Motif, graph: RankedGraph) -> tuple[float, float]:
    """Estimate the steps of the search and the number of copies. The same graph gives the same figures."""
    if graph.n_edges == 0:
        return 0.0, 0.0
    starts, neighbours, _ = graph.two_way()
    rng, plan = np.random.default_rng(0), _plan(motif)
    probes = min(_PROBES, 50 * graph.n_edges)
    roots, draws = rng.choice(neighbours, probes), rng.random((probes, motif.n_nodes))
    return _search.probe(starts, neighbours, plan.linked, plan.above, roots, draws)


class Enumerated(Copies):
    @classmethod
    def steps(cls, motif: Motif, graph: RankedGraph) -> float:
        listing = graph.triangles.sum() / 3 if triangles_in(motif) else 0.0
        steps, copies = forecast(motif, graph)
        return _NANOSECONDS_A_STEP * (steps + copies * len(triangles_in(motif)) + 5 * listing)

    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        n, m = graph.n_nodes, graph.n_edges
        keys = np.empty(whole_sum(graph.triangles) // 3 if triangles_in(self.motif) else 0, np.int64)
        if keys.size:
            _search.list_triangles(*graph.two_way(), np.full(n, -1), keys)
            keys.sort()
        size = n + m + keys.size
        states = self._search(within_memory(runner, size), keys, np.empty(0), size)
        counts = add_up(counts for counts, _ in states).astype(float)
        self.at_nodes, self.at_edges = counts[:n], EdgeCopies(listed=counts[n : n + m])
        self.count = whole_sum(self.at_nodes) // self.motif.n_nodes
        self.triangle_squares = dot(counts[n + m :], counts[n + m :])

    def unlinked_products(self, values: Array, runner: Runner) -> float:
        if self.motif.n_edges == math.comb(self.motif.n_nodes, 2):
            return 0.0
        states = self._search(runner, np.empty(0, np.int64), values, 0)
        return math.fsum(part for _, parts in states for part in parts)

    def _search(self, runner: Runner, keys: Array, values: Array, size: int) -> Iterator[tuple[Array, list[float]]]:
        items = min(self.graph.n_nodes, 1 + self.graph.n_edges // 64, 256)
        data = items, (*self.graph.two_way(), *_plan(self.motif), keys), values
        return runner.fold(_step, data, items, functools.partial(_nothing, size), f"counting {self.motif.name}")


def _nothing(size: int) -> tuple[Array, list[float]]:
    return np.zeros(size, np.int64), []


def _step(data: tuple[int, tuple[Array, ...], Array], state: tuple[Array, list[float]], item: int) -> Iterator[None]:
    items, arrays, values = data
    starts, size = arrays[0], arrays[3].shape[0]
    stack, slots = np.zeros((5, size), np.int64), np.zeros((size, size), np.int64)
    # Equal shares of the edges, hubs first.
    shares = [int(starts[-1]) * (items - k) // items for k in (item + 1, item)]
    stack[2:4, 0] = np.searchsorted(starts, shares)
    while stack[4, 0] >= 0:
        state[1].append(_search.search(*arrays, stack, slots, values, state[0], _STEPS_BETWEEN_CHECKS))
        yield
