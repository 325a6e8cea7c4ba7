"""The coordinates in a table of nodes, and the cells of any coordinates as numbers."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.network import Network, storage_of
from netmoments.nulls.pair_tables import doubts_of_the_index
from netmoments.readers.building.types import check_that_all_have_one
from netmoments.readers.cells.ids import rows_by_number, spelling
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.fields.names import key, words_of
from netmoments.readers.nodes import numbering
from netmoments.readers.nodes.given import GivenLevels
from netmoments.readers.nodes.headings import Heading, heading_of
from netmoments.readers.nodes.table import NodeTable
from netmoments.readers.tables import node_tables

_AXES = "x", "y", "z"
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
MOST_AXES = 3  # in a table whose columns are not called so
_OF_THE_GLOBE = {"lat", "latitude", "lon", "lng", "long", "longitude"}


def from_a_table(given: Any, network: Network) -> tuple[Array, list[str]]:
    """Beside its labels it has the columns x, y and perhaps z; or else up to three columns, which are all numbers."""
    table = node_tables.given(given)
    assert table is not None
    is_bare = storage_of(network).labels is None
    table = _without_the_header_of_an_array(table, network.n_nodes)
    if is_bare:
        table = _with_row_numbers(table, network.n_nodes)
    if network.two_mode and len(set(network.labels)) < network.n_nodes:
        raise ValueError("rows and columns share labels; give positions= as an array, with the rows first")
    rows = table.by_label(network.labels, are_positions=is_bare)
    if is_bare and None in rows.of_nodes:
        rows = table.by_position(network.n_nodes) or rows
    if None in rows.of_nodes and (key(table.heading_of(rows)) in _AXES or _are_measured(rows.labels)):
        raise ValueError("positions= has no labels, and the network has; add a column of them, or give an array")
    check_that_all_have_one(rows.of_nodes, network, GivenLevels("positions"))
    columns = {name: cells for name, cells in rows.attributes.items() if not _is_a_saved_index(name, cells, table)}
    heading = table.heading_of(rows)
    if key(heading) in {*_AXES, *_OF_THE_GLOBE} or _are_measured(rows.labels):  # no column has labels
        columns = {heading or rows.place: rows.labels} | columns
    refuse_degrees_of_arc(columns)
    axes = [name for name in columns if key(name) in _AXES]
    if len(axes) < 2:
        axes = list(columns)
        if not 0 < len(axes) <= MOST_AXES:
            listed = ", ".join(map(quoted, axes)) or "nothing"
            raise ValueError(f"positions= has {listed} beside its labels; call the coordinates x, y and z")
    for name in (name for name in axes if name in rows.attributes):
        if (label := rows.label_with_two_values(name)) is not None:
            raise ValueError(f"node {quoted(label)} has two positions; keep one")
    _refuse_thousands([spelling(cell) for name in axes for cell in columns[name]])
    coordinates = np.hstack([as_numbers(columns[name]) for name in axes])
    doubts = [rows.doubt, numbering.doubt_of_positions(table, rows) if is_bare else None]
    if is_bare and not storage_of(network).has_vertex_ids and not any(doubts):
        doubts.append(numbering.doubt_of_the_order("positions", rows.labels))
    if table.has_an_index and rows.place == len(table.columns) - 1:
        doubts += doubts_of_the_index(given, network, "positions")
    if not all(key(name) in _AXES for name in axes) and any(isinstance(name, str) for name in axes):
        doubts.append(f"The coordinates are taken to be {', '.join(map(quoted, axes))}. If so, call them x, y and z.")
    first = _numbers_in(columns[axes[0]])
    if key(axes[0]) not in _AXES and not _are_measured(first) and first == sorted(set(first)):
        doubts.append(
            "The first column of positions= rises as ids do, but is taken as a coordinate. Call any ids 'id'."
        )
    unused = [quoted(name) for name in columns if name not in axes and _numbers_in(columns[name])]
    if len(axes) == 2 and unused:
        doubts.append(f"Of positions=, only x and y are used. If {' or '.join(unused)} is a coordinate, call it z.")
    return coordinates[np.array(rows.of_nodes)], list(filter(None, doubts))


def _without_the_header_of_an_array(table: NodeTable, n_nodes: int) -> NodeTable:
    """pandas heads the columns of an array 0, 1 and so on, which would otherwise pass for one more node."""
    top = [spelling(column[0]) for column in table.columns if len(column) == n_nodes + 1]
    numbered = [cell for cell in top if cell]
    if table.is_a_file and len(numbered) > 1 and numbered == list(map(str, range(len(numbered)))):
        return NodeTable([column[1:] for column in table.columns], top)
    return table


def _with_row_numbers(table: NodeTable, n_nodes: int) -> NodeTable:
    """A table of numbers in which nothing marks a column as ids has only coordinates, in the order of the nodes."""
    columns = list(table.columns)
    names = list(table.names or range(len(columns)))
    if table.is_a_file and len(columns[0]) == n_nodes + 1 and not _numbers_in([column[0] for column in columns]):
        names = [column[0] for column in columns]
        columns = [column[1:] for column in columns]
    if table.has_an_index and table.is_default_index(len(columns) - 1):
        del names[-1], columns[-1]
    others = [place for place, name in enumerate(names) if key(name) not in _AXES]
    may_have_ids = any(
        names[place] is None or heading_of(names[place]) <= Heading.NAME or rows_by_number(columns[place]) is not None
        for place in others
    )
    are_numbers = all(len(_numbers_in(column)) == n_nodes == len(column) for column in columns)
    if may_have_ids or not are_numbers or len(others) > MOST_AXES:
        return table
    return NodeTable([list(range(n_nodes)), *columns], ["id", *names])


def _is_a_saved_index(name: Any, cells: Sequence[Any], table: NodeTable) -> bool:
    """Whether a column counts the rows, under a header that has no name for it."""
    is_unnamed = heading_of(name) is Heading.ROW_NUMBER or (isinstance(name, int) and table.has_header)
    return is_unnamed and rows_by_number(cells) == list(range(len(cells)))


def _are_measured(cells: Sequence[Any]) -> bool:
    """Whether all are numbers and some are not whole, as coordinates are and labels are not."""
    return any(number % 1 for number in _numbers_in(cells))


def _numbers_in(cells: Sequence[Any]) -> list[float]:
    """All the cells as numbers, or none if one is not."""
    numbers = [number for cell in cells if (number := as_number(spelling(cell))) is not None]
    return numbers if len(numbers) == len(cells) else []


def _refuse_thousands(texts: Sequence[str]) -> None:
    """A comma is read as a decimal one. Where it stands only before three digits, and not in all, it may not be."""
    with_commas = [text for text in texts if "," in text]
    if 0 < len(with_commas) < len(texts) and all(map(_GROUPED.fullmatch, with_commas)):
        raise ValueError(
            f"positions= holds {quoted(with_commas[0])}, whose comma may mark thousands; save plain numbers"
        )


def refuse_degrees_of_arc(names: Any) -> None:
    if _OF_THE_GLOBE & {word for name in names for word in (key(name), *words_of(name))}:
        raise ValueError(
            "latitudes and longitudes do not give distances as flat coordinates do; project them to x and y, or give "
            "the great-circle distances as distances="
        )


def as_numbers(points: Any) -> Array:
    """A row for each point, which is a number or several. A missing one is a row of NaN."""
    if isinstance(points, np.ndarray) and points.dtype.kind in "iuf" and points.ndim in (1, 2):
        return np.ma.filled(points.astype(float), np.nan).reshape(len(points), -1)
    rows = [point if np.ndim(point) else [point] for point in points]
    width = max(map(len, rows), default=1)
    coordinates = np.full((len(rows), width), np.nan)
    for row, cells in zip(coordinates, rows, strict=True):
        if len(cells) == width:
            row[:] = list(map(_as_number, cells))
    return coordinates


def _as_number(cell: Any) -> float:
    text = spelling(cell)
    number = as_number(text) if text else np.nan
    if number is None:
        raise ValueError(f"positions= holds {quoted(cell)}, which is no number; give only the coordinates")
    return number
