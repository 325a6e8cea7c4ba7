"""Two-mode networks written as tables, with a row for each node of one kind and a column for each of the other."""

import itertools

import numpy as np

from netmoments._text import quoted
from netmoments.network import Network
from netmoments.readers.building import labels, matrices
from netmoments.readers.building.weights import missing_entry
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names
from netmoments.readers.tables.matrix_tables import Rows, is_value, trimmed
from netmoments.readers.tables.text import Row, as_number

_TOTALS = ("total", "totals", "sum")


def looks_like_incidence(head: list[Row]) -> bool:
    """Whether a table of two-mode data is a matrix rather than a list of edges."""
    top, body = trimmed(head[0].cells), head[1:] or head
    cells = [cell for row in body for cell in row.cells[1:]]
    if names.named_ends(top) or names.two_mode_ends(top) or not all(map(is_value, cells)):
        return False
    firsts, width = [row.cells[0] for row in body], max(len(row.cells) for row in head)
    has_gaps = any(not cell or as_number(cell) == 0 for cell in cells)
    if all(map(is_value, firsts)) and all(as_number(cell or "0") in (0, 1) for cell in firsts + cells):
        return width > 2 or len({tuple(row.cells) for row in body}) < len(body)
    if width > names.WIDEST_PLAIN_EDGE_LIST and not any(names.matches(names.NOT_AN_END, name) for name in top):
        return True
    is_labelled = len(set(firsts)) == len(firsts) and (not top[0] or not all(map(is_value, firsts)))
    if is_labelled and width > 2 and has_gaps:
        return True
    if width > 2 and sum(as_number(cell or "0") == 0 for cell in cells) > len(cells) / 4:
        raise ValueError("the table could list edges or be a matrix; give format='edgelist' or format='matrix'")
    return False


def read_incidence(head: list[Row], rows: Rows, reading: Reading) -> Network:
    column_names, is_labelled = _frame(head, reading)
    body = list(itertools.islice(rows(), column_names is not None, None))
    row_names = [row.cells[0] for row in body] if is_labelled else None
    width = len(column_names) if column_names else max(len(trimmed(row.cells)) - is_labelled for row in body)
    values = np.full((len(body), width), np.nan)
    for own, row in zip(values, body, strict=True):
        cells = trimmed(row.cells[is_labelled:])
        if len(cells) > width:
            raise ValueError(f"line {row.line} has more cells than the header has labels; mend it")
        for place, cell in enumerate(cells):
            value = as_number(cell) if cell else np.nan
            if value is None:
                raise ValueError(f"line {row.line} has {quoted(cell)} where the matrix needs a number; mend it")
            if cell and value != value:
                raise missing_entry(body.index(row), place)
            own[place] = value
    if np.isnan(values).any() and not (values == 0).any():
        reading.note("blank cells of the matrix are read as 0")
        values = np.where(np.isnan(values), 0, values)
    sides = [_checked(own, size) for own, size in zip((row_names, column_names), values.shape, strict=True)]
    return matrices.from_dense(values, reading, (*sides[0], *sides[1]) if row_names or column_names else None)


def _frame(head: list[Row], reading: Reading) -> tuple[list[str] | None, bool]:
    """The column labels, if any, and whether the rows have labels."""
    top = trimmed(head[0].cells)
    firsts = [row.cells[0] for row in head[1:]]
    distinct = len(set(firsts)) == len(firsts) and all(firsts)
    has_corner = distinct and len(firsts) > 1 and (not top[0] or (not is_value(top[0]) and all(map(is_value, firsts))))
    if not (not all(map(is_value, top[1:])) or has_corner if reading.header is None else reading.header):
        return None, not is_value(top[0])
    if len(head) < 2:
        raise ValueError("the table has a header but no rows; add them")
    longer = max(len(trimmed(row.cells)) for row in head[1:]) > len(top)
    counts_rows = distinct and len(firsts) > names.WIDEST_PLAIN_EDGE_LIST and all(cell.isdecimal() for cell in firsts)
    if counts_rows and top[0] and not longer:
        reading.note(f"the column {quoted(top[0])} is taken as the labels of the rows")
    is_labelled = not top[0] or longer or counts_rows or not all(map(is_value, firsts))
    return top[is_labelled and not longer :], is_labelled


def _checked(given: list[str] | None, size: int) -> tuple[object, ...]:
    if given is None:
        return tuple(range(size))
    if given[-1].lower() in _TOTALS:
        raise ValueError(f"{quoted(given[-1])} looks like a row or column of totals rather than a node; remove it")
    return labels.typed(given)
