"""Pajek networks and projects: `*Vertices`, `*Arcs`, `*Edges`, their list forms, and `*Matrix`.

Times are pooled, and so are relations unless they are to be types of edge. Partitions and vectors are attributes of
the nodes. Drawing parameters are ignored.
"""

import dataclasses
import re
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments.network import Network
from netmoments.readers.building.policy import build
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.plain import plain_values
from netmoments.readers.formats.records import Links, one_of
from netmoments.readers.reading import Reading, check_size
from netmoments.readers.tables.text import Row, fields, lines

_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_UNDEFINED = 9999998  # in a partition or a vector
_OTHER_OBJECTS = ("partition", "vector", "cluster", "permutation", "hierarchy")
_RELATION_OF_SECTION = re.compile(r": ?(\S+) ?(.*)")  # as in `*Arcs :2 "helps"`
_RELATION_OF_LINE = re.compile(r"([0-9]+)\s*:")  # as in `2: 1 3`


@dataclasses.dataclass
class _Section:
    """A heading such as `*Arcs`, and the rows under it. `kind` is the heading's word in lower case."""

    kind: str
    heading: Row
    rows: list[Row] = dataclasses.field(default_factory=list)
    relation: str = ""  # its number
    title: str = ""  # the relation's name


def read(data: bytes, reading: Reading) -> Network:
    networks, of_nodes = _networks(data)
    vertices, *sections = _chosen_sections(networks, reading)
    kinds = [section.kind for section in sections if section.rows]
    if "matrix" in kinds and len(kinds) > 1 and (reading.threshold or 0) < 0:
        raise ValueError("a negative threshold needs one *Matrix, not pooled relations; choose one with member=")
    nodes = _Vertices(vertices)
    links = Links()
    lists = (row for section in sections if section.kind.endswith("list") for row in section.rows)
    has_signs = reading.keeps_values and any(cell.startswith("-") for row in lists for cell in row.cells[1:])
    relations = _relations(sections)
    for section in sections:
        if reading.edge_types and relations and section.rows:
            if not section.relation:
                raise ValueError(f"line {section.heading.line} starts links of no relation; number it, as in *Arcs :1")
            links.begin_relation(relations[section.relation])
        if section.kind == "matrix":
            _read_matrix(section, nodes, links)
        else:
            _read_links(section, nodes, links, has_signs)
    arcs = links.arcs(nodes.count, nodes.labels(), reading)
    arcs.attributes = _attributes(of_nodes, nodes.count)
    is_column = np.arange(nodes.count) >= nodes.first_mode if nodes.first_mode else None
    return build(dataclasses.replace(arcs, matrix=kinds == ["matrix"], is_column=is_column, lists_nodes=True), reading)


def _chosen_sections(networks: list[tuple[str, list[_Section]]], reading: Reading) -> list[_Section]:
    """`*Vertices` and the sections of links to read. `member=` names a relation of the first network, or a network."""
    of_first = networks[0][1] if networks else []
    if chosen := [number for number, name in _relations(of_first).items() if reading.member in (number, name)]:
        return [of_first[0], *(section for section in of_first[1:] if section.relation in chosen)]
    sections = one_of(networks, reading)
    pooled = _relations(sections[1:])
    if len(pooled) > 1 and not reading.edge_types:
        remedy = "; member= chooses one" if sections is of_first else ""
        reading.note(f"the relations {', '.join(map(quoted, pooled.values()))} are pooled{remedy}")
    return sections


def _relations(sections: list[_Section]) -> dict[str, str]:
    """Each relation's name, or else its number, by its number."""
    numbers = {section.relation: section.relation for section in sections if section.relation}
    return numbers | {section.relation: section.title for section in sections if section.title}


def _attributes(sections: list[_Section], n_nodes: int) -> dict[str, list[Any]]:
    """The partitions and vectors that have a number for each node, by their names without Pajek's suffixes."""
    by_name: dict[str, list[Any]] = {}
    for section in sections:
        values = [as_number(cell) for row in section.rows for cell in row.cells]
        values = [None if value == _UNDEFINED else value for value in values]
        if len(values) == n_nodes:
            name = re.sub(r" \(\d+\)$", "", section.title)
            name = re.sub(r"(?i)\.(clu|vec)$", "", name)
            by_name[name if name not in by_name else f"{name} {len(by_name) + 1}"] = plain_values(values)
    return by_name


