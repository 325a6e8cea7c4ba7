"""What a network has beyond its edges, as far as the choice of motifs depends on it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from netmoments.network import Network, sides_of, storage_of


class Values(NamedTuple):
    """Those of a network, or of a model."""

    weighted: bool = False
    signed: bool = False
    has_negative_weights: bool = False
    strata: Mapping[tuple[int, str], int] | None = None  # the number of nodes of each side and type
    edge_types: tuple[str, ...] = ()
    undirected_types: tuple[str, ...] = ()  # those of them that have no direction, in a directed network


def values_of(network: Network) -> Values:
    """Which values a network has."""
    stored = storage_of(network)
    strata = None
    if stored.types is not None:
        strata = {}
        for side, types in enumerate(np.split(stored.types, sides_of(network)[:-1])):
            for code, n_nodes in enumerate(np.bincount(types).tolist()):
                if n_nodes:
                    strata[side, stored.type_names[code]] = n_nodes
    is_negative = network.weighted and stored.values is not None and bool(stored.values.min(initial=0) < 0)
    return Values(network.weighted, network.signed, is_negative, strata, stored.edge_types, stored.undirected_types)
