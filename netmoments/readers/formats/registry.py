"""The table of file formats, and how each is recognised."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from netmoments import _checks
from netmoments.network import Network
from netmoments.readers import files
from netmoments.readers.building.listed_nodes import NO_SIDES
from netmoments.readers.formats import matlab, numpy_files, parquet, unread
from netmoments.readers.formats.lines import adjlist, dimacs, matrix_market, metis, pajek, sif, ucinet
from netmoments.readers.formats.markup import gexf, gml, graphml, node_link
from netmoments.readers.reading import Reading
from netmoments.readers.tables import layout, node_tables, text


class _Format(NamedTuple):
    """How to read a format, and how to tell it. Unless it is `binary`, `read` is given the content as UTF-8."""

    read: Callable[[bytes, Reading], Network]
    suffixes: str = ""
    signature: bytes | None = None  # a pattern for the start of the content
    binary: bool = False


_HEAD_BYTES = 1 << 16
_XML = rb"(?s)\s*+<.*?(?<=[<:])"
FORMATS = {
    "edgelist": _Format(layout.read_text),
    "matrix": _Format(layout.read_text),
    "adjlist": _Format(adjlist.read, ".adjlist", rb"#.*\n# GMT .*\n# "),
    "mtx": _Format(matrix_market.read, "", rb"(?i)\s*+%%?MatrixMarket"),
    "npy": _Format(numpy_files.read_npy, ".npy", rb"\x93NUMPY", binary=True),
    "npz": _Format(numpy_files.read_npz, ".npz", binary=True),
    "mat": _Format(matlab.read, "", matlab.SIGNATURE, binary=True),
    "parquet": _Format(parquet.read, ".parquet", files.PARQUET_SIGNATURE, binary=True),
    "graphml": _Format(graphml.read, ".graphml", _XML + rb"graphml[\s>]"),
    "gml": _Format(gml.read, ".gml", rb"(?:\s*+(?:Creator|Version|#)[^\n]*\n){0,99}\s*+graph\s*\["),
    "gexf": _Format(gexf.read, ".gexf", _XML + rb"gexf[\s>]"),
    "json": _Format(node_link.read, ".json .cyjs", rb'\s*+(?:\{\s*+"|\[\s*+[\[{])'),
    "pajek": _Format(
        pajek.read, ".paj .pajek", rb"(?i)(?:[%#][^\n]*\n|\s)*+\* ?(?:vertices|network|partition|vector)\b"
    ),
    "dl": _Format(ucinet.read, "", rb"(?i)\s*+dl[\s,]++(?:n[rcm]?\s*+[=,]?\s*+\d|format\b)"),
    "dimacs": _Format(dimacs.read, "", rb"(?:c(?:[ \t][^\n]*)?\r?\n|\s)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d"),
    "metis": _Format(metis.read, ".metis .graph"),
    "sif": _Format(sif.read, ".sif"),
}
_ALIASES = {"edges": "edgelist", "adjacency": "matrix", "matrixmarket": "mtx", "net": "pajek", "ucinet": "dl"}
_ALIASES |= {"nodelink": "json"}
_TABLES = ("csv", "tsv", "txt", "xlsx")
_UNMARKED = (None, "edgelist", "matrix", "adjlist")  # any text can pass for these, rightly or not


def parse(name: str, data: bytes, reading: Reading) -> Network:
    """The network in a file's bytes, whatever their compression and format."""
    if reading.format is not None:
        reading.format = _format_named(reading.format)
    name, data, beside = files.unwrap(name, data, reading)
    if beside is not None:
        take_nodes(beside, reading)
    if not data:
        raise ValueError("the file is empty")
    if data.startswith(b"PK\x03\x04"):  # the only zips that are left are workbooks and .npz files
        is_workbook = files.zip_kind(files.open_zip(data, len(data))) == "xlsx"
        return layout.read_workbook(data, reading) if is_workbook else numpy_files.read_npz(data, reading)
    for kind in _candidates(name, data, reading):
        if kind.binary:
            return kind.read(data, reading)
    return _parse_text(name, data, reading)


def is_a_table(name: str, data: bytes, reading: Reading) -> bool:
    """Whether nothing marks these unpacked bytes as another format than a list of edges."""
    if reading.format is not None:
        reading.format = _format_named(reading.format)
    return reading.format != "matrix" and all(kind is FORMATS["edgelist"] for kind in _candidates(name, data, reading))


def is_unmarked_table(text: bytes, reading: Reading) -> bool:
    """Whether text that `is_a_table` is no SIF either, which only its lines can show."""
    return reading.format == "edgelist" or _unmarked(text, reading) is FORMATS["edgelist"]


def _format_named(given: str) -> str | None:
    """Its key in `FORMATS`. A word such as `csv` does not say what a table holds, and gives None."""
    spelled = re.sub(r"[-_ .]", "", str(given).lower())
    spelled = _ALIASES.get(spelled, spelled)
    return None if spelled in _TABLES else _checks.choice(spelled, "format", FORMATS)


def take_nodes(beside: tuple[str, bytes], reading: Reading) -> None:
    """Use the table of nodes that stood beside the edges in a zip, unless the user gave one."""
    if reading.two_mode and reading.node_attribute is None:
        reading.warn(NO_SIDES)
    elif reading.nodes is None:
        reading.nodes = node_tables.read(*beside, reading.encoding)
        reading.has_nodes_beside = True


def _parse_text(name: str, data: bytes, reading: Reading) -> Network:
    try:
        decoded = text.to_utf8(data, reading)
    except ValueError:
        unread.refuse(name, data)  # which says more, if it knows the format
        raise
    # networkx puts the same comments above its lists of neighbours and above its multiline ones.
    if reading.format in _UNMARKED and all(kind is FORMATS["adjlist"] for kind in _by_content(decoded)):
        for content in (data, decoded):
            unread.refuse(name if reading.format is None else "", content)
    if reading.format == "adjlist" and FORMATS["dimacs"] in _by_content(decoded):
        raise ValueError("this is a DIMACS file, not lists of neighbours; leave out format=")
    kinds = [*_candidates(name, decoded, reading), _unmarked(decoded, reading)]
    return kinds[0].read(decoded, reading)


def _by_content(data: bytes) -> list[_Format]:
    return [kind for kind in FORMATS.values() if kind.signature and re.match(kind.signature, data[:_HEAD_BYTES])]


def _candidates(name: str, data: bytes, reading: Reading) -> list[_Format]:
    """The formats that it may be, best first. The user's word outranks the content, which outranks the file's name.

    `columns=` means a table, and so outranks the suffix of a text format.
    """
    by_content = _by_content(data)
    suffix = PurePath(name).suffix.lower()
    if reading.format is not None:
        return [FORMATS[reading.format], *(kind for kind in by_content if kind.binary)]
    by_name = [kind for kind in FORMATS.values() if suffix in kind.suffixes.split()]
    return by_content or (by_name if reading.columns is None else [kind for kind in by_name if kind.binary])


def _unmarked(data: bytes, reading: Reading) -> _Format:
    """The format of text that nothing marks: SIF if its first lines fit that, and otherwise a table."""
    unguided = reading.columns is None and reading.delimiter is None
    return FORMATS["sif" if unguided and sif.fits(data[:_HEAD_BYTES].rpartition(b"\n")[0]) else "edgelist"]
