"""Node-link JSON, as networkx, d3, graphology and Cytoscape.js write it; and plain lists of pairs or of neighbours."""

import json
from typing import Any

from netmoments.network import Network
from netmoments.readers import objects
from netmoments.readers.formats.records import Records
from netmoments.readers.reading import Reading

_SHAPE = "JSON needs a list of `nodes` and a list of `links` or `edges`, each with a source and a target; save it so"


def read(data: bytes, reading: Reading) -> Network:
    try:
        document = json.loads(data)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"it is not valid JSON ({error}); if it is truncated, save it again") from error
    try:
        return _from_document(document, reading)
    except (TypeError, AttributeError, KeyError) as error:
        raise ValueError(_SHAPE) from error


def _from_document(document: Any, reading: Reading) -> Network:
    if isinstance(document, list) and all(isinstance(link, dict) for link in document):
        document = {"links": document}
    for wrapper in ("graph", "elements"):
        if "edges" in (document.get(wrapper, ()) if isinstance(document, dict) else ()):
            document = document | document[wrapper]
    if not isinstance(document, dict) or not {"nodes", "links", "edges"} & set(document):
        reading.format = None
        return objects.convert(document, reading)
    nodes = document.get("nodes", [])
    nodes = [{"id": key} | value for key, value in nodes.items()] if isinstance(nodes, dict) else nodes
    nodes = [_fields(node, "id") for node in nodes]
    links = [_fields(link, "source", "target", "weight") for link in _links(document, nodes)]
    ends = [[_hashable(link.get(a, link.get(b))) for a, b in (("source", "from"), ("target", "to"))] for link in links]
    graph = Records()
    for key, node in zip(_keys(nodes, {end for pair in ends for end in pair}), nodes, strict=True):
        graph.add_node(key, node)
    for (source, target), link in zip(ends, links, strict=True):
        graph.add_edge(source, target, link, link.get("directed", document.get("directed")))
    return graph.network(["id", "name"], reading)


def _links(document: dict[str, Any], nodes: list[dict[str, Any]]) -> Any:
    if "adjacency" not in document:
        return document["links" if "links" in document else "edges"]
    rows = zip(nodes, document["adjacency"], strict=False)
    return [link | {"source": node["id"], "target": link["id"]} for node, row in rows for link in row]


def _fields(item: Any, *positional: str) -> dict[str, Any]:
    """An element's fields, with those that it keeps under `data` or `attributes`."""
    if not isinstance(item, dict):
        return dict(zip(positional, item if len(positional) > 1 else [item], strict=False))
    inner = item.get("data", item.get("attributes"))
    return inner | item if isinstance(inner, dict) else item


def _hashable(value: Any) -> Any:
    if isinstance(value, dict):  # d3 replaces the ends by the nodes themselves
        return _hashable(value.get("id", value.get("index")))
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def _keys(nodes: list[dict[str, Any]], ends: set[Any]) -> list[Any]:
    """What the links call the nodes: their ids, keys or names, or, as in early d3, their positions."""
    options = [[_hashable(node.get(key)) for node in nodes] for key in ("id", "key", "name")]
    options = [*(keys for keys in options if None not in keys), list(range(len(nodes)))]
    return next((keys for keys in options if ends <= set(keys)), options[0])
