"""Reads the list of nodes that `nodes=` gives: a file, a frame, or the labels themselves."""

import os
from typing import Any

from netmoments._text import printable
from netmoments.readers import files
from netmoments.readers.node_list import NodeList
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names
from netmoments.readers.tables.text import TextTable, as_number, clean, lines, to_utf8


def given(nodes: Any) -> NodeList | None:
    if nodes is None:
        return None
    if isinstance(nodes, str | os.PathLike) or hasattr(nodes, "readline"):
        return read(*files.load(nodes))
    columns = [nodes[name] for name in nodes.columns] if hasattr(nodes, "columns") else [nodes]
    columns += [nodes.index] if hasattr(nodes, "iloc") and hasattr(nodes, "columns") else []
    try:
        return NodeList([list(column.tolist() if hasattr(column, "tolist") else column) for column in columns])
    except TypeError as error:
        raise TypeError(
            "nodes= takes the labels of all nodes, or a file that lists them; a count is n_nodes="
        ) from error


def read(name: str, data: bytes) -> NodeList:
    reading = Reading()
    try:
        data = to_utf8(files.unwrap(name, data, reading)[1], reading)
        table = TextTable(data, reading)
        rows = [row.cells for row in table.rows() if any(row.cells)]
    except ValueError as error:
        raise ValueError(printable(f"{name}: {error}")) from error
    if not rows:
        raise ValueError(printable(f"{name}: the list of nodes is empty"))
    width = max(map(len, rows))
    columns = [[row[i] if row[i:] else "" for row in rows] for i in range(width)]
    if table.delimiter == " ":  # each line may be one name with blanks in it
        columns.append([clean(line) for line in lines(data) if line.strip() and not line.startswith(("# ", "% "))])
    over_numbers = (
        as_number(top) is None and bool(rest) and all(as_number(cell) is not None for cell in rest)
        for top, *rest in columns
    )
    familiar = (len(top) > 1 and names.NODE.fullmatch(top.lstrip("#").removesuffix("s")) for top in rows[0])
    return NodeList(columns, has_header=any(over_numbers) or any(familiar))


def groups_in(path: str) -> dict[str, str]:
    """A table of two columns: a node, and its group. A header does no harm, as no node has its name."""
    name, data = files.load(path)
    table = TextTable(to_utf8(data, Reading()), Reading())
    groups: dict[str, str] = {}
    for line, cells in (row for row in table.rows() if any(row.cells)):
        if len(cells) != 2 or not all(cells):
            raise ValueError(f"{name}: line {line} should hold a node and its group, and nothing else; mend it")
        if groups.setdefault(cells[0], cells[1]) != cells[1]:
            raise ValueError(f"{name}: line {line} gives its node a second group; keep one")
    return groups
