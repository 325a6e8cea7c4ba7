"""Gives each node its type. A node without one is an error."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from netmoments._text import plural, quoted
from netmoments.network import Network, changed, type_name
from netmoments.readers.node_types import GivenTypes
from netmoments.readers.reading import Arcs, Reading

_MOST_TYPES = 2**15


def attached(arcs: Arcs, reading: Reading) -> Arcs:
    """Types that follow the input's own nodes are put on them now, so that they stay on when nodes move or go."""
    given = reading.node_types
    if given is None:
        return arcs
    if given.attribute is not None:
        values = arcs.attributes(given.attribute) if arcs.attributes else []
        if any(value is not None for value in values):
            return dataclasses.replace(arcs, types=_objects(values))
    if given.in_order is None or _are_by_label(given, range(arcs.n_nodes) if arcs.labels is None else arcs.labels):
        return arcs
    is_numbered = arcs.labels is None or list(arcs.labels) == list(
        range(first := int(arcs.labels[0] == 1), first + arcs.n_nodes)
    )
    if not (arcs.matrix or arcs.lists_nodes or is_numbered):
        raise ValueError("an edge list does not put its nodes in an order; give node_types= as a mapping by label")
    if len(given.in_order) == reading.n_nodes and is_numbered:
        return arcs  # the isolated nodes that are still to come have their types too
    for doubt in doubts_about_places("node_types", [] if arcs.labels is None else list(arcs.labels)):
        reading.warn(doubt)
    return dataclasses.replace(arcs, types=_objects(_in_order(given, arcs.n_nodes, reading)))


def with_types(network: Network, reading: Reading, attached_types: Sequence[Any] | None = None) -> Network:
    given, labels = reading.node_types, network.labels
    if given is None:
        return network
    if attached_types is not None:
        values = [*attached_types, *[None] * (network.n_nodes - len(attached_types))]
    elif given.by_label is not None and (given.in_order is None or _are_by_label(given, labels)):
        values = by_label(given.by_label, network, "node_types")
    elif given.in_order is not None:
        values = list(_in_order(given, network.n_nodes, reading))
    else:
        raise ValueError(
            f"the nodes have no attribute {quoted(given.attribute)}, and no file has that name; "
            "give node_types= as a mapping by label, a sequence or a file"
        )
    names = list(map(type_name, values))
    if untyped := [label for label, name in zip(labels, names, strict=True) if name is None]:
        others = f", and nor {'has' if len(untyped) == 2 else 'have'} {plural(len(untyped) - 1, 'other')}"
        raise ValueError(f"node {quoted(untyped[0])} has no type{others * (len(untyped) > 1)}; give every node one")
    distinct = sorted({str(name) for name in names})
    if len(distinct) > _MOST_TYPES:
        raise ValueError(f"the nodes have {len(distinct):,} different types; give a few kinds of node, not their names")
    number = {name: k for k, name in enumerate(distinct)}
    codes = np.array([number[str(name)] for name in names], np.int32)
    return changed(
        network, types=codes, type_names=tuple(distinct), notes=dict.fromkeys([*network.notes, *reading.notes])
    )


def by_label(values: Mapping[Any, Any], network: Network, option: str) -> list[Any]:
    """Each node's value, or None. 7 and '7' match, as a file holds text."""
    as_text, labels = {str(label): value for label, value in values.items()}, network.labels
    if network.two_mode and len(set(labels)) < len(labels):
        raise ValueError(f"rows and columns share labels; give {option} as a list, with the rows first")
    return [values.get(label, as_text.get(str(label))) for label in labels]


def doubts_about_places(option: str, labels: Sequence[Any]) -> list[str]:
    """A list follows the order of the nodes. Where they are numbers out of order, it may be meant by number."""
    if not labels or not all(isinstance(label, int | np.integer) for label in labels):
        return []
    numbers = np.array(labels)
    if (np.diff(numbers) > 0).all() or np.unique(numbers).size < numbers.size or np.ptp(numbers) >= numbers.size:
        return []
    return [
        f"{option} follows the input's order of nodes, which begins {', '.join(map(str, labels[:4]))}, and not their "
        f"numbers. If entry k is meant for node k, give {option} as a dict by node."
    ]


def _are_by_label(given: GivenTypes, labels: Sequence[Any]) -> bool:
    return given.by_label is not None and 2 * len(set(map(str, labels)) & set(given.by_label)) > len(labels)


def _in_order(given: GivenTypes, n_nodes: int, reading: Reading) -> Sequence[Any]:
    values = given.in_order or ()
    if given.is_a_file and len(values) == n_nodes + 1 and values[0] not in values[1:]:
        reading.note(f"the first line of the types, {quoted(values[0])}, is taken as a heading")
        return values[1:]
    if len(values) != n_nodes:
        raise ValueError(f"node_types has {len(values):,} entries for {n_nodes:,} nodes; give one for each node")
    return values


def _objects(values: Sequence[Any]) -> Any:
    return np.fromiter(values, object, len(values))
