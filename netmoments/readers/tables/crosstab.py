"""A table of senders by receivers, as a cross-tabulation makes it: each side lacks the nodes that it never saw.

Such a table may be square by chance. If the labels of one side then count 0, 1, 2, they look like the placeholders of
an adjacency matrix, whose rows and columns are matched by position. The names of the axes and the cells tell which.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building.matrices import SPELLINGS, TWO_MODE, are_placeholders, from_dense, stray_column
from netmoments.readers.cells.ids import digits_of, spelling
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names
from netmoments.readers.tables.axes import Axes

_NUMBER = re.compile(r"X?-?\d+")  # R puts an X before a number that heads a column
_BY_CHANCE = 0.01  # a probability that is small enough to rule chance out


def fits(values: Array, rows: Sequence[Any], columns: Sequence[Any], axes: Axes, reading: Reading) -> bool:
    """Whether the two sides have real labels of one set of nodes, but not the same ones. A blank value is NaN."""
    down = list(map(spelling, rows))
    across = list(map(spelling, columns))
    if len(set(down)) < len(down) or len(set(across)) < len(across):
        return False
    if any(set(map(spell, down)) == set(map(spell, across)) for spell in SPELLINGS):
        return False
    is_square = len(down) == len(across)
    may_go_by_position = is_square and (are_placeholders(down) or are_placeholders(across))
    if may_go_by_position and not _are_numbers_real(values, down, across, axes, reading):
        return False
    if _share_their_nodes(down, across, axes, have_real_numbers=may_go_by_position):
        if not (reading.directed or axes.are_ends):
            raise ValueError(
                f"{plural(len(down), 'row')} and {plural(len(across), 'column')} share most of their labels, but not "
                f"all; for a table of senders by receivers give directed=True. {TWO_MODE}"
            )
        return True
    if may_go_by_position:
        raise stray_column(down, across)
    if axes.are_ends and not is_square and set(down) & set(across):
        raise ValueError(
            f"{plural(len(down), 'row')} but {plural(len(across), 'column')}, as in a square matrix that was cut "
            "short; if the last nodes only send or only receive, add their rows or columns"
        )
    return False


def _share_their_nodes(down: list[str], across: list[str], axes: Axes, have_real_numbers: bool) -> bool:
    """Whether the sides are senders and receivers, rather than two kinds of node or a damaged square matrix."""
    if axes.are_ends and axes.columns:
        return True
    shared = set(down) & set(across)
    n_shorter = min(len(down), len(across))
    # The sides are in step if each label that they share has the same position in both.
    are_in_step = all(row == column or not {row, column} & shared for row, column in zip(down, across, strict=False))
    if are_in_step and len(shared) == n_shorter:
        return False  # a square matrix that was cut short
    if axes.are_ends:
        return bool(shared)
    may_be_misspelt = are_in_step and len(down) == len(across) and not have_real_numbers
    return 2 * len(shared) > n_shorter and not may_be_misspelt


def _are_numbers_real(values: Array, down: list[str], across: list[str], axes: Axes, reading: Reading) -> bool:
    """Whether labels that count from 0 or from 1 name the nodes, although the other side has other labels."""
    if not all(map(_NUMBER.fullmatch, (*down, *across))):
        # A prefix may have been put before the numbers, as R's X is. They are real if one side lacks some.
        numbers = [list(map(digits_of, side)) for side in (down, across)]
        is_a_series = names.is_series(down) or names.is_series(across)
        lacks_some = set(numbers[0]) != set(numbers[1]) and not (are_placeholders(down) and are_placeholders(across))
        return (
            axes.name_a_variable
            and is_a_series
            and lacks_some
            and not _is_symmetric(values, np.nan_to_num(values) != 0)
        )
    if axes.are_ends and axes.columns:
        return True
    is_tie = np.nan_to_num(values) != 0
    if _is_symmetric(values, is_tie):
        return False
    if axes.name_a_variable:
        return True
    place_across = {label: place for place, label in enumerate(across)}
    loops_by_label = [is_tie[row, place_across[label]] for row, label in enumerate(down) if label in place_across]
    # A cross-tabulation has a row or a column only for a node that it saw there.
    has_an_empty_line = not (is_tie.any(axis=0).all() and is_tie.any(axis=1).all())
    if not loops_by_label or has_an_empty_line or _avoids_loops(is_tie.diagonal(), is_tie):
        return False
    if _avoids_loops(np.array(loops_by_label), is_tie):
        return True
    reading.warn(
        "The rows and the columns have different numbers, and are matched by position. If the numbers name the "
        "nodes, as in a cross-tabulation, give both sides all of them."
    )
    return False


def _is_symmetric(values: Array, is_tie: Array) -> bool:
    """Whether it is so by position, with more pairs of cells alike than chance would make."""
    if not np.array_equal(values, values.T, equal_nan=True):
        return False
    cells = np.nan_to_num(values[np.triu_indices(len(values), 1)])
    shares = np.unique(cells, return_counts=True)[1] / max(cells.size, 1)
    is_loop_free = not is_tie.diagonal().any()
    return is_loop_free or bool((shares**2).sum() ** cells.size < _BY_CHANCE)


def _avoids_loops(are_loops: Array, is_tie: Array) -> bool:
    """Whether these cells are all empty, which has the probability (1 - density)^cells if they are like any others."""
    return not are_loops.any() and bool((1 - is_tie.mean()) ** are_loops.size < _BY_CHANCE)


def read(
    values: Array, rows: Sequence[Any], columns: Sequence[Any], typed: Callable[[Any], Any], reading: Reading
) -> Network:
    """The nodes are those of either side."""
    label_of = {spelling(label): label for label in (*rows, *columns)}
    number = {text: node for node, text in enumerate(label_of)}
    square = np.zeros((len(number), len(number)))
    square[np.ix_(range(len(rows)), [number[spelling(label)] for label in columns])] = values
    one_sided = sorted(set(map(spelling, rows)) ^ set(map(spelling, columns)))
    reading.warn(
        f"The table is read as senders by receivers. {plural(len(one_sided), 'label stands', 'labels stand')} on one "
        f"side only, such as {quoted(one_sided[0])}, and such a node sends or receives nothing. Check their spelling."
    )
    return from_dense(square, reading, typed(list(label_of.values())))
