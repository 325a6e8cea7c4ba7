"""The degree-ranked graph and its triangles, which all exact counting starts from."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact import _triangles
from netmoments.execution.runner import Runner
from netmoments.network import Network

_STEPS_AN_ITEM = 20_000_000  # keeps Ctrl-C prompt
_STEPS_WORTH_A_THREAD = 200_000
_SPARE_BYTES = 1 << 26
# The ways to find triangles, and the node arrays that each needs.
_SCRATCH: dict[str, list[type]] = {"dense": [], "cached": [np.uint64, np.uint64], "sparse": [np.uint16]}


class TwoWay(NamedTuple):
    """Both directions of every edge, in sorted rows, with the edge's number."""

    starts: Array
    neighbours: Array
    edges: Array


class RankedGraph:
    """A network renumbered by rising degree, each edge stored once at its lower end.

    No row is longer than sqrt(2m), whatever the hubs. Node arrays here are in rank order.
    """

    def __init__(self, network: Network, runner: Runner, path: str | None = None) -> None:
        n, m = network.n_nodes, network.n_edges
        self.n_nodes, self.n_edges = n, m
        self.order, self.rank, self.whole_degrees = np.empty((3, n), np.uint32)
        self.starts, self.heads = np.zeros(n + 1, np.uint32), np.zeros(m + 1, np.uint32)
        _triangles.rank_by_degree(network._indptr, self.order, self.rank, self.whole_degrees, self.starts.copy())
        for low, high in itertools.pairwise([*range(0, n, 1 << 18), n]):
            _triangles.orient(
                network._indptr, network._indices, self.order, self.rank, self.starts, self.heads, low, high
            )
        self.heads = self.heads[:m]
        self.tallies = self._tally_triangles(runner, path)
        self.degrees = self.whole_degrees.astype(float)
        self.triangles = self.over_triangles(np.full(n, 0.5))

    def over_neighbours(self, values: Array) -> Array:
        """For each node, the sum of `values` over its neighbours."""
        totals = np.zeros(self.n_nodes)
        _triangles.neighbour_sums(self.starts, self.heads, values, totals)
        return totals

    def over_triangles(self, values: Array) -> Array:
        """For each node, the sum of `values` over the other two corners of its triangles."""
        totals = np.zeros(self.n_nodes)
        _triangles.triangle_sums(self.starts, self.heads, self.tallies, values, totals)
        return totals

    def over_edges(self, values: Array) -> Array:
        """For each node, the sum of `values`, one an edge, over its edges."""
        return np.bincount(self.tails(), values, self.n_nodes) + np.bincount(self.heads, values, self.n_nodes)

    def tails(self) -> Array:
        return np.repeat(np.arange(self.n_nodes, dtype=np.uint32), np.diff(self.starts))

    def edge_triangles(self) -> Array:
        return (self.tallies & np.uint64(0xFFFFFFFF)).astype(float)

    def two_way(self) -> TwoWay:
        if "_two_way" not in self.__dict__:
            from netmoments.counting.exact import _four_nodes

            starts = np.zeros(self.n_nodes + 1, np.uint32)
            np.cumsum(self.whole_degrees, out=starts[1:])
            neighbours, edges = np.empty((2, 2 * self.n_edges), np.uint32)
            _four_nodes.both_directions(self.starts, self.heads, starts[:-1].copy(), neighbours, edges)
            self._two_way = TwoWay(starts, neighbours, edges)
        return self._two_way

    def _tally_triangles(self, runner: Runner, path: str | None) -> Array:
        n, m = self.n_nodes, self.n_edges
        probes = np.empty(n + 1, np.int64)
        _triangles.cumulative_probes(self.starts, self.heads, probes)
        words = (n + 63) // 64
        digits = int(self.whole_degrees[-1] - self.whole_degrees[0]).bit_length()
        dense_steps = (words + 8) * (digits + 1) // 4  # an edge, in units of one sparse probe
        if path is None and m * dense_steps < probes[-1] and n * words <= m:
            path = "dense"
        path = path or ("cached" if n <= _triangles.NODES_IN_CACHE else "sparse")
        if path == "dense":
            rows, planes = np.zeros((n, words), np.uint64), np.zeros((digits, words), np.uint64)
            _triangles.fill_bits(self.starts, self.heads, self.whole_degrees, rows, planes)
            bounds = split_work(self.starts.astype(np.int64) * dense_steps)
            data: tuple[Array, ...] = bounds, self.starts, self.heads, self.whole_degrees, rows, planes
        else:
            bounds = split_work(probes)
            data = bounds, self.starts, self.heads, self.whole_degrees
        step, start = functools.partial(_step, path), functools.partial(_no_triangles, path, n, m)
        states = within_memory(runner, m).fold(step, data, bounds.size - 1, start, "counting triangles")
        return add_up(tallies for tallies, *_ in states)


def split_work(cumulative_steps: Array) -> Array:
    """Cut the rows into items of about equal work. The cuts depend on the graph alone."""
    total, rows = int(cumulative_steps[-1]), cumulative_steps.size - 1
    items = max(min(total // _STEPS_WORTH_A_THREAD, 16), total // _STEPS_AN_ITEM)
    if items < 2:
        return np.array([0, rows])
    cuts = np.searchsorted(cumulative_steps, np.arange(1, items) * (total // items))
    return np.array(sorted({0, *cuts.tolist(), rows}))


def within_memory(runner: Runner, n_edges: int) -> Runner:
    """Cap the threads of a pass in which each holds 8 bytes an edge, so that memory stays O(m)."""
    most = 3 + _SPARE_BYTES // (8 * n_edges + 1)
    return runner if runner.remote or runner.workers <= most else runner.threads(most)


def add_up(arrays: Iterator[Array]) -> Array:
    total = next(arrays)
    for array in arrays:
        total = np.add(total, array, out=total if total.flags.writeable else None)
    return total


def _no_triangles(path: str, n: int, m: int) -> list[Array]:
    return [np.zeros(m, np.uint64), *(np.zeros(n, kind) for kind in _SCRATCH[path])]


def _step(path: str, data: tuple[Array, ...], state: list[Array], item: int) -> None:
    bounds, *graph = data
    getattr(_triangles, f"{path}_triangles")(*graph, bounds[item], bounds[item + 1], *state)
