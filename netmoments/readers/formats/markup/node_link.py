"""Node-link JSON, as networkx, d3, graphology, Cytoscape.js and JGF have it; and lists of pairs or of neighbours."""

import collections
import json
from typing import Any

from netmoments.network import Network
from netmoments.readers import objects
from netmoments.readers.formats.records import Records, one_of
from netmoments.readers.reading import Reading
from netmoments.readers.tables import node_tables

_SHAPE = "JSON needs a list of `nodes` and a list of `links` or `edges`, each with a source and a target; save it so"
_PARTS = {"nodes", "links", "edges"}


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
    document = _unwrapped(document, reading)
    if not isinstance(document, dict) or not _PARTS & set(document):
        reading.format = None
        return objects.convert(document, reading)
    if document.get("hyperedges") or "incidences" in document:
        raise ValueError("it holds hyperedges; save a graph of plain edges")
    nodes = document.get("nodes", [])
    nodes = [{"id": key} | value for key, value in nodes.items()] if isinstance(nodes, dict) else nodes
    nodes = [_fields(node, "id") for node in nodes]
    links = [_fields(link, "source", "target", "weight") for link in _links(document, nodes)]
    if links and not any({"source", "from"} & set(link) for link in links):  # the rows of a table, with any names
        reading.format = None
        reading.nodes = reading.nodes or (node_tables.of_records(nodes) if nodes else None)
        return objects.convert(links, reading)
    ends = [
        (_hashable(link.get("source", link.get("from"))), _hashable(link.get("target", link.get("to"))))
        for link in links
    ]
    graph = Records()
    keys = _keys(nodes, {end for pair in ends for end in pair}, "elements" in document, reading)
    for key, node in zip(keys, nodes, strict=True):
        graph.add_node(key, node)
    for (source, target), link, directed in zip(ends, links, _directions(document, links), strict=True):
        graph.add_edge(source, target, link, directed)
    if "elements" in document:
        graph.drop_groups({node["parent"] for node in nodes if node.get("parent")}, reading)
    return graph.network(["id", "name"], reading)


def _unwrapped(document: Any, reading: Reading) -> Any:
    """The object that holds the nodes and the links, wherever the writer put them."""
    if isinstance(document, list) and _are_elements(document):
        document = {"elements": document}
    if not isinstance(document, dict) or _PARTS & set(document):
        return document
    inner = document.get("elements", document.get("graphs", document.get("graph")))
    if isinstance(inner, list) and all(isinstance(item, dict) for item in inner):
        if "graphs" in document:
            inner = one_of([(str(graph.get("id", graph.get("label", ""))), graph) for graph in inner], reading)
        else:  # Cytoscape.js mixes nodes and edges, and keeps the fields of both under `data`
            inner = {
                "nodes": [item for item in inner if _is_node(item)],
                "edges": [item for item in inner if not _is_node(item)],
            }
    if not isinstance(inner, dict) or not _PARTS & set(inner):
        return document
    return ({} if "elements" in document else {"directed": True}) | document | inner  # JGF is directed by default


def _are_elements(items: list[Any]) -> bool:
    """Whether these are nodes and links as Cytoscape.js has them. Other records are the rows of a table."""
    return all(isinstance(item, dict) for item in items) and (not items or any("data" in item for item in items))


def _is_node(element: dict[str, Any]) -> bool:
    return "data" in element and not {"source", "target", "from", "to"} & set(_fields(element))


def _directions(document: dict[str, Any], links: list[dict[str, Any]]) -> list[bool | None]:
    """graphology gives the graph a `type` and marks edges as `undirected`. The others say `directed`."""
    kind = document["options"].get("type") if isinstance(document.get("options"), dict) else None
    if kind in ("directed", "undirected", "mixed") or any("undirected" in link for link in links):
        return [kind != "undirected" and not link.get("undirected") for link in links]
    said = (link.get("directed", document.get("directed")) for link in links)
    return [direction.lower() == "true" if isinstance(direction, str) else direction for direction in said]


def _links(document: dict[str, Any], nodes: list[dict[str, Any]]) -> Any:
    """The links. networkx's adjacency form has a list of them for each node."""
    if "adjacency" not in document:
        return document["links" if "links" in document else "edges"]
    rows = zip(nodes, document["adjacency"], strict=False)
    links = [link | {"source": node["id"], "target": link["id"]} for node, row in rows for link in row]
    return links if document.get("directed") else _each_once(links)


def _each_once(links: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """An undirected edge stands in the lists of both its ends."""
    unanswered = collections.Counter[tuple[Any, Any]]()
    kept = []
    for link in links:
        source = _hashable(link["source"])
        target = _hashable(link["target"])
        if source != target and unanswered[target, source]:
            unanswered[target, source] -= 1
        else:
            unanswered[source, target] += 1
            kept.append(link)
    return kept


def _fields(item: Any, *positional: str) -> dict[str, Any]:
    """An element's fields, with those that it keeps under `data`, `attributes` or `metadata`.

    An element that is no object is a bare id, or a list of values, and gets the `positional` names.
    """
    if not isinstance(item, dict):
        return dict(zip(positional, item if len(positional) > 1 else [item], strict=False))
    inner = item.get("data", item.get("attributes", item.get("metadata")))
    return inner | item if isinstance(inner, dict) else item


def _hashable(value: Any) -> Any:
    """An id or an end as a key of a dict. JSON has turned any tuple into a list."""
    if isinstance(value, dict):  # d3 replaces the ends by the nodes themselves
        return _hashable(value.get("id", value.get("index")))
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def _keys(nodes: list[dict[str, Any]], ends: set[Any], has_only_ids: bool, reading: Reading) -> list[Any]:
    """What the links call the nodes: their ids, keys or names, or, as in early d3, their positions.

    `has_only_ids` says that the format knows no positions, as that of Cytoscape.js does not.
    """
    options = {field: [_hashable(node.get(field)) for node in nodes] for field in ("id", "key", "name")}
    options = {field: keys for field, keys in options.items() if None not in keys}
    positions = list(range(len(nodes)))
    if fitting := [field for field, keys in options.items() if ends <= set(keys)]:
        if fitting[0] == "name" and ends <= set(positions) and options["name"] != positions and ends:
            reading.warn("The links could give the nodes' names or their positions, and are read as names.")
        return options[fitting[0]]
    by_text = {str(end): end for end in ends}  # a link may say 7 where a node says "7"
    ids = [by_text.get(str(key), key) for key in options.get("id", options.get("key", []))]
    if not ends <= set(positions):
        return ids or options.get("name", positions)
    if ids != positions and ends & set(ids) and not (has_only_ids and ends <= set(ids)):
        taken = "ids" if ends <= set(ids) else "positions"
        reading.warn(f"The links could give the nodes' ids or their positions, and are read as {taken}.")
    return ids if ends <= set(ids) else positions
