"""A block model that stands in for a network: its nodes clustered by k-means, and the mean of each pair of blocks."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine.patterns import EDGE, NO_EDGE, Link
from netmoments.counting.exact.engine.values import link_values
from netmoments.inference.curvature.embedding import embedding_of
from netmoments.network import sides_of, storage_of

Strata: TypeAlias = tuple[tuple[int, str], ...]  # each has a side, and a type that is blank for any

_MOST_CLUSTERS = 8  # on one side. A motif of r nodes then has at most 8^r placings
_MOST_ROUNDS = 20  # of Lloyd's algorithm, for each new cluster
_NEGLIGIBLE = 1e-8  # of the points' sum of squares: a cluster with less is not split


class BlockStrata(NamedTuple):
    """How the blocks lie in the strata that a motif's nodes are drawn from, which are sides or types."""

    places: Array  # each block's stratum, or -1 if it lies in none
    tilts: Array  # an orthonormal basis, in columns, of the t that keep sum(t[a] sqrt(n[a])) at 0 in each stratum


class Blocks:
    """A partition of the nodes. No block holds nodes of two sides, nor of two types if it `respects_types`."""

    def __init__(self, graph: Graph, clusters: Array, respects_types: bool) -> None:
        stored = storage_of(graph.network)
        self._graph = graph
        self.labels = clusters
        if respects_types:
            self.labels = np.unique(clusters * len(stored.type_names) + stored.types, return_inverse=True)[1]
        self.sizes = np.bincount(self.labels).astype(float)
        members = np.empty(self.sizes.size, np.intp)  # one node of each block
        members[self.labels] = np.arange(self.labels.size)
        self._sides = (members >= sides_of(graph.network)[0]).tolist()
        self._types = [""] * members.size
        if respects_types and stored.types is not None:
            self._types = [stored.type_names[code] for code in stored.types[members].tolist()]
        self._means: dict[Link, Array] = {}
        self._strata: dict[Strata, BlockStrata] = {}

    def strata(self, strata: Strata) -> BlockStrata:
        if strata not in self._strata:
            places = np.full(self.sizes.size, -1)
            for place, (side, name) in enumerate(strata):
                for block in range(places.size):
                    if self._sides[block] == side and name in ("", self._types[block]):
                        places[block] = place
            self._strata[strata] = BlockStrata(places, _helmert_contrasts(places.tolist(), self.sizes.tolist()))
        return self._strata[strata]

    def mean_of(self, link: Link) -> Array:
        """For each two blocks, the mean value of a pair of different nodes from them."""
        if link not in self._means:
            self._means[link] = 1 - self.mean_of(EDGE) if link == NO_EDGE else self._mean_over_edges(link)
        return self._means[link]

    def _mean_over_edges(self, link: Link) -> Array:
        values = np.empty(0) if link == EDGE else link_values(self._graph, link)
        return _block_means(*storage_of(self._graph.network).rows, values, self.labels, self.sizes)


def _helmert_contrasts(places: list[int], sizes: list[float]) -> Array:
    """Each column sets one block against the earlier blocks of its stratum."""
    columns = []
    for block, place in enumerate(places):
        earlier = [other for other in range(block) if places[other] == place]
        if place < 0 or not earlier:
            continue
        before = sum(sizes[other] for other in earlier)
        total = before + sizes[block]
        column = [0.0] * len(sizes)
        column[block] = math.sqrt(before / total)
        for other in earlier:
            column[other] = -math.sqrt(sizes[other] * sizes[block] / (before * total))
        columns.append(column)
    return np.array(columns).T


def blocks_of(graph: Graph, *, respects_types: bool) -> Blocks | None:
    """They are found once for a graph. There are none if no singular value stands out of the noise."""
    if _clusters not in graph.shared:
        graph.shared[_clusters] = _clusters(graph)
    if (clusters := graph.shared[_clusters]) is None:
        return None
    if (Blocks, respects_types) not in graph.shared:
        graph.shared[Blocks, respects_types] = Blocks(graph, clusters, respects_types)
    return graph.shared[Blocks, respects_types]


