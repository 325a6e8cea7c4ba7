"""What a significance test needs of a null model, and the helpers that all nulls share.

A null numbers its draws, and each depends only on the seed and its number. So the result is the same however the draws
are shared among workers. Random streams are keyed by the seed, one of the purposes below, and that number.
"""

import abc
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.motifs import Motif
from netmoments.network import OUT, Network, changed, entry_rows, sides_of, storage_of
from netmoments.nulls.dealing import ObservedValues
from netmoments.readers.building.policy import build
from netmoments.readers.building.values import on_entries
from netmoments.readers.reading import Arcs, Reading

# The purposes of random streams.
FOR_THE_START = 0  # of a chain
FOR_A_DRAW = 1
FOR_VALUES = 2  # the order of the weights or signs on a draw's edges
FOR_A_WALK = 3  # a long chain that checks the mixing
FOR_THE_WINDOWS = 4  # in which a null in space keeps its sums

_MARKS = "signed", "edge_types", "undirected_types", "types", "type_names"

LENIENT = (
    "If this null was fitted to the same network, the test is lenient: the fit has already absorbed part of any "
    "excess, so a large p-value says little."
)


class Draw(NamedTuple):
    """One random network."""

    network: Network
    overlaps: tuple[float, float] | None = None  # the share of a chain's first links left halfway, and at the end


class Null(abc.ABC):
    """A source of random networks. If the null is true, the observed network and the draws are exchangeable."""

    description: str  # what the networks keep, in words for the user
    is_supplied = False  # by the user, so that nothing ties its number of edges to the observed one
    n_networks: int | None = None  # if there are only so many
    warnings: tuple[str, ...] = ()  # for every result
    remarks: tuple[str, ...] = ()  # for the table

    def __init__(self, network: Network, seed: int) -> None:
        stored = storage_of(network)
        self._seed = seed
        self._n_nodes = network.n_nodes
        self._n_rows = stored.n_rows  # None unless the network is two-mode
        self._directed = network.directed
        self._marks = {name: getattr(stored, name) for name in _MARKS}
        self._has_values = stored.values is not None

    @abc.abstractmethod
    def draw(self, number: int) -> Generator[None, None, Draw]:
        """Make the draw of this number. It is a generator, which yields wherever it may be interrupted."""

    def network(self, number: int) -> Network:
        """The network of one draw."""
        return self.drawn(number).network

    def drawn(self, number: int) -> Draw:
        """One draw, made without a pause."""
        steps = self.draw(number)
        while True:
            try:
                next(steps)
            except StopIteration as done:
                return done.value

    def fixes(self, motif: Motif) -> bool:
        """Whether all networks of the null surely have the same count."""
        return False

    def _rng(self, number: int) -> np.random.Generator:
        """The random numbers of one draw."""
        return np.random.default_rng([self._seed, FOR_A_DRAW, number])

    def _network(self, sources: Array, targets: Array, values: Array | None = None) -> Network:
        """A network of the observed kind and size with these edges. The nodes keep their types."""
        arcs = Arcs(self._n_nodes, sources, targets, directed=self._directed, matrix=True)
        network = build(arcs, Reading(directed=self._directed, two_mode=False))
        network = changed(network, n_rows=self._n_rows, **self._marks)
        return network if values is None else self._with_values(network, sources, targets, values)

    def _with_values(self, network: Network, sources: Array, targets: Array, values: Array) -> Network:
        """The network with these weights or signs on its edges, which are listed in any order."""
        arcs = Arcs(self._n_nodes, sources, targets, values)
        return changed(network, values=on_entries(arcs, *storage_of(network).rows, self._directed))

    def _dealt_at_random(
        self, observed: ObservedValues | None, sources: Array, targets: Array, number: int
    ) -> Array | None:
        """One of the observed values for each of these edges, if the network has values."""
        if observed is None:
            return None
        order = np.random.default_rng([self._seed, FOR_VALUES, number]).permutation(observed.values.size)
        return observed.dealt(order, np.array([sources, targets]))


def observed_values_of(network: Network, groups: Array | None) -> ObservedValues | None:
    """The values of all the network's edges, if they have any."""
    if storage_of(network).values is None:
        return None
    ends, values = links_of(network)
    return ObservedValues(
        np.asarray(values), ends, None if groups is None else node_classes(network, groups), network.directed
    )


def entries_of(network: Network) -> tuple[Array, Array]:
    """The node and its neighbour at each entry of the rows. Every linked pair has an entry in both nodes' rows."""
    return entry_rows(network), storage_of(network).indices


def links_of(network: Network) -> tuple[Array, Array | None]:
    """The two ends of each edge or arc, as two rows, and their values if they have any."""
    stored = storage_of(network)
    nodes, neighbours = entries_of(network)
    is_listed = nodes < neighbours if stored.states is None else stored.states & OUT != 0
    ends = np.array([nodes[is_listed], neighbours[is_listed]])
    return ends, None if stored.values is None else stored.values[is_listed]


def node_classes(network: Network, groups: Array | None) -> Array:
    """A number for each node, which two nodes share if they are of one group and, in a two-mode network, one side."""
    is_column = np.arange(network.n_nodes) >= sides_of(network)[0]
    return is_column if groups is None else 2 * groups + is_column
