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

from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building import sides
from netmoments.readers.building.policy import build
from netmoments.readers.building.values import SIGNS_IGNORED, sign_in, weigh_the_rest
from netmoments.readers.reading import Arcs, Reading

_SPARSEST_TABLE = 8  # entries a node, in a table from integer nodes to their positions
_joined = itertools.chain.from_iterable


def value_key(has: Callable[[str], bool], reading: Reading) -> str:
    """The attribute that holds the edges' values, given a test for whether some edge has one of a name."""
    if not has("sign"):
        return "weight"
    if not reading.signed:
        reading.note(SIGNS_IGNORED)
    return "sign" if reading.signed else "weight"


def _weights(values: list[Any], reading: Reading) -> Array | None:
    """An edge attribute as numbers. Graph libraries let an edge go without, which means 1."""
    absent = sum(map(operator.is_, values, itertools.repeat(None)))
    if absent == len(values):
        return None
    if absent:
        weigh_the_rest(absent, reading)
    values = list(map(sign_in, values)) if reading.signed else values
    try:
        filled = [1.0 if value is None else value for value in values] if absent else values
        return np.fromiter(map(float, filled), float, len(values))
    except (TypeError, ValueError) as error:
        name = "'sign' or 'weight'" if reading.signed else "'weight'"
        raise ValueError(f"the edge attribute {name} is not a number on every edge; convert or remove it") from error


def graph_of_edge_view(view: Any) -> Any:
    """The graph behind networkx's `G.edges`. Newer versions let it go, and it is then made again from its rows."""
    import networkx as nx

    with contextlib.suppress(ReferenceError):
        return view._graph
    views = nx.classes.reportviews
    is_multigraph = isinstance(view, views.OutMultiEdgeView)
    is_undirected = isinstance(view, views.EdgeView | views.MultiEdgeView)
    if is_multigraph:
        kind = nx.MultiGraph if is_undirected else nx.MultiDiGraph
    else:
        kind = nx.Graph if is_undirected else nx.DiGraph
    graph = nx.from_dict_of_dicts(view._adjdict, create_using=kind, multigraph_input=is_multigraph)
    return graph.reverse() if isinstance(view, views.InEdgeView | views.InMultiEdgeView) else graph


def from_networkx(graph: Any, reading: Reading) -> Network:
    first: Any = next(iter(graph.nodes.values()), {})
    is_column = sides.of_attributes(
        lambda name: [own for _, own in graph.nodes(name)] if name in first else [], reading
    )
    directed = graph.is_directed()

    def of_nodes(name: str) -> list[Any]:
        return [own for _, own in graph.nodes(name)]

    if graph.is_multigraph():
        key = value_key(lambda name: any(name in own for *_, own in graph.edges(data=True)), reading)
        return from_triples(list(graph), list(graph.edges(data=key)), None, directed, reading, is_column, of_nodes)
    # Each loop over all edges runs inside the interpreter's own functions, which is several times faster.
    nodes = tuple(graph)
    owners, rows = (list(map(operator.itemgetter(side), graph.adjacency())) for side in (0, 1))
    numbered, sizes = _numbering(nodes), list(map(len, rows))
    sources, targets = np.repeat(numbered(owners, len(owners)), sizes), numbered(_joined(rows), sum(sizes))
    once = np.ones(sources.size, bool) if directed else sources <= targets
    weights, attributes_of = None, operator.methodcaller("values")
    if any(_joined(map(attributes_of, rows))):
        attributes = list(itertools.compress(_joined(map(attributes_of, rows)), once.tobytes()))
        key = value_key(lambda name: any(map(operator.contains, attributes, itertools.repeat(name))), reading)
        weights = _weights([own.get(key) for own in attributes], reading)
    ends = sources[once], targets[once]
    return build(Arcs(len(nodes), *ends, weights, nodes, directed, False, is_column, True, of_nodes), reading)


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
    key = value_key(graph.es.attributes().__contains__, reading)
    weights = _weights(graph.es[key], reading) if key in graph.es.attributes() else None
    names = _if_distinct(graph.vs["name"]) if "name" in graph.vs.attributes() else None

    def of_nodes(name: str) -> list[Any]:
        return graph.vs[name] if name in graph.vs.attributes() else []

    is_column = sides.of_attributes(of_nodes, reading)
    labels = names or (range(graph.vcount()) if reading.two_mode else None)
    arcs = Arcs(graph.vcount(), ends[:, 0], ends[:, 1], weights, labels, graph.is_directed(), False, is_column, True)
    return build(dataclasses.replace(arcs, attributes=of_nodes), reading)


def from_networkit(graph: Any, reading: Reading) -> Network:
    return from_triples(list(graph.iterNodes()), list(graph.iterEdgesWeights()), None, graph.isDirected(), reading)


def from_rustworkx(graph: Any, reading: Reading) -> Network:
    """An edge's payload is its weight if it is a number, or a dict with a `weight`."""

    def weight(payload: Any) -> Any:
        if isinstance(payload, dict):
            return payload.get(value_key(payload.__contains__, reading))
        return payload if isinstance(payload, Real) else None

    def of_nodes(name: str) -> list[Any]:
        return [payload.get(name) if isinstance(payload, dict) else None for payload in graph.nodes()]

    edges = [(source, target, weight(payload)) for source, target, payload in graph.weighted_edge_list()]
    names = _if_distinct(graph.nodes())
    return from_triples(list(graph.node_indices()), edges, names, hasattr(graph, "in_degree"), reading, None, of_nodes)


def from_triples(
    nodes: list[Any],
    edges: list[Any],
    names: Any,
    directed: bool | None,
    reading: Reading,
    is_column: Array | None = None,
    of_nodes: Callable[[str], Sequence[Any]] | None = None,
) -> Network:
    number = {node: i for i, node in enumerate(nodes)}
    sources, targets = (np.array([number[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    weights = _weights([edge[2] for edge in edges], reading)
    arcs = Arcs(len(nodes), sources, targets, weights, names or tuple(nodes), directed, attributes=of_nodes)
    return build(dataclasses.replace(arcs, is_column=is_column, lists_nodes=directed is not None), reading)


def _if_distinct(names: list[Any]) -> tuple[Any, ...] | None:
    usable = all(isinstance(name, Hashable) and name is not None for name in names)
    return tuple(names) if usable and len(set(names)) == len(names) else None


def attribute_names(graph: Any) -> tuple[set[Any], set[Any]]:
    """Those that some node of a networkx or igraph graph has, and those of its edges."""
    if hasattr(graph, "vcount"):
        return set(graph.vs.attributes()), set(graph.es.attributes())
    return set(_joined(graph.nodes.values())), set(_joined(own for *_, own in graph.edges(data=True)))
