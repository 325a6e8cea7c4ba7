"""Collects the nodes and edges that a file names one at a time, for any format that does so."""

import array
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from netmoments._text import plural, quoted
from netmoments.network import Network
from netmoments.readers import files
from netmoments.readers.building import sides
from netmoments.readers.building.policy import build, with_directions
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.fields.attributes import EdgeAttributes, chosen_edges, say_given_weight_1
from netmoments.readers.nodes import attributes as node_attributes
from netmoments.readers.reading import Arcs, Reading, TypesOfLinks

Item = TypeVar("Item")
# Keys that belong to a format's own structure, and are no attributes of an edge.
_OF_THE_FORMAT = {"source", "target", "from", "to", "id", "directed", "undirected", "data", "attributes", "metadata"}
_USUAL_WEIGHTS = "weight", "Weight", "value"


class Links:
    """Edges between numbered nodes. Each may have a weight and a direction of its own."""

    def __init__(self) -> None:
        self.sources = array.array("q")
        self.targets = array.array("q")
        self._weights = array.array("d")
        self._directed = array.array("b")
        self._unweighted = 0  # how many were given no weight
        self._relations: list[tuple[str, int]] = []  # each one's name, and the first of its links

    def begin_relation(self, name: str) -> None:
        """The links that follow have this type."""
        self._relations.append((name, len(self.sources)))

    def add(self, source: int, target: int, weight: Any = None, directed: bool = True) -> None:
        """The weight may be a number, its text, or nothing."""
        if weight is None or weight == "":
            weight = 1.0
            self._unweighted += 1
        elif not isinstance(weight, float):
            text = weight
            weight = as_number(str(text).strip())
            if weight is None:
                raise ValueError(f"edge {len(self.sources) + 1} has {quoted(text)} for a weight; make it a number")
        self.sources.append(source)
        self.targets.append(target)
        self._weights.append(weight)
        self._directed.append(directed)

    def add_with_sign(self, layer: "Links", sign: float) -> None:
        """Add those of a layer whose ties all have one sign, or none of them if that is 0."""
        if not sign:
            return
        for source, target, weight in zip(layer.sources, layer.targets, layer._weights, strict=True):
            self.add(source, target, sign * abs(weight))

    def arcs(self, n_nodes: int, labels: Any, reading: Reading, says_direction: bool = True) -> Arcs:
        """The links so far. Their own directions count only if the format `says_direction`."""
        weighted = self._unweighted < len(self.sources)
        if weighted and self._unweighted:
            if reading.signed:
                raise ValueError(f"{plural(self._unweighted, 'edge has', 'edges have')} no sign; give each one")
            say_given_weight_1(self._unweighted, reading)
        weights = np.array(self._weights) if weighted else None
        arcs = Arcs(n_nodes, np.array(self.sources), np.array(self.targets), weights, labels)
        if reading.edge_types and self._relations:
            names, starts = zip(*self._relations, strict=True)
            codes = np.repeat(np.arange(len(names)), np.diff([*starts, len(self.sources)]))
            arcs.types = TypesOfLinks.of(list(map(spelling, names)), codes)
        return with_directions(arcs, np.array(self._directed, bool), reading) if says_direction else arcs


class _EdgeRecord(NamedTuple):
    source: Any
    target: Any
    attributes: dict[str, Any]
    directed: bool | None


