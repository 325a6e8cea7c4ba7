"""A network renumbered by rising degree, for the counts that must look beyond a node's triangles."""

import functools

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array
from netmoments.network import Network, entry_states, n_links


class RankedGraph:
    """Sorted rows in both directions. From each node only lower ones are scanned, so hubs cost little.

    Node arrays here are in rank order: `values[graph.rank]` gives them in the network's own.
    """

    def __init__(self, network: Network) -> None:
        self.n_nodes, self.n_edges = network.n_nodes, n_links(network)
        degrees = np.diff(network._indptr)
        self.order = np.argsort(degrees, kind="stable").astype(np.uint32)
        self.rank = np.empty_like(self.order)
        self.rank[self.order] = np.arange(self.n_nodes)
        self.degrees = degrees[self.order]
        self.starts = np.zeros(self.n_nodes + 1, np.uint32)
        np.cumsum(self.degrees, out=self.starts[1:])
        states = entry_states(network)
        self.neighbours, self.states = np.empty_like(network._indices), np.empty_like(states)
        rows = network._indptr, network._indices, states
        _renumber(*rows, self.order, self.rank, self.starts[:-1].copy(), self.neighbours, self.states)

    @functools.cached_property
    def _numbering(self) -> tuple[Array, Array]:
        edges, ends = np.empty_like(self.neighbours), np.empty((2, self.n_edges), np.uint32)
        _number_edges(self.starts, self.neighbours, self.starts[:-1].copy(), edges, ends)
        return edges, ends

    @property
    def edges(self) -> Array:
        """The number of the edge at each entry of the rows."""
        return self._numbering[0]

    @property
    def ends(self) -> Array:
        """The lower ends of the edges, and their higher ends."""
        return self._numbering[1]

    def over_edges(self, values: Array) -> Array:
        """For each node in the network's own order, the sum of `values`, one an edge, over its edges."""
        lower, higher = (np.bincount(ends, values, self.n_nodes) for ends in self.ends)
        return (lower + higher)[self.rank]


@kernel
def _renumber(
    indptr: Array, indices: Array, states: Array, order: Array, rank: Array, fill: Array, rows: Array, seen: Array
) -> None:
    """Write each node into its neighbours' rows, in rank order, which sorts them. `fill` is used up."""
    for u in range(order.size):
        for j in range(indptr[order[u]], indptr[order[u] + 1]):
            v = rank[indices[j]]
            rows[fill[v]] = u
            if states.size:
                seen[fill[v]] = states[j] >> 1 | (states[j] & 1) << 1  # the same pair from its other end
            fill[v] += 1


@kernel
def _number_edges(starts: Array, neighbours: Array, fill: Array, edges: Array, ends: Array) -> None:
    number = 0
    for u in range(fill.size):
        for j in range(fill[u], starts[u + 1]):  # the lower neighbours have had their turn
            v = neighbours[j]
            edges[j] = edges[fill[v]] = number
            ends[0, number], ends[1, number] = u, v
            fill[v] += 1
            number += 1
