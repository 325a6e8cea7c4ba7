"""The five default motifs with weights, and the signed triangles, from one pass over the triangles.

A copy weighs the product of its edges' weights w(u, v). The formulas are those of `closed_forms.py`, with sums of
weights in the place of degrees. `_weighted.py` defines a node's *strength*, and a pair's *paths* and *heavier*.
"""

import itertools
from typing import Any

import numpy as np

from netmoments._lazy import lazy
from netmoments._types import Array
from netmoments.counting.exact.copies import Copies, Graph
from netmoments.counting.exact.engine import _sums, counts
from netmoments.counting.exact.engine.values import mirror_of, powers_of
from netmoments.counting.exact.pairs import NearPairs
from netmoments.counting.exact.small import _weighted, five
from netmoments.counting.exact.work import add_up, split_work
from netmoments.execution.blas import blas_limit
from netmoments.motifs import Motif, marks_of, shape_of
from netmoments.motifs.marks import Weighting
from netmoments.network import entry_rows, link_density, storage_of

FIVE = EDGE, VSHAPE, TRIANGLE, THREE_STAR, OUT_TRIANGLE = tuple(map(shape_of, five.FIVE))
_FEWEST_STEPS_AN_EDGE = 8
_DENSE = 0.3  # from this density on, matrix products are quicker
_FEWEST_DENSE_NODES = 64
_MOST_DENSE_NODES = 8000


class WeightedSums:
    """The sums around each node for one set of weights. Each pass is made when it is first needed.

    `strengths`, `squares`, `cubes` and `sizes` add up w, w^2, w^3 and |w| over each node's edges.
    """

    def __init__(self, graph: Graph, weights: Array) -> None:
        self._graph = graph
        self._rows = storage_of(graph.network).rows
        self.weights = weights
        self.weights.flags.writeable = False  # as the network's own are, so that each kernel is compiled once
        self._sums = np.empty((graph.network.n_nodes, 4))
        graph.around.by_rows(_weighted.power_sums, weights, self._sums)
        self.strengths, self.squares, self.cubes, self.sizes = self._sums.T

    @lazy
    def leaves(self) -> Array:
        """The weight of the stars in which each node is a leaf: a row for two leaves, and a row for three."""
        as_a_leaf = np.empty((2, len(self._sums)))
        self._graph.around.by_rows(_weighted.star_leaves, self.weights, self._sums, as_a_leaf)
        return as_a_leaf

    @lazy
    def closed(self) -> Array:
        """The rows COMMON, PATHS and HEAVIER, for each edge at one of its entries."""
        network = self._graph.network
        sums = np.zeros((3, self.weights.size))
        mean_degree = self.weights.size / network.n_nodes
        bounds = split_work(storage_of(network).indptr, weight=mean_degree, fewest_steps=network.n_nodes)

        def step(item: int) -> None:
            _weighted.close_edges(*self._rows, self.weights, bounds[item], bounds[item + 1], sums)

        self._graph.runner.for_each(step, len(bounds) - 1, "weighing triangles")
        return sums

    @lazy
    def _over_triangles(self) -> Array:
        """The first two columns of `_weighted.weigh_triangles`."""
        network = self._graph.network
        is_dense = _FEWEST_DENSE_NODES <= network.n_nodes <= _MOST_DENSE_NODES and link_density(network) > _DENSE
        return self._by_products() if is_dense else self._by_listing()

    def _by_products(self) -> Array:
        """By two products of dense matrices. In a complete network the plain triangles are known too."""
        from scipy.linalg.blas import dtrmm

        n = len(self._sums)
        matrix = np.zeros((n, n))
        sums = np.empty((n, 2))
        _weighted.fill_matrix(*self._rows, self.weights, matrix)
        with blas_limit(1):  # numpy and scipy may each have threads, which would wait for one another
            opposite = dtrmm(1.0, (matrix * matrix).T, matrix.T).T
            _weighted.weigh_by_products(matrix, matrix @ matrix.T, opposite, self.strengths.copy(), sums)
        if link_density(self._graph.network) == 1:
            self._graph.around.take_triangles(np.full(n, (n - 1) * (n - 2) / 2), np.full(n, (n - 1.0) ** 2 * (n - 2)))
        return sums

    def _by_listing(self) -> Array:
        """By meeting every triangle. The pass counts them too, which spares the unweighted one."""
        around = self._graph.around
        n = len(self._sums)
        n_edges = self.weights.size // 2
        spans = np.empty((n, 2), np.uint32)
        upward = spans, np.empty(2 * n_edges, np.uint32), np.empty(2 * n_edges)  # pages that stay empty cost nothing
        around.by_rows(_weighted.keep_upward, self.weights, around.whole_degrees, upward)
        edges_before = np.append(0, np.cumsum(spans[:, 1] - spans[:, 0], dtype=np.int64))
        about = np.column_stack([self.strengths, around.degrees])
        steps_an_edge = max(n_edges / n, _FEWEST_STEPS_AN_EDGE)
        items = list(itertools.pairwise(split_work(edges_before, steps_an_edge * 2, fewest_steps=2 * n)))
        runner = self._graph.runner.threads()

        def weigh_item(_data: None, rows: tuple[int, int]) -> Array:
            return _weighted.weigh_triangles(upward, about, *rows)

        sums = add_up(runner.map(weigh_item, None, items, "weighing triangles"))
        n_triangles = sums[:, _weighted.N_TRIANGLES].copy()
        around.take_triangles(n_triangles, sums[:, _weighted.CORNER_DEGREES] - n_triangles * around.degrees)
        return sums

    @lazy
    def triangles(self) -> Array:
        """The weight of the triangles at each node."""
        return self._over_triangles[:, _weighted.TRIANGLES].copy()

    def over_neighbours(self, values: Array) -> Array:
        """For each node u, the sum over v of w(u, v) values[v]."""
        totals = np.empty(len(self._sums))
        _sums.spread(*self._rows, self.weights, np.ascontiguousarray(values), totals)
        return totals

    def out_triangles(self) -> Array:
        """The weight of the out-triangles at each node."""
        return self._over_triangles[:, _weighted.OUT_TRIANGLES] + self.over_neighbours(self.triangles)

    def at_pairs(self, pairs: NearPairs) -> Array:
        """The five rows that `_weighted.pair_sums` describes."""
        if not hasattr(self, "_at_pairs"):
            one_sided = self.weights * self.closed[_weighted.PATHS]
            self._at_pairs = np.zeros((pairs.first.size, 5))
            on_edges = one_sided + one_sided[mirror_of(self._graph)]
            ends = np.array([pairs.first, pairs.second])
            _weighted.pair_sums(*self._rows, self.weights, on_edges, self.strengths.copy(), ends, self._at_pairs)
        return self._at_pairs.T