def _networks(data: bytes) -> tuple[list[tuple[str, list[_Section]]], list[_Section]]:
    """Each network's name, and its sections from `*Vertices` on; and the sections of partitions and vectors."""
    of_nodes: list[_Section] = []
    networks: list[tuple[str, list[_Section]]] = []
    # A project holds several objects. These are the kind and the name of the one that is being read.
    owner = ""
    name = ""
    in_network = True
    section = _Section("", Row(0, []))
    for number, line in enumerate(map(str.strip, lines(data)), 1):
        if section.kind in _LINK_SECTIONS and (prefix := _RELATION_OF_LINE.match(line)):
            # A line that names its own relation becomes a section of one row.
            row = Row(number, fields(line[prefix.end() :]) or [""])
            networks[-1][1].append(_Section(section.kind, section.heading, [row], relation=prefix[1]))
            continue
        if not line.startswith("*"):
            if line and not line.startswith(("%", "#", "/*")):
                section.rows.append(Row(number, fields(line)))
            continue
        heading = Row(number, fields(re.sub(r"^\* *(\w*)", r"\1 ", line)) or [""])
        section = _Section(heading.cells[0].lower(), heading)
        if relation := _RELATION_OF_SECTION.match(" ".join(heading.cells[1:])):
            section.relation, section.title = relation.groups()
        if section.kind in ("network", *_OTHER_OBJECTS):
            name = " ".join(heading.cells[1:])
            in_network = section.kind == "network"
            owner = section.kind
        elif section.kind == "vertices" and owner in ("partition", "vector"):
            section.title = name or owner
            of_nodes.append(section)
        elif section.kind == "vertices" and in_network:
            networks.append((name, [section]))
        elif section.kind in _LINK_SECTIONS:
            if not networks:
                raise ValueError(f"line {number} starts edges before any *Vertices; add that line")
            networks[-1][1].append(section)
        elif section.kind not in ("vertices", "description", "end") and in_network and networks:
            raise ValueError(f"line {number} starts the unknown section {quoted(line)}; remove or rename it")
    return networks, of_nodes


class _Vertices:
    """The nodes of `*Vertices N [ROWS]`. `first_mode` is the number of rows of a two-mode network, and otherwise 0."""

    def __init__(self, section: _Section) -> None:
        sizes = [int(word) for word in section.heading.cells[1:3] if re.fullmatch(r"[-+]?[0-9]{1,30}", word)]
        if not sizes:
            raise ValueError(f"line {section.heading.line} lacks the number of vertices; add it")
        self.count = check_size(sizes[0])
        self.first_mode = sizes[1] if sizes[1:] and 0 < sizes[1] < self.count else 0
        self._first = 0 if section.rows and section.rows[0].cells[0] == "0" else 1
        self._by_label: dict[str, int] = {}
        self._labels = {self.number(row.cells[0], row): row.cells[1] for row in section.rows if row.cells[1:]}
        self._by_label = {label: number for number, label in self._labels.items()}

    def number(self, word: str, row: Row) -> int:
        """The node, counted from 0, that a number or a label in this row names."""
        number = int(word) - self._first if word.isdecimal() and len(word) < 30 else self._by_label.get(word, -1)
        if not 0 <= number < self.count:
            raise ValueError(f"line {row.line} names {quoted(word)}, which is not one of the vertices; mend it")
        return number

    def labels(self) -> range | tuple[str | int, ...]:
        """The file's labels, or its numbers if there are none or two nodes share one."""
        numbers = range(self._first, self.count + self._first)
        if not self._labels or len(self._by_label) < len(self._labels):
            return numbers
        return tuple(self._labels.get(node, number) for node, number in enumerate(numbers))


def _read_links(section: _Section, nodes: _Vertices, links: Links, has_signs: bool) -> None:
    """With `has_signs`, a minus before a neighbour in a list makes that link negative."""
    directed = section.kind.startswith("arcs")
    for row in section.rows:
        source, *rest = row.cells
        if section.kind.endswith("list"):
            for target in rest:
                sign = (-1.0 if target.startswith("-") else 1.0) if has_signs else None
                links.add(nodes.number(source, row), nodes.number(target.lstrip("-"), row), sign, directed)
        elif rest:
            weight = as_number(rest[1]) if rest[1:] else None
            links.add(nodes.number(source, row), nodes.number(rest[0], row), weight, directed)
        else:
            raise ValueError(f"line {row.line} has one end of an edge; mend it, or the file is truncated")


def _read_matrix(section: _Section, nodes: _Vertices, links: Links) -> None:
    cells = [cell for row in section.rows for cell in row.cells]
    height = nodes.first_mode or nodes.count
    width = nodes.count - nodes.first_mode
    if len(cells) != height * width:
        raise ValueError(f"the *Matrix has {len(cells):,} values, not {height * width:,}; it seems truncated")
    for place, cell in enumerate(cells):
        if cell != "0" and as_number(cell) != 0:
            links.add(place // width, nodes.first_mode + place % width, cell, not nodes.first_mode)
