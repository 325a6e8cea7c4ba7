"""Tables of cells, from text or a workbook: where the table starts, and which reader it goes to."""

import itertools

import numpy as np

from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building.labels import typed
from netmoments.readers.building.policy import build
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables import claims, matrix, part_search, source, workbook
from netmoments.readers.tables.axes import Axes
from netmoments.readers.tables.edges.reader import EdgeList, declared_in
from netmoments.readers.tables.matrix_cells import BLANK, value_reader
from netmoments.readers.tables.names import WIDEST_PLAIN_EDGE_LIST, named_ends
from netmoments.readers.tables.text import Row, TextTable


def read_text(data: bytes, reading: Reading) -> Network:
    table = TextTable(data, reading)
    return read_rows(table.rows, table, reading)


def read_workbook(data: bytes, reading: Reading) -> Network:
    rows = workbook.rows_of(data, reading, sheets_of_networks)
    return read_rows(lambda: iter(rows), None, reading)


def sheets_of_networks(tops: workbook.Tops) -> list[str]:
    """Prefer the sheets with a header such as `source, target`, and else those with more than one column."""

    def has_columns(top: list[list[str]]) -> bool:
        return any(sum(map(bool, row)) > 1 for row in top)

    tabular = [title for title, top in tops.items() if not top or has_columns(top)]
    return [title for title in tabular if any(map(named_ends, tops[title]))] or tabular or list(tops)


def read_rows(all_rows: source.RowSource, text: TextTable | None, reading: Reading) -> Network:
    """Read a table as an edge list or a matrix. The options or the format may settle which, and else `claims` does.

    `text` is None for a workbook.
    """
    head = source.head_of(all_rows)
    if not head:
        return _without_rows(text, reading)
    if text and (with_blanks := _square_with_blank_lines(text, head, reading)) is not None:
        return matrix.build(with_blanks, (None, None), Axes(), typed, reading)
    head, rows = source.trimmed_table(all_rows, head, reading)
    is_list = reading.format == "edgelist" or reading.columns is not None or (text and text.attributes)
    edges = None if reading.format == "matrix" else EdgeList(head, rows, text, reading)
    if edges and (is_list or edges.table.declared or edges.table.has_named_fields(reading)):
        return edges.read()
    # The number of rows matters only where it is near the number of columns, so a long list is not counted out.
    most_counted = 4 * max(len(row.cells) for row in head) + source.HEAD_ROWS
    n_rows = sum(1 for _ in itertools.islice(rows(), most_counted))
    table_parts = part_search.find([row.cells for row in head], n_rows, reading)
    if edges and not claims.is_matrix(table_parts, edges.table, reading):
        return edges.read()
    if not table_parts.rows:
        raise ValueError("the table has a header but no rows; add them")
    is_spaced = text is not None and text.is_spaced
    values, beside = matrix.read_body(
        lambda: itertools.islice(rows(), len(table_parts.header), None), table_parts, reading, is_spaced
    )
    labels = table_parts.labels(beside)
    matrix.describe(table_parts, labels[0], beside, reading)
    return matrix.build(values, labels, table_parts.axes, typed, reading)


def _square_with_blank_lines(text: TextTable, head: list[Row], reading: Reading) -> Array | None:
    """A matrix without labels, in which a node's row and column are blank. Only its lines of delimiters show that."""
    width = len(head[0].cells)
    value_of = value_reader(reading)

    def is_blank_column(place: int) -> bool:
        return all(row.cells[place : place + 1] == [""] for row in head)

    if width <= WIDEST_PLAIN_EDGE_LIST or reading.two_mode or None in map(value_of, head[0].cells):
        return None
    if not any(is_blank_column(place) for place, cell in enumerate(head[0].cells) if not cell):
        return None
    rows = [row.cells for row in itertools.islice(text.rows(), 2 * width) if row.cells != [""]]
    if len(rows) != width or {len(row) for row in rows} != {width} or all(map(any, rows)):
        return None
    values = np.array([list(map(value_of, row)) for row in rows], object)
    is_blank = (values == BLANK).all(axis=1)
    if None in values or not (values[:, is_blank] == BLANK).all():
        return None
    # A blank line between filled ones is a node. One at the edge may be mere padding.
    inner = is_blank[np.argmin(is_blank) : width - np.argmin(is_blank[::-1])]
    if reading.missing:
        return np.where(is_blank | is_blank[:, None], np.nan, values.astype(float))
    if inner.any():
        return values.astype(float)
    reading.warn("A blank row and column at the matrix's edge are skipped. If they are a node, give missing='absent'.")
    return None


def _without_rows(text: TextTable | None, reading: Reading) -> Network:
    """A file of comments alone is a network without edges, if they declare its nodes."""
    declared = declared_in(text, reading)
    if declared.nodes is None or declared.edges:
        raise ValueError("the file is empty, apart from comments and blanks")
    return build(Arcs(declared.nodes, np.empty(0, int), np.empty(0, int)), reading)
