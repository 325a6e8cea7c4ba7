"""What a test needs of a null model."""

import abc
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.motifs import Motif
from netmoments.network import OUT, Network, changed, entry_rows, storage_of
from netmoments.readers.building.policy import build
from netmoments.readers.building.values import on_entries
from netmoments.readers.reading import Arcs, Reading

LENIENT = (
    "If this null was fitted to the same network, the test is lenient: the fit has already absorbed part of any "
    "excess, so a large p-value says little."
)


class Draw(NamedTuple):
    network: Network
    overlaps: tuple[float, float] | None = None  # the share of a chain's first links left halfway, and at the end


class Null(abc.ABC):
    """Under the null, the observed network and the draws are exchangeable."""

    description: str
    is_supplied = False  # by the user, so that nothing ties its number of edges to the observed one
    n_networks: int | None = None  # if there are only so many
    warnings: tuple[str, ...] = ()  # for every result
    remarks: tuple[str, ...] = ()  # for the table

    def __init__(self, network: Network, seed: int) -> None:
        stored = storage_of(network)
        self._seed = seed
        self._n_nodes, self._n_rows, self._directed = network.n_nodes, stored.n_rows, network.directed
        self._marks = {name: getattr(stored, name) for name in ("signed", "types", "type_names")}
        self._values = None if stored.values is None else links_of(network)[1]

    @abc.abstractmethod
    def draw(self, number: int) -> Generator[None, None, Draw]:
        """A network that depends on the seed and its number alone. A long draw yields where it may be interrupted."""

    def network(self, number: int) -> Network:
        """The network of one draw, made without a pause."""
        steps = self.draw(number)
        while True:
            try:
                next(steps)
            except StopIteration as done:
                return done.value.network

    def fixes(self, motif: Motif) -> bool:
        """Whether all networks of the null surely have the same count."""
        return False

    def _network(self, sources: Array, targets: Array, values: Array | None = None) -> Network:
        """The nodes keep their types."""
        arcs = Arcs(self._n_nodes, sources, targets, directed=self._directed, matrix=True)
        network = build(arcs, Reading(directed=self._directed, two_mode=False))
        network = changed(network, n_rows=self._n_rows, **self._marks)
        return network if values is None else self._with_values(network, sources, targets, values)

    def _with_values(self, network: Network, sources: Array, targets: Array, values: Array) -> Network:
        arcs = Arcs(self._n_nodes, sources, targets, values)
        return changed(network, values=on_entries(arcs, *storage_of(network).rows, self._directed))

    def _dealt_values(self, number: int) -> Array | None:
        """The observed weights or signs in a random order."""
        return (
            None if self._values is None else np.random.default_rng([self._seed, 2, number]).permutation(self._values)
        )


def entries_of(network: Network) -> tuple[Array, Array]:
    """The two nodes at each entry of the rows."""
    return entry_rows(network), storage_of(network).indices


def links_of(network: Network) -> tuple[Array, Array | None]:
    """The two ends of each edge or arc, as two rows, and their values if they have any."""
    stored = storage_of(network)
    own, other = entries_of(network)
    listed = own < other if stored.states is None else stored.states & OUT != 0
    return np.array([own[listed], other[listed]]), None if stored.values is None else stored.values[listed]
