"""GEXF 1.0 to 1.3: nodes with their labels, and edges with their own type and weight.

All times are pooled, and a weight that varies with time is taken at its largest. Nested nodes are flattened.
"""

from typing import Any

from netmoments.network import Network
from netmoments.readers.formats.markup.xml_stream import stream
from netmoments.readers.formats.records import Records
from netmoments.readers.reading import Reading
from netmoments.readers.tables.text import as_number


class _Handler:
    def __init__(self, reading: Reading) -> None:
        self.graph: Records | None = None
        self._reading, self._default_type, self._class = reading, "undirected", ""
        self._titles: dict[tuple[str, str | None], str] = {}  # by class and id
        self._open: list[tuple[str, dict[str, Any], dict[str, Any]]] = []  # nodes and edges, with their values

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "graph":
            self.graph = self.graph or Records()
            self._default_type = attributes.get("defaultedgetype", "undirected")
            if attributes.get("mode") == "dynamic":
                self._reading.note("the network changes with time; all its times are pooled")
        elif tag == "attributes":
            self._class = attributes.get("class", "")
        elif tag == "attribute":
            self._titles[self._class, attributes.get("id")] = attributes.get("title", "").lower()
        elif tag in ("node", "edge"):
            self._open.append((tag, attributes, {}))
        elif tag == "attvalue" and self._open:
            self._add_value(attributes.get("for", attributes.get("id", "")), attributes.get("value", ""))

    def _add_value(self, key: str, value: str) -> None:
        owner, _, values = self._open[-1]
        title = self._titles.get((owner, key)) or key
        if title == "weight" and title in values:
            self._reading.note("a weight that varies with time is taken at its largest")
            value = max(value, values[title], key=lambda text: as_number(text) or 0.0)
        values[title] = value

    def end(self, tag: str, text: str) -> None:
        if tag not in ("node", "edge"):
            return
        _, attributes, values = self._open.pop()
        if self.graph and tag == "node":
            self.graph.add_node(attributes.get("id"), values | {"label": attributes.get("label")})
        elif self.graph:
            directed = attributes.get("type", self._default_type).lower() == "directed"
            weight = values.get("weight", attributes.get("weight"))
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), {"weight": weight}, directed)


def read(data: bytes, reading: Reading) -> Network:
    handler = _Handler(reading)
    stream(data, handler, "GEXF", reading)
    if handler.graph is None:
        raise ValueError("it has no <graph> element, so it is not GEXF; give the right format=")
    return handler.graph.network(["label"], reading)
