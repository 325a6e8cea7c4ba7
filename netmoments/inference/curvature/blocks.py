"""A block model that stands in for a network: its nodes clustered by k-means, and the mean of each pair of blocks.

A *tilt* t changes the blocks' shares, by giving each of the n[a] nodes of block a the weight 1 + t[a] / sqrt(n[a]).
A *stratum* is a side, or a type on a side, from which some of a motif's nodes are drawn. A density is taken at given
sizes of its strata, so the tilts that matter are those which keep the total weight of each.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine.patterns import EDGE, NO_EDGE, Link
from netmoments.counting.exact.engine.values import link_values
from netmoments.inference.curvature._k_means import k_means
from netmoments.inference.curvature.embedding import embedding_of
from netmoments.network import sides_of, storage_of

StratumKeys: TypeAlias = tuple[tuple[int, str], ...]  # each stratum's side, and its type or a blank for any type

_MOST_CLUSTERS = 8  # on one side. A motif of r nodes then has at most 8^r placements


class BlockStrata(NamedTuple):
    """How the blocks lie in a motif's strata."""

    places: Array  # each block's stratum, or -1 if it lies in none
    tilts: Array  # an orthonormal basis, in columns, of the t with sum(t[a] sqrt(n[a])) = 0 in each stratum


class Blocks:
    """A partition of a network's nodes, from each node's cluster. No cluster may hold nodes of two sides.

    If it `respects_types`, each cluster is split into a block for each type.
    """

    def __init__(self, graph: Graph, clusters: Array, respects_types: bool) -> None:
        stored = storage_of(graph.network)
        self._graph = graph
        self.labels = clusters  # each node's block
        if respects_types:
            _, self.labels = np.unique(clusters * len(stored.type_names) + stored.types, return_inverse=True)
        self.sizes = np.bincount(self.labels).astype(float)

        members = np.empty(self.sizes.size, np.intp)  # one node of each block, which shows its side and its type
        members[self.labels] = np.arange(self.labels.size)
        n_rows = sides_of(graph.network)[0]
        self._sides = (members >= n_rows).tolist()
        self._types = [""] * members.size
        if respects_types and stored.types is not None:
            self._types = [stored.type_names[code] for code in stored.types[members].tolist()]

        self._means: dict[Link, Array] = {}
        self._stacked_means: dict[tuple[Link, ...], Array] = {}
        self._strata: dict[StratumKeys, BlockStrata] = {}

    def strata(self, keys: StratumKeys) -> BlockStrata:
        """How the blocks lie in these strata."""
        if keys not in self._strata:
            places = np.full(self.sizes.size, -1)
            for place, is_member in enumerate(self.membership(keys)):
                places[is_member] = place
            self._strata[keys] = BlockStrata(places, _helmert_contrasts(places.tolist(), self.sizes.tolist()))
        return self._strata[keys]

    def membership(self, keys: StratumKeys) -> Array:
        """By stratum and block, whether the block lies in it."""
        blocks = list(zip(self._sides, self._types, strict=True))
        return np.array([[on_side == side and name in ("", own) for on_side, own in blocks] for side, name in keys])

    def mean_of(self, link: Link) -> Array:
        """For each two blocks, the mean of the link's value over the pairs of different nodes from them."""
        if link not in self._means:
            self._means[link] = 1 - self.mean_of(EDGE) if link == NO_EDGE else self._mean_over_edges(link)
        return self._means[link]

    def means_of(self, links: tuple[Link, ...]) -> Array:
        """Those of several links, one after another."""
        if links not in self._stacked_means:
            shape = len(links), self.sizes.size, self.sizes.size  # a motif without edges has no links
            self._stacked_means[links] = np.reshape([self.mean_of(link) for link in links], shape)
        return self._stacked_means[links]

    def _mean_over_edges(self, link: Link) -> Array:
        """The same for a link that is worth 0 wherever there is no edge."""
        values = np.empty(0) if link == EDGE else link_values(self._graph, link)
        return _block_means(*storage_of(self._graph.network).rows, values, self.labels, self.sizes)


def blocks_of(graph: Graph, *, respects_types: bool) -> Blocks | None:
    """The network's blocks, or None if no singular value stands out of the noise. The graph keeps them for reuse."""
    if _clusters not in graph.shared:
        graph.shared[_clusters] = _clusters(graph)
    clusters = graph.shared[_clusters]
    if clusters is None:
        return None
    key = Blocks, respects_types
    if key not in graph.shared:
        graph.shared[key] = Blocks(graph, clusters, respects_types)
    return graph.shared[key]


def _clusters(graph: Graph) -> Array | None:
    """Each node's cluster. The two sides of a two-mode network are clustered apart.

    With k coordinates, k + 1 blocks can be told apart. One more cluster follows a smooth model more closely.
    """
    points = np.ascontiguousarray(embedding_of(graph))
    n_coordinates = points.shape[1]
    if not n_coordinates:
        return None
    n_clusters = min(n_coordinates + 2, _MOST_CLUSTERS)
    n_rows = sides_of(graph.network)[0]
    of_rows = k_means(points[:n_rows], n_clusters)
    if not graph.network.two_mode:
        return of_rows
    of_columns = of_rows.max() + 1 + k_means(points[n_rows:], n_clusters)
    return np.concatenate([of_rows, of_columns])


def _helmert_contrasts(places: list[int], sizes: list[float]) -> Array:
    """The `tilts` of `BlockStrata`, as weighted Helmert contrasts.

    Each column moves weight into one block b from the earlier blocks a of its stratum, in proportion to their sizes.
    If those have m nodes in all, then t[b] = sqrt(m / (m + n[b])) and t[a] = -sqrt(n[a] n[b] / (m (m + n[b]))).
    """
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


@kernel
def _block_means(indptr: Array, indices: Array, values: Array, labels: Array, sizes: Array) -> Array:
    """The means of a sparse matrix over each two blocks, without its diagonal. Empty `values` stand for ones."""
    means = np.zeros((sizes.size, sizes.size))
    for node in range(labels.size):
        for entry in range(indptr[node], indptr[node + 1]):
            means[labels[node], labels[indices[entry]]] += values[entry] if values.size else 1.0
    for first in range(sizes.size):
        for second in range(sizes.size):
            n_partners = sizes[second] - 1 if first == second else sizes[second]
            means[first, second] /= max(sizes[first] * n_partners, 1.0)
    return means
