"""A table of senders by receivers, as a cross-tabulation makes it: each side lacks the nodes that it never saw.

Such a table may be square by chance. If the labels of one side then count 0, 1, 2, they look like the placeholders of
an adjacency matrix. `counting_labels` tells the two apart.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building.matrices import SPELLINGS, TWO_MODE, are_placeholders, from_dense, stray_column
from netmoments.readers.cells.ids import spelling
from netmoments.readers.reading import Reading
from netmoments.readers.tables import counting_labels
from netmoments.readers.tables.axes import Axes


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
    if may_go_by_position and not counting_labels.name_other_nodes(values, down, across, axes, reading):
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
    if axes.are_both_ends:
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
