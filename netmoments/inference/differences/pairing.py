"""Two networks on the same nodes, laid out pair by pair, and the random swaps of pairs between them.

A pair's *state* says how it is linked: not at all (0), by an arc one way or the other, or both ways (`MUTUAL`), as an
undirected edge is. Each linked pair has two *entries* in a network's compressed rows, one in the row of either node.

A swap hands each pair's two states to the two networks at random. The resulting networks are exchangeable, so their
difference is noise alone, and `paired.py` measures the size of the noise on them.
"""

import functools
import math
from collections.abc import Iterator

import numpy as np

from netmoments._jit import kernel
from netmoments._numeric import dot, power_sums
from netmoments._random import stream, uniform_at
from netmoments._types import Array
from netmoments.inference.differences.node_order import canonical_ranks, refined_colours
from netmoments.network import MUTUAL, Network, changed, entry_rows, n_links, state_shares, storage_of

# A swap takes time in proportion to the linked pairs, and its Monte Carlo error is greatest where they are few. So
# there are as many swaps as hold this many linked pairs in all, within the two limits.
_LINKS_SWAPPED = 2048
_FEWEST_SWAPS = 4
_MOST_SWAPS = 16
_NEGLIGIBLE_CHANGE = 1e-6  # of the greatest change in a weight
_ROUNDING = 1e-12  # of a weight: two that are closer are tied


