"""A network's weights and signs, in the forms that counting reads. Arrays follow the entries of its own rows."""

from fractions import Fraction
from typing import Any

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine.patterns import ANY_SIGN, EDGE, NEGATIVE, POSITIVE, Link
from netmoments.counting.exact.ranked import mirrors
from netmoments.network import MUTUAL, storage_of


def mirror_of(graph: Graph) -> Array:
    """Each entry's twin in the other end's row."""
    if mirror_of not in graph.shared:
        graph.shared[mirror_of] = mirrors(*storage_of(graph.network).rows)
    return graph.shared[mirror_of]


def powers_of(graph: Graph, power: Fraction | int, absolute: bool = False) -> Array:
    values: Any = storage_of(graph.network).values
    values = np.abs(values) if absolute else values
    if power == 1:
        return values
    return np.sqrt(values) if 2 * power == 1 else np.cbrt(values) if 3 * power == 1 else values ** float(power)


def link_values(graph: Graph, link: Link, dtype: Any = np.float64) -> Array:
    """The value that a pattern's pair has at each linked pair of the network. It may be the network's own array."""
    network, factors = graph.network, []
    if storage_of(network).states is not None and link.states & EDGE.states != EDGE.states:
        factors.append((link.states >> np.arange(MUTUAL + 1) & 1)[storage_of(network).states])
    ways = [(link.signs[0], link.forward), (link.signs[1], link.backward)][: 1 + network.directed]
    for backwards, (signs, power) in enumerate(ways):
        own = [_has_sign(graph, signs)] if signs != ANY_SIGN else []
        own += [powers_of(graph, power, link.absolute)] if power else []
        factors += [values[mirror_of(graph)] if backwards else values for values in own]
    found = factors[0].astype(dtype, copy=False) if factors else np.ones(storage_of(network).indices.size, dtype)
    for factor in factors[1:]:
        found = found * factor
    return found


def _has_sign(graph: Graph, signs: int) -> Array:
    values: Any = storage_of(graph.network).values
    return {POSITIVE: values > 0, NEGATIVE: values < 0}[signs]
