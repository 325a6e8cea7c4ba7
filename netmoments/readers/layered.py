"""A mapping from each type of edge to a network of its own, such as a matrix, a graph or a file."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments.network import Network, edge_ends, storage_of, type_name
from netmoments.node_matching import NodeKey, check_the_names, nodes_of
from netmoments.readers.building import layers
from netmoments.readers.building.policy import build
from netmoments.readers.options import OPTION_NAMES, ReadOptions
from netmoments.readers.reading import Arcs, Reading, TypesOfLinks, is_file

# These apply once, to the joined network. All other options apply to each layer.
_OF_THE_WHOLE = "n_nodes", "nodes", "node_types", "edge_types", "undirected_types"


def holds_networks(given: Any) -> bool:
    """Whether it is a mapping whose values are all networks, and not the neighbours of nodes or a table's columns."""

    def is_a_network(value: Any) -> bool:
        is_a_matrix = len(getattr(value, "shape", ())) == 2
        return is_a_matrix or isinstance(value, Network) or hasattr(value, "is_directed")

    return isinstance(given, Mapping) and bool(given) and all(map(is_a_network, given.values()))


def fits(given: Any, options: ReadOptions) -> bool:
    """With `edge_types=True`, the values may also be files, or lists of rows or of edges."""
    if options.edge_types is not True or not isinstance(given, Mapping) or not given:
        return False
    return all(map(_may_be_a_layer, given.values()))


def _may_be_a_layer(value: Any) -> bool:
    has_rows = isinstance(value, list | tuple) and all(isinstance(row, list | tuple) for row in value)
    return has_rows or is_file(value) or holds_networks({None: value})


def read(sources: Mapping[Any, Any], options: ReadOptions, read_one: Callable[[Any, ReadOptions], Network]) -> Network:
    """Any table of nodes among the `options` has been read."""
    reading = Reading.of(options)
    if reading.cutting is not None or reading.missing == "drop":
        raise ValueError(
            "a mapping of types takes one threshold, and not missing='drop'; give one list of edges with a column of "
            "their types, or prepare each layer first"
        )
    names = [(type_name(key) or "").strip() for key in sources]
    if not all(names) or len(set(names)) < len(names):
        raise ValueError("each key of the mapping names a type of edge; give each a name of its own")
    of_a_layer = dataclasses.replace(options, **{name: getattr(ReadOptions, name) for name in _OF_THE_WHOLE})
    networks = []
    for name, source in zip(names, sources.values(), strict=True):
        is_undirected = name in reading.undirected_types or _has_no_directions(source)
        try:
            own = dataclasses.replace(of_a_layer, directed=of_a_layer.directed and not is_undirected)
            networks.append(read_one(source, own))
        except ValueError as error:
            raise ValueError(f"type {quoted(name)}: {error}") from error
        if networks[-1].directed != own.directed or networks[-1].two_mode != bool(own.two_mode):
            option = "directed" if networks[-1].directed else "two_mode"
            raise ValueError(f"the Network of type {quoted(name)} is of another kind; give {option}=True")

    kept = {name: getattr(options, name) for name in OPTION_NAMES if name in (*_OF_THE_WHOLE, "directed", "two_mode")}
    whole = Reading.of(ReadOptions(**kept))
    whole.two_mode = bool(whole.two_mode)  # any signs of two modes have been spoken of
    layers.say_what_was_found(names, networks, whole)
    for name, network in zip(names, networks, strict=True):
        if storage_of(network).values is not None:
            whole.note(f"type {quoted(name)}: the values of its edges are not kept")
    return build(_joined(names, networks, whole), whole)


def _has_no_directions(source: Any) -> bool:
    if isinstance(source, Network):
        return not source.directed
    return hasattr(source, "is_directed") and not source.is_directed()


def _joined(names: Sequence[str], networks: Sequence[Network], reading: Reading) -> Arcs:
    """The links of all the layers, on all their nodes. Those are matched by label, or by position if none has any."""
    nodes = list(map(nodes_of, networks))
    for name, of_layer in zip(names[1:], nodes[1:], strict=True):
        check_the_names(nodes[0], of_layer, (f"the type {quoted(names[0])}", f"the type {quoted(name)}"))
    by_layer = [of_layer.places(as_text=True) for of_layer in nodes]
    are_alike = all(list(places) == list(by_layer[0]) for places in by_layer)
    if any(of_layer.is_bare for of_layer in nodes) and not are_alike:
        raise ValueError("a matrix without labels needs all the types on the same nodes in one order; label them all")
    label_of: dict[NodeKey, Any] = {}
    for of_layer, places in zip(nodes, by_layer, strict=True):
        if len(places) < len(of_layer.labels):
            raise ValueError("a label stands for two nodes, so the types cannot be joined; make the labels differ")
        label_of |= {key: of_layer.labels[node] for key, node in places.items() if key not in label_of}
    are_numbers = all(isinstance(label, int) for label in label_of.values())
    keys = sorted(label_of, key=lambda key: (key[0], label_of[key] if are_numbers and not are_alike else 0))
    number_of = {key: number for number, key in enumerate(keys)}
    numbers = [np.array([number_of[key] for key in places], np.int64) for places in by_layer]
    if len(networks) > 1 and sum(map(len, by_layer)) == len(keys):
        reading.warn("No node is in two of the types' networks. If they have the same nodes, label them alike.")

    ends = np.hstack([own[np.array(edge_ends(network))] for own, network in zip(numbers, networks, strict=True)])
    codes = np.repeat(np.arange(len(names)), [network.n_edges for network in networks])
    undirected = [name for name, network in zip(names, networks, strict=True) if not network.directed]
    attributes: dict[Any, list[Any]] = {}
    for own, network in zip(numbers, networks, strict=True):
        for name, values in (storage_of(network).attributes or {}).items():
            _add_attribute(attributes.setdefault(name, [None] * len(keys)), name, own, values, reading)
    return Arcs(
        len(keys),
        ends[0],
        ends[1],
        labels=None if all(of_layer.is_bare for of_layer in nodes) else tuple(label_of[key] for key in keys),
        directed=bool(reading.directed),
        is_column=np.array([is_column for is_column, _ in keys], bool) if reading.two_mode else None,
        lists_nodes=are_alike or bool(reading.two_mode),
        attributes=attributes,
        types=TypesOfLinks.of(names, codes, undirected),
    )


def _add_attribute(known: list[Any], name: Any, nodes: Any, values: Sequence[Any], reading: Reading) -> None:
    """A node keeps the first value that a layer gives it."""
    for node, value in zip(nodes.tolist(), values, strict=False):
        if known[node] is None:
            known[node] = value
        elif value is not None and value != known[node]:
            say = reading.warn if name == reading.node_attribute else reading.note
            say(f"the types' networks disagree on the node attribute {quoted(name)}; the first is taken")
