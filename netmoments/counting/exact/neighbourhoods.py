"""The sums around each node from which the closed forms follow, in a network and in its resamples.

They are a node's degree, its triangles, the degrees of those triangles' other corners, and sums over its neighbours.
`Neighbourhoods` and `Resampled` offer them under the same names, so that one formula serves both.
"""

import functools
from typing import Any

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array
from netmoments.counting.exact import _triangles
from netmoments.counting.exact.work import add_up, split_work, within_memory
from netmoments.execution.runner import Runner
from netmoments.network import Network, n_links, storage_of

_MOST_STEPS_AN_ENTRY = 64


class Neighbourhoods:
    """A network's degrees and triangles. Each pass is made when it is first needed."""

    def __init__(self, network: Network, runner: Runner) -> None:
        stored = storage_of(network)
        self.network = network
        self._runner = runner
        self._rows = stored.rows
        self.whole_degrees = stored.indptr[1:] - stored.indptr[:-1]
        self.degrees = self.whole_degrees.astype(float)
        self._triangle_sums: tuple[Array, Array] | None = None
        self._as_a_leaf: Array | None = None
        self._bounds = split_work(stored.indptr)

    @property
    def triangles(self) -> Array:
        """The triangles at each node."""
        return self._over_triangles()[0]

    @property
    def corner_degrees(self) -> Array:
        """For each node, the degrees of the other two corners of its triangles, summed."""
        return self._over_triangles()[1]

    def take_triangles(self, triangles: Array, corner_degrees: Array) -> None:
        """Keep the counts that another pass has made on its way."""
        self._triangle_sums = self._triangle_sums or (triangles, corner_degrees)

    def over_neighbours(self, values: Array) -> Array:
        """For each node, the sum of `values` over its neighbours."""
        totals = np.empty(values.size)
        self.by_rows(_triangles.neighbour_sums, values, totals)
        return totals

    def as_a_leaf(self, n_leaves: int) -> Array:
        """For each node, the stars of so many leaves in which it is a leaf.

        The pass over the triangles, if it has been made, has found those of two and of three leaves.
        """
        if self._as_a_leaf is None or n_leaves > 3:
            return _as_a_leaf(self, n_leaves)
        return self._as_a_leaf[n_leaves - 2]

    def by_rows(self, row_pass: Any, values: Array, *results: Any) -> None:
        """Run a kernel that writes each row's own results, on threads if there is more than one item.

        Its arguments are the network's rows, `values`, the first row and the one after the last, and `results`.
        """
        bounds = self._bounds
        if len(bounds) == 2:
            row_pass(*self._rows, values, *bounds, *results)
            return

        def step(item: int) -> None:
            row_pass(*self._rows, values, bounds[item], bounds[item + 1], *results)

        self._runner.for_each(step, len(bounds) - 1)

    def corner_sums(self, values: Array) -> tuple[Array, Array]:
        """For each node, two sums over its triangles, whose other corners are a and b.

        They add up values[a] + values[b], and values[a] * values[b].
        """
        weights = np.column_stack([np.ones_like(values), values])
        products, sums = np.zeros((2, *weights.shape))
        _triangles.weighted_triangles(*self._rows, weights, np.column_stack([values, values]), products, sums)
        return sums[:, 0].copy(), products[:, 1].copy()

    def _over_triangles(self) -> tuple[Array, Array]:
        if self.network.two_mode:
            return np.zeros_like(self.degrees), np.zeros_like(self.degrees)
        if self._triangle_sums is None:
            totals = self._count_triangles()
            self._triangle_sums = totals[:, 0] / 2, totals[:, 1].astype(float)
        return self._triangle_sums

    def _count_triangles(self) -> Array:
        """For each node, twice its triangles, and the degrees of their other corners. See `_triangles.py`."""
        indptr, indices = self._rows
        degrees = self.whole_degrees
        n = degrees.size
        n_edges = n_links(self.network)
        as_a_leaf = np.empty((2, n))
        steps_an_entry = min(n_edges / n, _MOST_STEPS_AN_ENTRY)
        if not self._runner.remote and len(split_work(indptr, max(steps_an_entry, 1))) == 2:
            totals = np.zeros((n, 2), np.int64)
            _triangles.count_in_one_item(indptr, indices, degrees, as_a_leaf, totals)
            self._as_a_leaf = as_a_leaf
            return totals
        parted = np.empty_like(indices)
        spans = np.empty((n + 1, 2), np.uint32)
        places = np.empty(n, np.uint32)
        self.by_rows(_triangles.part_rows, degrees, parted, spans, as_a_leaf)
        self._as_a_leaf = as_a_leaf
        least_degree = _triangles.least_degree_in_core(degrees)
        core = _triangles.core_of(parted, spans, degrees, least_degree, places)
        bounds = split_work(indptr, max(steps_an_entry, core.size / n))
        data = bounds, (indptr, parted, spans, degrees, least_degree, places, core)
        start = functools.partial(_no_triangles, n, int(degrees.max(initial=0)))
        runner = within_memory(self._runner, 16 * n, n_edges)
        states = runner.fold(_count_item, data, len(bounds) - 1, start, "counting triangles")
        return add_up(totals for totals, *_ in states)


