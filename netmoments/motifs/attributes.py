"""Signs and types in a user's own numbering of a motif: as the attributes of a graph, or beside a list of edges.

A motif renumbers its nodes canonically, so whatever the user attached to nodes and edges has to follow them.
Throughout, `place` maps each of the user's nodes to its number in the shape.
"""

import itertools
import numbers
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from netmoments._text import quoted
from netmoments.motifs.layout import Shape
from netmoments.motifs.marks import (
    Demand,
    Marks,
    canonical_marks,
    checked_edge_types,
    checked_signs,
    checked_types,
    is_sign,
)
from netmoments.motifs.parsing import listed_edges
from netmoments.network import type_name

# Attributes of nodes that are never taken for types.
_NOT_TYPES = {"name", "label", "id", "pos", "x", "y", "bipartite", "_nx_name"}
_NOT_EDGE_TYPES = {"sign", "weight", "id", "_nx_multiedge_key"}


class Implied(NamedTuple):
    """What a graph's attributes say of a motif. It is honoured if the network has such values."""

    plain_name: str = ""  # the motif's name without those marks
    signs: bool = False  # whether the edges gave signs
    attribute: str | None = None  # of the nodes, which gave the types
    doubts: tuple[str, ...] = ()
    edge_attribute: str | None = None  # which gave the edges' types


def of_graph(graph: Any, shape: Shape) -> tuple[Marks, Implied]:
    """The marks that a networkx or igraph graph's attributes give, with warnings of the attributes that go unused.

    Types come from the only attribute of the nodes, and from that of the edges. Where it is lacking, any type will do.
    Signs come from `sign`, if every edge has one.
    """
    nodes, edges = _attributes(graph)
    doubts = []

    node_attribute, unused = _attribute_of_types(nodes.values(), _NOT_TYPES)
    types = {} if node_attribute is None else {node: data.get(node_attribute) for node, data in nodes.items()}
    if unused:
        doubts.append(
            f"The motif's node attributes ({unused}) are not used. To count by type, give "
            "Motif(..., types=[...]) and read the network with node_types=."
        )

    signs = [data.get("sign") for data in edges.values()]
    has_signs = all(map(is_sign, signs))
    demands = checked_signs(signs, len(signs)) if has_signs else ()
    if not has_signs and any(sign is not None for sign in signs):
        doubts.append("The motif's signs are not used, as not every edge has 1 or -1. Give Motif(..., signs='++-').")

    edge_attribute, unused = _attribute_of_types(edges.values(), _NOT_EDGE_TYPES, is_wanted=not has_signs)
    if edge_attribute is not None:
        demands = checked_edge_types([data.get(edge_attribute) for data in edges.values()], len(edges))
    if unused:
        doubts.append(
            f"The motif's edge attributes ({unused}) are not used. To count by type, give "
            "Motif(..., edge_types=[...]) and read the network with edge_types=."
        )

    if any(data.get("weight") not in (None, 1) for data in edges.values()):
        doubts.append(
            "The motif's own weights are not used. To weigh its copies, read the network with weighted=True; "
            "for signs, give Motif(..., signs='++-')."
        )
    marks = marks_placed(dict(zip(edges, demands or [()] * len(edges), strict=True)), types, shape)
    implied = Implied(signs=has_signs, attribute=node_attribute, doubts=tuple(doubts), edge_attribute=edge_attribute)
    return marks, implied


def _attribute_of_types(
    mappings: Collection[Mapping[str, Any]], ignored: set[str], *, is_wanted: bool = True
) -> tuple[str | None, str]:
    """The only attribute, if it holds text or whole numbers. Otherwise None, and a list of those that go unused."""
    present = {name for mapping in mappings for name, value in mapping.items() if value is not None}
    candidates = sorted(present - ignored, key=str)
    if is_wanted and len(candidates) == 1:
        given = [mapping[candidates[0]] for mapping in mappings if mapping.get(candidates[0]) is not None]
        if ignored is _NOT_EDGE_TYPES:  # an edge may have several
            given = [one for value in given for one in _as_list(value)]
        if all(isinstance(value, str | numbers.Integral) and type_name(value) for value in given):
            return candidates[0], ""
    return None, ", ".join(map(quoted, candidates))