class Pairing:
    """The pairs of nodes that are linked in either of two networks, and their state and their value in each.

    `indptr` and `indices` are the rows of the union. `states` and `values` have a row for each network, and a column
    for each entry of the union. A value is a weight, a sign or a set of types, and is 0 where there is no edge.
    """

    def __init__(
        self, networks: tuple[Network, Network], indptr: Array, indices: Array, states: Array, values: Array | None
    ) -> None:
        self.networks = networks
        self._indptr = indptr
        self._indices = indices
        self._states = states
        self._values = values

    @classmethod
    def of(cls, first: Network, second: Network) -> "Pairing":
        """The pairing of two networks of one kind, whose nodes are in the same order."""
        import scipy.sparse

        def coded(network: Network, factor: int) -> scipy.sparse.csr_array:
            """The matrix of the states, times a factor."""
            stored = storage_of(network)
            states = np.full(stored.indices.size, MUTUAL, np.uint8) if stored.states is None else stored.states
            parts = states * np.uint8(factor), stored.indices.astype(int), stored.indptr.astype(int)
            return scipy.sparse.csr_array(parts, shape=(network.n_nodes,) * 2)

        # A state takes two bits. In the sum, the first network's are the lowest two, and the second's the next.
        union = coded(first, 1) + coded(second, MUTUAL + 1)
        union.sort_indices()
        states = np.array([union.data & MUTUAL, union.data >> 2], np.uint8)
        values = None
        if storage_of(first).values is not None:
            values = np.zeros(states.shape)
            values[states != 0] = np.concatenate([storage_of(first).values, storage_of(second).values])
            if first.signed:
                values = np.sign(values)
        return cls((first, second), union.indptr.astype(np.int64), union.indices.astype(np.int64), states, values)

    @functools.cached_property
    def n_differing(self) -> int:
        """How many pairs differ between the networks. A change of weight that is negligible beside another is none."""
        if self._values is None:
            return int(np.count_nonzero(self._states[0] != self._states[1])) // 2
        changes = np.abs(self._values[0] - self._values[1])
        if self.networks[0].edge_types:
            changes = np.sign(changes)
        entries = np.flatnonzero(changes > _NEGLIGIBLE_CHANGE * changes.max(initial=0))
        if not self.networks[0].directed:
            return entries.size // 2
        sources = np.searchsorted(self._indptr, entries, side="right") - 1
        targets = self._indices[entries]
        pair_keys = np.minimum(sources, targets) << 32 | np.maximum(sources, targets)
        return np.unique(pair_keys).size  # either arc of a pair may have changed, or both

    @functools.cached_property
    def agreement(self) -> float:
        """How far the networks agree on a pair: 1 if they are equal, and near 0 if they are unrelated.

        For states it is Cohen's kappa, 1 - P(the states differ) / P(they would differ by chance). For weights it is
        Lin's concordance, 1 - E(x - y)^2 / (E x^2 + E y^2 - 2 E x E y). Signs and types enter by their indicators.
        """
        first = self.networks[0]
        n_rows, n_columns = first.shape
        n_pairs = n_rows * n_columns if first.two_mode else math.comb(n_rows, 2)
        if self._values is None:
            first_shares, second_shares = map(state_shares, self.networks)
            by_chance = sum(
                first_share * second_share
                for first_state, first_share in enumerate(first_shares)
                for second_state, second_share in enumerate(second_shares)
                if first_state != second_state
            )
            return 1 - self.n_differing / n_pairs / by_chance if by_chance else 1.0
        parts = [self._values] if first.weighted else [self._values > 0, self._values < 0]
        if first.edge_types:
            parts = [self._values.astype(np.int64) >> place & 1 for place in range(len(first.edge_types))]
        squared_distance = 0.0
        if_unrelated = 0.0
        for x, y in np.array(parts, float):
            squared_distance += dot(x - y, x - y)
            if_unrelated += dot(x, x) + dot(y, y) - float(x.sum()) * float(y.sum()) / n_pairs  # two entries a pair
        return 1 - squared_distance / if_unrelated if if_unrelated > 0 else 1.0

    @functools.cached_property
    def units(self) -> Array:
        """For each network, the weight that counts as 1 when the two are brought to one scale. It is 1 if unweighted.

        It is the network's total weight over the entries of the union. A total, unlike a mean over the network's own
        edges, does not jump when empty pairs get tiny weights, and error of mean zero leaves it as it is.
        """
        if not self.networks[0].weighted or not all(map(n_links, self.networks)):
            return np.ones(2)
        return np.array([_total_weight(network) for network in self.networks]) / self._indices.size

    @functools.cached_property
    def in_common_unit(self) -> "Pairing":
        """The same pairing, with each network's weights divided by its own unit."""
        assert self._values is not None
        return self._with_entries(self._states, self._values / self.units[:, None])

    def skewness_of_changes(self, power: float) -> float:
        """The skewness of the sum over the edges of d = x - y, which is sum(d^3) / sum(d^2)^(3/2).

        Here x and y are the sizes of an edge's two weights to this power, each as a share of its network's total.
        """
        assert self._values is not None
        sizes = np.abs(self._values) ** power * (self._values != 0)
        totals = sizes.sum(axis=1)
        if not totals.all():
            return 0.0
        changes = sizes[0] / totals[0] - sizes[1] / totals[1]
        squares, cubes, _, _ = power_sums(changes, 0.0, 1.0)
        entries_per_edge = 1 if self.networks[0].directed else 2
        return cubes / squares**1.5 * math.sqrt(entries_per_edge) if squares else 0.0

    def randomly_swapped(self) -> Iterator["Pairing"]:
        """Pairings in which each pair's two states, with their values, go to the two networks at random.

        The swaps are always the same, whatever the order of the nodes and whichever network is the first.
        """
        if not self.n_differing:
            return
        ranks = self._ranks_of_nodes()
        n_swaps = min(max(2 * _LINKS_SWAPPED // self._indices.size, _FEWEST_SWAPS), _MOST_SWAPS)
        for number in range(n_swaps):
            is_swapped = _coin_for_each_pair(self._indptr, self._indices, ranks, stream(number))
            states = np.where(is_swapped, self._states[::-1], self._states)
            values = None if self._values is None else np.where(is_swapped, self._values[::-1], self._values)
            if states.any(axis=1).all():  # a network without edges has no normalised density
                yield self._with_entries(states, values)

    def _ranks_of_nodes(self) -> Array:
        """A canonical order of the nodes. Weights enter by their ranks in each network, which have no unit."""
        network = self.networks[0]
        labels = self._states.astype(np.uint64)
        if self._values is not None:
            labels |= np.array([_ranks_of_values(values) for values in self._values], np.uint64) << np.uint64(2)
        is_column = np.arange(network.n_nodes) >= network.shape[0]
        types = storage_of(network).types
        node_labels = is_column if types is None else 2 * types + is_column
        # An entry's label joins those in the two networks. It must not matter which network is the first, so both
        # orders are tried, and the colours themselves choose between them.
        rows = self._indptr, self._indices
        joint_labels = [leading << np.uint64(32) ^ trailing for leading, trailing in (labels, labels[::-1])]
        colourings = [refined_colours(*rows, entry_labels, node_labels) for entry_labels in joint_labels]
        chosen = np.argmin([colours.sum() for colours in colourings])
        return canonical_ranks(*rows, joint_labels[chosen], colourings[chosen])

    def _with_entries(self, states: Array, values: Array | None) -> "Pairing":
        """A pairing on the same union, with other states and values."""
        first = self._network(states[0], None if values is None else values[0])
        second = self._network(states[1], None if values is None else values[1])
        return Pairing((first, second), self._indptr, self._indices, states, values)

    def _network(self, states: Array, values: Array | None) -> Network:
        """The network that has these states and values at the entries of the union."""
        is_linked = states != 0
        return changed(
            self.networks[0],
            indptr=np.append(0, np.cumsum(is_linked))[self._indptr].astype(np.uint32),
            indices=self._indices[is_linked].astype(np.uint32),
            states=states[is_linked] if self.networks[0].directed else None,
            values=None if values is None else values[is_linked],
        )


def _total_weight(network: Network) -> float:
    """The sum of |strength| over the nodes, where a node's strength is the sum of the weights in its row.

    That is the plain total unless some strength is negative. Where the weights cancel within the rows too, as in a
    centred matrix, the root of the summed squared weights takes over.
    """
    weights = np.asarray(storage_of(network).values)
    largest = float(np.abs(weights).max())
    relative = weights / largest  # so that the squares stay within the range of floats
    strengths = np.bincount(entry_rows(network), relative)
    return largest * max(float(np.abs(strengths).sum()), math.sqrt(dot(relative, relative)))


def _ranks_of_values(values: Array) -> Array:
    """Dense ranks. Values that differ by rounding alone, as sums in another order do, are tied."""
    distinct, places = np.unique(values, return_inverse=True)
    is_step = np.diff(distinct) > _ROUNDING * np.abs(distinct[1:])
    return np.append(0, np.cumsum(is_step))[places]


@kernel
def _coin_for_each_pair(indptr: Array, indices: Array, ranks: Array, key: np.uint64) -> Array:
    """A fair coin at each entry, which depends on the key and on the ranks of the pair's two nodes alone."""
    coins = np.empty(indices.size, np.bool_)
    for node in range(indptr.size - 1):
        for entry in range(indptr[node], indptr[node + 1]):
            lower = min(ranks[node], ranks[indices[entry]])
            higher = max(ranks[node], ranks[indices[entry]])
            coins[entry] = uniform_at(key, lower << 32 | higher) < 0.5
    return coins
