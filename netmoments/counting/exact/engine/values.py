"""A network's weights, signs and types of edge, as counting reads them. Arrays follow the entries of its rows."""

from fractions import Fraction
from typing import Any

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine.patterns import EDGE, Link
from netmoments.counting.exact.ranked import mirrors
from netmoments.motifs.marks import Demand
from netmoments.network import MUTUAL, has_types, storage_of


def mirror_of(graph: Graph) -> Array:
    """Each entry's twin in the other end's row."""
    if mirror_of not in graph.shared:
        graph.shared[mirror_of] = mirrors(*storage_of(graph.network).rows)
    return graph.shared[mirror_of]


def powers_of(graph: Graph, power: Fraction | int, absolute: bool = False) -> Array:
    """Each entry's weight, or its absolute value, to a power. It may be the network's own array."""
    values: Any = storage_of(graph.network).values
    values = np.abs(values) if absolute else values
    if power == 1:
        return values
    if 2 * power == 1:
        return np.sqrt(values)
    if 3 * power == 1:
        return np.cbrt(values)
    return values ** float(power)


def link_values(graph: Graph, link: Link, dtype: Any = np.float64) -> Array:
    """The value that a pattern's pair has at each linked pair of the network. It may be the network's own array."""
    stored = storage_of(graph.network)
    factors = []
    if stored.states is not None and link.states & EDGE.states != EDGE.states:
        is_allowed = link.states >> np.arange(MUTUAL + 1) & 1
        factors.append(is_allowed[stored.states])
    factors += _arc_factors(graph, link.demands[0], link.forward, link.absolute)
    if graph.network.directed:
        backwards = _arc_factors(graph, link.demands[1], link.backward, link.absolute)
        factors += [values[mirror_of(graph)] for values in backwards]
    if not factors:
        return np.ones(stored.indices.size, dtype)
    product = factors[0].astype(dtype, copy=False)
    for factor in factors[1:]:
        product = product * factor
    return product


def _arc_factors(graph: Graph, demand: Demand, power: Fraction | int, absolute: bool) -> list[Array]:
    """What a link asks of each entry's arc: a sign or types, a power of its weight, both or neither."""
    factors = []
    if demand:
        factors.append(has_types(graph.network, demand))
    if power:
        factors.append(powers_of(graph, power, absolute))
    return factors
