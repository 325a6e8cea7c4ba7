"""One list of types of edge for several networks.

A network that has no edge of some type does not know of it. Beside networks that do, it has 0 copies of each motif
with that type, and must not be refused or left out.
"""

from collections.abc import Iterable
from typing import NamedTuple

from netmoments._text import quoted
from netmoments.network import MOST_EDGE_TYPES, Network, changed, storage_of, with_edge_types


class EdgeTypeList(NamedTuple):
    names: tuple[str, ...] = ()
    undirected: tuple[str, ...] = ()  # those of them that have no direction in directed networks

    @classmethod
    def of(cls, networks: Iterable[Network]) -> "EdgeTypeList":
        """All the types that any of the networks has."""
        names: set[str] = set()
        is_undirected: dict[str, bool] = {}
        for network in networks:
            _refuse_other_spellings(set(network.edge_types or ()), names)
            names.update(network.edge_types or ())
            for name in network.edge_types or () if network.directed else ():
                is_so = name in storage_of(network).undirected_types
                if is_undirected.setdefault(name, is_so) != is_so:
                    raise ValueError(
                        f"the type {quoted(name)} has a direction in only some of the networks; "
                        "read them all with the same undirected_types="
                    )
        if len(names) > MOST_EDGE_TYPES:
            raise ValueError(f"the networks have over {MOST_EDGE_TYPES} types of edge between them; merge some")
        return cls(tuple(sorted(names)), tuple(sorted(name for name, is_so in is_undirected.items() if is_so)))

    def given_to(self, network: Network) -> Network:
        """The network with all these types, numbered alike. One that has no types of edge stays so."""
        if not self.names or network.edge_types in (None, (), self.names):
            return network
        undirected = self.undirected if network.directed else ()
        return changed(with_edge_types(network, self.names), undirected_types=undirected)


def _refuse_other_spellings(own: set[str], earlier: set[str]) -> None:
    """A new type that differs only in case from one that the network lacks is that one, and not a type of its own."""
    lacking = {name.casefold(): name for name in earlier - own}
    for name in sorted(own - earlier):
        if (other := lacking.get(name.casefold())) is not None:
            raise ValueError(f"some networks have the type {quoted(other)} and some {quoted(name)}; spell it alike")
