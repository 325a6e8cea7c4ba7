"""A network renumbered by rising degree, for the counts that must look beyond a node's triangles."""

import numpy as np

from netmoments._jit import entries, kernel, prefetch
from netmoments._lazy import lazy
from netmoments._types import Array
from netmoments.counting.exact._triangles import ENTRIES_IN_CACHE
from netmoments.execution.runner import Runner
from netmoments.network import Network, entry_states, n_links, storage_of

_NODES_AHEAD = 4


class RankedGraph:
    """The network's sorted rows, with each node numbered by its *rank* in the order of degree.

    A count that scans only lower nodes from each node never reads a hub's long row from its many neighbours.

    `order[r]` is the network's node of rank r, and `rank` is its inverse. The neighbours of r are `neighbours[starts[r]
    : starts[r + 1]]`, and `states` has each entry's state, or is empty if the network is undirected. Arrays of nodes
    are in rank order here: `values[graph.rank]` puts them in the network's order.
    """

    def __init__(self, network: Network, runner: Runner) -> None:
        stored = storage_of(network)
        self.n_nodes = network.n_nodes
        self.n_edges = n_links(network)
        degrees = np.diff(stored.indptr)
        are_short = degrees.max(initial=0) <= np.iinfo(np.uint16).max  # numpy sorts those by their digits, far faster
        self.order = np.argsort(degrees.astype(np.uint16) if are_short else degrees, kind="stable").astype(np.uint32)
        self.rank = np.empty_like(self.order)
        self.rank[self.order] = np.arange(self.n_nodes)
        self.degrees = degrees[self.order]
        self.starts = np.zeros(self.n_nodes + 1, np.uint32)
        np.cumsum(self.degrees, out=self.starts[1:])
        self._network_rows = stored.rows
        states = entry_states(network)
        self.neighbours = np.empty_like(stored.indices)
        self.states = np.empty_like(states)
        self._fill_rows(states, runner)

    def _fill_rows(self, states: Array, runner: Runner) -> None:
        """Write each node into its neighbours' rows in rank order, which sorts them.

        Two threads share a large network. One fills each row from its start with the low ranks, and the other fills it
        backwards from its end with the high ranks, so that they meet without a gap.
        """

        def fill(item: int) -> None:
            nodes, step = halves[item]
            borders = self.starts[self.rank] if step == 1 else self.starts[self.rank + 1]
            _renumber(*self._network_rows, states, nodes, self.rank, step, borders, self.neighbours, self.states)

        halves = [(self.order, 1)]
        if self.neighbours.size > ENTRIES_IN_CACHE:
            middle = np.searchsorted(self.starts, self.starts[-1] // 2)
            halves = [(self.order[:middle], 1), (self.order[middle:][::-1].copy(), -1)]
        runner.for_each(fill, len(halves))

    @property
    def arrays(self) -> tuple[Array, Array, Array]:
        """The first three arguments of the kernels that search or sample this graph."""
        return self.starts, self.neighbours, self.states

    @lazy
    def entries(self) -> Array:
        """The place of each entry in the network's own rows."""
        twins = np.empty_like(self.neighbours)
        _follow_entries(*self._network_rows, self.order, self.rank, self.starts[:-1].copy(), twins)
        return mirrors(*self._network_rows)[twins]


@kernel
def _renumber(
    indptr: Array,
    indices: Array,
    states: Array,
    nodes: Array,
    rank: Array,
    step: int,
    borders: Array,
    ranked_neighbours: Array,
    ranked_states: Array,
) -> None:
    """Write the rank of each of `nodes` in turn into its neighbours' ranked rows.

    `borders` has where the filled part of each node's ranked row meets the rest, in the network's order. A border
    moves by `step`, which is 1 or -1.
    """
    for turn in range(nodes.size):
        if indices.size > ENTRIES_IN_CACHE and turn + 2 * _NODES_AHEAD < nodes.size:
            prefetch(indices, indptr[nodes[turn + 2 * _NODES_AHEAD]])
            for j in entries(indptr, np.int64(nodes[turn + _NODES_AHEAD])):
                prefetch(ranked_neighbours, borders[indices[j]])
        its_rank = rank[nodes[turn]]
        for j in entries(indptr, np.int64(nodes[turn])):
            border = np.int64(borders[indices[j]])
            place = np.uint64(min(border, border + step))  # the entry that the border moves across
            ranked_neighbours[place] = its_rank
            if states.size:
                ranked_states[place] = states[j] >> 1 | (states[j] & 1) << 1  # the same pair from its other end
            borders[indices[j]] = border + step


@kernel
def _follow_entries(indptr: Array, indices: Array, order: Array, rank: Array, next_free: Array, twins: Array) -> None:
    """Take the same steps as `_renumber`, and note which of the network's entries wrote each ranked one.

    That entry is the ranked one's *twin*: the same edge, in the row of its other end.
    """
    for u in order:
        for j in range(indptr[u], indptr[u + 1]):
            twins[next_free[rank[indices[j]]]] = j
            next_free[rank[indices[j]]] += 1


@kernel
def mirrors(starts: Array, neighbours: Array) -> Array:
    """For each entry of sorted rows, the entry of the same edge in the other end's row."""
    mirror = np.empty(neighbours.size, np.uint32)
    next_unmet = starts[:-1].copy()
    for j in range(neighbours.size):
        mirror[j] = next_unmet[neighbours[j]]
        next_unmet[neighbours[j]] += 1
    return mirror