def sums_for(graph: Graph, weighting: Weighting | None) -> WeightedSums:
    """The graph's sums for this weighting, which are made once. Without a weighting, the weights are the signs."""
    if (key := (sums_for, weighting)) not in graph.shared:
        values: Any = storage_of(graph.network).values
        graph.shared[key] = WeightedSums(graph, np.sign(values) if weighting is None else powers_of(graph, *weighting))
    return graph.shared[key]


def weigh_by_formula(motif: Motif, graph: Graph) -> tuple[Array, Array]:
    """The weight of the copies at each node, and sizes whose total over the nodes is about that of all the terms.

    The stars with a node as their centre weigh an elementary symmetric polynomial in its edges' weights. By Newton's
    identities, with s, q and c the sums of those weights, of their squares and of their cubes:

        two leaves      (s^2 - q) / 2
        three leaves    (s^3 - 3 s q + 2 c) / 6
    """
    sums = sums_for(graph, marks_of(motif).weighting)
    shape = shape_of(motif)
    s = sums.strengths
    if shape == EDGE:
        return s.copy(), sums.sizes
    if shape == TRIANGLE:
        return sums.triangles, np.abs(sums.triangles)
    if shape == OUT_TRIANGLE:
        return sums.out_triangles(), np.abs(sums.triangles) * sums.sizes
    if shape == VSHAPE:
        return (s * s - sums.squares) / 2 + sums.leaves[0], sums.sizes**2
    return (s * (s * s - 3 * sums.squares) + 2 * sums.cubes) / 6 + sums.leaves[1], sums.sizes**3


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
    """The weight of the copies that hold both nodes of each pair.

    The terms are the places that the pair can hold, as in `closed_forms.py`. `other_edges` is the strength of each of
    the two nodes, less the weight w of the edge between them.
    """
    sums = sums_for(graph, marks_of(motif).weighting)
    shape = shape_of(motif)
    w, paths, heavier, through_strengths, beside_triangles = sums.at_pairs(pairs)
    other_edges = [sums.strengths[end] - w for end in (pairs.first, pairs.second)]
    if shape in (EDGE, TRIANGLE):
        return w if shape == EDGE else w * paths
    if shape == VSHAPE:
        return w * sum(other_edges) + paths
    as_two_leaves = through_strengths - heavier
    if shape == THREE_STAR:
        return (
            w * (other_edges[0] ** 2 + other_edges[1] ** 2 - pairs.at_both(sums.squares) + 2 * w * w) / 2
            + as_two_leaves
        )
    centre_and_corner = paths * sum(other_edges) - heavier
    centre_and_tail = pairs.at_both(sums.triangles) - 2 * w * paths
    return w * (centre_and_corner + as_two_leaves + centre_and_tail - heavier) + beside_triangles


class SignedTriangle(Copies):
    """The triangles with one pattern of signs, which is settled by how many of them are negative."""

    def _on_pairs(self, signs: Array, common: Array, paths: Array, heavier: Array) -> Array:
        """The wanted triangles on each pair, from its sign and its sums with signs for weights.

        If n0, n1 and n2 of the pair's paths of two edges have so many negative edges, then

            common = n0 + n1 + n2,    paths = n0 - n1 + n2,    heavier = 2 (n0 - n2).
        """
        alike = (common + paths) / 2
        by_negatives = {0: (alike + heavier / 2) / 2, 1: common - alike, 2: (alike - heavier / 2) / 2}
        wanted = str(self.motif.signs).count("-")
        return (signs > 0) * by_negatives.get(wanted, 0.0) + (signs < 0) * by_negatives.get(wanted - 1, 0.0)

    def _count_at_nodes(self) -> Array:
        """Each edge adds its triangles to both of its ends, so a node meets each of its triangles twice."""
        network = self.graph.network
        sums = sums_for(self.graph, None)
        on_edges = self._on_pairs(sums.weights, *sums.closed)
        at_tails = np.bincount(entry_rows(network), on_edges, network.n_nodes)
        at_heads = np.bincount(storage_of(network).indices, on_edges, network.n_nodes)
        return (at_tails + at_heads) / 2

    @property
    def knows_pairs(self) -> bool:
        return True

    def at_pairs(self, pairs: NearPairs) -> Array:
        signs, paths, heavier, *_ = sums_for(self.graph, None).at_pairs(pairs)
        return self._on_pairs(signs, pairs.common, paths, heavier)

    def pair_products(self, values: Array) -> float:
        return counts.pair_products(self.motif, self.graph, values)
