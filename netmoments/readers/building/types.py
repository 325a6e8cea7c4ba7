"""Gives each node its type or its group. A node without one is an error.

Types and groups are both *levels*: the values of a factor on the nodes. They may be given as the name of an attribute,
by label, or in the order of the nodes.
"""

import dataclasses
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, quoted
from netmoments.network import Network, changed, storage_of, type_name, with_remarks
from netmoments.readers.building import sides
from netmoments.readers.building.listed_nodes import is_bare, labels_of
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.levels import warnings_about_levels
from netmoments.readers.nodes import attributes, numbering
from netmoments.readers.nodes.given import (
    GivenLevels,
    values_by_label,
    warnings_about_nodes_without_labels,
    warnings_about_places,
    warnings_about_the_index,
    warnings_about_two_orders,
)
from netmoments.readers.reading import Arcs, Reading

_MOST_TYPES = 2**15
_MANY_TYPES = 8
_IN_ORDER = "(types in the input's order)"  # an attribute, for as long as the network is being built


def attached(arcs: Arcs, reading: Reading) -> Arcs:
    """Types that follow the input's own nodes are put on them now, so that they stay on when nodes move or go."""
    given = reading.node_types
    if given is None or attributes.name_in(arcs.attributes or {}, given.attribute or _IN_ORDER) is not None:
        return arcs
    labels = labels_of(arcs)
    is_an_edge_list = not (arcs.matrix or arcs.lists_nodes)
    if (
        is_an_edge_list
        and given.table is not None
        and (doubt := numbering.doubt_of_edges_from_igraph(given.table, labels))
    ):
        reading.warn(doubt)
    reading.node_types = given = given.through_names(labels, arcs.attributes).fitted_to(labels, is_bare(arcs))
    if given.by_label is not None and is_an_edge_list and not reading.nodes:
        _warn_of_unlinked_nodes(given, labels, reading)
    if is_bare(arcs) and not reading.n_nodes and reading.nodes is None:  # those may add nodes
        for doubt in warnings_about_nodes_without_labels(given, arcs.n_nodes, reading.has_vertex_ids):
            reading.warn(doubt)
    if given.in_order is None or sides.share_labels(arcs, reading):
        return arcs
    first = int(len(labels) > 0 and labels[0] == 1)
    is_numbered = list(labels) == list(range(first, first + arcs.n_nodes))
    if not (arcs.matrix or arcs.lists_nodes or is_numbered):
        raise ValueError("an edge list does not put its nodes in an order; give node_types= as a mapping by label")
    if len(given.in_order) == reading.n_nodes and is_numbered:
        return arcs  # the isolated nodes that are still to come have their types too
    for doubt in warnings_about_places("node_types", labels):
        reading.warn(doubt)
    _check_length(given, arcs.n_nodes)
    levels = _checked(given.in_order, given)
    if not is_bare(arcs) and not attributes.are_numbers(labels):
        reading.note(_note_of_the_order(labels, levels))
    return dataclasses.replace(arcs, attributes={**(arcs.attributes or {}), _IN_ORDER: levels})


def _note_of_the_order(labels: Sequence[Any], levels: Sequence[Any]) -> str:
    """Its fields are sums of hashes, which no order changes. They show if two networks type one node differently."""
    hashes = [zlib.crc32(str(label).encode(errors="replace")) for label in labels]
    with_levels = [
        zlib.crc32(str(level).encode(errors="replace"), start) for start, level in zip(hashes, levels, strict=True)
    ]
    return diagnostics.TYPES_IN_ORDER(nodes=sum(hashes), typing=sum(value**2 for value in with_levels))


def _warn_of_unlinked_nodes(given: GivenLevels, labels: Sequence[Any], reading: Reading) -> None:
    """An edge list cannot show isolated nodes, but a table of types can."""
    linked = set(map(spelling, labels)) | {""}
    typed = [label for label, level in (given.by_label or {}).items() if level is not None]
    unlinked = [label for label in typed if spelling(label) not in linked]
    if unlinked and not _is_a_header(unlinked, given):
        remedy = "give a matrix" if reading.two_mode else "list all nodes in nodes=, which may be the same file"
        reading.warn(
            f"{plural(len(unlinked), 'node has', 'nodes have')} a type but no edge, such as {quoted(unlinked[0])}. "
            f"Such nodes are left out, which raises every density. To keep them, {remedy}."
        )


def _is_a_header(unlinked: Sequence[Any], given: GivenLevels) -> bool:
    """A file's first row that names no node, and a type that no node has."""
    (first, level), *rest = (given.by_label or {}).items()
    return given.is_a_file and list(unlinked) == [first] and all(other != level for _, other in rest)


def with_types(network: Network, reading: Reading) -> Network:
    """The network with the types that `node_types=` gives, numbered in the order of their names."""
    given = reading.node_types
    if given is None:
        return network
    kept = dict(storage_of(network).attributes or {})
    if _IN_ORDER in kept:
        levels = attributes.values_of(kept, _IN_ORDER, network.n_nodes) or []
        notes = list(given.notes)
        doubts = list(given.doubts)
        del kept[_IN_ORDER]
    else:
        levels, notes, doubts = levels_of_nodes(given, network)
    names = list(map(type_name, levels))
    check_that_all_have_one(names, network, given)
    distinct = sorted({str(name) for name in names})
    if len(distinct) > _MOST_TYPES:
        raise ValueError(f"the nodes have {len(distinct):,} different types; give a few kinds of node, not their names")
    number = {name: code for code, name in enumerate(distinct)}
    codes = np.array([number[str(name)] for name in names], np.int32)
    typed = changed(network, types=codes, type_names=tuple(distinct), attributes=kept or None)
    doubts += warnings_about_levels(distinct, "type")
    doubts += warnings_about_a_level_for_each_node(given, distinct, network.n_nodes)
    return with_remarks(typed, notes=[*reading.notes, *notes], warnings=doubts)


