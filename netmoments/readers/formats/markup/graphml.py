"""GraphML: nodes and edges with their attributes and the defaults of those, and each edge's direction.

Nested graphs are flattened. Hyperedges are refused, and ports are ignored.
"""

from typing import Any

from netmoments.network import Network
from netmoments.readers.formats.markup.xml_stream import stream, typed_value
from netmoments.readers.formats.records import Records, one_of
from netmoments.readers.reading import Reading

_DIRECTED = {"true": True, "1": True, "directed": True, "false": False, "0": False, "undirected": False}
_HEAD_BYTES = 1000


class _GraphmlHandler:
    def __init__(self) -> None:
        self.graphs: list[Records] = []
        self.groups: set[tuple[int, str | None]] = set()  # the nodes that hold a nested graph
        self._keys: dict[tuple[str, str | None], dict[str, str]] = {}  # by domain and id
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self._open: list[tuple[str, dict[str, str], dict[str, Any]]] = []  # tag, XML attributes, data
        self._directions: list[bool | None] = []  # the default of each open graph, outermost first

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "hyperedge":
            raise ValueError("it holds hyperedges; save a graph of plain edges")
        if tag == "key":
            self._keys |= {(domain, attributes.get("id")): attributes for domain in self._domains(attributes)}
        elif tag == "graph":
            if not self._directions:
                self.graphs.append(Records(attributes.get("id", "")))
            elif self._open[-1][0] == "node":  # a graph nested in a node
                self.groups.add((id(self.graphs[-1]), self._open[-1][1].get("id")))
            self._directions.append(_DIRECTED.get(attributes.get("edgedefault", "").lower()))
        self._open.append((tag, attributes, {}))

    def end(self, tag: str, text: str) -> None:
        _, attributes, data = self._open.pop()
        parent, of_parent, parents_data = self._open[-1] if self._open else ("", {}, {})
        if tag == "default" and parent == "key":
            for domain in self._domains(of_parent):
                self._defaults[domain] |= _datum(of_parent, text)
        elif tag == "data" and parent in self._defaults:
            key = attributes.get("key", "")
            parents_data |= _datum(self._keys.get((parent, key), {"id": key}), text)
        elif tag == "graph":
            self._directions.pop()
        elif tag == "node" and parent == "graph":
            self.graphs[-1].add_node(attributes.get("id"), self._defaults["node"] | data)
        elif tag == "edge" and parent == "graph":
            directed = _DIRECTED.get(attributes.get("directed", "").lower(), self._directions[-1])
            data = self._defaults["edge"] | attributes | data
            self.graphs[-1].add_edge(attributes.get("source"), attributes.get("target"), data, directed)

    def _domains(self, key: dict[str, str]) -> list[str]:
        """Which of `node` and `edge` a <key> declares an attribute for."""
        return [domain for domain in self._defaults if key.get("for", "all") in (domain, "all")]


def _datum(key: dict[str, str], text: str) -> dict[str, Any]:
    """One attribute's name and value, as its <key> declares them."""
    return {key.get("attr.name", key.get("id", "")): typed_value(text, key.get("attr.type"))}


def read(data: bytes, reading: Reading) -> Network:
    handler = _GraphmlHandler()
    stream(data, handler, "GraphML", reading)
    graph = one_of([(graph.name, graph) for graph in handler.graphs], reading)
    graph.drop_groups({node for owner, node in handler.groups if owner == id(graph)}, reading)
    graph.is_from_igraph = b"Created by igraph" in data[:_HEAD_BYTES]
    return graph.network(["name"], reading)