def given_marks(given: Any, shape: Shape, signs: Any, types: Any, edge_types: Any) -> Marks:
    """The marks from those arguments of `Motif`, for a motif that was `given` as text, edges or a graph.

    Lists follow the numbering of `Motif.edges`, and dicts use the user's names of the nodes. If the lists would mean
    another motif in the user's own order, a warning says so.
    """
    if signs is not None and edge_types is not None:
        raise ValueError("a motif has signs or types of edge, and not both; make each sign a part of a type's name")
    pairs = _pairs_in(given)
    place = _places(pairs, shape) if pairs else {node: node for node in range(shape.layout.n_nodes)}
    n_edges = len(shape.edges)
    demands: tuple[Demand, ...] = () if signs is None else checked_signs(signs, n_edges)
    if isinstance(edge_types, Mapping):
        demands = _demands_by_pair(edge_types, place, shape)
    elif edge_types is not None:
        demands = checked_edge_types(edge_types, n_edges)
    node_types: tuple[str, ...] = ()
    if isinstance(types, Mapping):
        if set(map(str, types)) != set(map(str, place)):
            raise ValueError(f"types must name the motif's nodes, which are {', '.join(map(quoted, place))}")
        as_text = {str(node): value for node, value in types.items()}
        node_types = _types_placed({node: as_text[str(node)] for node in place}, place)
    elif types is not None:
        node_types = checked_types(types, shape.layout.n_nodes)
    marks = Marks(demands, node_types)

    if pairs and len(pairs) == n_edges:
        are_numbers = all(str(node).isdecimal() for node in place)
        nodes = sorted(place, key=lambda node: int(node)) if are_numbers else list(place)
        if demands and not isinstance(edge_types, Mapping):
            demands = _demands_placed(dict(zip(pairs, demands, strict=True)), place, shape)
        if node_types and not isinstance(types, Mapping):
            node_types = _types_placed(dict(zip(nodes, node_types, strict=True)), place)
        if canonical_marks(shape, Marks(demands, node_types)) != canonical_marks(shape, marks):
            warnings.warn(
                f"signs and types follow the motif's own numbering, whose edges are {shape.edges}, and not the order "
                "in which you listed them. To use yours, give a networkx graph with attributes, or types as a dict",
                UserWarning,
                stacklevel=3,
            )
    return marks


def _demands_by_pair(edge_types: Mapping[Any, Any], place: Mapping[Any, int], shape: Shape) -> tuple[Demand, ...]:
    """From a dict by the user's pairs of nodes. An edge that it does not name may have any type."""
    number_of = {str(node): number for node, number in place.items()}
    by_edge: dict[tuple[int, int], Any] = {}
    for pair, given in edge_types.items():
        ends = tuple(number_of.get(str(node), -1) for node in pair) if isinstance(pair, tuple) else ()
        orders = [ends] if shape.layout.directed else [ends, ends[::-1]]
        edge = next((edge for edge in shape.edges if edge in orders), None)
        if edge is None or edge in by_edge:
            raise ValueError(f"each key of edge_types is one of the motif's edges, as a pair and once; not {pair!r}")
        by_edge[edge] = given
    return checked_edge_types([by_edge.get(edge) for edge in shape.edges], len(shape.edges))


def marks_placed(demands: Mapping[tuple[Any, Any], Demand], types: Mapping[Any, Any], shape: Shape) -> Marks:
    """The marks of a graph of this shape in any numbering. `demands` has all its edges, and `types` may be empty."""
    place = _places(list(demands), shape)
    marks = Marks(_demands_placed(demands, place, shape), _types_placed(types, place) if types else ())
    return canonical_marks(shape, marks)


def is_renumbered(given: Any, shape: Shape) -> bool:
    """Whether a user numbered the nodes from 0, in a way that the shape does not."""
    pairs = _pairs_in(given)
    if {str(node) for pair in pairs for node in pair} != set(map(str, range(shape.layout.n_nodes))):
        return False
    users_bits = {shape.layout.bit(int(tail), int(head)) for tail, head in pairs}
    return users_bits != {shape.layout.bit(*edge) for edge in shape.edges}