def warnings_about_a_level_for_each_node(given: GivenLevels, distinct: Sequence[Any], n_nodes: int) -> list[str]:
    """The nodes' numbers or names may have been read as the levels, or as a part of them."""
    if len(distinct) < max(n_nodes, _MANY_TYPES):
        return []
    remedy = f"give {given.option} as a dict by node"
    if given.table is not None or given.is_a_file:
        remedy = f"save the {given.noun}s with commas or tabs, or without that column"
    return [
        f"Every node has a {given.noun} of its own, such as {quoted(distinct[0])}. If that holds a row's number or "
        f"name too, {remedy}."
    ]


def levels_of_nodes(given: GivenLevels, network: Network) -> tuple[list[Any], list[str], list[str]]:
    """Each node's type or group, which may be None; and the notes and the warnings on how they were matched."""
    stored = storage_of(network)
    labels = network.labels
    if given.attribute is not None:
        if (levels := attributes.values_of(stored.attributes, given.attribute, network.n_nodes)) is not None:
            doubts = [] if stored.doubt_of_attributes is None else [stored.doubt_of_attributes]
            return _checked(levels, given), [], doubts
        if given.table is None:
            raise attributes.no_such_attribute(given.attribute, stored.attributes, given.option)
    are_positions = stored.labels is None or labels == tuple(range(network.n_nodes))
    given = _fitted(given, network, are_positions)
    if given.by_label is None:
        _check_length(given, network.n_nodes)
        doubts = warnings_about_places(given.option, labels) + warnings_about_two_orders(
            given, labels, stored.listed_labels
        )
        doubts += warnings_about_an_edge_list(f"{given.option}=", network)
        return _checked(given.in_order or (), given), list(given.notes), [*given.doubts, *doubts]
    if network.two_mode and len(set(labels)) < len(labels):
        raise ValueError(f"rows and columns share labels; give {given.option} as a list, with the rows first")
    levels = _checked(values_by_label(given.by_label, labels), given)
    has_own_numbers = stored.is_in_order_of_edges or stored.listed_labels is not None  # as an edge list's ids are
    doubts = warnings_about_the_index(given, labels, are_positions and not has_own_numbers)
    doubts = doubts or warnings_about_two_orders(given, labels, stored.listed_labels)
    if stored.labels is None and not given.is_through_names:
        doubts += attributes.warnings_about_other_numbers(given.option, stored.attributes, network.n_nodes)
    return levels, list(given.notes), [*given.doubts, *doubts]


def _fitted(given: GivenLevels, network: Network, are_positions: bool) -> GivenLevels:
    """The levels by label or in order, with any doubt that the network's numbers mean what theirs do."""
    stored = storage_of(network)
    fitted = given.through_names(network.labels, stored.attributes).fitted_to(network.labels, are_positions)
    doubts: list[str | None] = list(fitted.doubts)
    if stored.labels is None:
        doubts += warnings_about_nodes_without_labels(fitted, network.n_nodes, stored.has_vertex_ids)
    if stored.is_in_order_of_edges and given.table is not None:
        doubts.append(numbering.doubt_of_edges_from_igraph(given.table, network.labels))
    return dataclasses.replace(fitted, doubts=list(filter(None, doubts)))


def warnings_about_an_edge_list(option: str, network: Network) -> list[str]:
    """Values without labels follow the network's nodes. An edge list gives named nodes no order of their own."""
    labels = network.labels
    if not storage_of(network).is_in_order_of_edges or attributes.are_numbers(labels):
        return []
    if list(map(str, labels)) == sorted(map(str, labels)):
        return []
    return [
        f"{option} has no labels, and follows the nodes as the edge list brings them up: "
        f"{', '.join(map(quoted, labels[:3]))} and so on. If it is in another order, label it."
    ]


def _checked(levels: Sequence[Any], given: GivenLevels) -> list[Any]:
    if any(issubclass(kind, dict | list) for kind in set(map(type, levels))):
        raise TypeError(
            f"{given.option}= gives some node several values; give each one {given.noun}, as an attribute's name does"
        )
    return list(levels)


def check_that_all_have_one(levels: Sequence[Any], network: Network, given: GivenLevels) -> None:
    """Refuse levels of which some are None, and name the first such node."""
    lacking = [label for label, level in zip(network.labels, levels, strict=True) if level is None]
    if not lacking:
        return
    n_others = len(lacking) - 1
    others = f", and nor {'has' if n_others == 1 else 'have'} {plural(n_others, 'other')}" if n_others else ""
    remedy = "give every node one"
    if given.noun == "group" and given.by_label is not None and not given.has_default_index:
        raise ValueError(f"groups lacks {plural(len(lacking), 'node')}, such as {quoted(lacking[0])}; add them")
    if given.has_default_index:
        remedy = "a Series is matched by its index, so give it the labels as its index, with set_index"
    raise ValueError(f"node {quoted(lacking[0])} has no {given.noun}{others}; {remedy}")


def _check_length(given: GivenLevels, n_nodes: int) -> None:
    if (n_entries := len(given.in_order or ())) != n_nodes:
        raise ValueError(f"{given.option} has {n_entries:,} entries for {n_nodes:,} nodes; give one for each node")
