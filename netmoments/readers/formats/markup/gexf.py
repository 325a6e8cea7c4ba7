"""GEXF 1.0 to 1.3: nodes with their labels, edges with their own type, and the attributes of both.

All times are pooled, and a weight that varies with time is taken at its largest. Any other attribute that does
keeps its last value. Nested nodes are flattened.
"""

from typing import Any

from netmoments._text import quoted
from netmoments.network import Network
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.formats.markup.xml_stream import stream, typed_value
from netmoments.readers.formats.records import Records
from netmoments.readers.reading import Reading

_TEXT_TYPES = ("string", "boolean", "anyURI")
_DIRECTIONS = ("directed", "undirected", "mutual")
_OF_AN_EDGE = ("weight", "value", "sign", "kind", "label")  # which its tag may hold


class _GexfHandler:
    def __init__(self, reading: Reading) -> None:
        self.graph: Records | None = None
        self._reading = reading
        self._default_type = "undirected"
        self._class = ""  # `node` or `edge`: whose attributes are being declared
        self._declared: dict[tuple[str, str | None], dict[str, str]] = {}  # attributes, by class and id
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self._latest_id = ""  # of the attribute to which a <default> belongs
        self._open: list[tuple[str, dict[str, Any], dict[str, Any]]] = []  # nodes and edges, with their values

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "graph":
            self.graph = self.graph or Records(default_weight=1.0)
            self._default_type = attributes.get("defaultedgetype", "undirected")
            if attributes.get("mode") == "dynamic":
                self._reading.note("the network changes with time; all its times are pooled")
        elif tag == "attributes":
            self._class = attributes.get("class", "")
        elif tag == "attribute":
            self._latest_id = attributes.get("id", "")
            self._declared[self._class, self._latest_id] = attributes
        elif tag in ("node", "edge"):
            self._open.append((tag, attributes, {}))
        elif tag == "attvalue" and self._open:
            owner, _, values = self._open[-1]
            self._add_value(values, owner, attributes.get("for", attributes.get("id", "")), attributes.get("value", ""))

    def _add_value(self, values: dict[str, Any], owner: str, key: str, text: str) -> None:
        """Put one value of a node or an edge into `values`, under its declared title and with its declared type."""
        declared = self._declared.get((owner, key), {})
        title = declared.get("title") or key
        kind = declared.get("type")
        if owner == "edge" and title.lower() in ("weight", "value"):
            title = title.lower()
            kind = kind if kind in _TEXT_TYPES else "double"
        value = typed_value(text, kind)
        if owner == "edge" and title in ("weight", "value") and title in values:
            self._reading.note(f"a {title} that varies with time is taken at its largest")
            value = max(value, values[title], key=lambda weight: as_number(str(weight)) or 0.0)
        elif values.get(title, value) != value:
            self._say_that_it_varies(owner, title)
        values[title] = value

    def _say_that_it_varies(self, owner: str, title: str) -> None:
        reading = self._reading
        used = reading.named_fields if owner == "edge" else [reading.node_attribute]
        may_be_guessed = owner == "edge" and (reading.needs_weights or reading.edge_types) and not used
        text = f"{quoted(title)} of some {owner}s varies with time, and its last value is taken"
        if may_be_guessed or title.casefold() in (str(name).casefold() for name in used):
            reading.warn(f"The attribute {text}. To choose a time, filter the network before saving it.")
        else:
            reading.note(f"the attribute {text}")

    def end(self, tag: str, text: str) -> None:
        if tag == "default" and self._class in self._defaults:
            self._add_value(self._defaults[self._class], self._class, self._latest_id, text.strip())
        if tag not in ("node", "edge"):
            return
        _, attributes, values = self._open.pop()
        if self.graph and tag == "node":
            self.graph.add_node(attributes.get("id"), self._defaults[tag] | values | {"label": attributes.get("label")})
        elif self.graph:
            source = attributes.get("source")
            target = attributes.get("target")
            kind = attributes.get("type", self._default_type).lower()
            in_the_tag = {name: attributes[name] for name in _OF_AN_EDGE if name in attributes}
            if kind not in _DIRECTIONS:  # networkx writes an attribute called `type` in the place of the direction
                in_the_tag["type"] = attributes.get("type", kind)
                kind = self._default_type.lower()
            if "weight" in in_the_tag:
                in_the_tag["weight"] = typed_value(in_the_tag["weight"], "double")
            values = self._defaults[tag] | in_the_tag | values
            self.graph.add_edge(source, target, values, kind in ("directed", "mutual"))
            if kind == "mutual" and source != target:
                self.graph.add_edge(target, source, values, directed=True)


def read(data: bytes, reading: Reading) -> Network:
    handler = _GexfHandler(reading)
    stream(data, handler, "GEXF", reading)
    if handler.graph is None:
        raise ValueError("it has no <graph> element, so it is not GEXF; give the right format=")
    return handler.graph.network(["label"], reading)
