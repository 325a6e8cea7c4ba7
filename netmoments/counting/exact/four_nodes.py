"""The four-node motifs that need a pass of their own over the graph."""

import functools
import math
from typing import Any

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact import _four_nodes
from netmoments.counting.exact.copies import Copies, EdgeCopies, whole_sum
from netmoments.counting.exact.ranked import RankedGraph, add_up, split_work, within_memory
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif


class _Scanned(Copies):
    """Counted by scanning, from each node, the rows of its lower neighbours."""

    @classmethod
    def steps(cls, motif: Motif, graph: RankedGraph) -> float:
        return 4 * float(cls._edge_steps(graph).sum())

    @classmethod
    def _edge_steps(cls, graph: RankedGraph) -> Array:
        return graph.degrees[graph.tails()]

    def _scan(self, runner: Runner, name: str, size: int, *extra: Array) -> Array:
        """Run the named kernel over all rows, and add up its `size` whole numbers."""
        graph = self.graph
        steps = np.bincount(graph.heads.astype(np.int64) + 1, self._edge_steps(graph), graph.n_nodes + 1)
        self._bounds = split_work(np.cumsum(steps))
        states = within_memory(runner, graph.n_edges).fold(
            functools.partial(_scan_step, name),
            (self._bounds, *graph.two_way(), *extra),
            self._bounds.size - 1,
            functools.partial(_zeros, size, graph.n_nodes),
            f"counting {self.motif.name}",
        )
        return add_up(totals for totals, _ in states).astype(float)

    def _scan_products(self, runner: Runner, function: Any, values: Array, scratch: Any) -> float:
        starts, neighbours, _ = self.graph.two_way()

        def step(bounds: Array, state: tuple[list[float], Any], item: int) -> None:
            state[0].append(function(starts, neighbours, values, bounds[item], bounds[item + 1], *state[1]))

        states: Any = runner.threads().fold(step, self._bounds, self._bounds.size - 1, lambda: ([], scratch()))
        return math.fsum(part for parts, _ in states for part in parts)


def _zeros(size: int, n: int) -> tuple[Array, Array]:
    return np.zeros(size, np.int64), np.zeros(n, np.int32)


def _scan_step(name: str, data: tuple[Array, ...], state: tuple[Array, Array], item: int) -> None:
    bounds, *graph = data  # kernels travel by name: a pickled one would be compiled again
    getattr(_four_nodes, name)(*graph, bounds[item], bounds[item + 1], *state)


class FourCycle(_Scanned):
    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        cycles = self._scan(runner, "cycles_on_edges", graph.n_edges)
        self.count = whole_sum(cycles) // 4
        self.at_nodes, self.at_edges = graph.over_edges(cycles) / 2, EdgeCopies(listed=cycles)

    def unlinked_products(self, values: Array, runner: Runner) -> float:
        n = values.size
        return self._scan_products(
            runner, _four_nodes.cycle_diagonals, values, lambda: (np.zeros((n, 2)), np.empty(n + 1, np.uint32))
        )


class Diamond(_Scanned):
    """Two triangles on one spine. The other four edges are its rim."""

    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        triangles = graph.edge_triangles()
        spare = np.maximum(triangles - 1, 0.0)
        as_rim = self._scan(runner, "diamond_rims", graph.n_edges, spare.astype(np.int32))
        as_spine = triangles * spare / 2
        self.count = whole_sum(as_spine)
        self.at_nodes, self.at_edges = graph.over_edges(as_rim / 2), EdgeCopies(listed=as_rim + as_spine)
        self.triangle_squares = dot(spare, as_rim + 2 * as_spine)

    def unlinked_products(self, values: Array, runner: Runner) -> float:
        return self._scan_products(runner, _four_nodes.diamond_tips, values, lambda: (np.zeros(values.size),))


class FourClique(_Scanned):
    @classmethod
    def steps(cls, motif: Motif, graph: RankedGraph) -> float:
        return float(cls._edge_steps(graph).sum())

    @classmethod
    def _edge_steps(cls, graph: RankedGraph) -> Array:
        return super()._edge_steps(graph) + graph.edge_triangles() ** 2 / 3

    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        m, room = graph.n_edges, (2 * graph.triangles).astype(np.int64)
        sums = self._scan(runner, "cliques_on_edges", m + graph.n_nodes, room)
        cliques = sums[:m] / 2  # a clique has two triangles on each of its edges
        self.count = whole_sum(cliques) // 6
        self.at_nodes, self.at_edges = graph.over_edges(cliques) / 3, EdgeCopies(listed=cliques)
        self.triangle_squares = float(sums[m:].sum())
