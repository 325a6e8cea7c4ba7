"""Formats that are recognised but not read, so that the refusal can name them and say how to convert them."""

import re
from pathlib import PurePath
from typing import NamedTuple

_SAVE = "save the network as an edge list or GraphML"
_GEPHI = "open it in Gephi and export GraphML"
_HEAD_BYTES = 4096


class _Unread(NamedTuple):
    what: str
    remedy: str
    signature: bytes | None
    suffixes: str = ""


_UNREAD = [
    _Unread("a pickle, which could run code and is never opened", _SAVE, rb"\x80[\x02-\x05]"),
    _Unread("an old or password-protected Office file", "save it as xlsx or CSV", rb"\xd0\xcf\x11\xe0"),
    _Unread("a tar archive", "unpack it first", rb"(?s).{257}ustar"),
    _Unread("a zstd, 7z or rar archive", "unpack it first", rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a"),
    _Unread("a PDF", _SAVE, rb"%PDF"),
    _Unread("an HDF5 file", "load the matrix with h5py and pass it to as_network", rb"\x89HDF"),
    _Unread("an R data file", "in R, use write.csv or igraph's write_graph", rb"RD[XA][23]\n|X\n\0\0\0[\2\3]"),
    _Unread("an Arrow or Feather file", "load it with pandas.read_feather and pass it to as_network", rb"ARROW1"),
    _Unread("a graph-tool file", "in graph-tool, use g.save('network.graphml')", rb"\xe2\x9b\xbe gt"),
    _Unread("a web page or XML of an unknown kind", _SAVE, rb"(?i)\s*<(?:!doctype|html|\?xml)"),
    _Unread(
        "a Graphviz file",
        "convert it with Graphviz's gv2gml",
        rb"(?is)(?:\s|//[^\n]*\n|#[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*(?:strict\s+)?(?:di)?graph\b[^\n]{0,80}\s{0,9}\{",
        ".dot .gv",
    ),
    _Unread("a GDF file", _GEPHI, rb"(?i)\s*(?:node|edge)def\s*>"),
    _Unread("a VNA file", _GEPHI, rb"(?i)\s*\*(?:node|tie) (?:data|properties)"),
    _Unread(
        "an LGL file",
        "load it with igraph.Graph.Read_Lgl and pass it to as_network",
        rb"# \S+\r?\n(?:(?:# )?[^\s,;|]+\r?\n)+\Z",
        ".lgl",
    ),
    _Unread(
        "a graph6 or sparse6 file",
        "load it with networkx.read_graph6 or read_sparse6 and pass it to as_network",
        rb">>(?:di)?(?:graph|sparse)6<<",
        ".g6 .s6 .d6",
    ),
    _Unread(
        "networkx's multiline adjacency list",
        "load it with networkx.read_multiline_adjlist and pass it to as_network",
        # Lines with a node and its degree, and then one with a neighbour and its attributes.
        rb"(?:#.*\n)*(?:[^#{\n][^{\n]*[ \t,;]\d+\r?\n)+[^{\n]+\{.*\}\r?\n",
    ),
    _Unread("a LEDA file", "load it with networkx.read_leda and pass it to as_network", rb"(?:#.*\n)*LEDA\.GRAPH"),
]
_TGF = _Unread("a TGF file", "keep only the lines below the #, and give those above it as nodes=", None, ".tgf")


def refuse(name: str, data: bytes) -> None:
    """Raise a ValueError if the content, or else the suffix of `name`, is that of such a format."""
    head = data[:_HEAD_BYTES]
    suffix = PurePath(name).suffix.lower()
    for kind in [*_UNREAD, _TGF]:
        by_content = re.match(kind.signature, head) if kind.signature else _is_tgf(data)
        if by_content or suffix in kind.suffixes.split():
            raise ValueError(f"this is {kind.what}; {kind.remedy}")


def _rows(data: bytes) -> list[list[bytes]]:
    return [line.split() for line in data.splitlines() if line.strip()]


def _is_tgf(data: bytes) -> bool:
    """Whether a lone # parts a list of ids and names from edges among those ids."""
    end = data.rfind(b"#") + 3  # one byte is found much faster than three
    place = max(data.find(b"\n#\n", 0, end), data.find(b"\n#\r\n", 0, end))
    if place < 0 or data.startswith(b"#") or b"\n#" in data[:place]:
        return False
    nodes = _rows(data[:place])
    edges = _rows(data[place + 3 : place + _HEAD_BYTES].rpartition(b"\n")[0])
    ids = {row[0] for row in nodes}
    return len(ids) == len(nodes) and bool(edges) and all(row[1:] and set(row[:2]) <= ids for row in edges)
