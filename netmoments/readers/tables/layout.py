"""Tables of cells, from text or a workbook: where the table starts, and whether it is a matrix."""

import io
import itertools
from collections.abc import Callable, Iterator

import numpy as np

from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers import files
from netmoments.readers.reading import Reading
from netmoments.readers.tables.edges.reader import read_edges
from netmoments.readers.tables.incidence_tables import looks_like_incidence, read_incidence
from netmoments.readers.tables.matrix_tables import looks_like_matrix, read_matrix, with_one_label_column
from netmoments.readers.tables.names import named_ends
from netmoments.readers.tables.text import Row, TextTable, as_number, to_utf8

_HEAD_ROWS, MOST_TITLE_ROWS = 60, 10


def read_text(data: bytes, reading: Reading) -> Network:
    table = TextTable(data, reading)
    return read_rows(table.rows, table, reading)


def read_rows(all_rows: Callable[[], Iterator[Row]], text: TextTable | None, reading: Reading) -> Network:
    head = list(itertools.islice((row for row in all_rows() if any(row.cells)), _HEAD_ROWS))
    titles = _count_titles(head, reading)
    if titles:
        reading.note(f"{plural(titles, 'title row')} skipped, from {quoted(' '.join(head[0].cells).strip())}")
    head = head[titles:]
    first_line = head[0].line if head else 0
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
    edge_options = reading.format == "edgelist" or reading.columns is not None or (text and text.attributes)
    if head and reading.two_mode:
        is_matrix = reading.format == "matrix" or (not edge_options and looks_like_incidence(head))
        return read_incidence(head, rows, reading) if is_matrix else read_edges(head, rows, text, reading)
    if head and not edge_options and (narrowed := with_one_label_column(head, rows)):
        reading.note("each row of the matrix has several labels, of which one is used")
        return read_matrix(narrowed, reading)
    if head and (reading.format == "matrix" or (not edge_options and looks_like_matrix(head, rows, reading))):
        return read_matrix(rows, reading)
    return read_edges(head, rows, text, reading)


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
        if all(as_number(word) is not None for word in words) or (set(words) & later and len(words) < 3):
            break
        width = max(len(other.cells) for other in head[i + 1 :][-20:])
        set_apart = head[i + 1].line > row.line + 1 and any(
            b.line == a.line + 1 for a, b in itertools.pairwise(head[i + 1 :])
        )
        misfit = len(words) == 1 or len(row.cells) > width + 1 or (len(row.cells) < width - 1 and width > 4)
        prose = " " in "".join(words) or words[0].endswith(":") or len(row.cells) not in (width, width - 1)
        if misfit or (set_apart and prose and not set(words) <= later):
            count = i + 1
        elif not prose:
            break
    return count


def numbers_in(path: str, square: bool = True) -> Array:
    """A table of numbers as it stands, from text or a .npy file. A square one may have labels, which are dropped."""
    name, data = files.load(path)
    if data.startswith(b"\x93NUMPY"):
        return np.asarray(np.load(io.BytesIO(data), allow_pickle=False), float)
    rows = (row.cells for row in TextTable(to_utf8(data, Reading()), Reading()).rows() if any(row.cells))
    if not square:
        plain = [[as_number(cell) for cell in row] for row in rows]
        if len(set(map(len, plain))) != 1 or any(None in row for row in plain):
            raise ValueError(f"{name} is not a table of numbers without labels; give a row for each block of rows")
        return np.array(plain, float)
    table = list(itertools.islice(rows, 2))
    width = max(map(len, table), default=0)
    table += itertools.islice(rows, width)
    numbers = [[as_number(cell) for cell in row] for row in table]
    if numbers and (None in numbers[0] or len(table) == width + 1):
        numbers = [row[len(row) - len(numbers) + 1 :] for row in numbers[1:]]
    if not numbers or any(len(row) != len(numbers) or None in row for row in numbers):
        raise ValueError(f"{name} is not a square table of numbers; give a row and a column for each block")
    return np.array(numbers, float)