class Records:
    """Nodes under the file's own ids, with their attributes, and edges between those ids."""

    def __init__(self, name: str = "", default_weight: float | None = None) -> None:
        self.name = name
        self.nodes: dict[Hashable, dict[str, Any]] = {}
        self.edges: list[_EdgeRecord] = []
        self.is_from_igraph = False
        self._default_weight = default_weight

    def add_node(self, key: Any, attributes: dict[str, Any]) -> None:
        """A node that is declared again gains the further attributes."""
        if key is None or key == "":
            raise ValueError(f"node {len(self.nodes) + 1} has an empty id; give it one")
        self.nodes.setdefault(key, {}).update(attributes)

    def add_edge(self, source: Any, target: Any, attributes: dict[str, Any], directed: bool | None) -> None:
        if source in (None, "") or target in (None, ""):
            raise ValueError(f"edge {len(self.edges) + 1} has an empty source or target; mend or remove it")
        kept = {name: value for name, value in attributes.items() if name not in _OF_THE_FORMAT and value != ""}
        self.edges.append(_EdgeRecord(source, target, kept, directed))

    def drop_groups(self, groups: set[Any], reading: Reading) -> None:
        """`groups` are the nodes that hold other nodes. Leave out those without an edge of their own."""
        if groups:
            boxes = groups - {end for edge in self.edges for end in edge[:2]}
            self.nodes = {key: attributes for key, attributes in self.nodes.items() if key not in boxes}
            reading.note(f"nested graphs are flattened, and {plural(len(boxes), 'group')} without edges left out")

    def network(self, label_keys: Sequence[str], reading: Reading) -> Network:
        """The labels are the first of the attributes `label_keys` that tells all nodes apart, or else the ids."""
        number = {key: position for position, key in enumerate(self.nodes)}
        # A node that only an edge names gets the next number.
        ends = np.array([number.setdefault(end, len(number)) for edge in self.edges for end in edge[:2]], np.int64)
        mappings = [edge.attributes for edge in self.edges]
        options: dict[str, Any] = {"usual_weights": _USUAL_WEIGHTS, "default_weight": self._default_weight}
        kept, weights, types = chosen_edges(EdgeAttributes.of_mappings(mappings, **options), reading)
        if self.nodes and len(number) > len(self.nodes):
            reading.warn(
                f"Edges name {plural(len(number) - len(self.nodes), 'node')} that the file does not declare, such as "
                f"{quoted(list(number)[len(self.nodes)])}. They are added."
            )
        namings = (tuple(self.nodes.get(key, {}).get(name) for key in number) for name in label_keys)
        labels = next(filter(_tells_apart, namings), tuple(number))
        arcs = Arcs(
            len(number), ends[0::2][kept], ends[1::2][kept], weights, labels, lists_nodes=bool(self.nodes), types=types
        )
        if any(edge.directed is not None for edge in self.edges):
            arcs = with_directions(arcs, np.array([bool(edge.directed) for edge in self.edges])[kept], reading)
        nodes = [self.nodes.get(key, {}) for key in number]
        arcs.attributes = node_attributes.of_mappings(nodes, reading.node_attribute)
        has_other_numbers = labels != tuple(number) and node_attributes.are_numbers(labels)
        if has_other_numbers and arcs.attributes.get("id") == list(range(len(nodes))):
            del arcs.attributes["id"]  # the file's own count of its nodes, which is no rival of their labels
        if self.is_from_igraph:
            _doubt_none_as_text(arcs.attributes, reading)
        arcs.is_column = sides.of_attributes(arcs.attributes, reading)
        return build(arcs, reading)


def _doubt_none_as_text(attributes: node_attributes.Attributes, reading: Reading) -> None:
    """igraph writes a text that a node lacks as the word None, which may also be a real level."""
    wanted = None if reading.node_attribute is None else node_attributes.name_in(attributes, reading.node_attribute)
    for name, values in attributes.items():
        if wanted in (None, name) and "None" in values:
            doubt = (
                f"Some nodes have 'None' as their {quoted(name)}, which is read as a level. But igraph writes that "
                "for a missing value too; if it is one, give those nodes a value."
            )
            if wanted is None:
                reading.doubt_of_attributes = doubt  # which is told once an attribute is used
            else:
                reading.warn(doubt)
            return


def _tells_apart(labels: tuple[Any, ...]) -> bool:
    return all(isinstance(label, str | int | float) for label in labels) and len(set(labels)) == len(labels)


def one_of(networks: Sequence[tuple[str, Item]], reading: Reading) -> Item:
    """The network that `member=` names, or else the first, with a note that names the others."""
    named: dict[str, Item] = {}
    for position, (name, network) in enumerate(networks, 1):
        named[name if name and name not in named else f"{name} {position}".strip()] = network
    if reading.member is not None or not named:
        return named[files.choose_member(list(named), "network", reading)]
    first, *others = named
    if others:
        listed = ", ".join(map(quoted, others[:10]))
        reading.note(f"of {len(named)} networks only {quoted(first)} is read; member= chooses from {listed}")
    return named[first]
