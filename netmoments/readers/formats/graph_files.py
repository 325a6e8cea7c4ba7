"""Formats made for graphs: GraphML, GML, GEXF, Pajek, METIS and adjacency lists."""

import array
import io
import math
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from netmoments.network import Network
from netmoments.readers import files, labels, objects
from netmoments.readers.policy import Arcs, Reading, build, check_size
from netmoments.readers.tables import text


def _plain_xml(data: bytes) -> bytes:
    if b"<!ENTITY" in data:
        raise ValueError("it defines XML entities, which can expand without limit; save it without them")
    return re.sub(rb"\A\s*<\?xml[^>]*>", b"", data)  # the text is UTF-8 by now, whatever it declared


def _with_igraph(data: bytes, kind: str) -> Any:
    import igraph

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network")
        path.write_bytes(data)
        with files.parsing(kind):
            graph = getattr(igraph.Graph, f"Read_{kind}")(str(path))
    for key in ("value", "Weight", "weight"):
        if key in graph.es.attributes() and (key == "weight" or "weight" not in graph.es.attributes()):
            values = graph.es[key]
            if key == "weight" or all(isinstance(value, float) for value in values):
                # igraph fills in NaN where an edge lacks the attribute.
                graph.es["weight"] = [None if isinstance(v, float) and math.isnan(v) else v for v in values]
    return graph


def read_graphml(data: bytes, reading: Reading) -> Network:
    if len(re.findall(rb"<graph[\s>]", data)) > 1:
        raise ValueError("it holds several or nested graphs; save one flat graph to a file")
    if b"<hyperedge" in data:
        raise ValueError("it holds hyperedges; save a graph of plain edges")
    return objects.from_igraph(_with_igraph(_plain_xml(data), "GraphML"), reading, ("name", "id"))


def read_gml(data: bytes, reading: Reading) -> Network:
    graph = _with_igraph(data, "GML")
    if "id" in graph.vs.attributes():
        graph.vs["id"] = [int(value) if math.isfinite(value) else None for value in graph.vs["id"]]
    if "label" in graph.vs.attributes():  # networkx writes other alphabets as &#233;
        import html

        graph.vs["label"] = [html.unescape(v) if isinstance(v, str) else v for v in graph.vs["label"]]
    return objects.from_igraph(graph, reading, ("name", "label", "id"))


def read_pajek(data: bytes, reading: Reading) -> Network:
    for declared in re.findall(rb"(?i)\*vertices\s+([0-9]{1,30})", data):
        check_size(int(declared))
    # igraph takes the direction from the last section, even if that is empty.
    data = re.sub(rb"(?im)^\*(?:arcs|edges)[^\n]*\n(?=\s*(?:\*|\Z))", b"", data.replace(b"\r\n", b"\n") + b"\n")
    if len({kind.lower() for kind in re.findall(rb"(?im)^\*(arcs|edges)", data)}) > 1:
        if reading.symmetrize == "mutual":
            raise ValueError("it mixes arcs and edges, for which symmetrize='mutual' is not supported; omit it")
        reading.note("arcs and edges are mixed: a link in either direction is an edge")
    graph = _with_igraph(data, "Pajek")
    if "name" not in graph.vs.attributes() and "id" not in graph.vs.attributes():
        graph.vs["id"] = range(1, graph.vcount() + 1)
    return objects.from_igraph(graph, reading, ("name", "id"))


def read_gexf(data: bytes, reading: Reading) -> Network:
    import networkx as nx

    # Nodes and edges are written alike in versions 1.1 to 1.3, but networkx goes by the namespace.
    data = re.sub(rb"""xmlns=["'][^"']*gexf[^"']*["']""", b'xmlns="http://www.gexf.net/1.2draft"', _plain_xml(data))
    with files.parsing("GEXF"):
        graph = nx.read_gexf(io.BytesIO(data))
    names = dict(graph.nodes(data="label"))
    if len(set(names.values()) - {None}) == len(graph):
        graph = nx.relabel_nodes(graph, names)
    return objects.from_networkx(graph, reading)


def read_adjlist(data: bytes, reading: Reading) -> Network:
    """Each line names a node, then its neighbours."""
    if reading.delimiter is None:
        first = [line for _, line in zip(range(50), text.lines(data), strict=False) if line[:1] != "#"]
        reading.delimiter = next((mark for mark in ",;" if any(mark in line for line in first)), " ")
    number: dict[str, int] = {}
    sources, targets = array.array("q"), array.array("q")
    for row in text.TextTable(data, reading).rows():
        if names := [cell for cell in (row.cells[0].removesuffix(":"), *row.cells[1:]) if cell]:
            head, *rest = (number.setdefault(name, len(number)) for name in _split_colon(names))
            sources.extend([head] * len(rest))
            targets.extend(rest)
    if not number:
        raise ValueError("the file is empty, apart from comments")
    return build(Arcs(len(number), np.array(sources), np.array(targets), labels=labels.typed(list(number))), reading)


def _split_colon(names: list[str]) -> list[str]:
    return [*re.split(r"\s*:\s+", names[0], maxsplit=1), *(name for name in names[1:] if name != ":")]


def read_metis(data: bytes, reading: Reading) -> Network:
    """A line `n m [fmt [ncon]]`, then a line of neighbours for each node, blank if it has none."""
    rows = ((number, line) for number, line in enumerate(text.lines(data), 1) if not line.startswith("%"))
    head = next((line.split() for _, line in rows if line.strip()), [])
    if not 2 <= len(head) <= 4 or not all(re.fullmatch("[0-9]{1,30}", field) for field in head):
        raise ValueError("a METIS file starts with its numbers of nodes and edges; give the right format=")
    n, m = check_size(int(head[0]), int(head[1])), int(head[1])
    sized, node_weights, weighted = (flag == "1" for flag in (head[2] if head[2:] else "").zfill(3)[-3:])
    skipped = sized + node_weights * (int(head[3]) if head[3:] else 1)
    sources, targets, weights = array.array("q"), array.array("q"), array.array("d")
    for node, (number, line) in enumerate(rows):
        fields = line.split()[skipped:]
        try:
            neighbours = [int(field) - 1 for field in fields[:: 1 + weighted]]
            weights.extend(map(float, fields[1::2] if weighted else ()))
        except ValueError:
            neighbours = [-1]
        if fields and (node >= n or len(fields) % (1 + weighted) or not 0 <= min(neighbours) <= max(neighbours) < n):
            raise ValueError(f"line {number} does not fit a METIS graph of {n:,} nodes; mend it or give format=")
        sources.extend([node] * len(neighbours))
        targets.extend(neighbours)
    if len(sources) != 2 * m:
        raise ValueError(
            f"it declares {m:,} edges but lists {len(sources):,} edge ends; it is truncated, or needs another format="
        )
    given = np.array(weights) if weighted else None
    arcs = Arcs(n, np.array(sources), np.array(targets), given, range(1, n + 1), matrix=given is None)
    return build(arcs, reading)
