"""Adjacency matrices written as tables: plain, labelled or triangular."""

import array
import functools
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from netmoments._text import plural, quoted
from netmoments.network import Network
from netmoments.readers.building import labels, matrices
from netmoments.readers.building.policy import build
from netmoments.readers.building.weights import missing_entry
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables.names import WIDEST_PLAIN_EDGE_LIST, named_ends
from netmoments.readers.tables.text import Row, as_number

Rows = Callable[[], Iterator[Row]]
_MOST_LABEL_COLUMNS = 4
_CROSSED_OUT = ("x", "X", "*", "/", "\\")  # on the diagonal


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def is_value(cell: str) -> bool:
    return not cell or as_number(cell) is not None


def _is_staircase(widths: list[int]) -> bool:
    return len(widths) > 2 and {b - a for a, b in itertools.pairwise(widths)} in ({1}, {-1})


def _frame(head: list[Row], n_rows: int, reading: Reading) -> tuple[list[str] | None, bool]:
    """The column labels, if any, and whether the rows have labels."""
    top, body = trimmed(head[0].cells), head[1:]
    firsts = [row.cells[0] for row in body]
    distinct = len(set(firsts)) == len(firsts) and all(firsts)
    named_rows = distinct and not all(map(is_value, firsts))
    all_differ = len(set(top)) == len(top) > 2
    rows_match = distinct and all_differ and len(firsts) > 1 and set(firsts) <= set(top)
    has_header = reading.header
    if has_header is None:
        one_row_over = all_differ and n_rows == len(top) + 1  # numbers as labels, with no corner cell
        corner = not top[0] or not is_value(top[0])
        has_header = (
            not all(map(is_value, top[1:]))
            or (rows_match and corner)
            or (not top[0] and distinct and len(firsts) > 1)
            or (one_row_over and (rows_match or top in _countings(len(top))))
        )
    if not has_header:
        return None, named_rows and not is_value(top[0])
    longer = max((len(trimmed(row.cells)) for row in body), default=0) > len(top)
    labelled = not top[0] or longer or named_rows or rows_match or (distinct and n_rows == len(top))
    has_corner = labelled and (not top[0] or not (longer or top[0] in firsts))
    return top[has_corner:], labelled


def _countings(size: int) -> list[list[str]]:
    return [[str(first + i) for i in range(size)] for first in (0, 1)]


def with_one_label_column(head: list[Row], rows: Rows) -> Rows | None:
    """The rows of a matrix that has several labels before each row, such as a number and a name, with one kept."""
    top, body = trimmed(head[0].cells), head[1:]
    n = sum(1 for _ in itertools.islice(rows(), len(top) + 1)) - 1
    extra = len(top) - n
    if not 2 <= extra <= _MOST_LABEL_COLUMNS or n < 3 or any(len(row.cells) <= extra for row in body):
        return None
    if not all(is_value(cell) or cell in _CROSSED_OUT for row in body for cell in row.cells[extra:]):
        return None
    options = [[row.cells[place] for row in body] for place in range(extra)]
    matching = [place for place, own in enumerate(options) if len(set(own) & set(top[extra:])) == len(own)]
    worded = [place for place, own in enumerate(options) if len(set(own)) == len(own) and not any(map(is_value, own))]
    if not matching and not (worded and matrices.are_placeholders(top[extra:])):
        return None
    kept = (matching or worded)[0]
    return lambda: (Row(line, [cells[kept] if line > head[0].line else "", *cells[extra:]]) for line, cells in rows())


def looks_like_matrix(head: list[Row], rows: Rows, reading: Reading) -> bool:
    top = trimmed(head[0].cells)
    if named_ends(top) and not {row.cells[0] for row in head[1:]} & set(top):
        return False
    inner = [cell for row in head[1:] for cell in row.cells[1:200]]
    if sum(not is_value(cell) for cell in inner) > 0.2 * len(inner) or len(head) < 2:
        return False
    width = max(len(trimmed(row.cells)) for row in head)
    if len(head) > 3 * width + 3 and width <= WIDEST_PLAIN_EDGE_LIST:
        return False
    n_rows = sum(1 for _ in itertools.islice(rows(), 4 * width + 4))
    names, labelled = _frame(head, n_rows, reading)
    body = head[names is not None :]
    if names is not None and len(body) > 1 and labelled and {row.cells[0] for row in body} <= set(names):
        return True
    values = [[as_number(cell) if cell else 0.0 for cell in row.cells[labelled:]] for row in body]
    if width > 2 and _is_staircase([len(row) for row in values]) and any(0 in row for row in values):
        return True
    n_rows, n_columns = n_rows - (names is not None), len(names) if names else width - labelled
    flat = [value for row in values for value in row]
    binary = all(value in (0, 1) or value != value for value in flat)
    ends = [value for row in values for value in row[:2]]
    could_be_ends = all(value is None or value % 1 == 0 for value in ends) and not (
        binary and max(len(values), n_columns) > 2
    )
    if n_rows != n_columns:
        if len({len(row) for row in values}) > 2 and 0 not in flat:
            return False  # ragged, like an adjacency list
        wide = n_columns > WIDEST_PLAIN_EDGE_LIST and n_rows <= 3 * n_columns and flat.count(0) > len(flat) / 5
        if labelled and not wide and not (binary and n_columns > 2):
            return False
        return wide or (n_columns > 2 and not could_be_ends and (binary or n_rows <= 3 * n_columns))
    if n_rows > WIDEST_PLAIN_EDGE_LIST or binary or not could_be_ends:
        return True
    square = np.array([[*row, *[0.0] * n_rows][:n_rows] for row in values], float)
    if not square.diagonal().any() or (n_rows > 2 and (square == square.T).all()):
        reading.note("the small square table is read as a matrix; format='edgelist' reads it as edges")
        return True
    if n_rows > 2 and not labelled and names is None:
        if (square[:, 0] == square[:, 1]).any() or not square[:, 2:].all():
            raise ValueError("the table could be an edge list or a matrix; give format='edgelist' or format='matrix'")
        reading.note("the small square table is read as edges; format='matrix' reads it as a matrix")
    return False


