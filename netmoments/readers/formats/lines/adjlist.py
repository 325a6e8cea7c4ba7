"""Adjacency lists: a node, perhaps a colon, and its neighbours on each line, under an optional header."""

import itertools
import re

from netmoments._text import plural
from netmoments.network import Network
from netmoments.readers.building import labels
from netmoments.readers.building.policy import build
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.formats.lines import sif
from netmoments.readers.formats.records import Links
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names, text

_NO_NEIGHBOUR = ("", "NA", "NaN", "nan")  # what a table holds where a short list ends


def read(data: bytes, reading: Reading) -> Network:
    if reading.delimiter is None:
        first = [line for line in itertools.islice(text.lines(data), 50) if line[:1] != "#"]
        reading.delimiter = next((mark for mark in ",;" if any(mark in line for line in first)), " ")
    if reading.format == "adjlist" and sif.fits(data):
        reading.warn("The second field of each line looks like a kind of link, not a node. If so, give format='sif'.")
    rows = [_names_in(row.cells) for row in text.TextTable(data, reading).rows() if any(row.cells)]
    if rows and (_is_header(rows) if reading.header is None else reading.header):
        reading.note("the first row is taken as the header")
        del rows[0]
    if not rows:
        raise ValueError("the file is empty, apart from comments")
    heads = {row[0] for row in rows}
    number: dict[str, int] = {}
    links = Links()
    for head, *rest in rows:
        source = number.setdefault(head, len(number))
        for name in rest:
            if name in heads or name not in _NO_NEIGHBOUR:
                links.add(source, number.setdefault(name, len(number)))
            elif name and reading.missing in ("unknown", "drop"):
                reading.warn(f"{name} is read as no neighbour. If such nodes did not answer, give silent_nodes=.")
            elif name:
                reading.note(f"{name} is read as no neighbour")
    arcs = links.arcs(len(number), labels.typed(list(number)), reading, says_direction=False)
    if reading.two_mode:
        linked = set(links.sources) | set(links.targets)
        if n_lone := sum(number[head] not in linked for head in heads):
            reading.warn(f"{plural(n_lone, 'node')} without neighbours left out, as the list does not tell their side.")
    return build(arcs, reading)


def _names_in(cells: list[str]) -> list[str]:
    """A row's node and its neighbours, without the colon between them or any blank cell."""
    head, *rest = [cell for cell in (cells[0].removesuffix(":"), *cells[1:]) if cell not in ("", ":")] or cells
    return [*re.split(r"\s*:\s+", head, maxsplit=1), *rest]


def _is_header(rows: list[list[str]]) -> bool:
    """Words that occur nowhere else: over numbers, or numbered as in `id, friend1, friend2`."""
    top = rows[0]
    later = {cell for row in rows[1:] for cell in row} - set(_NO_NEIGHBOUR)
    if not later or later & set(top) or any(as_number(cell) is not None for cell in top):
        return False
    over_numbers = all(as_number(cell) is not None for cell in later)
    return over_numbers or (names.is_series(top[1:]) and names.stem(top[1]) not in set(map(names.stem, later)))
