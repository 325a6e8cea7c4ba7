"""The table of file formats, and how each is recognised."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from netmoments import _checks
from netmoments.network import Network
from netmoments.readers import files
from netmoments.readers.formats import array_files, graph_files
from netmoments.readers.policy import Reading
from netmoments.readers.tables import layout, text


class _Format(NamedTuple):
    read: Callable[[bytes, Reading], Network]
    suffixes: str = ""
    signature: bytes | None = None  # a pattern for the start of the content
    binary: bool = False


_XML = rb"(?s)\s*<.{0,3000}?(?<=<)"
FORMATS = {
    "edgelist": _Format(layout.read_text),
    "matrix": _Format(layout.read_text),
    "adjlist": _Format(graph_files.read_adjlist, ".adjlist", rb"#.*\n# GMT .*\n# "),
    "mtx": _Format(array_files.read_mtx, "", rb"(?i)\s*%%?MatrixMarket"),
    "npy": _Format(array_files.read_npy, ".npy", rb"\x93NUMPY", binary=True),
    "npz": _Format(array_files.read_npz, ".npz", binary=True),
    "mat": _Format(array_files.read_mat, "", rb"MATLAB \d\.\d MAT-file", binary=True),
    "graphml": _Format(graph_files.read_graphml, ".graphml", _XML + rb"graphml"),
    "gml": _Format(graph_files.read_gml, ".gml", rb"(?:\s*(?:Creator|Version|#)[^\n]*\n){0,9}\s*graph\s*\["),
    "gexf": _Format(graph_files.read_gexf, ".gexf", _XML + rb"gexf"),
    "pajek": _Format(graph_files.read_pajek, ".paj .pajek", rb"(?i)(?:%[^\n]*\n|\s)*\*(?:vertices|network)"),
    "metis": _Format(graph_files.read_metis, ".metis .graph"),
}
_ALIASES = {"edges": "edgelist", "adjacency": "matrix", "matrixmarket": "mtx", "net": "pajek"}
_TABLES = ("csv", "tsv", "txt", "xlsx")
_NOT_READ = {
    rb"\x80[\x02-\x05]": "a pickle, which could run code and is never opened",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    rb"(?s).{257}ustar": "a tar archive, to be unpacked first",
    rb"(?i)\s*<(?:!doctype|html|\?xml)": "a web page or XML of an unknown kind",
    rb'\s*(?:\{\s*"|\[\s*[\[{])': "JSON",
    rb"(?i)\s*(?:strict\s+)?(?:di)?graph\b[^\n]{0,80}\{": "a Graphviz file",
    rb"(?i)\s*dl\s+n\s*=": "a UCINET file",
    rb"%PDF": "a PDF",
}


def parse(name: str, data: bytes, reading: Reading) -> Network:
    if reading.format is not None:
        spelled = re.sub(r"[-_ .]", "", str(reading.format).lower())
        spelled = _ALIASES.get(spelled, spelled)
        reading.format = None if spelled in _TABLES else _checks.choice(spelled, "format", FORMATS)
    name, data = files.unwrap(name, data, reading)
    if not data:
        raise ValueError("the file is empty")
    if data.startswith(b"PK\x03\x04"):
        workbook = files.zip_kind(files.open_zip(data, len(data))) == "xlsx"
        return (layout.read_xlsx if workbook else array_files.read_npz)(data, reading)
    for kind in _candidates(name, data, reading):
        if kind.binary:
            return kind.read(data, reading)
    if not _candidates(name, data, reading):
        for pattern, what in _NOT_READ.items():
            if re.match(pattern, data[:4096]):
                raise ValueError(f"this is {what}; save the network as an edge list or GraphML")
    data = text.to_utf8(data, reading)
    return [*_candidates(name, data, reading), FORMATS["edgelist"]][0].read(data, reading)


def _candidates(name: str, data: bytes, reading: Reading) -> list[_Format]:
    """The user's word outranks the content, which outranks the file's name."""
    head, suffix = data[:4096], PurePath(name).suffix.lower()
    by_content = [kind for kind in FORMATS.values() if kind.signature and re.match(kind.signature, head)]
    if reading.format is not None:
        return [FORMATS[reading.format], *(kind for kind in by_content if kind.binary)]
    return by_content or [kind for kind in FORMATS.values() if suffix in kind.suffixes.split()]
