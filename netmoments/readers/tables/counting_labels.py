"""Decides whether labels that count 0, 1, 2 on one side of a square table name its nodes, or only hold their places.

If they name the nodes, rows and columns are matched *by label*, and otherwise *by position*. The two readings differ
in which cells are *loops*, the ties of a node with itself, and most networks have none. A blank value is NaN here.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.readers.building.matrices import are_placeholders
from netmoments.readers.cells.ids import as_integer, digits_of, spelling
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names
from netmoments.readers.tables.axes import Axes

_BY_CHANCE = 0.01  # a probability that is small enough to rule chance out


def name_other_nodes(values: Array, down: list[str], across: list[str], axes: Axes, reading: Reading) -> bool:
    """Whether they go by label, although the other side has other labels. The first rule that decides wins."""
    if axes.name_a_variable and names.is_series(across) and not across[0].startswith("V"):
        across = [digits_of(label) or "0" for label in across]  # a prefix, such as the X that R puts before a number
    if not (_are_mostly_numbers(down) and _are_mostly_numbers(across)) or set(down) == set(across):
        return False
    if axes.are_both_ends:
        return True
    if _is_symmetric(values):
        return False
    if axes.columns:
        return True

    is_tie = np.nan_to_num(values) != 0
    loops = _Loops(by_position=is_tie.diagonal(), by_label=_loops_by_label(is_tie, down, across))
    if (verdict := _by_the_ties(is_tie, loops, axes.name_a_variable)) is not None:
        return verdict

    # The name of the rows says nothing of columns that pandas may have numbered.
    are_columns_from_pandas = across[0] == "0" and are_placeholders(across)
    is_name_telling = axes.name_a_variable and loops.share_a_label and not are_columns_from_pandas
    if is_name_telling and not loops.only_by_label:
        reading.warn(
            "The rows and the columns have different numbers, and are matched by label. If those of one side only "
            "count, give it the labels of the other."
        )
        return True
    reading.warn(
        "The rows and the columns have different numbers, and are matched by position. If the numbers name the "
        "nodes, as in a cross-tabulation, give both sides all of them."
    )
    return False


def _are_mostly_numbers(labels: list[str]) -> bool:
    return 2 * sum(as_integer(label) is None for label in labels) < len(labels)


class _Loops(NamedTuple):
    """For each cell that one of the two readings takes for a node's own, whether it is a tie."""

    by_position: Array
    by_label: Array

    @property
    def share_a_label(self) -> bool:
        return self.by_label.size > 0

    @property
    def none_by_label(self) -> bool:
        return self.share_a_label and not self.by_label.any()

    @property
    def only_by_position(self) -> bool:
        return self.none_by_label and bool(self.by_position.any())

    @property
    def only_by_label(self) -> bool:
        return bool(self.by_label.any() and not self.by_position.any())


def _by_the_ties(is_tie: Array, loops: _Loops, have_rows_a_name: bool) -> bool | None:
    """True for a match by label, False for one by position, and None if the ties leave it open."""
    if loops.only_by_position and (have_rows_a_name or _avoids_loops(loops.by_label, is_tie)):
        return True
    if not loops.share_a_label and not have_rows_a_name:
        return False
    # A cross-tabulation has a row or a column only for a node that it saw there.
    has_an_empty_line = not (is_tie.any(axis=0).all() and is_tie.any(axis=1).all())
    is_plainly_square = has_an_empty_line or _avoids_loops(loops.by_position, is_tie)
    is_label_likelier = loops.only_by_position or (have_rows_a_name and loops.none_by_label)
    return False if is_plainly_square and not is_label_likelier else None


def only_hold_places(values: Array, rows: Sequence[Any], columns: Sequence[Any], reading: Reading) -> bool:
    """Whether they go by position, although the other side has the same numbers in another order."""
    down = list(map(spelling, rows))
    across = list(map(spelling, columns))
    if down == across or sorted(down) != sorted(across) or not (are_placeholders(down) or are_placeholders(across)):
        return False
    if _is_symmetric(values) and not _is_symmetric(values[np.argsort(down)][:, np.argsort(across)]):
        reading.note("the matrix is symmetric as it stands, so the labels that merely count are matched by position")
        return True
    is_tie = np.nan_to_num(values) != 0
    if _loops_by_label(is_tie, down, across).any() and not is_tie.diagonal().any():
        reading.warn(
            "Rows and columns are matched by label, which gives self-loops where their own order has none. If the "
            "labels of one side only count, give it those of the other."
        )
    return False


def _loops_by_label(is_tie: Array, down: list[str], across: list[str]) -> Array:
    """For each label that both sides have, whether its own cell is a tie."""
    column_of = {label: column for column, label in enumerate(across)}
    return np.array([is_tie[row, column_of[label]] for row, label in enumerate(down) if label in column_of], bool)


def _is_symmetric(values: Array) -> bool:
    """Whether it is so by position, and has no loops or else more pairs of cells alike than chance would make."""
    numbers = np.nan_to_num(values)
    if not np.allclose(numbers, numbers.T, atol=0):
        return False
    cells = numbers[np.triu_indices(len(numbers), 1)]
    shares = np.unique(cells, return_counts=True)[1] / max(cells.size, 1)
    chance_of_two_alike = (shares**2).sum()
    return not numbers.diagonal().any() or bool(chance_of_two_alike**cells.size < _BY_CHANCE)


def _avoids_loops(are_loops: Array, is_tie: Array) -> bool:
    """Whether these cells are all empty, which has the probability (1 - density)^cells if they are like any others."""
    return not are_loops.any() and bool((1 - is_tie.mean()) ** are_loops.size < _BY_CHANCE)
