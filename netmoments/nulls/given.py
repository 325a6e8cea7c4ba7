"""Nulls whose networks a user supplies, as a collection or as a function that makes one.

Such networks may come in any form that can be read. Their counts can be compared with the observed ones only if they
are read alike and have the same nodes, so most of this module checks that.
"""

from collections.abc import Callable, Generator, Sequence
from typing import Any

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, quoted
from netmoments.edge_type_lists import EdgeTypeList
from netmoments.network import Network, changed, on_nodes, outline_of, storage_of, without_values
from netmoments.node_matching import check_one_matching, check_the_names, nodes_of
from netmoments.nulls.base import LENIENT, Draw, Null
from netmoments.readers.building.policy import without_directions
from netmoments.readers.many.members import members, read_member
from netmoments.readers.options import ReadOptions

FEWEST_NETWORKS = 19  # with fewer, no one-sided test could reject at 5%

# The observed total of the edges is warned of if its distance from the null's mean passes both of these.
_FAR_OUT = 4  # of the null's standard deviations
_NOTABLE_SHARE = 0.02  # of itself


class _OfNetworks(Null):
    """What the nulls of a collection and of a function share."""

    warnings: tuple[str, ...] = (LENIENT,)
    is_supplied = True

    def __init__(self, network: Network, seed: int, by_node: bool) -> None:
        super().__init__(network, seed)
        self._observed = network
        self._by_node = by_node

    def _like_the_observed(self, source: Any, name: str) -> Network:
        """Read a network of the observed kind and size, and give it the observed nodes' types. Errors use `name`."""
        observed = self._observed
        stored = storage_of(observed)
        reading = {
            "directed": observed.directed,
            "two_mode": observed.two_mode,
            "weighted": observed.weighted,
            "signed": observed.signed,
        }
        try:
            network = read_member(source, reading, ReadOptions())
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from error

        storage_of(network).seen.refuse(f"{name}, as a null network,")
        if network.directed and not observed.directed:
            network = without_directions(network)
        if stored.values is None:
            network = without_values(network)
        if observed.edge_types and not network.edge_types:
            raise ValueError(f"{name} has no types of edge; read it with as_network, as was done for the observed one")
        network = EdgeTypeList.of([observed, network]).given_to(network)
        sort = outline_of(network).sort
        if sort != outline_of(observed).sort:
            raise ValueError(f"{name} is {sort}, but the observed one is {outline_of(observed).sort}; read them alike")
        if _had_weights(network) and not _had_weights(observed):
            raise ValueError(
                f"{name} has weights; turn it into a network with as_network, as was done for the observed one"
            )
        if self._by_node or stored.types is not None:
            check_the_names(nodes_of(observed), nodes_of(network), ("the observed network", name))
        if self._by_node:
            check_one_matching(nodes_of(observed), nodes_of(network), ("the observed network", name))
        return changed(self._on_the_observed_nodes(network, name), types=stored.types, type_names=stored.type_names)

    def _on_the_observed_nodes(self, network: Network, name: str) -> Network:
        """The network with its nodes matched to the observed ones by label, where that is needed.

        It is needed if types must go to the right nodes, and if an edge list lacks its isolated nodes.
        """
        observed = self._observed
        has_labels = storage_of(network).labels is not None
        if network.shape == observed.shape and (storage_of(observed).types is None or not has_labels):
            return network

        observed_nodes = nodes_of(observed).places(as_text=True)
        nodes = nodes_of(network).places(as_text=True)
        if has_labels and nodes.keys() <= observed_nodes.keys() and len(observed_nodes) == observed.n_nodes:
            isolated = network.n_nodes  # which stands for a node that the network lacks
            order = np.array([nodes.get(key, isolated) for key in observed_nodes])
            return changed(on_nodes(network, order), n_rows=self._n_rows)
        if network.shape == observed.shape:
            raise ValueError(
                f"{name} has other labels than the observed network, so its types are unknown; label them alike"
            )
        raise ValueError(
            f"{name} has {outline_of(network).size}, and the observed one {outline_of(observed).size}; "
            "counts can be compared only on the same number of nodes"
        )


def _had_weights(network: Network) -> bool:
    """Whether its source had weights that the reader ignored."""
    return diagnostics.has_kind(storage_of(network).notes, diagnostics.WEIGHTS_IGNORED)


class FromList(_OfNetworks):
    """A collection of networks, each of which is one draw."""

    def __init__(self, network: Network, sources: Any, seed: int, *, by_node: bool = False) -> None:
        super().__init__(network, seed, by_node)
        named = members(sources, ReadOptions(directed=network.directed, two_mode=network.two_mode))
        if len(named) < FEWEST_NETWORKS:
            raise ValueError(
                f"with {plural(len(named), 'null network')} no test could reject; give at least {FEWEST_NETWORKS}"
            )
        self._networks = [
            self._like_the_observed(source, f"null network {quoted(name)}") for name, source in named.items()
        ]
        self.n_networks = len(named)
        self.description = "the given networks"
        n_distinct = len(set(map(_fingerprint, self._networks)))
        if 2 * n_distinct <= len(named):
            self.warnings = (
                *self.warnings,
                f"Only {n_distinct} of the {len(named)} null networks differ. Unless the null has so few, they are not "
                "independent draws, and the p-values are too small.",
            )

    def draw(self, number: int) -> Generator[None, None, Draw]:
        """The pilot networks of a sampled count have numbers beyond the last, and use the first networks again."""
        yield
        return Draw(self._networks[number % len(self._networks)])


def _fingerprint(network: Network) -> int:
    """A hash of the edges and their values."""
    stored = storage_of(network)
    arrays = *stored.rows, stored.states, stored.values
    return hash(tuple(array.tobytes() for array in arrays if array is not None))


class FromFunction(_OfNetworks):
    """A function that makes a network from a random generator. It is called once for each draw."""

    def __init__(
        self, network: Network, make: Callable[[np.random.Generator], Any], seed: int, *, by_node: bool = False
    ) -> None:
        super().__init__(network, seed, by_node)
        self._make = make
        self.description = "the given function's networks"

    def draw(self, number: int) -> Generator[None, None, Draw]:
        yield
        source = self._make(self._rng(number))
        return Draw(self._like_the_observed(source, "the null function's network"))


class WithoutDirections(Null):
    """A null of arcs for undirected motifs. Its networks lose their directions, as the observed one has."""

    is_supplied = True

    def __init__(self, of_arcs: Null) -> None:
        self._of_arcs = of_arcs
        self.description = of_arcs.description
        self.warnings = of_arcs.warnings
        self.remarks = of_arcs.remarks

    def draw(self, number: int) -> Generator[None, None, Draw]:
        drawn = yield from self._of_arcs.draw(number)
        return Draw(without_directions(drawn.network))


def warnings_about_totals(totals: Sequence[float], weighted: bool) -> list[str]:
    """A warning if the observed network's number of edges or total weight, which comes first, is unlike the draws'.

    A null that is on another scale, or was read another way, makes every motif differ.
    """
    observed = totals[0]
    mean = float(np.mean(totals[1:]))
    deviation = float(np.std(totals[1:]))
    if abs(observed - mean) <= max(_FAR_OUT * deviation, _NOTABLE_SHARE * observed):
        return []
    what = "a total weight of {:,.4g}" if weighted else "{:,.0f} edges"
    return [
        f"The network has {what.format(observed)}, and the null's have {what.format(mean)} on average. That alone "
        "makes the counts of all motifs differ; check that both were made and read alike."
    ]
