"""Tables of cells, from text or a workbook: where the table starts, and which reader it goes to."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building.labels import typed
from netmoments.readers.building.policy import build
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables import claims, matrix, parts
from netmoments.readers.tables.cells import BLANK, value_reader
from netmoments.readers.tables.edges.reader import EdgeList, declared_in
from netmoments.readers.tables.names import WIDEST_PLAIN_EDGE_LIST, named_ends
from netmoments.readers.tables.text import Row, TextTable, as_number

_HEAD_ROWS, MOST_TITLE_ROWS = 60, 10


def read_text(data: bytes, reading: Reading) -> Network:
    table = TextTable(data, reading)
    return read_rows(table.rows, table, reading)


def read_rows(all_rows: Callable[[], Iterator[Row]], text: TextTable | None, reading: Reading) -> Network:
    head = list(itertools.islice((row for row in all_rows() if any(row.cells)), _HEAD_ROWS))
    if not head:
        return _without_rows(text, reading)
    if text and (with_blanks := _square_with_blank_lines(text, head, reading)) is not None:
        return matrix.build(with_blanks, (None, None), typed, reading)
    titles = _count_titles(head, reading)
    if titles:
        reading.note(f"{plural(titles, 'title row')} skipped, from {quoted(' '.join(head[0].cells).strip())}")
    head = head[titles:]
    first_line = head[0].line
    # Columns that are empty all the way down, where a sheet's table does not start in column A.
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in head), default=0)
    if margin == 1 and len(head[0].cells) - 1 in (len(head), len(head) + 1) and _only_values(head):
        margin = 0  # the blank first column of an upper triangle

    def rows() -> Iterator[Row]:
        for row in all_rows():
            if row.line >= first_line and any(row.cells):
                if margin and any(row.cells[:margin]):
                    raise ValueError(f"line {row.line} has a value to the left of the table; remove it")
                yield Row(row.line, row.cells[margin:]) if margin else row

    head = [Row(row.line, row.cells[margin:]) for row in head]
    is_list = reading.format == "edgelist" or reading.columns is not None or (text and text.attributes)
    edges = None if reading.format == "matrix" else EdgeList(head, rows, text, reading)
    if edges and (is_list or edges.table.declared):
        return edges.read()
    n_rows = sum(1 for _ in itertools.islice(rows(), 4 * max(len(row.cells) for row in head) + _HEAD_ROWS))
    found = parts.find([row.cells for row in head], n_rows, reading)
    if edges and not claims.is_matrix(found, edges.table, reading):
        return edges.read()
    if not found.rows:
        raise ValueError("the table has a header but no rows; add them")
    values, beside = matrix.read_body(itertools.islice(rows(), len(found.header), None), found, reading)
    labels = found.labels(beside)
    matrix.describe(found, labels[0], beside, reading)
    return matrix.build(values, labels, typed, reading)


def _square_with_blank_lines(text: TextTable, head: list[Row], reading: Reading) -> Array | None:
    """A matrix without labels, in which a node's row and column are blank. Only its lines of delimiters show that."""
    width, value_of = len(head[0].cells), value_reader(reading)
    if width <= WIDEST_PLAIN_EDGE_LIST or reading.two_mode or any(value_of(c) is None for c in head[0].cells):
        return None
    if not any(all(row.cells[k : k + 1] == [""] for row in head) for k in range(width) if not head[0].cells[k]):
        return None
    rows = [row.cells for row in itertools.islice(text.rows(), 2 * width) if row.cells != [""]]
    if len(rows) != width or {len(row) for row in rows} != {width} or all(map(any, rows)):
        return None
    values = np.array([list(map(value_of, row)) for row in rows], object)
    is_blank = (values == BLANK).all(axis=1)
    if None in values or not (values[:, is_blank] == BLANK).all():
        return None
    inner = is_blank[np.argmin(is_blank) : width - np.argmin(is_blank[::-1])]
    if reading.missing:
        return np.where(is_blank | is_blank[:, None], np.nan, values.astype(float))
    if inner.any():
        return values.astype(float)
    reading.warn("A blank row and column at the matrix's edge are skipped. If they are a node, give missing='absent'.")
    return None


def _without_rows(text: TextTable | None, reading: Reading) -> Network:
    declared = declared_in(text, reading)
    if declared.nodes is None or declared.edges:
        raise ValueError("the file is empty, apart from comments and blanks")
    return build(Arcs(declared.nodes, np.empty(0, int), np.empty(0, int)), reading)


def _only_values(rows: list[Row]) -> bool:
    return all(cell in ("", "0", "1") for row in rows for cell in row.cells)


def _count_titles(head: list[Row], reading: Reading) -> int:
    """How many rows of prose stand above the table."""
    for count, row in enumerate(head[:MOST_TITLE_ROWS]):
        later = {cell for other in head[count + 1 :] if other.cells != row.cells for cell in other.cells}
        ends = named_ends(row.cells)
        if ends and reading.header is not False and not any(row.cells[end] in later for end in ends):
            return count
    count = 0
    for i, row in enumerate(head[: min(MOST_TITLE_ROWS, len(head) - 1)]):
        words = [cell for cell in row.cells if cell]
        later = {cell for other in head[i + 1 :] for cell in other.cells}
        n_numbers = sum(as_number(word) is not None for word in words)
        if 2 * n_numbers > len(words) or (set(words) & later and len(words) < 3):
            break
        width = max(len(other.cells) for other in head[i + 1 :][-20:])
        set_apart = head[i + 1].line > row.line + 1 and any(
            b.line == a.line + 1 for a, b in itertools.pairwise(head[i + 1 :])
        )
        misfit = len(words) == 1 or len(row.cells) > width + 1 or (len(row.cells) < width - 1 and width > 4)
        prose = " " in "".join(words) or words[0].endswith(":") or len(row.cells) not in (width, width - 1)
        if misfit or (set_apart and prose and not set(words) <= later):
            count = i + 1
        elif not prose or len(words) >= max(width - 1, 3):
            break
    return count