class _Cells:
    """The non-zero entries of a table's body, and where its blanks and written zeros are."""

    def __init__(self, rows: Iterator[Row], labelled: bool) -> None:
        value_of = functools.lru_cache(maxsize=4096)(as_number)
        self.rows, self.columns, self.values = array.array("q"), array.array("q"), array.array("d")
        self.names: list[str] = []
        self.widths: list[int] = []
        self.filled: list[int] = []  # the width without trailing blanks
        self.blanks: list[tuple[int, int]] = []  # the first below and above the diagonal
        self.written = [0, 0]  # cells with content, below and above the diagonal
        for i, row in enumerate(rows):
            cells = trimmed(row.cells[labelled:])
            self.names.append(row.cells[0])
            self.widths.append(len(row.cells) - labelled)
            self.filled.append(len(cells))
            below, above = cells[:i], cells[i + 1 :]
            self.written[0] += len(below) - below.count("")
            self.written[1] += len(above) - above.count("")
            self.blanks.append(([*below, ""].index(""), i + 1 + [*above, ""].index("")))
            for j, cell in [(j, cell) for j, cell in enumerate(cells) if cell and cell != "0"]:
                value = value_of(cell)
                if value is None and i == j and cell in _CROSSED_OUT:
                    value = math.nan
                if value is None:
                    raise ValueError(f"line {row.line} has {quoted(cell)} where the matrix needs a number; mend it")
                if value:
                    self.rows.append(i)
                    self.columns.append(j)
                    self.values.append(value)

    def check_blanks(self, n: int, reading: Reading) -> None:
        """Blanks mean no edge where no zero is written, or where they fill one triangle."""
        if sum(self.written) == n * (n - 1):
            return
        if sum(self.written) > sum(i != j for i, j in zip(self.rows, self.columns, strict=True)):
            for i, (below, above) in enumerate(self.blanks):
                if self.written[0] and below < i:
                    raise missing_entry(i, below)
                if self.written[1] and above < n:
                    raise missing_entry(i, above)
        reading.note("blank cells of the matrix are read as 0")


def read_matrix(rows: Rows, reading: Reading) -> Network:
    names, labelled = _frame(list(itertools.islice(rows(), 60)), sum(1 for _ in rows()), reading)
    cells = _Cells(itertools.islice(rows(), names is not None, None), labelled)
    sources, targets, weights = np.array(cells.rows), np.array(cells.columns), np.array(cells.values)
    n, widths = len(cells.widths), cells.widths
    if _is_staircase(widths) and min(widths) <= 1:
        rising = widths[0] < widths[-1]
        on_diagonal = targets == (np.array(widths)[sources] - 1 if rising else 0)
        if min(widths) == 1 and names is None and not labelled and on_diagonal.any():
            n += 1
            sources += rising
            reading.note("the triangle does not end in zeros, so it is read as one without its diagonal")
        if not rising:
            targets += n - np.array(widths)[sources]
        matrices.check_square((n, len(names) if names else n))
        reading.note("the table is one triangle of the matrix")
    else:
        width = len(names) if names else max(cells.filled, default=0)
        if names is None and width < n <= max(widths, default=0):
            width = n  # the last columns are blank
        if names is None and width == n + 1 and not labelled and not cells.written[0]:
            n += 1  # the last row of an upper triangle is blank
        if names and max(cells.filled, default=0) > width:
            raise ValueError("a row of the matrix has more cells than the header has labels; mend it")
        matrices.check_square((n, width))
        cells.check_blanks(n, reading)
    node_names = cells.names if labelled else names
    if names is not None and labelled:
        targets = matrices.alignment(cells.names, names, reading)[targets]
        node_names = list(matrices.better_labels(cells.names, names))
    elif names is not None and all(map(is_value, names)):
        reading.note(f"the first row is taken as labels for {plural(n, 'column')}; header=False reads it as data")
    found = None if node_names is None else labels.typed(node_names)
    if reading.threshold is not None and reading.threshold < 0:
        dense = np.zeros((n, n))
        dense[sources, targets] = weights
        if sum(cells.written) < n * (n - 1):
            raise ValueError("a negative threshold would make the blank cells edges; fill in the whole matrix")
        return matrices.from_dense(dense, reading, found)
    return build(Arcs(n, sources, targets, weights, found, matrix=True), reading)
