"""Decides whether the first row and column of a square of numbers, its *border*, hold labels or a node's ties.

Labels match on the two sides, but so do the ties of the first node in any symmetric matrix. Nor does the corner tell,
if it is a number or is as empty as the rest of the diagonal. So the border is compared with the *inner* cells.
"""

from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.readers.tables.matrix_cells import BLANK, counts_up

_MANY_NODES = 8
_FAR_APART = 10  # the ratio of two sizes
_REMEDY = "Give header=True if they are labels, and header=False if they are a node's ties."
_AS_LABELS = f"The first row and column are taken as labels, which is a guess. {_REMEDY}"
_AS_TIES = f"The first row and column are read as a node's ties, which is a guess. {_REMEDY}"


class Verdict(NamedTuple):
    are_labels: bool
    doubt: str | None = None


def is_in_question(values: Array, n_rows: int) -> bool:
    """Whether the table is a square that may be a matrix as it stands. `values` are its first rows."""
    height, width = values.shape
    if n_rows != width or height < 4:
        return False
    is_empty = _is_empty(values.diagonal())
    if is_empty[0]:
        return bool(is_empty.all() and not _is_empty(values[0, 1:]).any() and not _is_empty(values[1:, 0]).any())
    return np.array_equal(values[0, :height], values[:, 0])


def judge(values: Array, is_telling: bool) -> Verdict:
    """For a border that could be labels. `is_telling` says that it counts up, rises or stands out, as labels do."""
    line = values[0, 1:]
    inner = values[1:, 1:]
    has_an_empty_corner = bool(_is_empty(values[0, :1])[0])
    is_like_the_ties = _is_like(line, inner)
    if is_telling:
        if not is_like_the_ties or (counts_up(line) and has_an_empty_corner):
            return Verdict(True)
        ratio = np.median(np.abs(line)) / np.median(np.abs(inner[_are_ties(inner)]))
        # The ties of the weakest node may rise and be far smaller than the others, but they do not count up.
        stands_apart = ratio > _FAR_APART or (counts_up(line) and ratio < 1 / _FAR_APART)
        return Verdict(True, None if stands_apart else _AS_LABELS)
    if has_an_empty_corner and is_like_the_ties:
        has_fractions = (line % 1).any()  # which labels have not
        return Verdict(False, None if has_fractions else _AS_TIES)
    if has_an_empty_corner:
        may_differ_by_chance = line.size < _MANY_NODES
        return Verdict(True, _AS_LABELS if may_differ_by_chance else None)
    if is_like_the_ties or values[0, 0] > 0:  # a corner that only holds a place is 0
        return Verdict(False)
    return Verdict(True, _AS_LABELS)


def _is_empty(values: Array) -> Array:
    return np.isnan(values) | (values == BLANK)


def _are_ties(inner: Array) -> Array:
    return ~_is_empty(inner) & (inner != 0) & (np.eye(len(inner), inner.shape[1]) == 0)


def _is_like(line: Array, inner: Array) -> bool:
    """Whether the inner rows have numbers of its kind. If they are whole, most must differ from each other too."""
    is_a_tie = _are_ties(inner)
    has_fractions = bool((line % 1).any())
    if not is_a_tie.any() or (inner[is_a_tie] % 1).any() != has_fractions:
        return False
    n_distinct = [np.unique(row[kept]).size for row, kept in zip(inner, is_a_tie, strict=True)]
    return has_fractions or bool(2 * np.median(n_distinct) >= line.size - 1)
