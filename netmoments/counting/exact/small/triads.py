"""The triad census at each node, from which every directed motif of two or three nodes follows."""

import functools
import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.copies import Copies, Graph, whole_sum
from netmoments.counting.exact.enumeration import listed_products
from netmoments.counting.exact.small import _triads
from netmoments.counting.exact.work import add_up, split_work, within_memory
from netmoments.motifs import Motif, copies_table, shape_of
from netmoments.motifs.layout import relabellings
from netmoments.motifs.names import TRIADS
from netmoments.network import ABSENT, IN, MUTUAL, OUT, n_links, storage_of

_CLASSES = tuple(map(Motif, TRIADS))
_EMPTY, _ONE_WAY, _MUTUAL_PAIR = range(3)  # the classes that are not connected come first
_PAIRS = {_ONE_WAY: Motif("arc", induced=True), _MUTUAL_PAIR: Motif("mutual")}
_STEPS_AN_ENTRY = 16


class _Tables(NamedTuple):
    patterns: Array  # one of each class
    classes: Array  # by the states of the pairs 01, 02 and 12
    closed: Array  # the classes that are triangles
    places: Array  # like `classes`, but the place in `closed`
    wedges_in: Array  # by open class and by triangle
    pairs_in: Array  # by the class of one linked pair, and by class


@functools.cache
def _tables() -> _Tables:
    of_pattern = np.zeros(64, np.int64)
    for number, motif in enumerate(_CLASSES):
        of_pattern[relabellings(*shape_of(motif))[1]] = number
    classes = np.ascontiguousarray(of_pattern.reshape(4, 4, 4).T)
    patterns = np.array([relabellings(*shape_of(motif))[1][0] for motif in _CLASSES])
    states = patterns[:, None] >> np.array([0, 2, 4]) & MUTUAL
    closed = np.flatnonzero((states != ABSENT).all(axis=1))
    wedges_in = np.zeros((len(_CLASSES), closed.size))
    for (place, triangle), shift in itertools.product(enumerate(closed), (0, 2, 4)):
        wedges_in[of_pattern[patterns[triangle] & ~(MUTUAL << shift)], place] += 1
    pairs_in = np.array([np.zeros(len(states)), np.isin(states, (OUT, IN)).sum(axis=1), (states == MUTUAL).sum(axis=1)])
    return _Tables(patterns, classes, closed, np.searchsorted(closed, classes), wedges_in, pairs_in)


def _pair_degrees(graph: Graph) -> Array:
    """Each node's pairs in each state."""
    if _pair_degrees not in graph.shared:
        graph.shared[_pair_degrees] = degrees = np.zeros((graph.network.n_nodes, 4), np.uint32)
        _triads.count_by_state(storage_of(graph.network).indptr, storage_of(graph.network).states, degrees)
    return graph.shared[_pair_degrees]


def _pairs_at_nodes(graph: Graph, number: int) -> Array:
    degrees = _pair_degrees(graph)
    return (degrees[:, OUT] + degrees[:, IN] if number == _ONE_WAY else degrees[:, MUTUAL]).astype(float)


def census(graph: Graph) -> Array:
    """The induced triads of each class that hold each node, a row a class."""
    if census not in graph.shared:
        graph.shared[census] = _count(graph)
    return graph.shared[census]


def _count(graph: Graph) -> Array:
    network, tables = graph.network, _tables()
    n, rows = network.n_nodes, (*storage_of(network).rows, storage_of(network).states)
    bounds, start = (
        split_work(storage_of(network).indptr, _STEPS_AN_ENTRY),
        functools.partial(_nothing, n, tables.closed.size),
    )
    runner = within_memory(graph.runner, 8 * tables.closed.size * n, n_links(network))
    states = runner.fold(_step, (bounds, (*rows, tables.places)), len(bounds) - 1, start, "counting triads")
    triangles = add_up(totals for totals, _ in states).T
    found = np.zeros((len(_CLASSES), n))
    _triads.wedges(*rows, _pair_degrees(graph), tables.classes, np.zeros((4, 4), np.int64), found)
    found[tables.closed] = triangles
    for number, place in zip(*np.nonzero(tables.wedges_in), strict=True):
        found[number] -= tables.wedges_in[number, place] * found[tables.closed[place]]
    for number in _PAIRS:  # a pair lies in n - 2 triads, and those that are connected are known
        own = _pairs_at_nodes(graph, number)
        found[number] = own * (n - 3) + own.sum() / 2 - np.einsum("k,kn->n", tables.pairs_in[number], found)
    found[_EMPTY] = math.comb(n - 1, 2) - found.sum(axis=0)
    return found


def _nothing(n: int, n_classes: int) -> tuple[Array, Array]:
    return np.zeros((n, n_classes), np.int64), np.zeros(n, np.uint8)


def _step(data: tuple[list[int], Any], state: tuple[Array, Array], item: int) -> None:
    bounds, arrays = data
    _triads.triangles(*arrays, bounds[item], bounds[item + 1], *state)


class Dyad(Copies):
    """A directed motif of two nodes."""

    def _count_at_nodes(self) -> Array:
        return _pair_degrees(self.graph) @ copies_table(self.motif)

    def pair_products(self, values: Array) -> float:
        return listed_products(self.motif, self.graph, values)


class Triad(Copies):
    """A directed motif of three nodes: so many copies in each triad of each class."""

    def _weights(self) -> dict[int, float]:
        weights = copies_table(self.motif)[_tables().patterns].tolist()
        return {number: weight for number, weight in enumerate(weights) if weight}

    def _count_at_nodes(self) -> Array:
        found, weights = census(self.graph), self._weights()
        if self.motif.induced:
            return found[next(iter(weights))]
        return np.sum([weight * found[number] for number, weight in weights.items()], axis=0)

    def _total(self) -> int:
        if self.motif != _CLASSES[_EMPTY]:
            return super()._total()
        return math.comb(self.at_nodes.size, 3) - sum(map(whole_sum, census(self.graph)[_EMPTY + 1 :])) // 3

    def pair_products(self, values: Array) -> float:
        if self.motif not in _CLASSES[: _MUTUAL_PAIR + 1]:
            return listed_products(self.motif, self.graph, values)
        n, products = values.size, np.zeros(len(_CLASSES))
        products[_MUTUAL_PAIR + 1 :] = [
            listed_products(own, self.graph, values) for own in _CLASSES[_MUTUAL_PAIR + 1 :]
        ]
        for number, pair in _PAIRS.items():  # the values add up to zero, which settles the sum over third nodes
            squares = dot(_pairs_at_nodes(self.graph, number), values * values)
            with_any_third = (n - 4) * listed_products(pair, self.graph, values) - squares
            products[number] = with_any_third - dot(_tables().pairs_in[number], products)
        products[_EMPTY] = -(n - 2) * dot(values, values) / 2 - products.sum()
        return float(products[_CLASSES.index(self.motif)])