def choose(available: Array, k: int) -> Array:
    """The binomial coefficient C(available, k) of each element. Below zero it is arbitrary, and is never used."""
    return _binomials(available.ravel(), k).reshape(available.shape)


@kernel
def _binomials(available: Array, k: int) -> Array:
    ways = np.ones(available.size)
    for taken in range(k):
        for i in range(ways.size):
            ways[i] = ways[i] * (available[i] - taken) / (taken + 1)
    return ways


def _as_a_leaf(around: "Neighbourhoods | Resampled", n_leaves: int) -> Array:
    """A neighbour v is the centre of C(d(v) - 1, n_leaves - 1) stars that have this node as a leaf."""
    return around.over_neighbours(choose(np.maximum(around.degrees - 1, 0), n_leaves - 1))


def _no_triangles(n: int, greatest_degree: int) -> tuple[Array, ...]:
    """A worker's totals, marks and list of edges."""
    marks = np.zeros(n if n <= _triangles.NODES_IN_CACHE else (n + 63) // 64, np.uint64)
    return np.zeros((n, 2), np.int64), marks, np.empty((_triangles.BATCH + greatest_degree, 5), np.uint32)


def _count_item(data: tuple[list[int], Any], state: tuple[Array, ...], item: int) -> None:
    bounds, graph = data
    _triangles.count_triangles(graph, bounds[item], bounds[item + 1], *state)


class Resampled:
    """The same sums in networks that hold each node as many times as its weight, a column for each network.

    A node's repeats share its neighbours and are not linked to one another. So a sum over a resample's nodes is a
    weighted sum over the network's, and no graph is built.
    """

    def __init__(self, network: Network, weights: Array) -> None:
        self.network = network
        self._rows = storage_of(network).rows
        self._weights = weights
        self.degrees = self.over_neighbours(1.0)

    @property
    def triangles(self) -> Array:
        return self._over_triangles()[0]

    @property
    def corner_degrees(self) -> Array:
        return self._over_triangles()[1]

    def over_neighbours(self, values: Any) -> Array:
        totals = np.zeros_like(self._weights)
        _triangles.neighbour_sums_by_column(*self._rows, self._weights * values, totals)
        return totals

    def as_a_leaf(self, n_leaves: int) -> Array:
        return _as_a_leaf(self, n_leaves)

    def _over_triangles(self) -> Array:
        if not hasattr(self, "_triangle_sums"):
            self._triangle_sums = np.zeros((2, *self._weights.shape))
            if not self.network.two_mode:
                _triangles.weighted_triangles(*self._rows, self._weights, self.degrees, *self._triangle_sums)
        return self._triangle_sums
