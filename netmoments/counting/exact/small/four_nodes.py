"""The four-node motifs that need a pass of their own over the graph."""

import abc
import functools
import itertools
from typing import Any

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.copies import Copies, Graph
from netmoments.counting.exact.small import _four_nodes
from netmoments.counting.exact.work import add_up, split_work, within_memory
from netmoments.motifs import Motif
from netmoments.network import n_links

_NANOSECONDS_A_STEP = 4


class _Scanned(Copies):
    """Counted on the edges, by scanning from each node the rows of its lower neighbours."""

    @classmethod
    def nanoseconds(cls, motif: Motif, graph: Graph) -> float:
        return _NANOSECONDS_A_STEP * float(_lower_degrees(graph).sum())

    @abc.abstractmethod
    def _on_edges(self) -> tuple[Array, Array]:
        """The copies on each edge, and each edge's part in the copies at both its ends."""

    def _unlinked_products(self, ranked_values: Array) -> float:
        return 0.0

    def _count_at_nodes(self) -> Array:
        return self.graph.ranked.over_edges(self._on_edges()[1])

    def pair_products(self, values: Array) -> float:
        ranked = values[self.graph.ranked.order]
        return dot(self._on_edges()[0], ranked[self.graph.ranked.ends].prod(axis=0)) + self._unlinked_products(ranked)

    def _over_all_rows(self, function: Any, values: Array, *scratch: Array) -> float:
        ranked = self.graph.ranked
        bounds = _bounds(self.graph, _lower_degrees(self.graph))
        rows = itertools.pairwise(bounds)
        return sum(function(ranked.starts, ranked.neighbours, values, low, high, *scratch) for low, high in rows)


def _lower_degrees(graph: Graph) -> Array:
    return graph.ranked.degrees[graph.ranked.ends[0]].astype(float)


def _bounds(graph: Graph, edge_steps: Array) -> list[int]:
    by_row = np.bincount(graph.ranked.ends[1].astype(np.int64) + 1, edge_steps, graph.network.n_nodes + 1)
    return split_work(np.cumsum(by_row))


def _scan(graph: Graph, name: str, edge_steps: Array, *extra: Array) -> Array:
    """Run the named kernel over all rows, and add up its whole number for each edge."""
    ranked, bounds = graph.ranked, _bounds(graph, edge_steps)
    states = within_memory(graph.runner, 8 * ranked.n_edges, ranked.n_edges).fold(
        functools.partial(_scan_step, name),
        (bounds, ranked.starts, ranked.neighbours, ranked.edges, *extra),
        len(bounds) - 1,
        functools.partial(_zeros, ranked.n_edges, ranked.n_nodes),
        "counting four-node motifs",
    )
    return add_up(totals for totals, _ in states).astype(float)


def _zeros(m: int, n: int) -> tuple[Array, Array]:
    return np.zeros(m, np.int64), np.zeros(n, np.int32)


def _scan_step(name: str, data: tuple[Any, ...], state: tuple[Array, Array], item: int) -> None:
    bounds, *graph = data  # kernels travel by name: a pickled one would be compiled again
    getattr(_four_nodes, name)(*graph, bounds[item], bounds[item + 1], *state)


def edge_triangles(graph: Graph) -> Array:
    """The triangles on each edge of the ranked graph."""
    if edge_triangles not in graph.shared:
        ones = np.ones(n_links(graph.network), np.int32)
        graph.shared[edge_triangles] = _scan(graph, "diamond_rims", _lower_degrees(graph), ones) / 2
    return graph.shared[edge_triangles]


class FourCycle(_Scanned):
    def _on_edges(self) -> tuple[Array, Array]:
        cycles = _scan(self.graph, "cycles_on_edges", _lower_degrees(self.graph))
        return cycles, cycles / 2

    def _unlinked_products(self, ranked_values: Array) -> float:
        scratch = np.zeros((ranked_values.size, 2)), np.empty(ranked_values.size + 1, np.uint32)
        return self._over_all_rows(_four_nodes.cycle_diagonals, ranked_values, *scratch)


class Diamond(_Scanned):
    """Two triangles on one spine. The other four edges are its rim."""

    def _on_edges(self) -> tuple[Array, Array]:
        triangles = edge_triangles(self.graph)
        spare = np.maximum(triangles - 1, 0.0)
        as_rim = _scan(self.graph, "diamond_rims", _lower_degrees(self.graph), spare.astype(np.int32))
        return as_rim + triangles * spare / 2, as_rim / 2

    def _unlinked_products(self, ranked_values: Array) -> float:
        return self._over_all_rows(_four_nodes.diamond_tips, ranked_values, np.zeros(ranked_values.size))


class FourClique(_Scanned):
    @classmethod
    def nanoseconds(cls, motif: Motif, graph: Graph) -> float:
        return float(cls._steps(graph).sum())

    @staticmethod
    def _steps(graph: Graph) -> Array:
        return _lower_degrees(graph) + edge_triangles(graph) ** 2 / 3

    def _on_edges(self) -> tuple[Array, Array]:
        room = (2 * self.graph.around.triangles[self.graph.ranked.order]).astype(np.int64)
        cliques = _scan(self.graph, "cliques_on_edges", self._steps(self.graph), room) / 2  # two triangles an edge
        return cliques, cliques

    def _count_at_nodes(self) -> Array:
        return super()._count_at_nodes() / 3
