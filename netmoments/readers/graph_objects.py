"""The graphs of networkx, igraph, NetworKit and rustworkx. None of these is imported here."""

import array
import contextlib
import dataclasses
import functools
import itertools
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from netmoments._collector import collector_paused
from netmoments._types import Array
from netmoments.network import Network, Storage
from netmoments.readers.building import _csr, sides
from netmoments.readers.building.policy import build
from netmoments.readers.cells.plain import plain
from netmoments.readers.fields.attributes import EdgeAttributes, as_mappings, chosen_edges
from netmoments.readers.nodes import attributes as node_attributes
from netmoments.readers.reading import Arcs, Reading

_SPARSEST_TABLE = 8  # entries a node, in a table from integer nodes to their positions
_FEW_ENTRIES = 10_000
_joined = itertools.chain.from_iterable


def from_attributes(arcs: Arcs, of_edges: EdgeAttributes, reading: Reading) -> Network:
    """The network of `arcs`, which have all the edges and the nodes' attributes, but no weights yet.

    The edges' attributes give the weights, and decide which edges `where=` keeps.
    """
    kept, weights, types = chosen_edges(of_edges, reading)
    arcs = dataclasses.replace(
        arcs, sources=arcs.sources[kept], targets=arcs.targets[kept], weights=weights, types=types
    )
    if arcs.attributes:
        arcs.is_column = sides.of_attributes(arcs.attributes, reading)
    return build(arcs, reading)


def from_edge_view(view: Any, reading: Reading) -> Network:
    """A view such as `G.edges` or `G.edges(...)`, read through its graph.

    That keeps the graph's nodes and its direction. It also keeps a multigraph's keys, which the view has in third
    place, from being taken for weights.
    """
    graph = _graph_of_edge_view(getattr(view, "_viewer", view))
    some_nodes = getattr(view, "_nbunch", None)
    data = getattr(view, "_data", False)
    if some_nodes is None and isinstance(data, bool):
        return from_networkx(graph, reading)
    if isinstance(data, bool):
        rows = view._viewer(some_nodes, data=True)
    else:  # the one attribute that the view shows is the weight
        rows = view._viewer(some_nodes, data=data, default=view._default)
    edges = list(rows)
    seen = graph if some_nodes is None else {*some_nodes, *_joined(edge[:2] for edge in edges)}
    nodes = [node for node in graph if node in seen]
    of_nodes = node_attributes.of_mappings([graph.nodes[node] for node in nodes], reading.node_attribute)
    return from_triples(nodes, edges, reading, directed=graph.is_directed(), of_nodes=of_nodes)


def _graph_of_edge_view(view: Any) -> Any:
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
    nodes = tuple(graph)
    directed = graph.is_directed()
    of_nodes = node_attributes.of_mappings([data for _, data in graph.nodes(data=True)], reading.node_attribute)
    if graph.is_multigraph():
        edges = list(graph.edges(data=True))
        if reading.type_field == "key":  # the keys of its parallel edges, unless an attribute has that name
            edges = [(tail, head, {"key": key, **data}) for tail, head, key, data in graph.edges(keys=True, data=True)]
        return from_triples(nodes, edges, reading, directed=directed, of_nodes=of_nodes)
    # Each loop over all edges runs inside the interpreter's own functions, which is several times faster.
    owners = list(map(operator.itemgetter(0), graph.adjacency()))
    rows = list(map(operator.itemgetter(1), graph.adjacency()))  # each maps the neighbours to the edges' attributes
    numbered = _numbering(nodes)
    sizes = list(map(len, rows))
    sources = np.repeat(numbered(owners, len(owners)), sizes)
    targets = numbered(_joined(rows), sum(sizes))
    attributes_of = operator.methodcaller("values")
    has_attributes = any(_joined(map(attributes_of, rows)))
    is_bare = not (directed or has_attributes or of_nodes) and reading.has_no_options
    if is_bare and (network := _as_it_stands(nodes, sources, targets)) is not None:
        return network
    once = np.ones(sources.size, bool) if directed else sources <= targets  # an undirected edge is in two rows
    if has_attributes:
        mappings = list(itertools.compress(_joined(map(attributes_of, rows)), once.tobytes()))
        of_edges = EdgeAttributes.of_mappings(mappings)
    else:
        of_edges = EdgeAttributes(int(once.sum()), (), lambda _name, _step: ())
    arcs = Arcs(
        len(nodes), sources[once], targets[once], labels=nodes, directed=directed, lists_nodes=True, attributes=of_nodes
    )
    return from_attributes(arcs, of_edges, reading)


def _as_it_stands(nodes: tuple[Any, ...], sources: Array, targets: Array) -> Network | None:
    """The network of a small graph's entries, unless it has loops. The policy would take longer than all the rest."""
    if not 0 < sources.size <= _FEW_ENTRIES:
        return None
    keys = sources.astype(np.int64) << 32 | targets
    keys.sort()
    indptr = keys.searchsorted(np.arange(len(nodes) + 1, dtype=np.int64) << 32).astype(np.uint32)
    indices = keys.astype(np.uint32)  # the lower half of each key
    return Network(Storage(indptr, indices, labels=nodes)) if _csr.is_simple(indptr, indices) else None


