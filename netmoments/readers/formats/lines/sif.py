"""Cytoscape's SIF: a node, a kind of link and any number of other nodes on each line, or a node alone.

Fields are split at tabs if the file has any, and otherwise at blanks. The kind is the attribute `interaction`.
"""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from netmoments.network import Network
from netmoments.readers.building import labels
from netmoments.readers.building.policy import build
from netmoments.readers.cells.ids import clean
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.fields.attributes import EdgeAttributes, chosen_edges
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables import end_names
from netmoments.readers.tables.names import named_ends
from netmoments.readers.tables.text import Row, lines

_SAMPLE_ROWS = 2000


def _rows(data: bytes) -> Iterator[Row]:
    delimiter = "\t" if b"\t" in data else None
    for number, line in enumerate(lines(data), 1):
        if not line.startswith("# ") and (cells := list(filter(None, map(clean, line.split(delimiter))))):
            yield Row(number, cells)


def fits(data: bytes) -> bool:
    """Whether rows of unequal length have, in second place, a few words that are never nodes."""
    first = next(_rows(data), None)
    if not re.search(rb"[ \t]", data) or (first and len(first.cells) == 2):
        return False  # most edge lists end here, before their rows are split
    rows = [row.cells for row in itertools.islice(_rows(data), _SAMPLE_ROWS)]
    widths = set(map(len, rows))
    kinds = {row[1] for row in rows if row[1:]}
    sources = {row[0] for row in rows}
    targets = {cell for row in rows for cell in row[2:]}
    if re.search(rb"(?m)^\t|\t\t+\S", data) or _is_a_table([row for row in rows if row[1:]]):
        return False  # a table with blank cells, with a header, or with a title
    if b"\t" not in data and any(all(mark in " ".join(row) for row in rows) for mark in ",;|"):
        return False  # a table with blanks around its delimiter
    has_its_widths = len(widths) > 1 and 2 not in widths
    has_nodes_at_both_ends = bool(sources & targets)
    if not has_its_widths or not has_nodes_at_both_ends or kinds & (sources | targets):
        return False
    return 2 * len(kinds) <= len(rows) and all(as_number(kind) is None for kind in kinds)


def _is_a_table(links: list[list[str]]) -> bool:
    """Whether the rows of several cells start with a header, or all have the same further columns."""
    if not links:
        return False
    top, *body = links
    is_unlike_the_rest = set(top).isdisjoint(cell for row in body for cell in row)
    has_a_header = named_ends(top) or (is_unlike_the_rest and (len(top) > 3 or end_names.pairs(top)))
    if len(body) > 2 and len(top) + 1 == len(body[0]):  # a header without a corner, as R writes it
        links = body
    has_even_rows = len(links[0]) > 3 and len(set(map(len, links))) == 1
    sources = {row[0] for row in links}
    has_a_column_of_no_nodes = has_even_rows and any(
        sources.isdisjoint(column) for column in list(zip(*links, strict=True))[2:]
    )
    return bool(has_a_header or has_a_column_of_no_nodes)


def read(data: bytes, reading: Reading) -> Network:
    listed: list[tuple[str, str | None, dict[str, str]]] = []  # a node alone has no target
    first = next(_rows(data), None)
    has_a_header = reading.header if reading.header is not None else bool(first and named_ends(first.cells))
    if has_a_header and reading.header is None:
        reading.note("the first line is taken as a header; header=False reads it as a link")
    for line, cells in itertools.islice(_rows(data), int(has_a_header), None):
        if len(cells) == 2:
            raise ValueError(f"line {line} has two fields, but SIF has one, or three or more; try format='edgelist'")
        listed += [(cells[0], target, {"interaction": cells[1]}) for target in cells[2:]] or [(cells[0], None, {})]
    names = dict.fromkeys(name for *ends, _ in listed for name in ends if name is not None)
    number = {name: node for node, name in enumerate(names)}
    links = [(number[source], number[target], kind) for source, target, kind in listed if target is not None]
    reading.note("the second field is taken as the kind of link, as in SIF files, and is named 'interaction'")
    kept, weights, types = chosen_edges(EdgeAttributes.of_mappings([kind for *_, kind in links]), reading)
    sources, targets = np.array([link[:2] for link in links], np.int64).reshape(-1, 2)[kept].T
    return build(Arcs(len(number), sources, targets, weights, labels.typed(list(number)), types=types), reading)
