"""The graphs of networkx, igraph, NetworKit and rustworkx. None of these is imported here."""

import dataclasses
from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np

from netmoments._text import plural
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers import sides
from netmoments.readers.policy import build
from netmoments.readers.reading import Arcs, Reading


def _weights(values: list[Any], reading: Reading) -> Array | None:
    """An edge attribute as numbers. Graph libraries let an edge go without, which means 1."""
    absent = sum(value is None for value in values)
    if absent == len(values):
        return None
    if absent:
        reading.note(f"{plural(absent, 'edge')} without a weight given weight 1")
    try:
        return np.array([1.0 if value is None else float(value) for value in values])
    except (TypeError, ValueError) as error:
        raise ValueError("the edge attribute 'weight' is not a number on every edge; convert or remove it") from error


def from_networkx(graph: Any, reading: Reading) -> Network:
    first: Any = next(iter(graph.nodes.values()), {})
    is_column = sides.of_attributes(
        lambda name: [own for _, own in graph.nodes(name)] if name in first else [], reading
    )
    return from_triples(list(graph), list(graph.edges(data="weight")), None, graph.is_directed(), reading, is_column)


def from_igraph(graph: Any, reading: Reading) -> Network:
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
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
