"""The null that keeps the edges, and permutes their weights, signs or types, or the nodes' types."""

from collections.abc import Generator

import numpy as np

from netmoments._types import Array
from netmoments.motifs import Motif, marks_of
from netmoments.network import MUTUAL, OUT, Network, changed, storage_of
from netmoments.nulls.base import Draw, Null, entries_of, links_of, node_classes
from netmoments.nulls.dealing import classes_of_links, permuted_within

_ASKS_OF_THE_MARKS = (
    "This null asks whether the signs or types fall so, given the wiring. null='degrees' asks instead whether the "
    "edges are wired so, given each node's degrees by sign or type, and can answer otherwise."
)


class Shuffled(Null):
    """Shuffles the edges' `values`, the nodes' `types`, or both.

    Types stay within a side. With `groups`, they also stay within a group, and values between the same two groups.
    """

    def __init__(self, network: Network, groups: Array | None, values: bool, types: bool, seed: int) -> None:
        super().__init__(network, seed)
        self._observed = network
        self._shuffles_values = values
        self._shuffles_types = types

        shuffled = []
        if values:
            shuffled.append("signs" if network.signed else "weights" if network.weighted else "types of edge")
        if types:
            shuffled.append("types of node" if network.edge_types else "types")
        if types or not network.weighted:
            self.remarks = (_ASKS_OF_THE_MARKS,)
        self.description = f"the same edges with shuffled {' and '.join(shuffled)}"
        if groups is not None:
            self.description += " within groups"

        self._node_classes = node_classes(network, groups)
        self._ends, self._link_values = links_of(network)
        self._link_classes = classes_of_links(self._ends, self._node_classes, network.directed)

    def draw(self, number: int) -> Generator[None, None, Draw]:
        yield
        rng = self._rng(number)
        network = self._observed
        if self._shuffles_values and network.edge_types and network.directed:
            network = self._with_pairs_shuffled(rng)
        elif self._shuffles_values and self._link_values is not None:
            values = permuted_within(self._link_values, self._link_classes, rng)
            network = self._with_values(network, self._ends[0], self._ends[1], values)
        types = storage_of(network).types
        if self._shuffles_types and types is not None:
            network = changed(network, types=permuted_within(types, self._node_classes, rng))
        return Draw(network)

    def _with_pairs_shuffled(self, rng: np.random.Generator) -> Network:
        """The types of a pair's two arcs move together, among the mutual pairs or among the one-way arcs.

        So an undirected type stays on both arcs. A mutual pair within one class of nodes is also turned at random.
        """
        stored = storage_of(self._observed)
        values = np.asarray(stored.values)
        nodes, neighbours = entries_of(self._observed)
        mirrors = np.argsort(neighbours, kind="stable")  # each entry's twin in the other end's row
        own, other = self._node_classes[nodes].astype(np.int64), self._node_classes[neighbours]
        is_mutual = stored.states == MUTUAL
        leads = (own < other) | ((own == other) & (nodes < neighbours))
        firsts = np.flatnonzero(np.where(is_mutual, leads, stored.states == OUT))
        classes = (own << 32 | other << 1 | is_mutual)[firsts]
        donors = permuted_within(firsts, classes, rng)
        is_turned = (is_mutual & (own == other))[firsts] & (rng.random(firsts.size) < 0.5)
        donors = np.where(is_turned, mirrors[donors], donors)
        shuffled = np.empty_like(values)
        shuffled[firsts] = values[donors]
        shuffled[mirrors[firsts]] = values[mirrors[donors]]
        return changed(self._observed, values=shuffled)

    def fixes(self, motif: Motif) -> bool:
        """A count is fixed if it depends on nothing that is shuffled, or is a sum over all the links."""
        marks = marks_of(motif)
        if self._shuffles_types and marks.types:
            return False
        if self._shuffles_values and (marks.demands or marks.weighting):
            is_one_link = motif.n_edges == 1 and motif.n_nodes == 2
            if marks.edge_types:  # which move a pair at a time
                return motif.n_nodes == 2 and not marks.types
            return is_one_link and not (motif.directed and motif.induced) and not marks.types
        return True
