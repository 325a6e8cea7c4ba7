"""The five default motifs with weights, and the signed triangles, from one pass over the triangles."""

import itertools
from typing import Any

import numpy as np

from netmoments._lazy import lazy
from netmoments._types import Array
from netmoments.counting.exact.copies import Copies, Graph
from netmoments.counting.exact.engine import _sums, counts
from netmoments.counting.exact.engine.values import mirror_of, powers_of
from netmoments.counting.exact.pairs import NearPairs
from netmoments.counting.exact.small import _weighted
from netmoments.counting.exact.work import add_up, split_work
from netmoments.execution.blas import blas_limit
from netmoments.motifs import Motif, marks_of, shape_of
from netmoments.motifs.marks import Weighting
from netmoments.network import entry_rows, link_density, storage_of

FIVE = EDGE, VSHAPE, TRIANGLE, THREE_STAR, OUT_TRIANGLE = tuple(
    shape_of(Motif(name)) for name in ("edge", "vshape", "triangle", "three_star", "out_triangle")
)
_FEWEST_STEPS_AN_EDGE = 8
_DENSE, _FEWEST_DENSE_NODES, _MOST_DENSE_NODES = 0.3, 64, 8000  # from this density on, matrix products are quicker


class WeightedSums:
    """The sums around each node for one set of weights. Each pass is made when it is first needed."""

    def __init__(self, graph: Graph, weights: Array) -> None:
        self._graph, self._rows = graph, storage_of(graph.network).rows
        self.weights = weights
        self.weights.flags.writeable = False  # as the network's own are, so that each kernel is compiled once
        self._sums = np.empty((graph.network.n_nodes, 4))
        _weighted.power_sums(self._rows[0], weights, self._sums)
        self.strengths, self.squares, self.cubes, self.sizes = self._sums.T

    @lazy
    def leaves(self) -> Array:
        found = np.empty((2, len(self._sums)))
        _weighted.star_leaves(*self._rows, self.weights, self._sums, found)
        return found

    @lazy
    def closed(self) -> Array:
        """The rows COMMON, PATHS and HEAVIER, for each edge at one of its entries."""
        network, found = self._graph.network, np.zeros((3, self.weights.size))
        bounds = split_work(
            storage_of(network).indptr, self.weights.size / network.n_nodes, fewest_steps=network.n_nodes
        )

        def step(_data: None, _state: None, item: int) -> None:
            _weighted.close_edges(*self._rows, self.weights, bounds[item], bounds[item + 1], found)

        self._graph.runner.threads().fold(step, None, len(bounds) - 1, lambda: None, "weighing triangles")
        return found

    @lazy
    def _over_triangles(self) -> Array:
        """The first two columns of `_weighted.weigh_triangles`."""
        network = self._graph.network
        is_dense = _FEWEST_DENSE_NODES <= network.n_nodes <= _MOST_DENSE_NODES and link_density(network) > _DENSE
        return self._by_products() if is_dense else self._by_listing()

    def _by_products(self) -> Array:
        from scipy.linalg.blas import dtrmm

        n = len(self._sums)
        matrix, found = np.zeros((n, n)), np.empty((n, 2))
        _weighted.fill_matrix(*self._rows, self.weights, matrix)
        with blas_limit(1):  # numpy and scipy may each have threads, which would wait for one another
            opposite = dtrmm(1.0, (matrix * matrix).T, matrix.T).T
            _weighted.weigh_by_products(matrix, matrix @ matrix.T, opposite, self.strengths.copy(), found)
        if link_density(self._graph.network) == 1:
            self._graph.around.take_triangles(np.full(n, (n - 1) * (n - 2) / 2), np.full(n, (n - 1.0) ** 2 * (n - 2)))
        return found

    def _by_listing(self) -> Array:
        """The pass counts the triangles too, which spares the plain one."""
        around, n, m = self._graph.around, len(self._sums), self.weights.size // 2
        upward = np.zeros(n + 1, np.uint32), np.empty(m + 1, np.uint32), np.empty(m + 1)
        _weighted.keep_upward(*self._rows, self.weights, around.whole_degrees, upward)
        about, steps_an_edge = np.column_stack([self.strengths, around.degrees]), max(m / n, _FEWEST_STEPS_AN_EDGE)
        items = list(itertools.pairwise(split_work(upward[0], steps_an_edge * 2, fewest_steps=2 * n)))
        runner = self._graph.runner.threads()
        found = add_up(
            runner.map(
                lambda _, rows: _weighted.weigh_triangles(upward, about, *rows), None, items, "weighing triangles"
            )
        )
        around.take_triangles(found[:, 2].copy(), found[:, 3] - found[:, 2] * around.degrees)
        return found

    @lazy
    def triangles(self) -> Array:
        return self._over_triangles[:, 0].copy()

    def over_neighbours(self, values: Array) -> Array:
        """For each node u, the sum over v of w(u, v) values[v]."""
        totals = np.empty(len(self._sums))
        _sums.spread(*self._rows, self.weights, np.ascontiguousarray(values), totals)
        return totals

    def out_triangles(self) -> Array:
        return self._over_triangles[:, 1] + self.over_neighbours(self.triangles)

    def at_pairs(self, pairs: NearPairs) -> Array:
        """The five rows that `_weighted.pair_sums` describes."""
        if not hasattr(self, "_at_pairs"):
            one_sided, self._at_pairs = self.weights * self.closed[_weighted.PATHS], np.zeros((pairs.first.size, 5))
            on_edges, ends = one_sided + one_sided[mirror_of(self._graph)], np.array([pairs.first, pairs.second])
            _weighted.pair_sums(*self._rows, self.weights, on_edges, self.strengths.copy(), ends, self._at_pairs)
        return self._at_pairs.T


