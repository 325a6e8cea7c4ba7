"""A network renumbered by rising degree, for the counts that must look beyond a node's triangles."""

import numpy as np

from netmoments._jit import kernel
from netmoments._lazy import lazy
from netmoments._types import Array
from netmoments.network import Network, entry_states, n_links, storage_of


class RankedGraph:
    """Sorted rows in both directions. From each node only lower ones are scanned, so hubs cost little.

    Node arrays here are in rank order: `values[graph.rank]` gives them in the network's own.
    """

    def __init__(self, network: Network) -> None:
        stored = storage_of(network)
        self.n_nodes, self.n_edges = network.n_nodes, n_links(network)
        degrees = np.diff(stored.indptr)
        self.order = np.argsort(degrees, kind="stable").astype(np.uint32)
        self.rank = np.empty_like(self.order)
        self.rank[self.order] = np.arange(self.n_nodes)
        self.degrees = degrees[self.order]
        self.starts = np.zeros(self.n_nodes + 1, np.uint32)
        np.cumsum(self.degrees, out=self.starts[1:])
        states = entry_states(network)
        self.neighbours, self.states = np.empty_like(stored.indices), np.empty_like(states)
        rows = *stored.rows, states
        _renumber(*rows, self.order, self.rank, self.starts[:-1].copy(), self.neighbours, self.states)
        self._own_rows = rows[:2]

    @lazy
    def entries(self) -> Array:
        """The place of each entry in the network's own rows."""
        found = np.empty_like(self.neighbours)
        _follow_entries(*self._own_rows, self.order, self.rank, self.starts[:-1].copy(), found)
        return mirrors(*self._own_rows)[found]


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
def _follow_entries(indptr: Array, indices: Array, order: Array, rank: Array, fill: Array, found: Array) -> None:
    """The same steps as `_renumber`, which write each entry as its twin."""
    for u in order:
        for j in range(indptr[u], indptr[u + 1]):
            found[fill[rank[indices[j]]]] = j
            fill[rank[indices[j]]] += 1


@kernel
def mirrors(starts: Array, neighbours: Array) -> Array:
    """For each entry of sorted rows, the entry of the same edge in the other end's row."""
    mirror, met = np.empty(neighbours.size, np.uint32), starts[:-1].copy()
    for j in range(neighbours.size):
        mirror[j] = met[neighbours[j]]
        met[neighbours[j]] += 1
    return mirror