def _clusters(graph: Graph) -> Array | None:
    """k singular vectors can tell k + 1 blocks apart. One more cluster follows a smooth model more closely."""
    points = np.ascontiguousarray(embedding_of(graph))
    if not points.shape[1]:
        return None
    n_clusters = min(points.shape[1] + 2, _MOST_CLUSTERS)
    n_rows = sides_of(graph.network)[0]
    of_rows = _k_means(points[:n_rows], n_clusters)
    if not graph.network.two_mode:
        return of_rows
    return np.concatenate([of_rows, of_rows.max() + 1 + _k_means(points[n_rows:], n_clusters)])


@kernel
def _k_means(points: Array, n_clusters: int) -> Array:
    """Each point's cluster. Clusters are added one by one, each at the farthest point of the widest cluster so far."""
    n, dimensions = points.shape
    labels = np.zeros(n, np.intp)
    centres = np.zeros((n_clusters, dimensions))
    distances = np.empty(n)  # squared, from each point to its centre
    at_first = 0.0
    for known in range(1, n_clusters + 1):
        for _ in range(_MOST_ROUNDS):
            if not _assign(points, centres[:known], labels, distances):
                break
            _move_centres(points, labels, centres[:known])
        sums_of_squares = np.zeros(known)
        for i in range(n):
            sums_of_squares[labels[i]] += distances[i]
        widest = 0
        for cluster in range(known):
            if sums_of_squares[cluster] > sums_of_squares[widest]:
                widest = cluster
        at_first = max(at_first, sums_of_squares[widest])
        if known == n_clusters or sums_of_squares[widest] <= _NEGLIGIBLE * at_first:
            break
        farthest = -1
        for i in range(n):
            if labels[i] == widest and (farthest < 0 or distances[i] > distances[farthest]):
                farthest = i
        for axis in range(dimensions):
            centres[known, axis] = points[farthest, axis]
    return _without_gaps(labels, n_clusters)


@kernel
def _assign(points: Array, centres: Array, labels: Array, distances: Array) -> bool:
    """Give each point to its nearest centre, and tell whether any point moved."""
    moved = False
    for i in range(labels.size):
        before = labels[i]
        distances[i] = np.inf
        for cluster in range(centres.shape[0]):
            distance = 0.0
            for axis in range(points.shape[1]):
                distance += (points[i, axis] - centres[cluster, axis]) ** 2
            if distance < distances[i]:
                distances[i] = distance
                labels[i] = cluster
        moved |= labels[i] != before
    return moved


@kernel
def _move_centres(points: Array, labels: Array, centres: Array) -> None:
    """Put each centre at the running mean of its points."""
    sizes = np.zeros(centres.shape[0])
    for i in range(labels.size):
        cluster = labels[i]
        sizes[cluster] += 1
        for axis in range(points.shape[1]):
            centres[cluster, axis] += (points[i, axis] - centres[cluster, axis]) / sizes[cluster]


@kernel
def _without_gaps(labels: Array, n_clusters: int) -> Array:
    """Number the clusters as they first occur, which skips any that lost all its points."""
    numbers = np.zeros(n_clusters, np.intp)
    n_met = 0
    for i in range(labels.size):
        if not numbers[labels[i]]:
            n_met += 1
            numbers[labels[i]] = n_met
        labels[i] = numbers[labels[i]] - 1
    return labels


@kernel
def _block_means(indptr: Array, indices: Array, values: Array, labels: Array, sizes: Array) -> Array:
    """No `values` at all stand for ones."""
    means = np.zeros((sizes.size, sizes.size))
    for node in range(labels.size):
        for entry in range(indptr[node], indptr[node + 1]):
            means[labels[node], labels[indices[entry]]] += values[entry] if values.size else 1.0
    for a in range(sizes.size):
        for b in range(sizes.size):
            means[a, b] /= max(sizes[a] * (sizes[b] - (a == b)), 1.0)
    return means