def sums_for(graph: Graph, weighting: Weighting | None) -> WeightedSums:
    """Without a weighting, the weights are the signs."""
    if (key := (sums_for, weighting)) not in graph.shared:
        values: Any = storage_of(graph.network).values
        graph.shared[key] = WeightedSums(graph, np.sign(values) if weighting is None else powers_of(graph, *weighting))
    return graph.shared[key]


def weigh_by_formula(motif: Motif, graph: Graph) -> tuple[Array, Array]:
    """The weight of the copies at each node, and sizes whose total over the nodes is about that of all the terms."""
    own, shape = sums_for(graph, marks_of(motif).weighting), shape_of(motif)
    s = own.strengths
    if shape == EDGE:
        return s.copy(), own.sizes
    if shape == TRIANGLE:
        return own.triangles, np.abs(own.triangles)
    if shape == OUT_TRIANGLE:
        return own.out_triangles(), np.abs(own.triangles) * own.sizes
    if shape == VSHAPE:
        return (s * s - own.squares) / 2 + own.leaves[0], own.sizes**2
    return (s * (s * s - 3 * own.squares) + 2 * own.cubes) / 6 + own.leaves[1], own.sizes**3


def term_sizes(motif: Motif, graph: Graph) -> Array:
    """For positive weights, a bound at each node on the terms that `weigh_by_formula` adds and subtracts there.

    With strengths s and triangles t, the terms at node u are within a small factor of these sums over its neighbours v:

        star of k leaves:  s(u)^k + sum of w(u, v) s(v)^(k - 1)
        out-triangle:      t(u) (s(u) + sum of s(v)) + sum of w(u, v) t(v)

    Edges and triangles subtract nothing.
    """
    sums = sums_for(graph, marks_of(motif).weighting)
    strengths = sums.strengths
    shape = shape_of(motif)
    if shape in (EDGE, TRIANGLE):
        return strengths if shape == EDGE else sums.triangles
    if shape == OUT_TRIANGLE:
        strengths_nearby = strengths + graph.around.over_neighbours(strengths.copy())
        return sums.triangles * strengths_nearby + sums.over_neighbours(sums.triangles)
    return strengths**motif.n_edges + sums.over_neighbours(strengths ** (motif.n_edges - 1))


def weigh_at_pairs(motif: Motif, graph: Graph, pairs: NearPairs) -> Array:
    """The weight of the copies that hold both nodes of each pair."""
    own, shape = sums_for(graph, marks_of(motif).weighting), shape_of(motif)
    w, paths, heavier, through_strengths, beside_triangles = own.at_pairs(pairs)
    others = [own.strengths[end] - w for end in (pairs.first, pairs.second)]
    if shape in (EDGE, TRIANGLE):
        return w if shape == EDGE else w * paths
    if shape == VSHAPE:
        return w * sum(others) + paths
    as_two_leaves = through_strengths - heavier
    if shape == THREE_STAR:
        return w * (others[0] ** 2 + others[1] ** 2 - pairs.at_both(own.squares) + 2 * w * w) / 2 + as_two_leaves
    centre_and_corner, centre_and_tail = paths * sum(others) - heavier, pairs.at_both(own.triangles) - 2 * w * paths
    return w * (centre_and_corner + as_two_leaves + centre_and_tail - heavier) + beside_triangles


class SignedTriangle(Copies):
    def _on_pairs(self, signs: Array, common: Array, paths: Array, heavier: Array) -> Array:
        """With signs for weights, the three sums tell how many of a pair's paths have 0, 1 and 2 negative edges."""
        alike = (common + paths) / 2
        by_negatives = {0: (alike + heavier / 2) / 2, 1: common - alike, 2: (alike - heavier / 2) / 2}
        wanted = str(self.motif.signs).count("-")
        return (signs > 0) * by_negatives.get(wanted, 0.0) + (signs < 0) * by_negatives.get(wanted - 1, 0.0)

    def _count_at_nodes(self) -> Array:
        network, own = self.graph.network, sums_for(self.graph, None)
        on_edges = self._on_pairs(own.weights, *own.closed)
        first, second = (
            np.bincount(ends, on_edges, network.n_nodes) for ends in (entry_rows(network), storage_of(network).indices)
        )
        return (first + second) / 2

    @property
    def knows_pairs(self) -> bool:
        return True

    def at_pairs(self, pairs: NearPairs) -> Array:
        signs, paths, heavier, *_ = sums_for(self.graph, None).at_pairs(pairs)
        return self._on_pairs(signs, pairs.common, paths, heavier)

    def pair_products(self, values: Array) -> float:
        return counts.pair_products(self.motif, self.graph, values)
