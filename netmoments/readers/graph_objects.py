"""The graphs of networkx, igraph, NetworKit and rustworkx. None of these is imported here."""

import array
import contextlib
import dataclasses
import functools
import gc
import itertools
import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from numbers import Real
from typing import Any

import numpy as np

from netmoments._text import plural
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building import sides
from netmoments.readers.building.policy import build
from netmoments.readers.reading import Arcs, Reading

_SPARSEST_TABLE = 8  # entries a node, in a table from integer nodes to their positions
_joined = itertools.chain.from_iterable


def _weights(values: list[Any], reading: Reading) -> Array | None:
    """An edge attribute as numbers. Graph libraries let an edge go without, which means 1."""
    absent = sum(map(operator.is_, values, itertools.repeat(None)))
    if absent == len(values):
        return None
    if absent:
        reading.note(f"{plural(absent, 'edge')} without a weight given weight 1")
    try:
        filled = [1.0 if value is None else value for value in values] if absent else values
        return np.fromiter(map(float, filled), float, len(values))
    except (TypeError, ValueError) as error:
        raise ValueError("the edge attribute 'weight' is not a number on every edge; convert or remove it") from error


def from_networkx(graph: Any, reading: Reading) -> Network:
    first: Any = next(iter(graph.nodes.values()), {})
    is_column = sides.of_attributes(
        lambda name: [own for _, own in graph.nodes(name)] if name in first else [], reading
    )
    directed = graph.is_directed()
    if graph.is_multigraph():
        return from_triples(list(graph), list(graph.edges(data="weight")), None, directed, reading, is_column)
    # Each loop over all edges runs inside the interpreter's own functions, which is several times faster.
    nodes = tuple(graph)
    owners, rows = (list(map(operator.itemgetter(side), graph.adjacency())) for side in (0, 1))
    numbered, sizes = _numbering(nodes), list(map(len, rows))
    sources, targets = np.repeat(numbered(owners, len(owners)), sizes), numbered(_joined(rows), sum(sizes))
    once = np.ones(sources.size, bool) if directed else sources <= targets
    weights, attributes_of = None, operator.methodcaller("values")
    if any(_joined(map(attributes_of, rows))):
        attributes = itertools.compress(_joined(map(attributes_of, rows)), once.tobytes())
        weights = _weights([own.get("weight") for own in attributes], reading)
    return build(
        Arcs(len(nodes), sources[once], targets[once], weights, nodes, directed, False, is_column, True), reading
    )


def _numbering(nodes: Sequence[Any]) -> Callable[[Iterable[Any], int], Array]:
    """A function from so many nodes to their positions."""
    if set(map(type, nodes)) == {int} and 0 <= min(nodes) <= max(nodes) < _SPARSEST_TABLE * len(nodes):
        table = np.empty(max(nodes) + 1, np.int32)
        table[list(nodes)] = np.arange(len(nodes))
        return lambda some, count: table[np.fromiter(some, np.intp, count)]
    position_of = {node: position for position, node in enumerate(nodes)}.__getitem__
    return lambda some, count: np.fromiter(map(position_of, some), np.int32, count)


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Python searches new tuples for cycles again and again, which takes longer than making them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def from_igraph(graph: Any, reading: Reading) -> Network:
    with _collector_paused():
        flat: list[int] = functools.reduce(operator.iconcat, graph.get_edgelist(), [])
    ends = np.asarray(array.array("I", flat)).reshape(-1, 2)  # twice as fast as numpy's own conversions
    weights = _weights(graph.es["weight"], reading) if "weight" in graph.es.attributes() else None
    names = _if_distinct(graph.vs["name"]) if "name" in graph.vs.attributes() else None
    is_column = sides.of_attributes(lambda name: graph.vs[name] if name in graph.vs.attributes() else [], reading)
    labels = names or (range(graph.vcount()) if reading.two_mode else None)
    arcs = Arcs(graph.vcount(), ends[:, 0], ends[:, 1], weights, labels, graph.is_directed(), False, is_column, True)
    return build(arcs, reading)


def from_networkit(graph: Any, reading: Reading) -> Network:
    return from_triples(list(graph.iterNodes()), list(graph.iterEdgesWeights()), None, graph.isDirected(), reading)


def from_rustworkx(graph: Any, reading: Reading) -> Network:
    """An edge's payload is its weight if it is a number, or a dict with a `weight`."""

    def weight(payload: Any) -> Any:
        return payload.get("weight") if isinstance(payload, dict) else payload if isinstance(payload, Real) else None

    edges = [(source, target, weight(payload)) for source, target, payload in graph.weighted_edge_list()]
    names = _if_distinct(graph.nodes())
    return from_triples(list(graph.node_indices()), edges, names, hasattr(graph, "in_degree"), reading)


def from_triples(
    nodes: list[Any],
    edges: list[Any],
    names: Any,
    directed: bool | None,
    reading: Reading,
    is_column: Array | None = None,
) -> Network:
    number = {node: i for i, node in enumerate(nodes)}
    sources, targets = (np.array([number[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    weights = _weights([edge[2] for edge in edges], reading)
    arcs = Arcs(len(nodes), sources, targets, weights, names or tuple(nodes), directed)
    return build(dataclasses.replace(arcs, is_column=is_column, lists_nodes=directed is not None), reading)


def _if_distinct(names: list[Any]) -> tuple[Any, ...] | None:
    usable = all(isinstance(name, Hashable) and name is not None for name in names)
    return tuple(names) if usable and len(set(names)) == len(names) else None
