"""The sums around each node from which the closed forms follow, in a network and in its resamples."""

import functools
from typing import Any

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact import _triangles
from netmoments.counting.exact.work import add_up, split_work, within_memory
from netmoments.execution.runner import Runner
from netmoments.network import Network, n_links, storage_of

_WORDS_A_NEIGHBOUR = 2  # a node gets a bit set if that is at most so long, which bounds the memory of them all
_MOST_STEPS_AN_ENTRY = 64


class Neighbourhoods:
    """A network's degrees and triangles. Each pass is made when it is first needed."""

    def __init__(self, network: Network, runner: Runner) -> None:
        stored = storage_of(network)
        self.network, self._runner = network, runner
        self._rows = stored.rows
        self.whole_degrees = stored.indptr[1:] - stored.indptr[:-1]
        self.degrees = self.whole_degrees.astype(float)
        self._triangle_sums: tuple[Array, Array] | None = None
        self._star_leaves: Array | None = None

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
        return self._by_rows(_triangles.neighbour_sums, values, np.empty(values.size))

    def leaves_of_stars(self, size: int) -> Array:
        """For each node, the stars of two or of three leaves in which it is a leaf. One pass gives both."""
        if self._star_leaves is None:
            totals = np.empty((2, self.degrees.size))
            self._star_leaves = self._by_rows(_triangles.star_leaves, self.whole_degrees, totals)
        return self._star_leaves[size - 2]

    def _by_rows(self, kernel: Any, values: Array, totals: Array) -> Array:
        bounds = split_work(storage_of(self.network).indptr)

        def step(_data: None, _state: None, item: int) -> None:
            kernel(*self._rows, values, bounds[item], bounds[item + 1], totals)

        if len(bounds) == 2:
            step(None, None, 0)
        else:
            self._runner.threads().fold(step, None, len(bounds) - 1, lambda: None)
        return totals

    def corner_sums(self, values: Array) -> tuple[Array, Array]:
        """Over each node's triangles, the sum and the product of the other two corners' `values`, each summed."""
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
        n, m = self.network.n_nodes, n_links(self.network)
        words = (n + 63) // 64
        dense_degree = max(words // _WORDS_A_NEIGHBOUR, 2)
        dense_nodes = np.flatnonzero(self.whole_degrees >= dense_degree)
        rows, row_of = np.zeros((dense_nodes.size, words), np.uint64), np.zeros(n, np.uint32)
        row_of[dense_nodes] = np.arange(dense_nodes.size)
        _triangles.fill_bit_rows(*self._rows, dense_nodes, rows)
        bounds = split_work(
            storage_of(self.network).indptr, max(min(2 * m / n, _MOST_STEPS_AN_ENTRY), words * dense_nodes.size / n)
        )
        data = bounds, (*self._rows, dense_degree, row_of, rows)
        start = functools.partial(_no_triangles, n, int(self.whole_degrees.max(initial=0)))
        states = within_memory(self._runner, 16 * n, m).fold(_step, data, len(bounds) - 1, start, "counting triangles")
        return add_up(totals for totals, *_ in states)


def _no_triangles(n: int, greatest_degree: int) -> tuple[Array, ...]:
    """A worker's totals, marks and list of edges."""
    n_marks = (n + 63) // 64 * (8 if n + 1 > _triangles.NODES_IN_CACHE else 64)
    owned = np.empty((_triangles.BATCH + greatest_degree, 4), np.uint32)
    return np.zeros((n, 2), np.int64), np.zeros(n_marks, np.uint8), owned


def _step(data: tuple[list[int], Any], state: tuple[Array, ...], item: int) -> None:
    bounds, graph = data
    _triangles.count_triangles(graph, bounds[item], bounds[item + 1], *state)


class Resampled:
    """The same sums in networks that hold each node as many times as its weight, a column for each network.

    A node's copies share its neighbours and are not linked to one another, so no graph is built.
    """

    def __init__(self, network: Network, weights: Array) -> None:
        self.network = network
        self._rows, self._weights = storage_of(network).rows, weights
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

    def _over_triangles(self) -> Array:
        if not hasattr(self, "_triangle_sums"):
            self._triangle_sums = np.zeros((2, *self._weights.shape))
            if not self.network.two_mode:
                _triangles.weighted_triangles(*self._rows, self._weights, self.degrees, *self._triangle_sums)
        return self._triangle_sums