def _numbering(nodes: Sequence[Any]) -> Callable[[Iterable[Any], int], Array]:
    """A function that takes some of the nodes and their count, and gives their positions.

    Small whole numbers are looked up in an array, and any other nodes in a dict.
    """
    if set(map(type, nodes)) == {int} and 0 <= min(nodes) <= max(nodes) < _SPARSEST_TABLE * len(nodes):
        table = np.empty(max(nodes) + 1, np.int32)
        table[list(nodes)] = np.arange(len(nodes))
        return lambda some, count: table[np.fromiter(some, np.intp, count)]
    position_of = {node: position for position, node in enumerate(nodes)}.__getitem__
    return lambda some, count: np.fromiter(map(position_of, some), np.int32, count)


def from_igraph(graph: Any, reading: Reading) -> Network:
    with collector_paused():  # searching the new tuples would take longer than making them
        flat: list[int] = functools.reduce(operator.iconcat, graph.get_edgelist(), [])
    ends = np.asarray(array.array("I", flat)).reshape(-1, 2)  # twice as fast as numpy's own conversions
    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    names = _if_distinct(columns["name"]) if "name" in columns else None
    labels = names or (range(graph.vcount()) if reading.two_mode else None)
    of_nodes = node_attributes.of_columns(columns, reading.node_attribute)
    of_edges = EdgeAttributes(len(ends), graph.es.attributes(), lambda name, step: graph.es[name][::step])
    arcs = Arcs(
        graph.vcount(),
        ends[:, 0],
        ends[:, 1],
        labels=labels,
        directed=graph.is_directed(),
        lists_nodes=True,
        attributes=of_nodes,
    )
    return from_attributes(arcs, of_edges, reading)


def from_networkit(graph: Any, reading: Reading) -> Network:
    return from_triples(list(graph.iterNodes()), list(graph.iterEdgesWeights()), reading, directed=graph.isDirected())


def from_rustworkx(graph: Any, reading: Reading) -> Network:
    """A payload holds attributes if it is a dict. That of an edge is its weight if it is a number."""
    edges = [
        (source, target, payload if isinstance(payload, Mapping | Real) else None)
        for source, target, payload in graph.weighted_edge_list()
    ]
    mappings = [payload if isinstance(payload, Mapping) else {} for payload in graph.nodes()]
    of_nodes = node_attributes.of_mappings(mappings, reading.node_attribute)
    names = _if_distinct(graph.nodes())
    directed = hasattr(graph, "in_degree")
    return from_triples(list(graph.node_indices()), edges, reading, names=names, directed=directed, of_nodes=of_nodes)


def from_triples(
    nodes: Sequence[Any],
    edges: Sequence[Any],
    reading: Reading,
    *,
    names: Any = None,
    directed: bool | None = None,
    is_column: Array | None = None,
    of_nodes: node_attributes.Attributes | None = None,
) -> Network:
    """Each edge is two of the `nodes`, and its attributes, its weight or None.

    The labels are the `names`, or else the nodes themselves. `directed` is None for an input that is no graph object.
    """
    number = {node: position for position, node in enumerate(nodes)}
    arcs = Arcs(
        n_nodes=len(nodes),
        sources=np.array([number[edge[0]] for edge in edges], np.int64),
        targets=np.array([number[edge[1]] for edge in edges], np.int64),
        labels=names or tuple(nodes),
        directed=directed,
        is_column=is_column,
        lists_nodes=directed is not None,
        attributes=of_nodes,
    )
    return from_attributes(arcs, EdgeAttributes.of_mappings(as_mappings(edge[2] for edge in edges)), reading)


def _if_distinct(names: list[Any]) -> tuple[Any, ...] | None:
    """The names, if they can serve as labels."""
    usable = all(isinstance(name, Hashable) and name is not None for name in names)
    return tuple(names) if usable and len(set(names)) == len(names) else None


def node_attribute(graph: Any, name: str) -> dict[Any, Any]:
    """By label, each node's value in a networkx graph. It is empty for other inputs, and where no node has one."""
    if not hasattr(graph, "adjacency") or not any(name in data for data in graph.nodes.values()):
        return {}
    return {node: plain(value) for node, value in graph.nodes(name)}


def attribute_names(graph: Any) -> tuple[set[Any], set[Any]]:
    """Those that some node of a networkx or igraph graph has, and those of its edges."""
    if hasattr(graph, "vcount"):
        return set(graph.vs.attributes()), set(graph.es.attributes())
    if not hasattr(graph, "adjacency"):  # another library's graph
        return set(), set()
    return set(_joined(graph.nodes.values())), set(_joined(data for *_, data in graph.edges(data=True)))