def _pairs_in(given: Any) -> list[tuple[Any, Any]]:
    """The edges in the user's own order and names. There are none if the motif was named."""
    return list(_attributes(given)[1]) if hasattr(given, "is_directed") else listed_edges(given)


def marks_on_sides(shape: Shape, marks: Marks, two_mode: Shape, rows: set[int]) -> Marks:
    """An undirected motif's marks on the two-mode one that it becomes with these rows."""
    names = [f"{'r' if node in rows else 'c'}{node}" for node in range(shape.layout.n_nodes)]
    pairs = [(names[tail], names[head]) for tail, head in shape.edges]
    demands = dict(zip(pairs, marks.demands or [()] * len(pairs), strict=True))
    return marks_placed(demands, dict(zip(names, marks.types, strict=False)), two_mode)


def _attributes(graph: Any) -> tuple[dict[Any, dict[str, Any]], dict[tuple[Any, Any], dict[str, Any]]]:
    """The attributes of each node and of each edge, of an igraph or a networkx graph."""
    if hasattr(graph, "vcount"):
        of_nodes = {vertex.index: vertex.attributes() for vertex in graph.vs}
        return of_nodes, _merged((*edge.tuple, edge.attributes()) for edge in graph.es)
    edges = graph.edges(data=True)
    if graph.is_multigraph() and _has_chosen_keys(graph):
        edges = [(tail, head, {"key": key, **data}) for tail, head, key, data in graph.edges(keys=True, data=True)]
    return dict(graph.nodes(data=True)), _merged(edges)


def _has_chosen_keys(graph: Any) -> bool:
    """networkx's own keys number the edges of each pair from 0."""
    return any(list(keys) != list(range(len(keys))) for by_head in graph.adj.values() for keys in by_head.values())


def _merged(edges: Iterable[tuple[Any, Any, Mapping[str, Any]]]) -> dict[tuple[Any, Any], dict[str, Any]]:
    """Parallel edges are one, which has all their values of an attribute."""
    merged: dict[tuple[Any, Any], dict[str, Any]] = {}
    for tail, head, data in edges:
        known = merged.setdefault((tail, head), {})
        for name, value in data.items():
            if known.get(name) is None:
                known[name] = value
            elif value is not None and _as_list(value) != _as_list(known[name]):
                known[name] = [*_as_list(known[name]), *_as_list(value)]
    return merged


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | set) else [value]


def _places(pairs: Sequence[tuple[Any, Any]], shape: Shape) -> dict[Any, int]:
    """The number in the shape of each of the user's nodes: the first numbering that turns their edges into its own."""
    layout, edges = shape
    nodes = list(dict.fromkeys(itertools.chain(*pairs)))
    wanted = {layout.bit(*edge) for edge in edges}

    def fits(place: dict[Any, int]) -> bool:
        if len(layout.sizes) == 2:  # the nodes that are called r0, r1, ... must be the rows
            n_rows = layout.sizes[0]
            if any((str(node)[0] == "r") != (number < n_rows) for node, number in place.items()):
                return False
        return {layout.bit(place[tail], place[head]) for tail, head in pairs} == wanted

    numberings = (dict(zip(nodes, order, strict=True)) for order in itertools.permutations(range(len(nodes))))
    return next(filter(fits, numberings))


def _types_placed(types: Mapping[Any, Any], place: Mapping[Any, int]) -> tuple[str, ...]:
    """The types of the user's nodes, in the order of the shape's."""
    in_order = [types[node] for node in sorted(place, key=place.__getitem__)]
    return checked_types([None if isinstance(name, str) and not name else name for name in in_order], len(place))


def _demands_placed(
    demands: Mapping[tuple[Any, Any], Demand], place: Mapping[Any, int], shape: Shape
) -> tuple[Demand, ...]:
    """The demands of the user's edges, in the order of the shape's."""
    by_bit = {shape.layout.bit(place[tail], place[head]): demand for (tail, head), demand in demands.items()}
    return tuple(by_bit[shape.layout.bit(*edge)] for edge in shape.edges)
